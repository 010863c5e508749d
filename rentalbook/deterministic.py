"""Section 4.2: the optimal plan for two deterministic classes, and its prices, without a solver.

Every construction decides only the first m_f periods and denies nobody afterwards. They are
worked in exact fractions, so that a boundary between cases never depends on rounding.
`Instance`, `construct` and `closed_prices` give the exact values to the rest of the package.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np
import pandas as pd

from ._checks import LimitError
from .fluid.plan import Plan
from .fluid.recursions import MAX_HORIZON
from .model.system import CustomerClass, RentalSystem, check_system

__all__ = ["Construction", "optimal_plan"]


@dataclass(frozen=True, eq=False, repr=False)
class Construction(Plan):
    """A `Plan` from Section 4.2, with the quantities that its theorems use."""

    case: str
    """One of "4.2.1" (ample stock), "I", "II", "III" (Section 4.2.2) and "4.2.3" (many slow)."""
    theta: float
    """The slow requests accepted in the first m_f periods: theta*."""
    beta: float
    """The copies left on the shelf in period m_f."""
    rho_fast: float
    """The fraction of fast customers who are denied."""
    rho_slow: float
    """The fraction of slow customers who are denied."""
    lower_bound: float = 0.0
    """No policy has less total delay than this. It is worked out from `prices` alone."""
    _prices: Mapping[int, Fraction] = field(default_factory=dict)

    @property
    def delta(self) -> int:
        """1 if nobody is denied after period m_f, otherwise 0."""
        fast, _ = _two_classes(self.system)
        return int(self.last_denial <= fast.duration.longest)

    @property
    def prices(self) -> pd.Series:
        """The price of holding a copy in each period. At most three are above zero.

        On a boundary between cases other prices prove as much, and `solve` may return those.
        """
        periods = self.requests.index
        return pd.Series([float(self._prices.get(j, 0)) for j in periods], periods, name="price")

    def _summary(self) -> dict[str, str]:
        symbols = ("theta", "beta", "delta", "rho_fast", "rho_slow")
        values = {symbol: f"{getattr(self, symbol):.6g}" for symbol in symbols}
        bound = {"lower bound": f"{self.lower_bound:.6g}"}
        return {"case": self.case} | super()._summary() | bound | values


def optimal_plan(system: RentalSystem, *, as_printed: bool = False) -> Construction:
    """The paper's optimal plan for two deterministic classes with C >= max(N_f, N_s).

    The printed Case III can lend more copies than exist, so it is repaired here by spreading
    the fast customers' loans evenly. `as_printed=True` gives the original.

    >>> from rentalbook import Duration
    >>> fast = CustomerClass("fast", 6, Duration.deterministic(2))
    >>> slow = CustomerClass("slow", 6, Duration.deterministic(6))
    >>> system = RentalSystem([fast, slow], copies=6)
    >>> plan = optimal_plan(system)
    >>> plan.case, plan.total_delay, float(plan.in_use.max())
    ('III', 4.0, 6.0)
    >>> plan.prices[plan.prices > 0].to_dict(), plan.lower_bound
    ({2: 2.0}, 4.0)
    >>> float(optimal_plan(system, as_printed=True).in_use.max())
    7.0
    """
    fast, slow = _two_classes(system)
    sizes = Fraction(fast.size), Fraction(slow.size)
    copies = max(Fraction(system.copies), *sizes)
    instance = Instance(*sizes, fast.duration.longest, slow.duration.longest, copies)
    case, x, y = construct(instance, as_printed)
    prices = closed_prices(instance)

    denied = np.zeros((len(system.classes), instance.m_f))
    shares_denied = []
    for each, served, asking in ((fast, x, instance.fast_rate), (slow, y, instance.slow_rate)):
        turned_away = [asking - lent for lent in served]
        shares_denied.append(float(sum(turned_away) / Fraction(each.size or 1)))
        if each.size:
            denied[system.names.index(each.name)] = turned_away
    return Construction(
        system,
        f"Section 4.2, case {case}",
        denied,
        case=case,
        theta=float(sum(y)),
        beta=float(copies - sum(x) - sum(y)),
        rho_fast=shares_denied[0],
        rho_slow=shares_denied[1],
        lower_bound=float(_bound(instance, prices)),
        _prices=prices,
    )


class Instance(NamedTuple):
    """A system of Section 4, in exact numbers."""

    n_f: Fraction
    n_s: Fraction
    m_f: int
    m_s: int
    copies: Fraction

    @property
    def fast_rate(self) -> Fraction:
        """First requests from fast customers in each period."""
        return self.n_f / self.m_f

    @property
    def slow_rate(self) -> Fraction:
        """First requests from slow customers in each period."""
        return self.n_s / self.m_s


Loans = list[Fraction]


def construct(instance: Instance, as_printed: bool = False) -> tuple[str, Loans, Loans]:
    """The case, and the loans to fast (x) and slow (y) customers in periods 1..m_f."""
    n_f, _, m_f, m_s, copies = instance
    fast_rate, slow_rate = instance.fast_rate, instance.slow_rate
    every_slow, nobody = [slow_rate] * m_f, [Fraction(0)] * m_f
    left_for_fast = copies - sum(every_slow)

    if slow_rate >= fast_rate:
        return "4.2.3", _withhold_for_slow(instance), every_slow
    if left_for_fast >= n_f:
        return "4.2.1", [fast_rate] * m_f, every_slow
    if 3 * m_f <= m_s:
        if as_printed:
            return "III", _top_up(nobody, fast_rate, left_for_fast), every_slow
        return "III", [left_for_fast / m_f] * m_f, every_slow

    # Lend this many, and their returns cover the rest of their cohort and the new slow requests.
    base = (fast_rate + slow_rate) / 2
    if 2 * m_f > m_s:
        early, late = m_s - m_f, 2 * m_f - m_s
        case = "I"
        x = [base] * early + [base - slow_rate] * late
        y = [slow_rate] * late + nobody[:early]
    else:
        early, late = m_s - 2 * m_f, 3 * m_f - m_s
        surplus = max(Fraction(0), early * (3 * slow_rate - fast_rate) / 4)
        case = "II"
        x = [base] * early + _top_up([base] * late, fast_rate, surplus)
        y = nobody
    y = _top_up(y, slow_rate, copies - sum(x) - sum(y))
    x = _top_up(x, fast_rate, copies - sum(x) - sum(y))
    return case, x, y


def closed_prices(instance: Instance) -> dict[int, Fraction]:
    """The prices above zero, by period, whose bound equals the construction's delay."""
    case, x, y = construct(instance)
    m_f, m_s = instance.m_f, instance.m_s
    extra = Fraction(m_s - m_f)  # what it costs to deny a slow customer in place of a fast one
    if min(y) == instance.slow_rate:
        if min(x) == instance.fast_rate:
            return {}
        return {m_s if case == "4.2.3" else m_f: Fraction(m_f)}
    if 2 * m_f >= m_s:
        # At m_s = 2 m_f the first two of Case II's prices fall in one period, and give these.
        return {m_f: m_f + extra / 2, 2 * m_f: extra / 2}
    return {m_f: m_f + extra / 4, m_s - m_f: extra / 4, m_s: extra / 2}


