"""In a long shortage the classes take turns, in c-mu order, and the shelf stays empty.

Only the periods near a change of turn need thought. Fixing the other decisions at zero leaves a
far smaller program. If that guess is wrong, the result fails its certificate and is dropped.
"""

from __future__ import annotations

import numpy as np

from ..._checks import Floats
from ...model.system import RentalSystem
from .highs import Highs
from .scaled_program import Program, Solutions

_MARGINS = (1.5, 3.0)
"""How near is near, in mean loans of the slowest class: a first guess, and a second."""


def in_turns(program: Program) -> Solutions:
    highs = Highs(program)
    for loans in _MARGINS:
        highs.allow(_near_their_turns(program, loans * program.request.system.slowest_mean))
        if highs.interior_point():
            yield from program.from_interior(*highs.solution())


def _near_their_turns(program: Program, margin: float) -> np.ndarray:
    """The variables that may be above zero, if turns change within `margin` of the guess."""
    system, periods = program.request.system, np.arange(program.horizon)
    ends = _turn_ends(system, program.horizon)
    starts = np.append(0, ends[:-1])
    rows = [system.names.index(name) for name in system.c_mu_order]
    allowed = program.legal.copy()

    # A class whose turn comes soon may also be needed to empty the shelf at the launch.
    first_loans = np.where(starts < 2 * margin, 0, starts - margin)
    allowed[program.accepted][rows] &= periods >= first_loans[:, None]

    last_denials = ends[:-1] + margin
    allowed[program.denied][rows[:-1]] &= periods <= last_denials[:, None]

    changes = np.array([0, *system.shipments, *ends], dtype=float)
    near_a_change = (np.abs(periods - changes[:, None]) <= margin).any(axis=0)
    allowed[program.on_hand] = near_a_change | (periods > ends[-1])
    return allowed


def queue_prices(system: RentalSystem, periods: int) -> Floats:
    """The prices if customers stood in a queue, and the classes took turns.

    While a class has its turn, the price falls by c/m a period, so that its customers are as
    happy to wait as to rent. The longer the shortage, the nearer these come to the true prices.
    """
    ends = _turn_ends(system, periods)
    starts = [0, *ends[:-1]]
    fall = np.zeros(periods)
    for name, start, end in zip(system.c_mu_order, starts, ends, strict=True):
        share_of_each_period = np.diff(np.arange(periods + 1.0).clip(start, end))
        fall += share_of_each_period * system[name].delay_cost / system[name].duration.mean
    return fall[::-1].cumsum()[::-1]


def _turn_ends(system: RentalSystem, periods: int) -> Floats:
    """When each class, in c-mu order, would be done if no copy were ever idle."""
    work = [system[name].size * system[name].duration.mean for name in system.c_mu_order]
    supplied = np.append(0, system.stock(periods).cumsum())
    return np.interp(np.cumsum(work), supplied, np.arange(periods + 1))
