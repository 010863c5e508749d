"""Mehrotra's interior-point method, for programs with a long horizon and short loans.

It minimises c'x subject to Ax = b and x >= 0. The duals are y, and the reduced costs z = c - A'y.
Each step is Newton's for x z = target, and comes down to solving with A diag(x / z) A'.

Taken in order of period, the equations that share a variable lie close together. So that matrix
is banded, and its Cholesky factorisation has a cost that is linear in the horizon. General solvers
do not see this, and take minutes where it takes seconds.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import LinAlgError, cho_solve_banded, cholesky_banded, hankel
from scipy.sparse import csc_array

from ..._checks import Floats
from .scaled_program import Program, Solutions

_STEPS, _PASSES = 300, 8

_DAMPING = 0.9
"""The share of the way to the boundary that a step goes; bolder steps stall on lattices."""

_START = 1000.0
"""Every variable's first value. The method needs one above a period's flows."""


Solver = Callable[[Floats], Floats]


def mehrotra(program: Program) -> Solutions:
    """Each step's solution, from when it is near enough to be worth certifying."""
    point = _InteriorPoint(program)
    for _ in range(_STEPS):
        point.step()
        program.request.tick()
        gap = point.relative_gap
        if not gap > 1e-14:
            return
        if gap < program.request.gap / 10:
            yield from program.from_interior(point.by_series(point.x), point.by_series(point.z))


class _InteriorPoint:
    """The current x, y and z, for the program's legal variables."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._legal = program.legal.ravel()
        starts, rows, values = program.matrix
        whole = csc_array((values, rows, starts), shape=(program.rows, self._legal.size))
        self._a = whole[:, self._legal]
        self._b = program.totals.ravel()
        self._c = program.costs.ravel()[self._legal]
        self.x = np.full(self._c.size, _START)
        self.y = np.zeros(self._b.size)
        self.z = np.full(self._c.size, 100 * self._c.max())

    @property
    def relative_gap(self) -> float:
        return float(self.x @ self.z / (1 + self._c @ self.x))

    def by_series(self, values: Floats) -> Floats:
        """One value for each legal variable, laid out by series and period."""
        full = np.zeros(self._legal.size)
        full[self._legal] = values
        return full.reshape(self._program.shape)

    def step(self) -> None:
        x, z = self.x, self.z
        # Capping the weights keeps the last steps accurate.
        weights = 1 / (z / x + 1e-8)
        solve = _factorise(self._program, self.by_series(weights))

        # Predict: how far could the gap fall, if we aimed straight at zero?
        dx, _, dz = self._newton(-x * z, weights, solve)
        gap = x @ z
        predicted_gap = (x + _reach(x, dx) * dx) @ (z + _reach(z, dz) * dz)

        # Correct: aim the nearer to zero the better that went, and allow for the term dx dz.
        target = (predicted_gap / gap) ** 3 * gap / x.size
        dx, dy, dz = self._newton(target - x * z - dx * dz, weights, solve)

        primal_step = _DAMPING * _reach(x, dx)
        dual_step = _DAMPING * _reach(z, dz)
        self.x = x + primal_step * dx
        self.y = self.y + dual_step * dy
        self.z = z + dual_step * dz

    def _newton(self, change: Floats, weights: Floats, solve: Solver) -> tuple[Floats, ...]:
        """The dx, dy and dz that restore feasibility and add `change` to x z."""
        a, x, z = self._a, self.x, self.z
        dual_error = self._c - a.T @ self.y - z
        dx = weights * (change / x - dual_error)
        dy = np.zeros(self.y.size)
        tolerance = max(1e-4 * self.relative_gap, 1e-12)
        # Each further pass removes most of the last one's rounding error.
        for _ in range(_PASSES):
            primal_error = self._b - a @ (x + dx)
            if np.abs(primal_error).max() < tolerance:
                break
            correction = solve(primal_error)
            dx = dx + weights * (a.T @ correction)
            dy = dy + correction
        dz = (change - z * dx) / x
        return dx, dy, dz


def _reach(values: Floats, change: Floats) -> float:
    """The longest step, up to a whole one, that keeps `values` from going negative."""
    return 1 / max(1.0, float((-change / values).max()))


def _factorise(program: Program, weights: Floats) -> Solver:
    """A solver for A diag(weights) A'."""
    diagonals = _diagonals(program, weights)
    # Near the optimum the matrix is almost singular; stiffen its diagonal until it factorises.
    for boost in 10.0 ** np.arange(-15, 2, 2):
        diagonals[0] *= 1 + boost
        try:
            factor = cholesky_banded(diagonals, lower=True, check_finite=False)
            break
        except LinAlgError:
            continue

    def solve(right: Floats) -> Floats:
        # A's rows go constraint by constraint, and the band's period by period.
        by_period = right.reshape(-1, program.horizon).T.ravel()
        found = cho_solve_banded((factor, True), by_period, check_finite=False)
        return found.reshape(program.horizon, -1).T.ravel()

    return solve


def _diagonals(program: Program, weights: Floats) -> Floats:
    """A diag(weights) A' in LAPACK's lower band form: an array of diagonal by equation.

    With n constraints, constraint e of period t is equation t n + e. So its entry with constraint
    f, `ahead` periods later, lies on the diagonal  ahead n + f - e.
    """
    constraints = len(program.totals)
    band = np.zeros((program.horizon, constraints, program.band))
    for pattern, weight in zip(program.patterns, weights, strict=True):
        earlier_weights = _by_lag(weight, program.reach)
        for (e, in_e), (f, in_f) in product(pattern.items(), repeat=2):
            lags, products = _shared_coefficients(in_e, in_f)
            ahead = np.arange(in_f.size)
            diagonal = ahead * constraints + f - e
            kept = (diagonal >= 0) & products.any(axis=0)
            band[:, e, diagonal[kept]] += earlier_weights[lags].T @ products[:, kept]
    return band.reshape(program.rows, -1).T


def _by_lag(series: Floats, reach: int) -> Floats:
    """A view in which entry [lag, t] is the series' value `lag` periods before t, or zero."""
    padded = np.append(np.zeros(reach), series)
    return sliding_window_view(padded, series.size)[::-1]


def _shared_coefficients(in_e: Floats, in_f: Floats) -> tuple[np.ndarray, Floats]:
    """The lags at which a series enters constraint e, and in_e[lag] in_f[lag + ahead] for each.

    A variable `lag` periods before e's equation is lag + ahead periods before f's.
    """
    lags = np.flatnonzero(in_e[: in_f.size])
    in_f_by_lag_and_ahead = hankel(in_f)[lags]
    return lags, in_e[lags, None] * in_f_by_lag_and_ahead
