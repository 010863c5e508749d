"""Mehrotra's interior-point method, for programs with a long horizon and short loans.

Taken in order of period, the equations that share a variable lie close together. So each step
needs only a banded Cholesky factorisation, whose cost is linear in the horizon. General solvers
do not see this, and take minutes where it takes seconds.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.linalg import LinAlgError, cho_solve_banded, cholesky_banded, hankel
from scipy.sparse import csc_array

from ..._checks import Floats
from .equations import Pattern
from .program import Program, Solutions

_STEPS, _PASSES = 300, 8

_DAMPING = 0.9
"""The share of the way to the boundary that a step goes; bolder steps stall on lattices."""

_START = 1000.0
"""Every variable's first value. The method needs one above a period's flows."""


def mehrotra(program: Program) -> Solutions:
    """Each step's solution, from when it is near enough to be worth certifying."""
    for flows, reduced_costs, gap in _iterates(program):
        program.request.tick()
        if not gap > 1e-14:
            return
        if gap < program.request.gap / 10:
            yield from program.from_interior(flows, reduced_costs)


def _iterates(program: Program) -> Iterator[tuple[Floats, Floats, float]]:
    """After each step: the variables, their reduced costs, and the relative duality gap."""
    patterns, totals, costs = program.patterns, program.totals, program.costs
    used, (starts, rows, values) = program.legal.ravel(), program.matrix
    a = csc_array((values, rows, starts), shape=(totals.size, used.size))[:, used]
    b, c = totals.ravel(), costs.ravel()[used]

    def spread(values: Floats) -> Floats:
        full = np.zeros(used.size)
        full[used] = values
        return full.reshape(costs.shape)

    def newton(target: Floats) -> tuple[Floats, Floats, Floats]:
        """The step that restores feasibility and changes x * z by `target`."""
        dx, dy = weights * (target / x - (c - a.T @ y - z)), np.zeros(b.size)
        # Each further pass removes most of the last one's rounding error.
        for _ in range(_PASSES):
            error = b - a @ (x + dx)
            if np.abs(error).max() < max(1e-4 * (x @ z) / (1 + c @ x), 1e-12):
                break
            change = solve(error)
            dx, dy = dx + weights * (a.T @ change), dy + change
        return dx, dy, (target - z * dx) / x

    x, y, z = np.full(c.size, _START), np.zeros(b.size), np.full(c.size, 100 * c.max())
    for _ in range(_STEPS):
        # Capping the weights keeps the last steps accurate.
        weights = 1 / (z / x + 1e-8)
        solve = _factorise(patterns, spread(weights), len(totals))
        dx, dy, dz = newton(-x * z)
        gap, hoped = x @ z, (x + _reach(x, dx) * dx) @ (z + _reach(z, dz) * dz)
        dx, dy, dz = newton((hoped / gap) ** 3 * gap / x.size - x * z - dx * dz)
        primal, dual = _DAMPING * _reach(x, dx), _DAMPING * _reach(z, dz)
        x, y, z = x + primal * dx, y + dual * dy, z + dual * dz
        yield spread(x), spread(z), float(x @ z / (1 + c @ x))


def _reach(values: Floats, change: Floats) -> float:
    """The longest step, up to a whole one, that keeps `values` from going negative."""
    return 1 / max(1.0, float((-change / values).max()))


def _diagonals(patterns: list[Pattern], weights: Floats, count: int) -> Floats:
    """A diag(weights) A' in LAPACK's lower band form, where A has `count` equations a period.

    Equation e of period t is row t * count + e. Its entry for equation f, `ahead` periods later,
    is therefore on the diagonal ahead * count + f - e. It sums over the variables that enter both:
    one from `lag` periods before t enters e at that lag, and f at lag + ahead.
    """
    horizon = weights.shape[1]
    reach = max(c.size for pattern in patterns for c in pattern.values())
    band = np.zeros((horizon, count, reach * count))  # by period, equation and diagonal
    for pattern, weight in zip(patterns, weights, strict=True):
        # Row `lag` holds, for each period, the weight of the variable that many periods before.
        lagged_weights = sliding_window_view(np.append(np.zeros(reach), weight), horizon)[::-1]
        for (e, in_e), (f, in_f) in product(pattern.items(), repeat=2):
            lags = np.flatnonzero(in_e[: in_f.size])
            products = in_e[lags, None] * hankel(in_f)[lags]  # by lag and periods ahead
            diagonal = np.arange(in_f.size) * count + f - e
            kept = (diagonal >= 0) & products.any(axis=0)
            band[:, e, diagonal[kept]] += lagged_weights[lags].T @ products[:, kept]
    return band.reshape(horizon * count, -1).T


def _factorise(patterns: list[Pattern], weights: Floats, count: int) -> Callable[[Floats], Floats]:
    """A solver for A diag(weights) A', where A has `count` equations in each period."""
    horizon, diagonals = weights.shape[1], _diagonals(patterns, weights, count)
    # Near the optimum the matrix is almost singular; stiffen its diagonal until it factorises.
    for boost in 10.0 ** np.arange(-15, 2, 2):
        diagonals[0] *= 1 + boost
        try:
            factor = cholesky_banded(diagonals, lower=True, check_finite=False)
            break
        except LinAlgError:
            continue

    def solve(right: Floats) -> Floats:
        by_period = right.reshape(count, horizon).T.ravel()
        found = cho_solve_banded((factor, True), by_period, check_finite=False)
        return found.reshape(horizon, count).T.ravel()

    return solve
