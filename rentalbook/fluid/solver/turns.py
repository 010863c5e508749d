"""In a long shortage the classes take turns, in c-mu order, and the shelf stays empty.

Only the periods near a change of turn need thought. Fixing the other decisions at zero leaves a
far smaller program. If that guess is wrong, the result fails its certificate and is dropped.
"""

from __future__ import annotations

import numpy as np

from ..prices import turn_ends
from .highs import Highs
from .program import Program, Solutions

_MARGINS = (1.5, 3.0)
"""How near is near, in mean loans of the slowest class: a first guess, and a second."""


def in_turns(program: Program) -> Solutions:
    system, highs = program.request.system, Highs(program)
    periods, ends = np.arange(program.horizon), turn_ends(system, program.horizon)
    starts = np.append(0, ends[:-1])
    rows = [system.names.index(name) for name in system.c_mu_order]
    changes = np.array([0, *system.shipments, *ends], dtype=float)
    for margin in np.multiply(_MARGINS, system.slowest_mean):
        allowed = program.legal.copy()
        # A class whose turn comes soon may also be needed to empty the shelf at the launch.
        opens = np.where(starts < 2 * margin, 0, starts - margin)
        allowed[program.accepted][rows] &= periods >= opens[:, None]
        allowed[program.denied][rows[:-1]] &= periods <= ends[:-1, None] + margin
        near_a_change = (np.abs(periods - changes[:, None]) <= margin).any(axis=0)
        allowed[program.on_hand] = near_a_change | (periods > ends[-1])
        highs.allow(allowed)
        if highs.interior_point():
            yield from program.from_interior(*highs.solution())
