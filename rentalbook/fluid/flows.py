"""Recursions (16)-(19) over all periods at once, for when the decisions are known."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from .._checks import Floats
from ..model.durations import resized
from ..model.system import CustomerClass, RentalSystem

ROUNDING = 1e-11
"""A shortfall below this share of a period's requests is rounding, not a denial."""


def requests_after(customers: CustomerClass, denied: Floats, periods: int) -> Floats:
    """Recursion (16): first requests, and those who come back after being `denied`."""
    substitutes = np.append(0.0, denied[: last_period(denied)])
    coming_back = convolve(substitutes, customers.duration.pmf(), periods)
    return customers.size * customers.arrival.pmf(periods) + coming_back


def use_if_never_refused(classes: Sequence[CustomerClass]) -> Floats:
    """The copies out in each period, up to the last in which anyone first asks."""
    periods = max(each.arrival.longest for each in classes)
    held = [
        convolve(each.size * each.arrival.pmf(), each.duration.survival(), periods)
        for each in classes
    ]
    return np.sum(held, axis=0)


def peak_use(classes: Sequence[CustomerClass]) -> float:
    """The most copies that these classes hold at once if every request is accepted."""
    return float(use_if_never_refused(classes).max())


def opening_stock_for(system: RentalSystem, names: Collection[str]) -> float:
    """The least opening stock that, with the shipments, never has to deny these classes."""
    in_use = use_if_never_refused([system[name] for name in names])
    return max(float((in_use - system.shipped(in_use.size)).max()), 0.0)


def last_period(flows: np.ndarray) -> int:
    """The last period with any flow, or 0."""
    (periods,) = np.nonzero(np.atleast_2d(flows).any(axis=0))
    return int(periods[-1]) + 1 if periods.size else 0


def convolve(flows: Floats, kernel: Floats, periods: int) -> Floats:
    flows, kernel = flows[:periods], kernel[:periods]
    if flows.size * kernel.size < 1e8:
        full = np.convolve(flows, kernel)
    else:
        size = 1 << (flows.size + kernel.size).bit_length()
        full = np.fft.irfft(np.fft.rfft(flows, size) * np.fft.rfft(kernel, size)).clip(min=0)
    return resized(full, periods)
