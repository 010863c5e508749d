"""Who waits how long. A plan fixes how many are denied; the spread depends on which ones.

A cohort is the customers of a class who first asked in one period, and its age is the time since.
Each period's denials are shared among the cohorts that ask, and added up by age. Recursion (16),
with age in place of the period, then gives the requests at each age; those not denied are served.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from .._checks import Floats, LimitError, instance_of
from .._progress import progress_bar
from ..model.system import CustomerClass, RentalSystem
from .convolutions import convolve
from .flows import last_period
from .recursions import ROUNDING

MAX_PRODUCTS = 20_000_000_000
"""The most periods of shortage, times first-request periods, times possible durations."""

MAX_CELLS = 100_000_000
"""The most first-request periods times periods of the longest loan, within the shortage."""


def served_by_delay(customers: CustomerClass, denied: Floats, oldest_first: bool) -> Floats:
    """How many of a class get the title 0, 1, 2, ... periods after their first request."""
    if not denied.any():
        return np.array([customers.size])
    denied_by_age = _denied_by_age(customers, denied[: last_period(denied)], oldest_first)
    longest = customers.duration.longest
    pmf_from_zero = np.append(0.0, customers.duration.pmf())
    asking = convolve(denied_by_age, pmf_from_zero, denied_by_age.size + longest)
    asking[0] = customers.size
    served = asking - np.pad(denied_by_age, (0, longest))
    return np.where(served > ROUNDING * asking, served, 0.0)


def _denied_by_age(customers: CustomerClass, denied: Floats, oldest_first: bool) -> Floats:
    periods = denied.size
    newcomers = customers.size * customers.arrival.pmf(min(customers.arrival.longest, periods))
    substitutes = _Substitutes(customers, periods, cohorts=newcomers.size)
    share_out = _deny_the_youngest if oldest_first else _deny_in_proportion
    by_age = np.zeros(periods)
    with progress_bar(periods, "following the customers") as bar:
        for now, count in enumerate(denied.tolist()):
            asking = substitutes.ending(now)
            if now < newcomers.size:
                asking[now] += newcomers[now]
            denied_by_cohort = share_out(count, asking)
            substitutes.start(now, denied_by_cohort)
            ages = now - np.arange(asking.size)
            by_age[ages] += denied_by_cohort
            bar.update()
    return by_age


def _deny_in_proportion(count: float, asking: Floats) -> Floats:
    share = count / (asking.sum() or 1)
    return asking * min(share, 1)


def _deny_the_youngest(count: float, asking: Floats) -> Floats:
    this_cohort_or_younger = np.cumsum(asking[::-1])[::-1]
    younger = this_cohort_or_younger - asking
    return np.clip(count - younger, 0, asking)


class _Substitutes:
    """The substitutes that each cohort holds. Periods count from 0 here.

    Only those begun within the longest loan can still end, so row (period mod that length) holds
    the ones begun in a period. Geometric ones have no memory, and need one row for the total.
    """

    def __init__(self, customers: CustomerClass, periods: int, cohorts: int) -> None:
        duration = customers.duration
        self._return_chance = duration.return_chance
        rows = 1 if self._return_chance else min(duration.longest, periods)
        self._pmf = duration.pmf(rows)
        self._lengths = np.flatnonzero(self._pmf) + 1
        if periods * cohorts * self._lengths.size > MAX_PRODUCTS or cohorts * rows > MAX_CELLS:
            raise LimitError(
                f"class {customers.name!r} is denied for {periods:,} periods with loans of up to "
                f"{duration.longest:,}, past the limit for a wait distribution; "
                "count in longer periods"
            )
        self._begun = np.zeros((rows, cohorts))

    def ending(self, now: int) -> Floats:
        """Those that end now, for each cohort that has asked by now."""
        begun = self._begun[:, : now + 1]
        if self._return_chance:
            ending = self._return_chance * begun[0]
            begun[0] -= ending
            return ending
        lengths = self._lengths[self._lengths <= now]
        rows = (now - lengths) % len(begun)
        return self._pmf[lengths - 1] @ begun[rows]

    def start(self, now: int, by_cohort: Floats) -> None:
        if self._return_chance:
            self._begun[0, : by_cohort.size] += by_cohort
        else:
            self._begun[now % len(self._begun), : by_cohort.size] = by_cohort


def check_oldest_first(oldest_first: object) -> None:
    if not isinstance(oldest_first, np.bool_):
        instance_of("oldest_first", oldest_first, bool, "True")


def as_distribution(served: Sequence[Floats], system: RentalSystem) -> pd.DataFrame:
    """Each class's customers by delay, as shares. A class with nobody in it has no delay."""
    length = max(1, *map(last_period, served))
    shares = np.zeros((length, len(served)))
    for column, counts in enumerate(served):
        counts = counts[:length] if counts.any() else np.ones(1)
        shares[: counts.size, column] = counts / counts.sum()
    delays = pd.RangeIndex(length, name="delay")
    return pd.DataFrame(shares, index=delays, columns=list(system.names))
