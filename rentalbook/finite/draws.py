"""Random first requests and durations, drawn as counts for many runs at once."""

from __future__ import annotations

from collections import defaultdict
from typing import Any, NamedTuple, Protocol

import numpy as np

from ..model.durations import Duration
from ..model.system import CustomerClass
from .counting import one_by_one

_SMALL_CALENDAR = 4096
"""Up to this many periods ahead, counting the loans due costs little memory."""


class FirstRequests:
    """One class's customers who have not asked yet."""

    def __init__(self, size: int, arrival: Duration, runs: int, rng: np.random.Generator) -> None:
        self.yet_to_ask = np.full(runs, size)
        self._rng = rng
        # The chance of asking in each period, for one who has not yet. The last holds for ever.
        self._hazards: Any = [arrival.return_chance]
        if arrival.return_chance is None:
            self._hazards = np.minimum(arrival.pmf() / arrival.survival(), 1)

    def draw(self, period: int) -> np.ndarray:
        hazard = self._hazards[min(period, len(self._hazards)) - 1]
        asking = self._rng.binomial(self.yet_to_ask, hazard)
        self.yet_to_ask = self.yet_to_ask - asking
        return asking


class Drawn(NamedTuple):
    """In this `run`, so many `loans` will last this `duration`. The three broadcast together."""

    run: Any
    duration: Any
    loans: Any


class Rentals(Protocol):
    """One class's loans in progress, of the title or of substitutes."""

    total: np.ndarray

    def start(self, period: int, counts: np.ndarray) -> list[Drawn]:
        """Begin so many in each run, and return any durations that were drawn for them."""

    def end(self, period: int) -> np.ndarray:
        """Take back those that end in this period, and return how many there are in each run."""


def rentals_of(customers: CustomerClass, runs: int, rng: np.random.Generator) -> Rentals:
    p = customers.duration.return_chance
    return TimedRentals(customers, runs, rng) if p is None else GeometricRentals(p, runs, rng)


class GeometricRentals:
    """These have no memory, so a draw in each period says how many end."""

    def __init__(self, return_chance: float, runs: int, rng: np.random.Generator) -> None:
        self.total = np.zeros(runs, dtype=np.int64)
        self._return_chance, self._rng = return_chance, rng

    def start(self, period: int, counts: np.ndarray) -> list[Drawn]:
        self.total = self.total + counts
        return []

    def end(self, period: int) -> np.ndarray:
        ending = self._rng.binomial(self.total, self._return_chance)
        self.total = self.total - ending
        return ending


class TimedRentals:
    """Each one's duration is drawn as it starts, and its end is written in a calendar.

    The calendar has a row for each of the usual durations, and wraps round: row (period mod its
    length) counts the loans that end in that period. A rare, longer loan is listed on its own.
    """

    def __init__(self, customers: CustomerClass, runs: int, rng: np.random.Generator) -> None:
        self.total = np.zeros(runs, dtype=np.int64)
        self._rng = rng
        usual, rare = np.split(customers.duration.pmf(), [calendar_length(customers)])
        self._durations = np.flatnonzero(usual) + 1
        self._chances = usual[usual > 0] / usual.sum()
        self._cumulative = self._chances.cumsum()[:-1]
        self._calendar = np.zeros((usual.size, runs), dtype=np.int64)
        self._rare_cumulative = rare.cumsum()
        self._rare_runs_by_end: dict[int, list[int]] = defaultdict(list)

    def start(self, period: int, counts: np.ndarray) -> list[Drawn]:
        self.total = self.total + counts
        if not counts.any():
            return []
        if not self._rare_cumulative.size:
            return [self._start_usual(period, counts)]
        rare = self._rng.binomial(counts, self._rare_cumulative[-1])
        return [self._start_rare(period, rare), self._start_usual(period, counts - rare)]

    def end(self, period: int) -> np.ndarray:
        row = period % len(self._calendar)
        ending = self._calendar[row].copy()
        self._calendar[row] = 0
        for run in self._rare_runs_by_end.pop(period, ()):
            ending[run] += 1
        self.total = self.total - ending
        return ending

    def periods_left(self, period: int) -> np.ndarray:
        """For each run, the periods after this one for which its loans stay out, added up.

        A run that needs only its delay can stop early, and add this for the substitutes.
        """
        rows = np.arange(len(self._calendar))
        periods_until_row = (rows - period - 1) % len(self._calendar)
        left = periods_until_row @ self._calendar
        for end, runs in self._rare_runs_by_end.items():
            np.add.at(left, runs, end - period - 1)
        return left

    def _start_usual(self, period: int, counts: np.ndarray) -> Drawn:
        """Split each run's count among the durations, or for a few loans draw each one's."""
        rows = (period + self._durations) % len(self._calendar)
        are_few = 2 * counts.sum() < np.count_nonzero(counts) * self._durations.size
        if are_few:
            run = one_by_one(counts)
            choice = np.searchsorted(self._cumulative, self._rng.random(run.size), side="right")
            np.add.at(self._calendar, (rows[choice], run), 1)
            return Drawn(run, self._durations[choice], loans=1)
        by_run_and_duration = self._rng.multinomial(counts, self._chances)
        self._calendar[rows] += by_run_and_duration.T
        return Drawn(np.arange(counts.size)[:, None], self._durations, by_run_and_duration)

    def _start_rare(self, period: int, counts: np.ndarray) -> Drawn:
        run = one_by_one(counts)
        lots = self._rare_cumulative[-1] * self._rng.random(run.size)
        duration = len(self._calendar) + 1 + np.searchsorted(self._rare_cumulative, lots)
        for each, end in zip(run.tolist(), (period + duration).tolist(), strict=True):
            self._rare_runs_by_end[end].append(each)
        return Drawn(run, duration, loans=1)


def calendar_length(customers: CustomerClass) -> int:
    """How many counts the class's loans in progress need, in each run."""
    if customers.duration.return_chance:
        return 1
    survival = customers.duration.survival()
    expected_to_last = max(customers.size, 1) * survival
    likely = int(np.count_nonzero(expected_to_last > 0.1))
    return max(likely, min(survival.size, _SMALL_CALENDAR))


def flattened(draws: list[Drawn]) -> Drawn:
    """The same durations as three flat arrays, with no entry for zero loans."""
    columns = np.zeros((3, 0), dtype=np.int64)
    for each in draws:
        flat = np.reshape(np.broadcast_arrays(*each), (3, -1))
        columns = np.hstack([columns, flat])
    run, duration, loans = columns
    used = loans > 0
    return Drawn(run[used], duration[used], loans[used])
