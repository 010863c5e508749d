"""One program solved many times over, for other requests and other stock."""

from __future__ import annotations

import highspy
import numpy as np

from .._checks import Floats, LimitError
from ..fluid.solver import Highs, Program, Request
from ..model.system import RentalSystem

MAX_SOLVE_SECONDS = 60
"""The most time for one solve."""

_IMPATIENCE = 1e-4
"""The most by which an early denial is made dearer, as a share of its cost, to settle ties."""


class RepeatedProgram(Highs):
    """Program (21), cut at `horizon`. Each solve starts from the last, and takes a few pivots."""

    def __init__(self, system: RentalSystem, horizon: int, lend_soonest: bool = False) -> None:
        no_plan = np.zeros((len(system.classes), 0))
        program = Program(
            Request(system, (), system.names, no_plan, 0, False, lambda: None), horizon
        )
        super().__init__(program)
        # New right-hand sides leave the last prices feasible, which suits the dual method.
        self.configure(solver="simplex", simplex_strategy=1, presolve="off")
        self._rows = np.arange(program.rows, dtype=np.int32)
        self._decay = [[1 - (each.duration.return_chance or 1)] for each in system.classes]
        if lend_soonest:
            # Square roots, unlike whole numbers, leave no two plans with the same weighted sum.
            ranks = [[system.c_mu_order.index(name) / len(system.names)] for name in system.names]
            costs = program.costs.copy()
            costs[program.denied] *= 1 + _IMPATIENCE / np.sqrt(1 + np.arange(horizon) + ranks)
            self.set_costs(costs)

    def solve(self, requests: Floats, supply: Floats) -> tuple[Floats, Floats]:
        """The best loans and denials, by class and period.

        `requests` are those that come even if nobody is denied, by class and period. `supply` is
        the copies that reach the shelf in each period, apart from these loans' own returns.
        """
        program, classes = self._program, len(requests)
        totals = np.zeros(program.totals.shape)
        totals[:classes], totals[classes] = requests, supply
        # As in `equations`, a geometric class's equation has (1 - p) times the last taken off.
        totals[:classes, 1:] -= self._decay * requests[:, :-1]
        totals = totals.ravel() / program.unit
        self._highs.changeRowsBounds(self._rows.size, self._rows, totals, totals)
        self.configure(time_limit=self._highs.getRunTime() + MAX_SOLVE_SECONDS)
        self._highs.run()
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            if not self.interior_point(crossover=True):
                raise LimitError(
                    f"a program was not solved within the limit of {MAX_SOLVE_SECONDS} s"
                )
            self.configure(solver="simplex")
        flows = np.array(self._highs.getSolution().col_value).reshape(program.shape) * program.unit
        return flows[program.accepted].clip(min=0), flows[program.denied].clip(min=0)

    def request_costs(self) -> Floats:
        """What one more request would add to the last solve's cost, by class and period."""
        duals = np.reshape(self._highs.getSolution().row_dual, self._program.totals.shape)
        costs = duals[: len(self._decay)] * self._program.cost_unit
        costs[:, :-1] -= self._decay * costs[:, 1:]
        return costs
