"""What must be true of a case for its plan to be feasible and optimal.

Each function returns a formula, to be proved for all parameters and all times s and t.
"""

from __future__ import annotations

from z3 import And, ArithRef, BoolRef, If, Implies, Or, Reals, Sum

from .cases import C, Case, N_s, Prices, accept_all, lam_f, lam_s, m_f, m_s

s, t = Reals("s t")


def lends_on_request(case: Case) -> BoolRef:
    X, Y = case.plan.X, case.plan.Y
    fast = And(X(0) == 0, X(s) <= X(t), X(t) - X(s) <= lam_f * (t - s))
    slow = And(Y(0) == 0, Y(s) <= Y(t), Y(t) - Y(s) <= lam_s * (t - s))
    return Implies(And(s >= 0, s <= t, t <= m_f), And(fast, slow))


def fits_the_stock(case: Case) -> BoolRef:
    return case.plan.k(t) <= C


def rent(prices: Prices, start: ArithRef, m: ArithRef) -> ArithRef:
    return Sum([If(And(start <= j, j < start + m), p, 0) for j, p in prices])


def nobody_gains_by_waiting(case: Case) -> BoolRef:
    fast, slow = rent(case.prices, t, m_f), rent(case.prices, t, m_s)
    denied_once = m_f + rent(case.prices, t + m_f, m_f)
    return And(
        *(p >= 0 for _, p in case.prices),
        Implies(And(t > 0, t <= m_f), fast <= denied_once),
        Implies(And(t > 0, t <= m_s), slow <= m_s),
    )


def late_denials_lose(case: Case) -> BoolRef:
    fast, slow = rent(case.prices, t, m_f), rent(case.prices, t, m_s)
    return And(
        Implies(And(t > 0, t <= m_f), fast < 2 * m_f),
        Implies(And(t > m_f, t <= m_s), slow < m_s),
    )


def bound(prices: Prices) -> ArithRef:
    return Sum([p * (accept_all().k(j) - C) for j, p in prices])


def bound_meets_delay(case: Case) -> BoolRef:
    return bound(case.prices) == case.plan.delay()


def optima_agree(case: Case) -> BoolRef:
    dear = Or([And(j == m_f, p > m_f) for j, p in case.prices])
    slow_never_wait = rent(case.prices, t, m_s) < m_s
    return If(case.plan.slow_denied() > 0, dear, slow_never_wait)


def at_most_a_quarter(case: Case) -> BoolRef:
    return case.plan.slow_denied() <= N_s / 4


OBLIGATIONS = (
    lends_on_request,
    fits_the_stock,
    nobody_gains_by_waiting,
    late_denials_lose,
    bound_meets_delay,
    optima_agree,
    at_most_a_quarter,
)