def _bound(instance: Instance, prices: Mapping[int, Fraction]) -> Fraction:
    """What customers pay if each chooses alone when to rent, less the rent on the whole stock.

    This is `fluid.prices.price_bound` without its rounding, which would swamp a tiny delay.
    """
    last = max(prices, default=0)

    def least_cost(first: int, m: int) -> Fraction | int:
        return min(
            start - first + sum(price for j, price in prices.items() if start <= j < start + m)
            for start in range(first, last + m + 1, m)
        )

    classes = (instance.fast_rate, instance.m_f), (instance.slow_rate, instance.m_s)
    paid = sum(
        rate * sum(least_cost(first, m) for first in range(1, min(m, last) + 1))
        for rate, m in classes
    )
    return paid - instance.copies * sum(prices.values())


def _top_up(loans: Loans, requests: Fraction, spare: Fraction) -> Loans:
    """Raise the loans towards the requests, earliest period first, until `spare` is used up."""
    topped = []
    for lent in loans:
        extra = min(spare, requests - lent)
        topped.append(lent + extra)
        spare -= extra
    return topped


def _withhold_for_slow(instance: Instance) -> Loans:
    """Section 4.2.3: lend to fast customers only what no slow customer will need."""
    committed = instance.slow_rate * instance.m_f
    x = []
    for period in range(1, instance.m_f + 1):
        x.append(min(instance.copies - committed, instance.fast_rate))
        committed += instance.slow_rate if period <= instance.m_s - instance.m_f else x[-1]
    return x


def _two_classes(system: RentalSystem) -> tuple[CustomerClass, CustomerClass]:
    """The fast and the slow class, once Section 4's hypotheses are known to hold."""
    check_system(system)
    if any(system.shipments.values()):
        raise _outside("needs a fixed stock, but this system has shipments")
    for each in system.classes:
        if each.delay_cost != 1:
            raise _outside(f"needs a delay_cost of 1, but {each.name!r} has {each.delay_cost:.12g}")
    classes = [system[name] for name in system.fastest_first]
    if len(classes) > 2 or not all(each.duration.is_deterministic for each in classes):
        classes = [each for each in classes if each.size] or classes
    if len(classes) > 2:
        raise _outside(f"has two classes, but this system has {len(classes)}")
    for each in classes:
        if not each.duration.is_deterministic:
            raise _outside(f"needs deterministic durations, but {each.name!r} has {each.duration}")
        if each.first_request not in (None, each.duration.excess()):
            raise _outside(f"needs stationary first requests, but {each.name!r} sets its own")
        if each.size > system.copies * (1 + 1e-12):
            raise _outside(
                f"needs copies >= max(N_f, N_s), but copies is {system.copies:.12g} "
                f"and {each.name!r} has {each.size:.12g} customers"
            )
    if classes[0].duration.longest > MAX_HORIZON:
        raise LimitError(f"m_f is past the limit of {MAX_HORIZON:,} periods; use longer periods")
    if len(classes) == 1:
        classes.append(CustomerClass("nobody", 0, classes[0].duration))
    return classes[0], classes[1]


def _outside(hypothesis: str) -> ValueError:
    return ValueError(f"Section 4 {hypothesis}; use rentalbook.solve, which handles any system")
