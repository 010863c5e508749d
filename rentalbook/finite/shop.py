"""One period's steps in the finite system of Section 2, for a batch of runs, in counts."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._checks import Floats, LimitError
from ..model.rules import Counts, Rule, State
from ..model.system import RentalSystem, whole_counts
from .draws import FirstRequests, Rentals

MAX_PERIODS = 100_000
"""The most periods that a run may last, not counting the tails of its last loans."""

_BATCH_RUNS, _BATCH_CELLS = 20_000, 20_000_000
"""Runs go in batches of at most this many, holding at most this many counts (160 MB)."""


class Period(NamedTuple):
    """What happened in one period: each count is by class name, with an entry for each run."""

    number: int
    newcomers: Counts
    loans: Counts
    denied: Counts

    @property
    def total_loans(self) -> int:
        return sum(int(loans.sum()) for loans in self.loans.values())


class Shop:
    """The customers, copies and delays of a batch of runs."""

    def __init__(
        self, system: RentalSystem, runs: int, rng: np.random.Generator, kind: type[Rentals]
    ) -> None:
        self.system, self.runs, self._rng = system, runs, rng
        sizes, self._copies = whole_counts(system)
        sized = list(zip(system.classes, sizes, strict=True))
        self.unasked = {c.name: FirstRequests(size, c.arrival, runs, rng) for c, size in sized}
        self.unserved = {c.name: np.full(runs, size) for c, size in sized}
        self.substitutes = {each.name: kind(each, runs, rng) for each in system.classes}
        self.title = {each.name: kind(each, runs, rng) for each in system.classes}
        self.delays = np.zeros((len(sizes), runs))

    def periods(self, rule: Rule) -> Iterator[Period]:
        """Play until everyone has had the title and the last copy is back."""
        names, title, substitutes = self.system.names, self.title, self.substitutes
        for number in range(1, last_allowed_period(self.system)):
            self._copies += round(self.system.shipments.get(number, 0))
            newcomers, requests = {}, {}
            for name in names:
                title[name].end(number)
                newcomers[name] = self.unasked[name].draw(number)
                requests[name] = newcomers[name] + substitutes[name].end(number)
            in_use = {name: title[name].total for name in names}
            on_hand = self._copies - sum(in_use.values())
            loans = rule(State(number, requests, on_hand, self.unserved, in_use, self._rng))

            denied = {name: requests[name] - loans[name] for name in names}
            for row, name in enumerate(names):
                title[name].start(number, loans[name])
                substitutes[name].start(number, denied[name])
                self.unserved[name] = self.unserved[name] - loans[name]
                # Whoever holds a substitute has asked and not received: one more period of delay.
                self.delays[row] += substitutes[name].total
            yield Period(number, newcomers, loans, denied)
            if self.all_served and not any(title[name].total.any() for name in names):
                return
        raise unfinished()

    @property
    def all_served(self) -> bool:
        return not any(counts.any() for counts in self.unserved.values())

    def final_delays(self, period: int) -> Floats | None:
        """The delays at the end, if they are settled already under a built-in policy.

        Such a policy denies nobody once the shelf covers all the unserved. What remains is the
        rest of each substitute, which is known unless it is geometric.
        """
        wanted = sum(self.unserved[name] + self.title[name].total for name in self.title)
        if np.any(wanted > self._copies):
            return None
        held = [
            (row, each) for row, each in enumerate(self.substitutes.values()) if each.total.any()
        ]
        if any(each.return_chance for _, each in held):
            return None
        delays = self.delays.copy()
        for row, each in held:
            delays[row] += each.periods_left(period)
        return delays


def shops(
    system: RentalSystem, runs: int, rng: np.random.Generator, kind: type[Rentals] = Rentals
) -> Iterator[Shop]:
    cells = 2 * sum(Rentals.cells_per_run(each) for each in system.classes)
    for size in batches(runs, min(_BATCH_RUNS, _BATCH_CELLS // cells)):
        yield Shop(system, size, rng, kind)


def batches(runs: int, most: int) -> list[int]:
    most = max(most, 1)
    return [min(most, runs - first) for first in range(0, runs, most)]


def last_allowed_period(system: RentalSystem) -> int:
    return MAX_PERIODS + max(c.arrival.longest + 2 * c.duration.longest for c in system.classes)


def unfinished() -> LimitError:
    return LimitError(
        f"a run has not finished within the limit of {MAX_PERIODS:,} periods; "
        "add copies or count in longer periods"
    )
