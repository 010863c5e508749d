"""The linear program (21), cut at a horizon and scaled for a solver."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..._checks import Floats
from ...model.system import RentalSystem
from ..prices import cost_unit
from .equations import columns, equations

_POPULATION = 1e4
"""Every system is scaled to this size, so that a solver's absolute tolerances fit all."""

Solutions = Iterator[tuple[Floats, Floats]]
"""What a method yields: the variables and the prices, both in the program's own units."""


class Request(NamedTuple):
    system: RentalSystem
    protected: Sequence[str]
    """Classes that must never be denied."""
    order: Sequence[str]
    greedy: Floats
    """The denials when classes are served in `order`: a feasible plan to start from."""
    gap: float
    canonical: bool
    """Whether to settle ties between plans and between prices."""
    tick: Callable[[], None]
    """Called often during long work. It may end the search, by raising, but never steers it."""


class Program:
    """Arrays about the variables have a column for each period and a row for each series.

    The rows are `accepted` (one for each class), `denied` (likewise), `on_hand`, and the copies
    in use by each geometric class.
    """

    def __init__(self, request: Request, horizon: int) -> None:
        system, count = request.system, len(request.system.classes)
        self.request, self.horizon = request, horizon
        self.accepted = slice(0, count)
        self.denied = slice(count, 2 * count)
        self.on_hand = 2 * count
        self.stock_row = count * horizon
        self.unit, self.cost_unit = system.population / _POPULATION, cost_unit(system)

        self.patterns, totals = equations(system, horizon)
        self.totals = totals / self.unit
        self.matrix = columns(self.patterns, horizon)
        self.shape = (len(self.patterns), horizon)
        self.costs = np.zeros(self.shape)
        self.costs[self.denied] = [[each.denial_cost / self.cost_unit] for each in system.classes]
        self.legal = np.ones(self.shape, dtype=bool)
        self.legal[self.denied] = [[name not in request.protected] for name in system.names]

        self.rows, self.coefficients = totals.size, self.matrix[2].size
        self.reach = max(c.size for pattern in self.patterns for c in pattern.values())
        """How many periods one variable's equations span."""
        self.band = len(totals) * self.reach
        """How far apart two equations that share a variable can be, in order of period."""

    def from_interior(self, flows: Floats, reduced_costs: Floats) -> Solutions:
        """An interior point has no exact zeros, so offer it cleaned before offering it whole."""
        prices = reduced_costs[self.on_hand]
        # What is on its way to zero is far smaller than its reduced cost.
        yield flows * (flows > 1e-4 * reduced_costs), prices
        yield flows, prices
