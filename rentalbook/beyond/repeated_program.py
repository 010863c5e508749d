"""Program (21) solved many times over, for other requests and other stock.

New right-hand sides leave the last prices feasible, so the dual simplex method needs only a few
pivots from the last basis. Unlike `solve`, this takes HiGHS's answers uncertified.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from .._checks import Floats
from ..fluid.solver import Highs, Program, Request
from ..model.system import RentalSystem

_PIVOTS = 2000
"""Past this many pivots, it is quicker to start afresh with the interior-point method."""

_SPARSE_ROW = 20
"""The most coefficients in a row of a sparse program, on average."""

_PRESOLVED_COEFFICIENTS = 300_000
"""Presolving steadies the interior point, but cannot be interrupted, so it is kept this short."""

_PIVOTS_PER_ROW = 50
"""The most pivots in a last resort, which has needed under 10 a row."""

_DUAL_SIMPLEX, _DEVEX = 1, 1
"""HiGHS's codes for these options."""

_IMPATIENCE = 1e-4
"""The most by which an early denial is made dearer, as a share of its cost, to settle ties."""


class Solution(NamedTuple):
    loans: Floats
    denials: Floats
    """Both are by class and period."""


def bare_program(
    system: RentalSystem, horizon: int, tick: Callable[[], Any] = lambda: None
) -> Program:
    """The program, with no protected class and no plan to start from."""
    no_plan = np.zeros((len(system.classes), 0))
    request = Request(system, (), system.names, no_plan, gap=0, settle_ties=False, tick=tick)
    return Program(request, horizon)


class RepeatedProgram(Highs):
    """The program, cut at `horizon`. It calls `tick` often, which may stop it by raising."""

    def __init__(
        self,
        system: RentalSystem,
        horizon: int,
        tick: Callable[[], Any],
        lend_soonest: bool = False,
    ) -> None:
        program = bare_program(system, horizon, tick)
        super().__init__(program)
        self.configure(simplex_strategy=_DUAL_SIMPLEX, presolve="off")
        self._rows = np.arange(program.rows, dtype=np.int32)
        self._decay = np.array([[1 - (c.duration.return_chance or 1)] for c in system.classes])
        self._bases: dict[int | None, Any] = {}
        self._run_in_hand: int | None = None
        if lend_soonest:
            # Square roots, unlike whole numbers, leave no two plans with the same weighted sum.
            ranks = [[system.c_mu_order.index(name) / len(system.names)] for name in system.names]
            costs = program.costs.copy()
            costs[program.denied] *= 1 + _IMPATIENCE / np.sqrt(1 + np.arange(horizon) + ranks)
            self.set_costs(costs)

    @property
    def is_sparse(self) -> bool:
        """Whether changing the basis costs no more than a few pivots."""
        return self._program.coefficients <= _SPARSE_ROW * self._program.rows

    def resume(self, run: int) -> None:
        """Let the next solve start from this run's last basis, and not from another run's."""
        if self._run_in_hand not in (None, run):
            self._bases[self._run_in_hand] = self._highs.getBasis()
            # Steepest-edge weights would have to be worked out again for each basis.
            self.configure(simplex_dual_edge_weight_strategy=_DEVEX)
            if run in self._bases:
                self._highs.setBasis(self._bases[run])
        self._run_in_hand = run

    def solve(self, requests: Floats, supply: Floats) -> Solution:
        """The best loans and denials, over the last periods of the program.

        `requests` are those that come even if nobody is denied, by class and period. `supply` is
        the copies that reach the shelf in each period, apart from these loans' own returns. If
        they cover fewer periods than the program, nothing happens in the periods before them.
        """
        program, classes = self._program, len(requests)
        first = program.horizon - supply.size
        totals = np.zeros(program.totals.shape)
        totals[:classes, first:] = requests
        totals[classes, first:] = supply
        # As in `solver.matrix`, a geometric class's equation has (1 - p) times the last taken off.
        totals[:classes, first + 1 :] -= self._decay * requests[:, :-1]
        totals = totals.ravel() / program.unit
        self._highs.changeRowsBounds(self._rows.size, self._rows, totals, totals)
        self._find_the_optimum()
        flows = np.array(self._highs.getSolution().col_value).reshape(program.shape)
        flows = np.maximum(flows[:, first:], 0) * program.unit
        return Solution(flows[program.accepted], flows[program.denied])

    def request_costs(self) -> Floats:
        """What one more request would add to the last solve's cost, by class and period."""
        duals = np.reshape(self._highs.getSolution().row_dual, self._program.totals.shape)
        costs = duals[: len(self._decay)] * self._program.cost_unit
        costs[:, :-1] -= self._decay * costs[:, 1:]
        return costs

    def _find_the_optimum(self) -> None:
        if self.simplex(_PIVOTS) or self._by_interior_point() or self._from_accepting_everyone():
            return
        status = self._highs.modelStatusToString(self._highs.getModelStatus())
        raise RuntimeError(
            f"the solver HiGHS failed on a program of {self._program.horizon:,} periods that has "
            f"an optimum; its status is {status!r}. Another seed or longer periods may avoid this"
        )

    def _by_interior_point(self) -> bool:
        """Crossing over leaves a basis for the next solve, and may need pivots of its own."""
        self.configure(simplex_iteration_limit=_PIVOTS + self._program.rows)
        if self._program.coefficients <= _PRESOLVED_COEFFICIENTS:
            self.configure(presolve="on")
        solved = self.interior_point(crossover=True)
        self.configure(presolve="off")
        return solved

    def _from_accepting_everyone(self) -> bool:
        """Slow, but sure where nearly fixed durations give the interior point a singular matrix.

        Accepting everyone costs nothing, so prices of zero make it a start for the dual method.
        """
        basic = np.ones(self._program.shape, dtype=bool)
        basic[self._program.denied] = False
        self.start_from(basic)
        return self.simplex(_PIVOTS_PER_ROW * self._program.rows)
