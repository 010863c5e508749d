"""The linear program (21), cut at a horizon and handed to HiGHS.

Each variable and each equation is a series over the periods 1..T:

    accepted + denied = first requests + denied customers coming back     (16), for each class
    change in copies on hand = copies coming back - all accepted          (19)

and the cost is the mean duration times the denials. "Coming back" is a convolution with the
duration's pmf, so a variable's column is one short pattern, shifted down a row each period.
"""

from __future__ import annotations

import time
from typing import Any

import highspy
import numpy as np

from ._checks import Floats
from .system import RentalSystem

MAX_COEFFICIENTS = 10_000_000
"""The most non-zeros that the program may have."""

MAX_SECONDS = 60
"""How long one call of `solve` may search."""

_POPULATION = 1e4
"""Every system is scaled to this size, so that the solver's absolute tolerances fit all."""

_OPTIONS = {
    "output_flag": False,
    "small_matrix_value": 1e-12,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "ipm_optimality_tolerance": 1e-10,
    "simplex_strategy": 4,  # primal, because the starting plan is feasible
    # Rescaling or perturbing the tiny flows far down a tail sends the simplex method astray.
    "simplex_scale_strategy": 0,
    "primal_simplex_bound_perturbation_multiplier": 0.0,
}

Pattern = dict[int, Floats]
"""A variable's coefficients: for each equation it enters, those at lags 0, 1, 2, ..."""


class Program:
    """One instance of the program. Arrays about its variables have a row for each series.

    The rows are `accepted` (one for each class), `denied` (likewise), `on_hand`, and the copies
    in use by each geometric class.
    """

    def __init__(self, system: RentalSystem, horizon: int, deadline: float) -> None:
        count = len(system.classes)
        self.accepted = slice(0, count)
        self.denied = slice(count, 2 * count)
        self.on_hand = 2 * count
        self._unit = system.population / _POPULATION
        self._stock_row = count * horizon
        self._deadline = deadline

        patterns, totals = _equations(system, horizon)
        self.shape = (len(patterns), horizon)
        starts, rows, values = _columns(patterns, horizon)
        self.density = values.size / (starts.size - 1)
        self._columns = np.arange(starts.size - 1, dtype=np.int32)
        self._lower = np.zeros(self.shape)
        self._lower[self.on_hand + 1 :] = -np.inf
        self.costs = np.zeros(self.shape)
        self.costs[self.denied] = [[each.duration.mean] for each in system.classes]

        self._highs = _new_solver()
        self._configure(**_OPTIONS)
        totals = totals.ravel() / self._unit
        column_wise, minimise, continuous = 1, 1, np.zeros_like(self._columns)
        sizes = self._columns.size, totals.size, values.size
        bounds = self._lower.ravel(), np.full(self._columns.size, np.inf), totals, totals
        model = *sizes, column_wise, minimise, 0.0, self.costs.ravel(), *bounds
        self._highs.passModel(*model, starts, rows, values, continuous)
        self._rows = totals.size

    def start_from(self, basic: np.ndarray) -> None:
        """Start the simplex method at the plan in which only the `basic` variables are used."""
        status = highspy.HighsBasisStatus
        choices = (status.kLower, status.kBasic)
        basis = highspy.HighsBasis()
        basis.col_status = [choices[flag] for flag in basic.ravel().tolist()]
        basis.row_status = [status.kLower] * self._rows
        basis.valid, basis.alien = True, False
        self._highs.setBasis(basis)

    def allow(self, allowed: np.ndarray) -> None:
        """Hold every variable at zero but the `allowed` ones."""
        upper = np.where(allowed, np.inf, 0.0).ravel()
        self._highs.changeColsBounds(self._columns.size, self._columns, self._lower.ravel(), upper)

    def set_costs(self, costs: Floats) -> None:
        self._highs.changeColsCost(self._columns.size, self._columns, costs.ravel())

    def set_stock(self, copies: float) -> None:
        self._highs.changeRowBounds(self._stock_row, copies / self._unit, copies / self._unit)

    def simplex(self, pivots: int) -> bool:
        """Pivot on from the current plan; say whether the optimum was reached."""
        return self._run(solver="simplex", simplex_iteration_limit=pivots)

    def interior_point(self) -> bool:
        """Solve from scratch; say whether the optimum was reached."""
        self._highs.clearSolver()
        return self._run(solver="ipm", simplex_iteration_limit=highspy.kHighsIInf)

    def solution(self) -> tuple[Floats, Floats]:
        """The variables, and the dual price of holding a copy in each period."""
        found = self._highs.getSolution()
        flows = np.reshape(found.col_value, self.shape).clip(min=0) * self._unit
        return flows, np.reshape(found.col_dual, self.shape)[self.on_hand].clip(min=0)

    def _run(self, **options: object) -> bool:
        seconds = self._deadline - time.monotonic()
        if seconds > 0:
            self._configure(time_limit=self._highs.getRunTime() + seconds, **options)
            self._highs.run()
        if time.monotonic() > self._deadline:
            raise ValueError(
                f"no certified plan was found within the limit of {MAX_SECONDS} seconds for a "
                f"horizon of {self.shape[1]:,} periods; add copies or count in longer periods"
            )
        return self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

    def _configure(self, **options: object) -> None:
        for name, value in options.items():
            self._highs.setOptionValue(name, value)


