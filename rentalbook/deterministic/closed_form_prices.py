"""The prices that prove Section 4.2's plans optimal. At most three periods have one.

The paper argues by exchanging loans. These are the dual solution of its program (26), and
`fluid.prices` says why any prices give a lower bound. The book's chapter on fixed durations derives
them, and its appendix proves them for all parameters.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from .constructions import Instance, construct


def closed_prices(instance: Instance) -> dict[int, Fraction]:
    """The prices above zero, by period, whose bound equals the construction's delay."""
    case, x, y = construct(instance)
    m_f, m_s = instance.m_f, instance.m_s
    denies_fast = min(x) < instance.fast_rate
    denies_slow = min(y) < instance.slow_rate
    if not denies_slow:
        scarce_period = m_s if case == "4.2.3" else m_f
        return {scarce_period: Fraction(m_f)} if denies_fast else {}
    extra = Fraction(m_s - m_f)  # what it costs to deny a slow customer in place of a fast one
    if 2 * m_f >= m_s:
        # Case I; and m_s = 2 m_f, where the first two of Case II's prices fall in one period.
        return {m_f: m_f + extra / 2, 2 * m_f: extra / 2}
    return {m_f: m_f + extra / 4, m_s - m_f: extra / 4, m_s: extra / 2}


def exact_bound(instance: Instance, prices: Mapping[int, Fraction]) -> Fraction:
    """What customers pay if each chooses alone when to rent, less the rent on the whole stock.

    This is `fluid.prices.price_bound` without its rounding, which would swamp a tiny delay.
    """
    last_priced = max(prices, default=0)

    def rent(start: int, m: int) -> Fraction | int:
        return sum(price for j, price in prices.items() if start <= j < start + m)

    def least_cost(first_request: int, m: int) -> Fraction | int:
        requests = range(first_request, last_priced + m + 1, m)
        return min(start - first_request + rent(start, m) for start in requests)

    paid = Fraction(0)
    for rate, m in (instance.fast_rate, instance.m_f), (instance.slow_rate, instance.m_s):
        for first_request in range(1, min(m, last_priced) + 1):
            paid += rate * least_cost(first_request, m)
    return paid - instance.copies * sum(prices.values())
