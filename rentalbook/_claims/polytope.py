"""The policies of (26) as a polytope, written from (23)-(25) and apart from the main solver.

Cutting time at a horizon only widens the set of policies, so a bound found here holds for all
time. A policy that refuses nobody in its last m_s periods has served everyone, and loses nothing.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import highspy
import numpy as np
from numpy.typing import NDArray

from .findings import close
from .instances import Instance

Quantity = NDArray[np.float64]
"""An affine function of a policy: coefficients of x(1..T) and y(1..T), then a constant."""

_SLACK = 1e-9
"""The room left on a constraint whose level came from the solver."""


class Polytope:
    """Every policy for one instance. `where` narrows the set; `least` and `most` probe it."""

    def __init__(self, instance: Instance, horizon: int | None = None) -> None:
        _, _, m_f, m_s, copies = instance
        horizon = horizon or m_f + m_s
        basis = np.eye(2 * horizon + 1)
        self.x, self.y, self.one = basis[:horizon], basis[horizon:-1], basis[-1]

        lag = np.subtract.outer(np.arange(horizon), np.arange(horizon))
        past = lag >= 0
        # A customer refused in period j is one of that period's cohort who is still unserved.
        self.fast_denied, self.slow_denied = (
            float(rate) * self.one - (past & (lag % duration == 0)) @ loans
            for rate, duration, loans in (
                (instance.fast_rate, m_f, self.x),
                (instance.slow_rate, m_s, self.y),
            )
        )
        in_use = (past & (lag < m_f)) @ self.x + (past & (lag < m_s)) @ self.y
        self.delay = m_f * self.fast_denied.sum(axis=0) + m_s * self.slow_denied.sum(axis=0)
        self.theta = self.y[:m_f].sum(axis=0)
        self.out_at_m_f = in_use[m_f - 1]
        self.late_denials = (self.fast_denied + self.slow_denied)[m_f:].sum(axis=0)

        self._columns = np.arange(2 * horizon, dtype=np.int32)
        self._solver = highspy.Highs()
        self._solver.setOptionValue("output_flag", False)
        self._solver.setOptionValue("presolve", "off")
        self._solver.addVars(2 * horizon, np.zeros(2 * horizon), np.full(2 * horizon, np.inf))
        on_hand = float(copies) * self.one - in_use
        self._require(np.vstack([self.fast_denied, self.slow_denied, on_hand]), 0, np.inf)

    @contextmanager
    def where(self, *equations: tuple[Quantity, float]) -> Iterator[None]:
        """Keep only the policies for which each quantity has the value given."""
        first = self._solver.getNumRow()
        for quantity, value in equations:
            self._require(quantity[None], value - _SLACK, value + _SLACK)
        try:
            yield
        finally:
            added = np.arange(first, self._solver.getNumRow(), dtype=np.int32)
            self._solver.deleteRows(added.size, added)

    def least(self, quantity: Quantity) -> float:
        """The minimum, or NaN if no policy is left, so that every comparison with it fails."""
        self._solver.changeColsCost(self._columns.size, self._columns, quantity[:-1])
        self._solver.run()
        status = self._solver.getModelStatus()
        if status == highspy.HighsModelStatus.kInfeasible:
            return np.nan
        if status != highspy.HighsModelStatus.kOptimal:
            raise RuntimeError(f"the solver stopped with status {status.name}")
        return float(self._solver.getObjectiveValue() + quantity[-1])

    def most(self, quantity: Quantity) -> float:
        return -self.least(-quantity)

    def always(self, quantity: Quantity, value: float) -> bool:
        """Whether some policy is left, and `quantity` equals `value` for every one."""
        return close(self.least(quantity), value) and close(self.most(quantity), value)

    def _require(self, rows: NDArray[np.float64], low: float, high: float) -> None:
        row, column = np.nonzero(rows[:, :-1])
        starts = np.searchsorted(row, np.arange(len(rows))).astype(np.int32)
        self._solver.addRows(
            len(rows),
            low - rows[:, -1],
            high - rows[:, -1],
            row.size,
            starts,
            column.astype(np.int32),
            rows[row, column],
        )
