"""Requests and copies in use over all periods at once, for when the decisions are known."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from .._checks import Floats
from ..model.system import CustomerClass, RentalSystem
from .convolutions import convolve


def requests_after(customers: CustomerClass, denied: Floats, periods: int) -> Floats:
    """(16) for every period: first requests, and those who come back after being `denied`."""
    first_requests = customers.size * customers.arrival.pmf(periods)
    # The leading zero is the shift of one period: the pmf's first entry is p_1.
    substitutes = np.append(0.0, denied[: last_period(denied)])
    asking_again = convolve(substitutes, customers.duration.pmf(), periods)
    return first_requests + asking_again


def use_if_never_denied(classes: Sequence[CustomerClass]) -> Floats:
    """The copies out in each period, up to the last in which anyone first asks."""
    periods = max(each.arrival.longest for each in classes)
    in_use = np.zeros(periods)
    for each in classes:
        loans = each.size * each.arrival.pmf()
        in_use += convolve(loans, each.duration.survival(), periods)
    return in_use


def peak_use(classes: Sequence[CustomerClass]) -> float:
    """The most copies that these classes hold at once if every request is accepted."""
    return float(use_if_never_denied(classes).max())


def opening_stock_for(system: RentalSystem, names: Collection[str]) -> float:
    """The least opening stock that, with the shipments, never has to deny these classes."""
    in_use = use_if_never_denied([system[name] for name in names])
    not_yet_shipped = in_use - system.shipped(in_use.size)
    return max(float(not_yet_shipped.max()), 0.0)


def last_period(flows: np.ndarray) -> int:
    """The last period with any flow, or 0."""
    (periods,) = np.nonzero(np.atleast_2d(flows).any(axis=0))
    return int(periods[-1]) + 1 if periods.size else 0
