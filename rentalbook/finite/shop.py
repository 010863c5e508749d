"""The finite system of Section 2, period by period, for a batch of runs at once.

The paper follows each customer. Those of a class are alike, so it is enough to count them:

    returns     loans of the title end, and go back on the shelf                     (6)
    requests    D(j): first requests, and those who are returning a substitute       (1), (4)
    decision    the rule chooses the loans X(j) and Y(j)                             (2), (3)
    delay       one period for everyone who has asked and not received               (8)

A run is one launch of the title, with luck of its own. Counting the delay directly needs no
constant, and so avoids the slip in (8) that `fluid.plan` describes for (20).
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .._checks import LimitError
from ..model.policy import Counts, Rule, State
from ..model.system import CustomerClass, RentalSystem, whole_counts
from .counting import batches
from .draws import Drawn, FirstRequests, Rentals, calendar_length, rentals_of

MAX_PERIODS = 100_000
"""The most periods that a run may last, not counting the tails of its last loans."""

_BATCH_RUNS, _BATCH_CELLS = 20_000, 20_000_000
"""Runs go in batches of at most this many, holding at most this many counts (160 MB)."""

MakeRentals = Callable[[CustomerClass, int, np.random.Generator], Rentals]


class Period(NamedTuple):
    """What happened in one period: each count is by class name, with an entry for each run."""

    number: int
    newcomers: Counts
    loans: Counts
    denied: Counts
    substitutes_drawn: dict[str, list[Drawn]]

    @property
    def total_loans(self) -> int:
        return sum(int(loans.sum()) for loans in self.loans.values())


class Shop:
    """The customers, copies and delays of a batch of runs."""

    def __init__(
        self, system: RentalSystem, runs: int, rng: np.random.Generator, rentals: MakeRentals
    ) -> None:
        self.system, self.runs, self._rng = system, runs, rng
        sizes, self.stock = whole_counts(system)
        self.unasked: dict[str, FirstRequests] = {}
        self.unserved: dict[str, np.ndarray] = {}
        self.substitutes: dict[str, Rentals] = {}
        self.title: dict[str, Rentals] = {}
        for each, size in zip(system.classes, sizes, strict=True):
            self.unasked[each.name] = FirstRequests(size, each.arrival, runs, rng)
            self.unserved[each.name] = np.full(runs, size)
            self.substitutes[each.name] = rentals(each, runs, rng)
            self.title[each.name] = rentals(each, runs, rng)
        self.delays = np.zeros((len(sizes), runs))
        """The delay so far, by class and run."""

    def periods(self, rule: Rule) -> Iterator[Period]:
        """Play until everyone has had the title and the last copy is back."""
        for j in range(1, last_allowed_period(self.system)):
            yield self._play(j, rule)
            if self.all_served and not any(each.total.any() for each in self.title.values()):
                return
        raise unfinished()

    @property
    def all_served(self) -> bool:
        return not any(counts.any() for counts in self.unserved.values())

    def _play(self, j: int, rule: Rule) -> Period:
        self.stock += round(self.system.shipments.get(j, 0))
        newcomers, requests, in_use = {}, {}, {}
        for name in self.system.names:
            self.title[name].end(j)  # (6)
            in_use[name] = self.title[name].total
            newcomers[name] = self.unasked[name].draw(j)
            requests[name] = newcomers[name] + self.substitutes[name].end(j)  # (1), (4)
        on_hand = self.stock - sum(in_use.values())

        loans = rule(State(j, requests, on_hand, self.unserved, in_use, self._rng))

        denied, drawn = {}, {}
        for row, name in enumerate(self.system.names):
            self.title[name].start(j, loans[name])
            self.unserved[name] = self.unserved[name] - loans[name]
            denied[name] = requests[name] - loans[name]
            drawn[name] = self.substitutes[name].start(j, denied[name])
            self.delays[row] += self.substitutes[name].total  # (8)
        return Period(j, newcomers, loans, denied, drawn)


def shops(
    system: RentalSystem, runs: int, rng: np.random.Generator, rentals: MakeRentals = rentals_of
) -> Iterator[Shop]:
    """A shop for each batch of the runs."""
    cells_per_run = 2 * sum(map(calendar_length, system.classes))
    for size in batches(runs, min(_BATCH_RUNS, _BATCH_CELLS // cells_per_run)):
        yield Shop(system, size, rng, rentals)


def last_allowed_period(system: RentalSystem) -> int:
    tails = (each.arrival.longest + 2 * each.duration.longest for each in system.classes)
    return MAX_PERIODS + max(tails)


def unfinished() -> LimitError:
    return LimitError(
        f"a run has not finished within the limit of {MAX_PERIODS:,} periods; "
        "add copies or count in longer periods"
    )
