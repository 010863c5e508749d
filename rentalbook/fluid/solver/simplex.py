"""The simplex method, started from the greedy plan. It alone can settle ties."""

from __future__ import annotations

import numpy as np

from ..._checks import Floats
from ..prices import TIE, allowed_gap, bound_and_savings
from .highs import Highs
from .scaled_program import Program, Solutions

_PRICING_ROUNDS = 11
"""How often a few more decisions are freed before all of them are."""

_NUDGE = 1e-7
"""A relative change in stock too small to pass a second kink of the delay curve."""

_TIE_PIVOTS, _TIE_ROW_PIVOTS = 1000, 4_000_000
"""Settling ties is given up after this many pivots, or this many pivots x rows."""


def simplex(program: Program, pivots: int, lazily: bool) -> Solutions:
    """The optimum, if `pivots` reach it. `lazily` frees a decision only when it would pay."""
    request, search = program.request, _Search(program, pivots, lazily)
    opening = float(program.totals.flat[program.stock_row])
    if request.settle_ties:
        # At a kink many prices are optimal; coming from above picks an extra copy's.
        usable = min(request.system.total_copies, request.system.population)
        nudge = _NUDGE * (opening or usable / program.unit)
        search.highs.set_opening_stock(opening + nudge)
        if not search.pivot():
            return
        search.highs.set_opening_stock(opening)
    if search.pivot():
        flows, prices = search.solution()
        if request.settle_ties and search.break_ties(flows, prices):
            yield search.solution()[0], prices
        yield flows, prices


class _Search:
    def __init__(self, program: Program, pivots: int, lazily: bool) -> None:
        self.program, self.system, self.budget = program, program.request.system, pivots
        self.highs, self.allowed = Highs(program), program.legal
        self._priced: Floats = np.zeros(0)
        basic = self._greedy_basis()
        self.highs.start_from(basic)
        if lazily:
            self.allowed = basic.copy()
            self.allowed[program.on_hand] = True
        self.highs.allow(self.allowed)

    def solution(self) -> tuple[Floats, Floats]:
        flows, reduced_costs = self.highs.solution()
        return flows, reduced_costs[self.program.on_hand]

    def pivot(self) -> bool:
        program, legal = self.program, self.program.legal
        for rounds_left in range(_PRICING_ROUNDS, -1, -1):
            if not self.highs.simplex(max(self.budget - self.highs.pivots, 1)):
                return False
            if self.allowed is legal:
                return True
            flows, prices = self.solution()
            bound, savings = self._bound(prices)
            cost = float((flows * program.costs).sum()) * program.unit * program.cost_unit
            if cost - bound < 1e-2 * allowed_gap(self.system, cost, program.request.gap):
                return True
            asked = flows[program.accepted] + flows[program.denied] > 0
            before = self.allowed.sum()
            self.allowed[program.accepted] |= asked & (savings > TIE)
            self.allowed[program.denied] |= asked & (savings < -TIE)
            if self.allowed.sum() == before or rounds_left == 1:
                self.allowed = legal
            self.highs.allow(self.allowed)
        return False

    def break_ties(self, flows: Floats, prices: Floats) -> bool:
        """Among the plans that these prices prove optimal, deny as early as possible."""
        program, savings = self.program, self._bound(prices)[1]
        optimal = np.ones(program.shape, dtype=bool)
        optimal[program.accepted] = savings > -TIE
        optimal[program.denied] = savings < TIE
        optimal[program.on_hand] = prices < TIE
        self.highs.allow((optimal | (flows > 0)) & program.legal)
        # Square roots, unlike whole numbers, leave no two plans with the same weighted sum.
        rank = [[self.system.fastest_first.index(name)] for name in self.system.names]
        costs = program.costs.copy()
        costs[program.denied] *= np.sqrt(
            1 + np.arange(program.horizon) + np.divide(rank, len(rank))
        )
        self.highs.set_costs(costs)
        return self.highs.simplex(min(_TIE_PIVOTS, _TIE_ROW_PIVOTS // program.rows))

    def _bound(self, prices: Floats) -> tuple[float, Floats]:
        """`bound_and_savings`, remembered, because the last rounds seldom change the prices."""
        if not np.array_equal(prices, self._priced):
            unit, protected = self.program.cost_unit, self.program.request.protected
            bound, savings = bound_and_savings(self.system, prices * unit, protected)
            self._priced, self._last_bound = prices, (bound, savings / unit)
        return self._last_bound

    def _greedy_basis(self) -> np.ndarray:
        """Down the order, classes are served in full until one falls short; the rest get none."""
        program, greedy = self.program, self.program.request.greedy_denials
        basic = np.ones(program.shape, dtype=bool)
        short = np.zeros(program.horizon, dtype=bool)
        for name in program.request.order:
            row = self.system.names.index(name)
            basic[program.accepted][row] = ~short
            short[: greedy.shape[1]] |= greedy[row, : program.horizon] > 0
            basic[program.denied][row] = short
        basic[program.on_hand] = ~short
        return basic
