"""The linear program (21), cut at a horizon and scaled for a solver."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..._checks import Floats
from ...model.system import RentalSystem
from ..linear_program import objective
from ..prices import cost_unit
from .matrix import all_series, columns, pattern_of, sparse_constraints

_POPULATION = 1e4
"""Every system is scaled to this size, so that a solver's absolute tolerances fit all."""

Solutions = Iterator[tuple[Floats, Floats]]
"""What a method yields: the variables and the prices, both in the program's own units."""


class Request(NamedTuple):
    system: RentalSystem
    protected: Sequence[str]
    """Classes that must never be denied."""
    order: Sequence[str]
    greedy_denials: Floats
    """The denials when classes are served in `order`: a feasible plan to start from."""
    gap: float
    settle_ties: bool
    """Whether to settle ties between plans and between prices."""
    tick: Callable[[], None]
    """Called often during long work. It may end the search, by raising, but never steers it."""


class Program:
    """Arrays about the variables have a column for each period and a row for each series.

    The rows are `accepted` (one for each class), `denied` (likewise), `on_hand`, and the copies
    in use by each geometric class.
    """

    def __init__(self, request: Request, horizon: int) -> None:
        system, count = request.system, len(request.system.classes)
        self.request, self.horizon = request, horizon
        self.accepted = slice(0, count)
        self.denied = slice(count, 2 * count)
        self.on_hand = 2 * count
        self.stock_row = count * horizon
        self.unit = (system.population or 1.0) / _POPULATION
        self.cost_unit = cost_unit(system)

        series, constraints = all_series(system), sparse_constraints(system, horizon)
        self.shape = (len(series), horizon)
        self.patterns = [pattern_of(each, constraints) for each in series]
        self.matrix = columns(self.patterns, horizon)
        self.totals = np.array([each.totals for each in constraints]) / self.unit
        self.costs = np.zeros(self.shape)
        for each, cost in objective(system).items():
            self.costs[series.index(each)] = cost / self.cost_unit
        self.legal = np.ones(self.shape, dtype=bool)
        for name in request.protected:
            self.legal[series.index(("denied", name))] = False

        self.rows = self.totals.size
        self.coefficients = self.matrix[2].size
        self.reach = max(lags.size for pattern in self.patterns for lags in pattern.values())
        """How many periods one variable's equations span."""
        self.band = len(constraints) * self.reach
        """How far apart two equations that share a variable can be, in order of period."""

    def from_interior(self, flows: Floats, reduced_costs: Floats) -> Solutions:
        """An interior point has no exact zeros, so offer it cleaned before offering it whole."""
        prices = reduced_costs[self.on_hand]
        # What is on its way to zero is far smaller than its reduced cost.
        yield flows * (flows > 1e-4 * reduced_costs), prices
        yield flows, prices
