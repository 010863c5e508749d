"""The solution of program (21), with a certificate that holds for all time.

`solver.candidates` builds `linear_program` up to some horizon, and solves it. But it only suggests.
A suggestion is a plan, given as the share of each class's requests to accept in each period, and
prices, which are the duals of the capacity constraint. The plan is replayed through the recursions,
which gives a cost that can be had. The prices give a cost that cannot be beaten; see `prices`. When
the two meet, the plan is optimal, whatever the solver did.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._checks import Floats, LimitError, finite_number
from .._progress import time_limit
from ..model.policy import Counts, State
from ..model.rules import serve_in_order
from ..model.system import RentalSystem, check_system
from . import solver
from .convolutions import MAX_HORIZON
from .flows import last_period
from .plan import Plan
from .prices import allowed_gap, bound_and_savings
from .stopping import horizon_error, run_until_ample

DEFAULT_GAP = 1e-6
"""How far above its lower bound a plan's cost may be, as a share of that cost."""

MAX_SECONDS = 60
"""The processor time for which one call of `solve` may search."""


@dataclass(frozen=True, eq=False, repr=False)
class OptimalPlan(Plan):
    """A `Plan` with the proof that no other does better.

    The bound and the prices are in units of cost, which by default are periods of delay.
    """

    lower_bound: float
    """No policy has less `total_cost` than this."""
    _prices: Floats

    @property
    def copy_value(self) -> float:
        """The cost saved per extra copy in the opening stock: its dual price."""
        return float(self._prices.sum())

    @property
    def prices(self) -> pd.Series:
        """The cost saved per extra copy that is available in one period only."""
        solved_periods = pd.RangeIndex(1, self._prices.size + 1, name="period")
        last_priced = last_period(self._prices > 1e-9 * self.copy_value)
        periods = self.requests.index
        if last_priced > len(periods):
            periods = solved_periods
        prices = pd.Series(self._prices, index=solved_periods, name="price")
        return prices.reindex(periods, fill_value=0.0)

    def _summary(self) -> dict[str, str]:
        total = objective_name(self.system)
        slack = self.total_cost - self.lower_bound
        copy_value = f"{self.copy_value:.6g}"
        if slack > 0 and slack > allowed_gap(self.system, self.total_cost, DEFAULT_GAP):
            copy_value += " (rough: solve at the default gap for this)"
        return super()._summary() | {
            f"lower bound on {total}": f"{self.lower_bound:.6g}",
            f"{total} saved by an extra copy": copy_value,
        }


def solve(system: RentalSystem, gap: float = DEFAULT_GAP) -> OptimalPlan:
    """The plan with the least total delay, or `total_cost`: the solution of program (21).

    The plan is feasible for all time. Where several are optimal, the one that gets its denials
    over earliest is returned.

    Parameters
    ----------
    system
        The customers and the stock.
    gap
        How far the plan's cost may be above its `lower_bound`, as a share of that cost. A wider
        one, such as 0.01, can be far quicker; the prices are then rough too.

    Raises
    ------
    LimitError
        If a limit is reached first. It gives the best bounds found.

    Examples
    --------
    >>> from rentalbook import CustomerClass, Duration
    >>> fast = CustomerClass("fast", 1, Duration.deterministic(4))
    >>> slow = CustomerClass("slow", 1, Duration.deterministic(10))
    >>> plan = solve(RentalSystem([fast, slow], copies=1))
    >>> round(plan.total_delay, 6), round(plan.lower_bound, 6), plan.last_denial
    (2.35, 2.35, 4)
    """
    check_system(system)
    return optimise(system, gap=checked_gap(gap), settle_ties=True)


def checked_gap(gap: float) -> float:
    if not 1e-9 <= finite_number("gap", gap) < 1:
        raise ValueError(f"gap must be from 1e-9 to below 1, such as 0.01 for 1%, not {gap}")
    return float(gap)


def objective_name(system: RentalSystem) -> str:
    return "total cost" if system.has_costs else "total delay"


