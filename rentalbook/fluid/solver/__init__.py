"""Speed only. A reader can skip this package: `solve` certifies whatever it takes from here."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..._checks import Floats
from .choice import methods_for
from .highs import Highs
from .scaled_program import Program, Request
from .turns import queue_prices

__all__ = ["Highs", "Program", "Request", "candidates", "queue_prices"]


def candidates(request: Request, horizon: int) -> Iterator[tuple[Floats, Floats]]:
    """Guesses at the optimum of (21) cut at `horizon`, the preferred first.

    Each is the share of each class's requests to accept in each period, and the prices.
    """
    program = Program(request, horizon)
    for method in methods_for(program):
        for flows, prices in method(program):
            accepted, denied = flows[program.accepted], flows[program.denied]
            share = np.divide(accepted, accepted + denied, np.ones_like(denied), where=denied > 0)
            yield share, prices * program.cost_unit
