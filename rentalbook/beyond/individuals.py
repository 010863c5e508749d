"""Single customers, loans and copies, for when counts will not do."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..finite.counting import one_by_one
from ..finite.draws import Drawn, flattened, rentals_of
from ..model.durations import Duration
from ..model.system import CustomerClass, RentalSystem

MAX_INDIVIDUALS = 2_000_000
"""The most customers who are followed one by one at a time, in all the runs of a batch."""

NEVER = 2**30
"""A period later than any run's last."""


def sampler(
    duration: Duration, rng: np.random.Generator, longer_than: int = 0
) -> Callable[[Any], np.ndarray]:
    """A function that draws an array of durations, of the shape that it is given."""
    p = duration.return_chance
    if p is not None:
        return lambda shape: longer_than + rng.geometric(p, shape).astype(np.int32)
    pmf = duration.pmf()[longer_than:]
    possible = (np.flatnonzero(pmf) + longer_than + 1).astype(np.int32)
    cumulative = (pmf[pmf > 0] / pmf.sum()).cumsum()[:-1]
    return lambda shape: possible[np.searchsorted(cumulative, rng.random(shape), side="right")]


def free_from(system: RentalSystem, runs: int) -> np.ndarray:
    """By run, the period from which each copy is free, soonest first.

    Copies beyond one for each customer are left out.
    """
    arrivals = [0, *(min(period, NEVER) for period in system.shipments)]
    owned = np.cumsum([system.copies, *system.shipments.values()]).round()
    useful = owned.clip(max=round(system.population))
    arriving = np.diff(useful, prepend=0).astype(np.intp)
    one_run = np.repeat(arrivals, arriving).astype(np.int32)
    return np.tile(one_run, (runs, 1))


class DatedRentals:
    """`Rentals` that also keep when each loan began and when it will end."""

    def __init__(self, customers: CustomerClass, runs: int, rng: np.random.Generator) -> None:
        self.undated = rentals_of(customers, runs, rng)
        self.total = self.undated.total
        self._return_chance, self._rng = customers.duration.return_chance, rng
        self._ledger = np.zeros((4, 0), dtype=np.int64)
        """Rows for the run, the period begun, the period due and the number of such loans."""

    def start(self, period: int, counts: np.ndarray) -> list[Drawn]:
        draws = self.undated.start(period, counts)
        self.total = self.undated.total
        run, duration, loans = flattened(draws)
        entries = [run, np.full_like(run, period), period + duration, loans]
        self._ledger = np.hstack([self._ledger, entries])
        return draws

    def end(self, period: int) -> np.ndarray:
        ending = self.undated.end(period)
        self.total = self.undated.total
        _, _, due, _ = self._ledger
        self._ledger = self._ledger[:, due > period]
        return ending

    def by_age(self, period: int) -> np.ndarray:
        """The loans still out, by age and run. Geometric ones are all as good as new."""
        if self._return_chance is not None:
            return self.total[None]
        run, begun, _, loans = self._ledger
        age = period - begun
        by_age = np.zeros((1 + age.max(initial=0), self.total.size))
        np.add.at(by_age, (age, run), loans)
        return by_age

    def returns_after(self, period: int) -> tuple[np.ndarray, np.ndarray]:
        """The run and the period of each return that is still to come."""
        if self._return_chance is not None:
            run = one_by_one(self.total)
            return run, period + self._rng.geometric(self._return_chance, run.size)
        run, _, due, loans = self._ledger
        return np.repeat(run, loans), np.repeat(due, loans)
