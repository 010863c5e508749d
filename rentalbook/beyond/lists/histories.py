"""What happened to each customer on a waiting list, and the totals that follow."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ..._checks import Floats


class Histories(NamedTuple):
    """Each customer's class and the periods of her events, as arrays of run by customer."""

    classes: int
    kind: np.ndarray
    asked: np.ndarray
    called: np.ndarray
    """When a copy left the shelf for her."""
    started: np.ndarray
    ended: np.ndarray

    def delays(self) -> Floats:
        """The total delay, by class and run."""
        delay = self.started - self.asked
        members = [self.kind == kind for kind in range(self.classes)]
        return np.array([delay.sum(axis=1, where=each, dtype=float) for each in members])

    def waits(self) -> Floats:
        """The customers of all runs, by class and delay."""
        return self._tally(self.started - self.asked)

    def paths(self) -> Floats:
        """Loans begun, customers made to wait, and copies off the shelf, by class and period."""
        begun = self._tally(self.started)
        made_to_wait = self._tally(self.asked, weights=(self.started > self.asked).ravel())
        off_the_shelf = (self._tally(self.called) - self._tally(self.ended)).cumsum(axis=1)
        return np.array([begun, made_to_wait, off_the_shelf])[..., 1:]

    def peaks(self) -> np.ndarray:
        """The most copies off the shelf at once, in each run."""
        # Returns are made even and loans odd, so that within a period the returns sort first.
        events = np.sort(np.hstack([2 * self.ended, 2 * self.called + 1]), axis=1)
        changes = np.where(events % 2, np.int8(1), np.int8(-1))
        return changes.cumsum(axis=1, dtype=np.int32).max(axis=1, initial=0)

    def _tally(self, periods: np.ndarray, weights: Any = None) -> Floats:
        """The customers of all runs, by class and by their entry in `periods`: 0, 1, 2, ..."""
        width = int(self.ended.max(initial=1)) + 1
        cells = self.kind.astype(np.intp) * width + periods
        counts = np.bincount(cells.ravel(), weights, minlength=self.classes * width)
        return counts.reshape(self.classes, width).astype(float)
