"""The optimal fluid plan, with a certificate that holds for all time.

The solver only suggests. Each suggested plan is replayed through the recursions, which gives a
cost that can be had. Each set of prices gives a cost that cannot be beaten. When the two meet,
the plan is optimal, whatever the solver did.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._checks import Floats, LimitError, finite_number
from .._progress import time_limit
from ..model.rules import Counts, State, serve_in_order
from ..model.system import RentalSystem, check_system
from . import recursions, solver
from .flows import last_period
from .plan import Plan
from .prices import allowed_gap, bound_and_savings, queue_prices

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
        periods = self.requests.index
        if last_period(self._prices > 1e-9 * self.copy_value) > len(periods):
            periods = pd.RangeIndex(1, self._prices.size + 1, name="period")
        by_period = pd.Series(self._prices, index=range(1, self._prices.size + 1), name="price")
        return by_period.reindex(periods, fill_value=0.0)

    def _summary(self) -> dict[str, str]:
        total = "total cost" if self.system.has_costs else "total delay"
        slack = self.total_cost - self.lower_bound
        rough = slack > 0 and slack > allowed_gap(self.system, self.total_cost, DEFAULT_GAP)
        return super()._summary() | {
            f"lower bound on {total}": f"{self.lower_bound:.6g}",
            f"{total} saved by an extra copy": f"{self.copy_value:.6g}"
            + (" (rough: solve at the default gap for this)" if rough else ""),
        }


def solve(system: RentalSystem, gap: float = DEFAULT_GAP) -> OptimalPlan:
    """The plan with the least total delay, or `total_cost`: the solution of program (21).

    The plan is feasible for all time, and its cost is within a relative `gap` of `lower_bound`.
    Where several plans are optimal, the one that gets its denials over earliest is returned. A
    wider `gap`, such as 0.01, can be far quicker; the prices are then rough too. If a limit is
    reached first, a `LimitError` gives the best bounds found.

    >>> from rentalbook import CustomerClass, Duration
    >>> fast = CustomerClass("fast", 1, Duration.deterministic(4))
    >>> slow = CustomerClass("slow", 1, Duration.deterministic(10))
    >>> plan = solve(RentalSystem([fast, slow], copies=1))
    >>> round(plan.total_delay, 6), round(plan.lower_bound, 6), plan.last_denial
    (2.35, 2.35, 4)
    """
    check_system(system)
    return optimise(system, gap=checked_gap(gap), canonical=True)


def checked_gap(gap: float) -> float:
    if not 1e-9 <= finite_number("gap", gap) < 1:
        raise ValueError(f"gap must be from 1e-9 to below 1, such as 0.01 for 1%, not {gap}")
    return float(gap)


def optimise(
    system: RentalSystem,
    protected: Sequence[str] = (),
    *,
    gap: float = DEFAULT_GAP,
    canonical: bool = False,
) -> OptimalPlan:
    """The best plan that never denies a `protected` class.

    `canonical` settles ties between plans and between prices; the total cost does not need it.
    """
    order = [*protected, *(name for name in system.c_mu_order if name not in protected)]
    greedy = _replay(system, order, np.zeros((len(order), 0)))
    if not greedy.any():
        return OptimalPlan(system, "optimal", greedy, 0.0, np.zeros(0))
    bounds = _Bounds(system, protected, gap, greedy)
    if gap > DEFAULT_GAP and (plan := bounds.offer(greedy, queue_prices(system, greedy.shape[1]))):
        return plan
    try:
        with time_limit(MAX_SECONDS, "solving") as tick:
            return _search(bounds, order, canonical, tick)
    except LimitError as limit:
        bounds.offer(greedy, queue_prices(system, greedy.shape[1]))
        raise bounds.report(limit) from None


def _search(
    bounds: _Bounds, order: Sequence[str], canonical: bool, tick: Callable[[], None]
) -> OptimalPlan:
    """Cut the program a little after the last denial, and further out if denials go past that."""
    system, greedy = bounds.system, bounds.greedy
    request = solver.Request(system, bounds.protected, order, greedy, bounds.gap, canonical, tick)
    horizon, last = 0, last_period(greedy)
    while horizon < recursions.MAX_HORIZON:
        margin = min(int(system.slowest_mean) + 2, last + 10)
        horizon = min(max(last + margin, int(1.25 * horizon)), recursions.MAX_HORIZON)
        for share, prices in solver.candidates(request, horizon):
            denied = _replay(system, order, share)
            if plan := bounds.offer(denied, prices):
                return plan
            if last_period(denied) > horizon:
                last = last_period(denied)
                break
        else:
            raise LimitError(
                f"no plan could be certified within the limit of a relative {bounds.gap:g}, as "
                f"copies={system.copies!r} is numerically delicate"
            )
    raise recursions.horizon_error(system)


def _replay(system: RentalSystem, order: Sequence[str], share: Floats) -> Floats:
    """The denials if each class gets its `share` of requests, then greedy priority for ever."""
    shares = [dict(zip(system.names, column, strict=True)) for column in share.T.tolist()]

    def rule(state: State) -> Counts:
        wanted = state.requests
        if state.period <= len(shares):
            wanted = {name: part * wanted[name] for name, part in shares[state.period - 1].items()}
        return serve_in_order(order, wanted, state.on_hand)

    return recursions.run(system, rule, settles_after=last_period(share < 1))


class _Bounds:
    """The cheapest plan and the highest lower bound seen so far."""

    def __init__(
        self, system: RentalSystem, protected: Sequence[str], gap: float, greedy: Floats
    ) -> None:
        self.system, self.protected, self.gap, self.greedy = system, protected, gap, greedy
        self._upper: tuple[float, Floats] = np.inf, greedy
        self._lower: tuple[float, Floats] = 0.0, np.zeros(0)

    def offer(self, denied: Floats, prices: Floats) -> OptimalPlan | None:
        """Take in a plan and some prices; return a certified plan if there now is one."""
        rows = [self.system.names.index(name) for name in self.protected]
        cost = np.inf
        if denied[rows].sum() <= 1e-10 * self.system.total_copies:
            denied = denied.copy()
            denied[rows] = 0
            cost = Plan(self.system, "", denied).total_cost
        bound = bound_and_savings(self.system, prices, self.protected)[0]
        upper, lower = (cost, denied), (bound, prices)
        self._upper = min(upper, self._upper, key=lambda pair: pair[0])
        self._lower = max(lower, self._lower, key=lambda pair: pair[0])
        # At full precision, keep a plan with its own prices: together they explain each other.
        if self.gap > DEFAULT_GAP:
            upper, lower = self._upper, self._lower
        (cost, denied), (bound, prices) = upper, lower
        if cost == np.inf or not abs(cost - bound) <= allowed_gap(self.system, cost, self.gap):
            return None
        return OptimalPlan(self.system, "optimal", denied, min(max(bound, 0.0), cost), prices)

    def report(self, limit: LimitError) -> LimitError:
        lower, upper = self._lower[0], self._upper[0]
        total = "total cost" if self.system.has_costs else "total delay"
        return LimitError(
            f"{limit}. The least {total} is between {lower:.7g} and {upper:.7g}, a relative gap of "
            f"{1 - lower / upper:.2g}; pass a wider gap= to accept a nearly optimal plan",
            lower,
            upper,
        )
