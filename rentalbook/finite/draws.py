"""Random durations, drawn as counts for many runs at once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from typing import Any

import numpy as np

from ..model.durations import Duration
from ..model.system import CustomerClass

_SMALL_RING = 4096
"""Up to this many periods ahead, counting the loans due costs little memory."""


class FirstRequests:
    """One class's customers who have not asked yet."""

    def __init__(self, size: int, arrival: Duration, runs: int, rng: np.random.Generator) -> None:
        self._yet_to_ask = np.full(runs, size)
        self._arrival, self._rng = arrival, rng
        p = arrival.return_chance
        self._hazard = np.minimum(arrival.pmf() / arrival.survival(), 1) if p is None else [p]

    def draw(self, period: int) -> np.ndarray:
        hazard = self._hazard[min(period, len(self._hazard)) - 1]
        asking = self._rng.binomial(self._yet_to_ask, hazard)
        self._yet_to_ask = self._yet_to_ask - asking
        return asking

    def later(self, period: int) -> tuple[np.ndarray, np.ndarray]:
        """Draw the run and the period of each first request that comes after `period`."""
        run = one_by_one(self._yet_to_ask)
        return run, sampler(self._arrival, self._rng, longer_than=period)(run.size)


class Rentals:
    """One class's loans in progress, of the title or of substitutes.

    Geometric loans end by a draw in each period. Any other's duration is drawn as it starts.
    """

    def __init__(self, customers: CustomerClass, runs: int, rng: np.random.Generator) -> None:
        self.total = np.zeros(runs, dtype=np.int64)
        self.return_chance = customers.duration.return_chance
        self._rng = rng
        self._latest: list[tuple[Any, Any, Any]] = []
        if self.return_chance is None:
            usual, rare = np.split(customers.duration.pmf(), [self.cells_per_run(customers)])
            self._durations = np.flatnonzero(usual) + 1
            self._chances = usual[usual > 0] / usual.sum()
            self._cumulative = self._chances.cumsum()[:-1]
            # A ring: row (period mod its length) holds the loans that end in that period.
            self._due = np.zeros((usual.size, runs), dtype=np.int64)
            # The few loans too long for the ring are kept one by one, as runs by period due.
            self._rare_cumulative = rare.cumsum()
            self._rare_due: dict[int, list[int]] = defaultdict(list)

    @staticmethod
    def cells_per_run(customers: CustomerClass) -> int:
        if customers.duration.return_chance:
            return 1
        survival = customers.duration.survival()
        likely = int(np.count_nonzero(max(customers.size, 1) * survival > 0.1))
        return max(likely, min(survival.size, _SMALL_RING))

    def end(self, period: int) -> np.ndarray:
        if self.return_chance is not None:
            ending = self._rng.binomial(self.total, self.return_chance)
        else:
            due = self._due[period % len(self._due)]
            ending = due.copy()
            due[:] = 0
            for run in self._rare_due.pop(period, ()):
                ending[run] += 1
        self.total = self.total - ending
        return ending

    def start(self, period: int, counts: np.ndarray) -> None:
        self.total, self._latest = self.total + counts, []
        if self.return_chance is not None or not counts.any():
            return
        if self._rare_cumulative.size:
            counts = counts - self._start_rare(period, counts)
        rows = (period + self._durations) % len(self._due)
        if 2 * counts.sum() < np.count_nonzero(counts) * rows.size:
            # With fewer loans than possible durations, one draw for each loan is cheaper.
            runs = one_by_one(counts)
            drawn = np.searchsorted(self._cumulative, self._rng.random(runs.size), side="right")
            np.add.at(self._due, (rows[drawn], runs), 1)
            self._latest.append((runs, self._durations[drawn], 1))
        else:
            by_duration = self._rng.multinomial(counts, self._chances)
            self._due[rows] += by_duration.T
            self._latest.append((np.arange(counts.size)[:, None], self._durations, by_duration))

    def latest(self) -> np.ndarray:
        """The durations that `start` last drew, in three rows: run, duration and how many."""
        parts = [np.reshape(np.broadcast_arrays(*part), (3, -1)) for part in self._latest]
        drawn = np.hstack([np.zeros((3, 0), dtype=np.int64), *parts])
        return drawn[:, drawn[2] > 0]

    def periods_left(self, period: int) -> np.ndarray:
        """For each run, the periods after this one that its loans of drawn duration stay out."""
        left = ((np.arange(len(self._due)) - period - 1) % len(self._due)) @ self._due
        for due, runs in self._rare_due.items():
            np.add.at(left, runs, due - period - 1)
        return left

    def _start_rare(self, period: int, counts: np.ndarray) -> np.ndarray:
        chance = self._rare_cumulative[-1]
        rare = self._rng.binomial(counts, chance)
        runs = one_by_one(rare)
        beyond = np.searchsorted(self._rare_cumulative, chance * self._rng.random(runs.size))
        durations = len(self._due) + 1 + beyond
        for run, duration in zip(runs.tolist(), durations.tolist(), strict=True):
            self._rare_due[period + duration].append(run)
        self._latest.append((runs, durations, 1))
        return rare


class AgedRentals(Rentals):
    """Loans in progress that also keep when each began and when it will end."""

    def __init__(self, customers: CustomerClass, runs: int, rng: np.random.Generator) -> None:
        super().__init__(customers, runs, rng)
        self._out = np.zeros((4, 0), dtype=np.int64)  # run, period begun, period due, how many

    def start(self, period: int, counts: np.ndarray) -> None:
        super().start(period, counts)
        run, duration, count = self.latest()
        self._out = np.hstack(
            [self._out, [run, np.full_like(run, period), period + duration, count]]
        )

    def by_age(self, period: int) -> np.ndarray:
        """The loans still out, by age and run. Geometric ones are all as good as new."""
        if self.return_chance is not None:
            return self.total[None]
        self._out = self._out[:, self._out[2] > period]
        run, begun, _, count = self._out
        by_age = np.zeros((1 + period - begun.min(initial=period), self.total.size))
        np.add.at(by_age, (period - begun, run), count)
        return by_age

    def later(self, period: int) -> tuple[np.ndarray, np.ndarray]:
        """The run and the period of each return that comes after `period`."""
        if self.return_chance is not None:
            run = one_by_one(self.total)
            return run, period + self._rng.geometric(self.return_chance, run.size)
        run, _, due, count = self._out[:, self._out[2] > period]
        each = one_by_one(count)
        return run[each], due[each]


def sampler(
    duration: Duration, rng: np.random.Generator, longer_than: int = 0
) -> Callable[[Any], np.ndarray]:
    """A function that draws an array of durations, of the shape that it is given."""
    if (p := duration.return_chance) is not None:
        return lambda shape: longer_than + rng.geometric(p, shape).astype(np.int32)
    pmf = duration.pmf()[longer_than:]
    possible = (np.flatnonzero(pmf) + longer_than + 1).astype(np.int32)
    cumulative = (pmf[pmf > 0] / pmf.sum()).cumsum()[:-1]
    return lambda shape: possible[np.searchsorted(cumulative, rng.random(shape), side="right")]


def one_by_one(counts: np.ndarray) -> np.ndarray:
    """The run of each thing counted, in order of run."""
    runs = np.flatnonzero(counts)
    return np.repeat(runs, counts[runs].astype(np.intp))


def places(counts: np.ndarray) -> np.ndarray:
    """The place of each thing counted among those of its run: 0, 1, 2, ..."""
    return np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts.astype(np.intp))
