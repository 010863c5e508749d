"""The best that any optimal plan does for a class, where `solve` returns only one of them."""

from __future__ import annotations

import math
from functools import cache

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import linprog

from .._checks import Floats
from ..model.system import RentalSystem


def program(system: RentalSystem) -> tuple[Floats, Floats, Floats]:
    """Program (26) as costs, A and b: least `costs @ z` with `A @ z <= b` and `z >= 0`.

    The durations must be deterministic. z holds each class's denials by period, one class after
    the other. The horizon covers the time to lend every copy in turn, and three loans more.
    """
    lengths = [each.duration.longest for each in system.classes]
    work = sum(each.size * each.duration.mean for each in system.classes)
    periods = math.ceil(work / system.copies) + 3 * max(lengths)
    first = np.concatenate([each.size * each.arrival.pmf(periods) for each in system.classes])
    # loans = first - lost @ z, and copies out = held @ loans
    lost = block_diag(*(np.eye(periods) - np.eye(periods, k=-m) for m in lengths))
    held = np.hstack([np.tri(periods) - np.tri(periods, k=-m) for m in lengths])
    costs = np.repeat(lengths, periods).astype(float)
    # Loans are not negative, and the copies out fit the stock.
    matrix = np.vstack([lost, -held @ lost])
    limits = np.append(first, system.copies - held @ first)
    return costs, matrix, limits


@cache
def fewest_refusals(system: RentalSystem, name: str, periods: int) -> float:
    """The fewest requests of a class that any optimal plan denies early on.

    Parameters
    ----------
    system
        A system with fixed durations.
    name
        The class whose denials are counted.
    periods
        How many periods to count them in, from the first.

    Examples
    --------
    >>> from rentalbook.paper import deterministic_system
    >>> round(fewest_refusals(deterministic_system(2, 4, 4, 4), "slow", 4), 6)
    1.0
    """
    costs, matrix, limits = program(system)
    least = linprog(costs, matrix, limits).fun
    counted = np.zeros_like(costs).reshape(len(system.classes), -1)
    counted[system.names.index(name), :periods] = 1
    # One more constraint admits only the optimal plans.
    matrix = np.vstack([matrix, costs])
    limits = np.append(limits, least * (1 + 1e-10))
    return float(linprog(counted.ravel(), matrix, limits).fun)
