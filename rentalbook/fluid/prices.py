"""A lower bound on delay that does not rest on the solver: put a price on copies.

Drop the limit on stock, and charge a price for each period that a copy is held. Each customer
then decides alone: pay the rent now, or wait one more loan. For any prices of zero or more,
her least cost, summed over customers, less the rent on the whole stock, is at most the cost
of every feasible plan. This is the dual of program (21). With prices pi(j), for each class,

    rent(j) = sum_{i>=0} P(a loan lasts more than i periods) pi(j + i)
    wait(j) = m + sum_{k>=1} p_k min(rent(j + k), wait(j + k))
    bound   = sum over classes and periods of N p^e_j min(rent(j), wait(j))  -  C sum_j pi(j)
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sized

import numpy as np
import pandas as pd

from .._checks import Floats, finite_numbers
from ..model.durations import Duration
from ..model.system import CustomerClass, RentalSystem, check_system

TIE = 1e-8
"""A saving or a price below this many times `cost_unit` counts as zero."""


def cost_unit(system: RentalSystem) -> float:
    """A typical `delay_cost`, so that no tolerance depends on the currency."""
    costs = [each.delay_cost for each in system.classes if each.size] or [1.0]
    return min(costs) ** 0.5 * max(costs) ** 0.5


def allowed_gap(system: RentalSystem, cost: float, gap: float) -> float:
    """How far above its lower bound a plan's cost may be."""
    dearest = max(each.denial_cost for each in system.classes if each.size)
    # Denying this share of the customers once more cannot be told from rounding.
    return max(gap * cost, 1e-11 * system.population * dearest)


def price_bound(
    system: RentalSystem, prices: Iterable[float], protected: Collection[str] = ()
) -> tuple[float, Floats]:
    """The lower bound on `total_cost` that `prices` prove, and each customer's saving at them.

    Parameters
    ----------
    system
        The customers and the stock.
    prices
        The price of holding a copy in periods 1, 2, ... Copies are free after the last.
    protected
        Class names. The bound is then for plans that never deny these classes.

    Returns
    -------
    bound
        No plan has less `total_cost`.
    savings
        By class and period, what a customer who asks then gains by borrowing, not waiting.

    Examples
    --------
    >>> from rentalbook.paper import deterministic_system
    >>> eight = deterministic_system(m_fast=2, m_slow=4, n_fast=4, n_slow=4, copies=4)
    >>> bound, savings = price_bound(eight, [0, 3, 0, 1])
    >>> bound, savings[1].tolist()
    (6.0, [0.0, 0.0, 3.0, 3.0])
    """
    check_system(system)
    names = [protected] if isinstance(protected, str) else protected
    protected = [system[name].name for name in names]
    if isinstance(prices, pd.Series):
        count = len(prices)
        if list(prices.index) not in (list(range(count)), list(range(1, count + 1))):
            raise ValueError("a Series of prices must hold the periods 1, 2, ... in order")
    if isinstance(prices, Sized) and not len(prices):
        return 0.0, np.zeros((len(system.classes), 0))
    given = finite_numbers("prices", prices)
    if given.min() < 0:
        raise ValueError(f"prices must be zero or more, but one is {given.min():g}")
    return bound_and_savings(system, given, protected)


def bound_and_savings(
    system: RentalSystem, prices: Floats, protected: Collection[str] = ()
) -> tuple[float, Floats]:
    """`price_bound` without its checks, for prices that are known to be sound."""
    bound = -float(system.stock(prices.size) @ prices)
    savings = np.empty((len(system.classes), prices.size))
    for row, each in enumerate(system.classes):
        rent = _rent(each.duration, prices)
        if each.name in protected:
            cost, savings[row] = rent, np.inf
        else:
            wait = _cost_of_waiting(each, rent)
            cost, savings[row] = np.minimum(rent, wait), wait - rent
        bound += each.size * float(each.arrival.pmf(prices.size) @ cost)
    return bound, savings


def _rent(duration: Duration, prices: Floats) -> Floats:
    """The expected price of a loan that starts in each period."""
    survival = duration.survival(min(duration.longest, prices.size))
    # A sum over later periods is a convolution, once time runs backwards.
    backwards = np.convolve(prices[::-1], survival)[: prices.size]
    return backwards[::-1]


def _cost_of_waiting(customers: CustomerClass, rent: Floats) -> Floats:
    """Backward induction: the cost of one denial, then the better choice at the next request."""
    duration = customers.duration
    if duration.return_chance is not None:
        return _geometric_cost_of_waiting(customers.denial_cost, duration.return_chance, rent)
    denial_cost = customers.denial_cost
    pmf = duration.pmf(min(duration.longest, rent.size))
    wait = np.empty(rent.size)
    best = np.zeros(rent.size + pmf.size)
    for period in reversed(range(rent.size)):
        at_next_request = pmf @ best[period + 1 : period + 1 + pmf.size]
        wait[period] = denial_cost + at_next_request
        best[period] = min(rent[period], wait[period])
    return wait


def _geometric_cost_of_waiting(denial_cost: float, p: float, rent: Floats) -> Floats:
    """The same, where the sum over k can be carried from one period to the one before."""
    wait = []
    at_next_request = 0.0
    for rent_now in reversed(rent.tolist()):
        wait.append(denial_cost + at_next_request)
        best = min(rent_now, wait[-1])
        at_next_request += p * (best - at_next_request)
    return np.array(wait[::-1])
