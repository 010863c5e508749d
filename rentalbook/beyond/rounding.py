"""From a program's fractional loans to whole ones."""

from __future__ import annotations

import math
from itertools import product

import numpy as np

from .._checks import Floats
from ..model.system import RentalSystem
from .outlook import after_lending
from .repeated_program import RepeatedProgram


def nearest_whole(loans: Floats) -> np.ndarray:
    """Round each row's total, and give the odd copies to the largest remainders."""
    whole = np.floor(loans)
    odd_copies = np.floor(loans.sum(axis=1) + 0.5) - whole.sum(axis=1)
    largest_remainder_first = np.argsort(whole - loans, axis=1, kind="stable")
    rank = np.argsort(largest_remainder_first, axis=1)
    return (whole + (rank < odd_copies[:, None])).astype(np.int64)


def cheapest_whole(
    system: RentalSystem, program: RepeatedProgram, planned: Floats, outlook: Floats
) -> np.ndarray:
    """Round each class's loans up or down, whichever leaves the cheapest plan.

    The nearest is not always near the best: a lone copy that is planned 0.4 to the fast and 0.6 to
    the slow may do far better with the fast.
    """
    denial_costs = np.array([each.denial_cost for each in system.classes])
    asking, on_hand = outlook[:-1, 0], outlook[-1, 0]

    def cost(loans: np.ndarray) -> float:
        following = after_lending(system, outlook, loans)
        later = program.solve(requests=following[:-1], supply=following[-1])
        denials = asking - loans + later.denials.sum(axis=1)
        # Rounded, so that a tie goes to the first choice, which lends soonest.
        return round(denial_costs @ denials / denial_costs.max(), 6)

    up_then_down = [sorted({math.ceil(each), math.floor(each)}, reverse=True) for each in planned]
    choices = [np.array(each) for each in product(*up_then_down) if sum(each) <= on_hand]
    return min(choices, key=cost)
