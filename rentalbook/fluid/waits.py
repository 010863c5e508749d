"""Who waits how long. A plan fixes how many are denied; the spread depends on which ones."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from .._checks import Floats, LimitError, instance_of
from ..model.system import CustomerClass, RentalSystem
from .flows import ROUNDING, convolve, last_period

MAX_WORK = 20_000_000_000
"""The most periods of shortage, times first-request periods, times possible durations."""

MAX_CELLS = 100_000_000
"""The most first-request periods times periods of the longest loan, within the shortage."""


def served_by_delay(customers: CustomerClass, denied: Floats, oldest_first: bool) -> Floats:
    """How many of a class get the title 0, 1, 2, ... periods after their first request."""
    refused = _denied_by_age(customers, denied[: last_period(denied)], oldest_first)
    if not refused.any():
        return np.array([customers.size])
    # Recursion (16) again, on a clock that starts at each customer's first request.
    pmf = np.append(0.0, customers.duration.pmf())
    asking = convolve(refused, pmf, refused.size + pmf.size - 1)
    asking[0] = customers.size
    served = asking - np.pad(refused, (0, pmf.size - 1))
    return np.where(served > ROUNDING * asking, served, 0.0)


def _denied_by_age(customers: CustomerClass, denied: Floats, oldest_first: bool) -> Floats:
    """Denials by time since first request, from following each period's newcomers separately."""
    periods, duration, p = denied.size, customers.duration, customers.duration.return_chance
    first = customers.size * customers.arrival.pmf(min(customers.arrival.longest, periods))
    pmf = duration.pmf(1 if p else min(duration.longest, periods))
    lags = np.flatnonzero(pmf) + 1
    if periods * first.size * lags.size > MAX_WORK or first.size * pmf.size > MAX_CELLS:
        raise LimitError(
            f"class {customers.name!r} is denied for {periods:,} periods with loans of up to "
            f"{duration.longest:,}, past the limit for a wait distribution; count in longer periods"
        )
    # A ring of the latest periods' denials by cohort. Without memory, one running total does.
    away, by_age = np.zeros((pmf.size, first.size)), np.zeros(periods)
    for now, count in enumerate(denied.tolist()):
        cohorts = min(now + 1, first.size)
        past = lags[: max(np.searchsorted(lags, now, side="right"), 1)]
        asking = pmf[past - 1] @ away[(now - past) % pmf.size, :cohorts]
        staying = away[0, :cohorts] - asking if p else 0.0
        if now < first.size:
            asking[now] += first[now]
        youngest_first = asking[::-1]
        if oldest_first:
            younger = np.cumsum(youngest_first) - youngest_first
            refused = np.clip(count - younger, 0, youngest_first)
        else:
            refused = youngest_first * min(count / (asking.sum() or 1), 1)
        by_age[now + 1 - cohorts : now + 1] += refused
        away[now % pmf.size, :cohorts] = staying + refused[::-1]
    return by_age


def check_oldest_first(oldest_first: object) -> None:
    if not isinstance(oldest_first, np.bool_):
        instance_of("oldest_first", oldest_first, bool, "True")


def as_distribution(served: Sequence[Floats], system: RentalSystem) -> pd.DataFrame:
    """Each class's customers by delay, as shares. A class with nobody in it has no delay."""
    shares = np.zeros((max(1, *map(last_period, served)), len(served)))
    for column, counts in zip(shares.T, served, strict=True):
        counts = counts[: len(shares)] if counts.any() else np.ones(1)
        column[: counts.size] = counts / counts.sum()
    delays = pd.RangeIndex(len(shares), name="delay")
    return pd.DataFrame(shares, index=delays, columns=list(system.names))
