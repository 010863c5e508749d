"""The five plans of Section 4.2, and the slow loans theta* that each makes: (28)-(32).

With fixed durations, l_f = N_f / m_f fast and l_s = N_s / m_s slow customers first ask in each
period. A plan chooses the fast loans x and the slow loans y of periods 1, ..., m_f, and denies
nobody afterwards, which is the paper's Steps 5 and 6.

    4.2.1   l_s < l_f,  C >= N_f + l_s m_f      everyone is served
    I       l_s < l_f,  m_f / m_s > 1/2         theta* is (28)
    II      l_s < l_f,  1/3 < m_f / m_s <= 1/2  theta* is (30), with the surplus S from (29)
    III     l_s < l_f,  m_f / m_s <= 1/3        theta* = l_s m_f, (31)
    4.2.3   l_s >= l_f                          theta* = l_s m_f, (32)

The numbers are exact fractions, so that a boundary between cases never depends on rounding.
"""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

PerPeriod = list[Fraction]
"""One class's loans in periods 1, ..., m_f."""


class Instance(NamedTuple):
    """A system of Section 4, in exact numbers."""

    n_f: Fraction
    n_s: Fraction
    m_f: int
    m_s: int
    copies: Fraction

    @property
    def fast_rate(self) -> Fraction:
        """l_f: first requests from fast customers in each period."""
        return self.n_f / self.m_f

    @property
    def slow_rate(self) -> Fraction:
        """l_s: first requests from slow customers in each period."""
        return self.n_s / self.m_s


def construct(instance: Instance, as_printed: bool = False) -> tuple[str, PerPeriod, PerPeriod]:
    """The name of the case, and its x and y."""
    n_f, _, m_f, m_s, copies = instance
    l_f, l_s = instance.fast_rate, instance.slow_rate
    if l_s >= l_f:
        return "4.2.3", *_many_slow_customers(instance)
    if copies >= n_f + l_s * m_f:
        return "4.2.1", [l_f] * m_f, [l_s] * m_f
    if 2 * m_f > m_s:
        return "I", *_case_i(instance)
    if 3 * m_f > m_s:
        return "II", *_case_ii(instance)
    return "III", *_case_iii(instance, as_printed)


def _case_i(instance: Instance) -> tuple[PerPeriod, PerPeriod]:
    n_f, _, m_f, m_s, copies = instance
    l_f, l_s = instance.fast_rate, instance.slow_rate

    # Steps 1 and 2: the least fast loans whose returns meet all the requests m_f periods later.
    x = [(l_f + l_s) / 2] * (m_s - m_f) + [(l_f - l_s) / 2] * (2 * m_f - m_s)
    y = [l_s] * (2 * m_f - m_s) + [Fraction(0)] * (m_s - m_f)

    least_fast_loans = n_f / 2 + l_s * (2 * m_s - 3 * m_f) / 2
    theta = min(copies - least_fast_loans, l_s * m_f)  # (28)

    y = _top_up(y, l_s, total=theta)  # Step 3
    x = _top_up(x, l_f, total=copies - theta)  # Step 4
    return x, y


def _case_ii(instance: Instance) -> tuple[PerPeriod, PerPeriod]:
    n_f, _, m_f, m_s, copies = instance
    l_f, l_s = instance.fast_rate, instance.slow_rate
    early = m_s - 2 * m_f  # the periods of Step 1
    late = m_f - early  # and of Step 2
    base = (l_f + l_s) / 2

    # Periods 2 m_f + 1, ..., m_s bring new slow requests, but no slow returns. Copies for
    # them are left by the fast, and lending a surplus S in Step 2 leaves 2 S more. Equating the two
    # gives the paper's S = (m_s - 2 m_f)(3 l_s - l_f) / 4.
    free_copies = early * (l_f - l_s) / 2  # (29), without its 2 S
    slow_requests = early * l_s
    surplus = max(Fraction(0), (slow_requests - free_copies) / 2)

    # Steps 1 and 2
    x = [base] * early + _top_up([base] * late, l_f, total=base * late + surplus)

    with_all_the_surplus = n_f / 2 + l_s * m_f / 2 + surplus
    with_every_late_request = (4 * m_f - m_s) * l_f / 2 + (m_s - 2 * m_f) * l_s / 2
    least_fast_loans = min(with_all_the_surplus, with_every_late_request)
    theta = min(copies - least_fast_loans, l_s * m_f)  # (30)

    y = _top_up([Fraction(0)] * m_f, l_s, total=theta)  # Step 3
    x = _top_up(x, l_f, total=copies - theta)  # Step 4
    return x, y


def _case_iii(instance: Instance, as_printed: bool) -> tuple[PerPeriod, PerPeriod]:
    m_f, l_f, l_s = instance.m_f, instance.fast_rate, instance.slow_rate
    y = [l_s] * m_f  # Step 1
    theta = l_s * m_f  # (31)
    fast_loans = instance.copies - theta
    if as_printed:
        # Step 2 lends earliest first. The last fast cohorts then come back to too few returns.
        return _top_up([Fraction(0)] * m_f, l_f, total=fast_loans), y
    return [fast_loans / m_f] * m_f, y


def _many_slow_customers(instance: Instance) -> tuple[PerPeriod, PerPeriod]:
    """Section 4.2.3: lend to fast customers only what no slow customer will need."""
    _, _, m_f, m_s, copies = instance
    l_f, l_s = instance.fast_rate, instance.slow_rate
    y = [l_s] * m_f  # Step 1
    theta = l_s * m_f  # (32)

    x = []
    kappa = theta  # Step 2: the copies lent or withheld so far
    for j in range(1, m_f + 1):
        lent = min(copies - kappa, l_f)
        x.append(lent)
        kappa += l_s if j <= m_s - m_f else lent
    return x, y


def _top_up(loans: PerPeriod, requests: Fraction, total: Fraction) -> PerPeriod:
    """Raise the loans, earliest first, until they add up to `total` or meet all the requests."""
    spare = total - sum(loans)
    topped_up = []
    for lent in loans:
        extra = min(spare, requests - lent)
        topped_up.append(lent + extra)
        spare -= extra
    return topped_up