def optimise(
    system: RentalSystem,
    protected: Sequence[str] = (),
    *,
    gap: float = DEFAULT_GAP,
    settle_ties: bool = False,
) -> OptimalPlan:
    """The best plan that never denies a `protected` class.

    `settle_ties` chooses among equally good plans and prices; the total cost does not need it.
    """
    others = [name for name in system.c_mu_order if name not in protected]
    order = [*protected, *others]
    # Greedy priority in this order gives a first plan, and shows about how long the shortage is.
    greedy_denials = _replay(system, order, shares=np.zeros((len(order), 0)))
    if not greedy_denials.any():
        return OptimalPlan(system, "optimal", greedy_denials, 0.0, np.zeros(0))

    bounds = _Bounds(system, protected, gap)

    def offer_the_greedy_plan() -> OptimalPlan | None:
        rough_prices = solver.queue_prices(system, periods=greedy_denials.shape[1])
        return bounds.offer(greedy_denials, rough_prices)

    if gap > DEFAULT_GAP:
        good_enough = offer_the_greedy_plan()
        if good_enough:
            return good_enough
    try:
        with time_limit(MAX_SECONDS, "solving") as check_the_time:
            request = solver.Request(
                system, protected, order, greedy_denials, gap, settle_ties, check_the_time
            )
            return _search(request, bounds)
    except LimitError as limit:
        offer_the_greedy_plan()
        raise bounds.report(limit) from None


def _search(request: solver.Request, bounds: _Bounds) -> OptimalPlan:
    """Cut the program a little after the last denial, and further out if denials go past that."""
    system = request.system
    horizon, last_denial = 0, last_period(request.greedy_denials)
    while horizon < MAX_HORIZON:
        margin = min(int(system.slowest_mean) + 2, last_denial + 10)
        horizon = max(last_denial + margin, int(1.25 * horizon))
        horizon = min(horizon, MAX_HORIZON)
        for shares, prices in solver.candidates(request, horizon):
            denials = _replay(system, request.order, shares)
            certified = bounds.offer(denials, prices)
            if certified:
                return certified
            last_denial = last_period(denials)
            if last_denial > horizon:
                break
        if last_denial <= horizon:
            raise LimitError(
                f"no plan could be certified within the limit of a relative {request.gap:g}, as "
                f"copies={system.copies!r} is numerically delicate"
            )
    raise horizon_error(system)


def _replay(system: RentalSystem, order: Sequence[str], shares: Floats) -> Floats:
    """The denials if each class gets its `shares` of requests, then greedy priority for ever."""
    by_period = [dict(zip(system.names, column, strict=True)) for column in shares.T.tolist()]

    def rule(state: State) -> Counts:
        wanted = state.requests
        if state.period <= len(by_period):
            share = by_period[state.period - 1]
            wanted = {name: share[name] * asking for name, asking in wanted.items()}
        return serve_in_order(order, wanted, state.on_hand)

    return run_until_ample(system, rule, settles_after=last_period(shares < 1))


class _Upper(NamedTuple):
    cost: float
    denials: Floats


class _Lower(NamedTuple):
    bound: float
    prices: Floats


class _Bounds:
    """The cheapest plan and the highest lower bound seen so far."""

    def __init__(self, system: RentalSystem, protected: Sequence[str], gap: float) -> None:
        self._system, self._protected, self._gap = system, protected, gap
        self._upper = _Upper(np.inf, np.zeros(0))
        self._lower = _Lower(0.0, np.zeros(0))

    def offer(self, denials: Floats, prices: Floats) -> OptimalPlan | None:
        """Take in a plan and some prices; return a certified plan if there now is one."""
        upper = self._costed(denials)
        bound, _ = bound_and_savings(self._system, prices, self._protected)
        lower = _Lower(bound, prices)
        if upper.cost <= self._upper.cost:
            self._upper = upper
        if lower.bound >= self._lower.bound:
            self._lower = lower
        if self._gap > DEFAULT_GAP:
            return self._certified(self._upper, self._lower)
        # At full precision, keep a plan with its own prices: together they explain each other.
        return self._certified(upper, lower)

    def _costed(self, denials: Floats) -> _Upper:
        """A plan that denies a protected class, by more than rounding, has an infinite cost."""
        protected = [self._system.names.index(name) for name in self._protected]
        if denials[protected].sum() > 1e-10 * self._system.total_copies:
            return _Upper(np.inf, denials)
        denials = denials.copy()
        denials[protected] = 0
        return _Upper(Plan(self._system, "", denials).total_cost, denials)

    def _certified(self, upper: _Upper, lower: _Lower) -> OptimalPlan | None:
        allowed = allowed_gap(self._system, upper.cost, self._gap)
        if upper.cost == np.inf or not abs(upper.cost - lower.bound) <= allowed:
            return None
        bound = min(max(lower.bound, 0.0), upper.cost)
        return OptimalPlan(self._system, "optimal", upper.denials, bound, lower.prices)

    def report(self, limit: LimitError) -> LimitError:
        lower, upper = self._lower.bound, self._upper.cost
        return LimitError(
            f"{limit}. The least {objective_name(self._system)} is between {lower:.7g} and "
            f"{upper:.7g}, a relative gap of {1 - lower / upper:.2g}; pass a wider gap= to accept "
            "a nearly optimal plan",
            lower,
            upper,
        )
