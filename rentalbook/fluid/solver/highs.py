"""A program handed to HiGHS."""

from __future__ import annotations

from typing import Any

import highspy
import numpy as np

from ..._checks import Floats
from ..._progress import holding_ctrl_c
from .scaled_program import Program, Solutions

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

_TINY_PROGRAM = 1000
"""With so few coefficients, a solve takes little longer than arranging to interrupt it."""


class Highs:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._highs = _new_solver()
        self.configure(**_OPTIONS)
        self._columns = np.arange(program.costs.size, dtype=np.int32)
        lower = np.zeros(program.shape)
        lower[program.on_hand + 1 :] = -np.inf
        self._lower, totals = lower.ravel(), program.totals.ravel()
        column_wise, minimise, continuous = 1, 1, np.zeros_like(self._columns)
        sizes = self._columns.size, program.rows, program.coefficients
        bounds = self._lower, np.full(self._columns.size, np.inf), totals, totals
        model = *sizes, column_wise, minimise, 0.0, program.costs.ravel(), *bounds
        self._highs.passModel(*model, *program.matrix, continuous)
        self.pivots = 0

    def configure(self, **options: object) -> None:
        """Set options. HiGHS itself would pass over one that it rejects, and solve another way."""
        for name, value in options.items():
            if self._highs.setOptionValue(name, value) == highspy.HighsStatus.kError:
                raise RuntimeError(
                    f"HiGHS {self._highs.version()} rejects the option {name}={value!r}; install "
                    "the version of highspy that pins.txt names"
                )

    def start_from(self, basic: np.ndarray) -> None:
        """Start the simplex method at the plan in which only the `basic` variables are used."""
        status = highspy.HighsBasisStatus
        choices = (status.kLower, status.kBasic)
        basis = highspy.HighsBasis()
        basis.col_status = [choices[flag] for flag in basic.ravel().tolist()]
        basis.row_status = [status.kLower] * self._program.rows
        basis.valid, basis.alien = True, False
        self._highs.setBasis(basis)

    def allow(self, allowed: np.ndarray) -> None:
        """Hold every variable at zero but the `allowed` ones."""
        upper = np.where(allowed, np.inf, 0.0).ravel()
        self._highs.changeColsBounds(self._columns.size, self._columns, self._lower, upper)

    def set_costs(self, costs: Floats) -> None:
        self._highs.changeColsCost(self._columns.size, self._columns, costs.ravel())

    def set_opening_stock(self, copies: float) -> None:
        self._highs.changeRowBounds(self._program.stock_row, copies, copies)

    def simplex(self, pivots: int) -> bool:
        """Pivot on from the current plan; say whether the optimum was reached."""
        solved = self._run(solver="simplex", simplex_iteration_limit=pivots)
        self.pivots += self._highs.getInfo().simplex_iteration_count
        return solved

    def interior_point(self, crossover: bool = False) -> bool:
        """Solve from scratch; say whether the optimum was reached."""
        self._highs.clearSolver()
        return self._run(solver="ipx", run_crossover="on" if crossover else "off")

    def solution(self) -> tuple[Floats, Floats]:
        """The variables and their reduced costs."""
        found, shape = self._highs.getSolution(), self._program.shape
        flows, reduced_costs = np.reshape([found.col_value, found.col_dual], (2, *shape))
        return flows.clip(min=0), reduced_costs.clip(min=0)

    def _run(self, **options: object) -> bool:
        self._program.request.tick()
        self.configure(**options)
        if self._program.coefficients <= _TINY_PROGRAM:
            self._highs.run()
        else:
            self._run_and_tick()
        return self._highs.getModelStatus() == highspy.HighsModelStatus.kOptimal

    def _run_and_tick(self) -> None:
        """HiGHS swallows an exception that unwinds through it, so one is held until it returns."""
        tick, highs = self._program.request.tick, self._highs
        stops: list[BaseException] = []

        def listen(event: Any) -> None:
            try:
                tick()
            except BaseException as stop:
                stops.append(stop)
            if stops:
                event.interrupt()

        events = highs.cbSimplexInterrupt, highs.cbIpmInterrupt
        for each in events:
            each.subscribe(listen)
        with holding_ctrl_c(stops):
            highs.run()
        for each in events:
            each.unsubscribe(listen)
        if stops:
            raise stops[0]


def _new_solver() -> Any:
    """Typed as Any because highspy's stubs reject the arrays that it accepts."""
    return highspy.Highs()


def highs_interior_point(program: Program) -> Solutions:
    """HiGHS's interior-point method on the whole program: slow, but it suits any shape."""
    highs = Highs(program)
    highs.allow(program.legal)
    # Crossing over to a vertex can take longer than the solve, and is seldom needed.
    for crossover in (False, True):
        if highs.interior_point(crossover):
            yield from program.from_interior(*highs.solution())
