"""Random rental lengths, drawn as counts for many runs at once."""

from __future__ import annotations

import numpy as np

from .durations import Duration


class FirstRequests:
    """One class's customers who have not asked yet."""

    def __init__(self, size: int, arrival: Duration, runs: int, rng: np.random.Generator) -> None:
        self._yet_to_ask = np.full(runs, size)
        self._rng = rng
        p = arrival.return_chance
        self._hazard = np.minimum(arrival.pmf() / arrival.survival(), 1) if p is None else [p]

    def draw(self, period: int) -> np.ndarray:
        hazard = self._hazard[min(period, len(self._hazard)) - 1]
        asking = self._rng.binomial(self._yet_to_ask, hazard)
        self._yet_to_ask = self._yet_to_ask - asking
        return asking


class Rentals:
    """One class's rentals in progress."""

    def __init__(self, duration: Duration, runs: int, rng: np.random.Generator) -> None:
        self.total = np.zeros(runs, dtype=np.int64)
        self._rng = rng
        self._return_chance = duration.return_chance
        if self._return_chance is None:
            pmf = duration.pmf()
            self._lengths, self._chances = np.flatnonzero(pmf) + 1, pmf[pmf > 0]
            self._cumulative = self._chances.cumsum()[:-1]
            # A ring: row (period mod longest) holds the rentals that end in that period.
            self._due = np.zeros((duration.longest, runs), dtype=np.int64)

    @staticmethod
    def cells_per_run(duration: Duration) -> int:
        return 1 if duration.return_chance else duration.longest

    def end(self, period: int) -> np.ndarray:
        if self._return_chance is not None:
            ending = self._rng.binomial(self.total, self._return_chance)
        else:
            due = self._due[period % len(self._due)]
            ending = due.copy()
            due[:] = 0
        self.total = self.total - ending
        return ending

    def start(self, period: int, counts: np.ndarray) -> None:
        self.total = self.total + counts
        if self._return_chance is not None or not counts.any():
            return
        rows = (period + self._lengths) % len(self._due)
        runs = np.flatnonzero(counts)
        if 2 * counts.sum() < runs.size * rows.size:
            # With fewer rentals than possible lengths, one draw for each rental is cheaper.
            runs = np.repeat(runs, counts[runs])
            drawn = np.searchsorted(self._cumulative, self._rng.random(runs.size), side="right")
            np.add.at(self._due, (rows[drawn], runs), 1)
        else:
            self._due[rows] += self._rng.multinomial(counts, self._chances).T