def _new_solver() -> Any:
    """Typed as Any because highspy's stubs reject the arrays that it accepts."""
    return highspy.Highs()


def _equations(system: RentalSystem, horizon: int) -> tuple[list[Pattern], Floats]:
    """Each series' pattern, and the right-hand sides: demand by class, then the shelf."""
    shelf = len(system.classes)
    one, change = np.array([1.0]), np.array([1.0, -1.0])
    accepted: list[Pattern] = []
    denied: list[Pattern] = []
    in_use: list[Pattern] = []
    totals = []
    for demand, each in enumerate(system.classes):
        first_requests = each.size * each.arrival.pmf(horizon)
        p = each.duration.return_chance
        if p is None:
            out_and_back = np.append(1.0, -each.duration.pmf(horizon))
            accepted.append({demand: one, shelf: out_and_back})
            denied.append({demand: out_and_back})
        else:
            # Subtracting (1 - p) times the last period's equation cancels a geometric tail.
            decay, held = np.array([1.0, p - 1]), shelf + 1 + len(in_use)
            first_requests = np.convolve(first_requests, decay)[:horizon]
            accepted.append({demand: decay, shelf: one, held: -one})
            denied.append({demand: change})
            in_use.append({shelf: np.array([0.0, -p]), held: decay})
        totals.append(first_requests)
    stock = np.zeros((1 + len(in_use), horizon))
    stock[0, 0] = system.copies
    return [*accepted, *denied, {shelf: change}, *in_use], np.vstack([*totals, stock])


def _columns(patterns: list[Pattern], horizon: int) -> tuple[np.ndarray, np.ndarray, Floats]:
    """The matrix in compressed-column form: column starts, row numbers and values."""
    entries = [
        (
            np.concatenate([np.full(np.count_nonzero(c), row) for row, c in pattern.items()]),
            np.concatenate([np.flatnonzero(c) for c in pattern.values()]),
            np.concatenate([c[c != 0] for c in pattern.values()]),
        )
        for pattern in patterns
    ]
    size = sum(int((horizon - lags).sum()) for _, lags, _ in entries)
    if size > MAX_COEFFICIENTS:
        raise ValueError(
            f"over a horizon of {horizon:,} periods the linear program has {size:,} "
            f"coefficients, past the limit of {MAX_COEFFICIENTS:,}; add copies, merge classes "
            "or count in longer periods"
        )
    counts, rows, values = [np.zeros(1, dtype=int)], [], []
    for equations, lags, coefficients in entries:
        period = np.arange(horizon)[:, None] + lags
        inside = period < horizon
        counts.append(inside.sum(axis=1))
        rows.append((equations * horizon + period)[inside].astype(np.int32))
        values.append(np.broadcast_to(coefficients, period.shape)[inside])
    starts = np.concatenate(counts).cumsum().astype(np.int32)
    return starts, np.concatenate(rows), np.concatenate(values)
