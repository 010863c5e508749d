"""Section 4's formulas and lemmas, copied from the paper so that they can be proved."""

from __future__ import annotations

from z3 import And, BoolRef, If, Implies, Or

from . import cases
from .cases import C, Case, Max, Min, N_f, N_s, Prices, lam_f, lam_s, m_f, m_s
from .obligations import bound, rent, t


def details() -> dict[str, BoolRef]:
    """Each statement, to be proved under Section 4's hypotheses."""
    five = cases.five_cases()
    ample, close, middling, distant, many_slow = five.values()

    def within(case: Case, *statements: BoolRef) -> BoolRef:
        return Implies(case.hypothesis, And(statements))

    def rationed(case: Case, *statements: BoolRef) -> BoolRef:
        return Implies(And(case.hypothesis, case.plan.slow_denied() > 0), And(statements))

    every_slow = lam_s * m_f
    S = (m_s - 2 * m_f) * (3 * N_s * m_f - N_f * m_s) / (4 * m_f * m_s)
    fast_28 = N_f / 2 + lam_s * (2 * m_s - 3 * m_f) / 2
    fast_30 = Min(
        N_f / 2 + lam_s * m_f / 2 + Max(S, 0),
        (4 * m_f - m_s) / 2 * lam_f + (m_s - 2 * m_f) / 2 * lam_s,
    )
    rho_65 = Max(-C / N_s + N_f / (2 * N_s) + 1 - m_f / (2 * m_s), 0)
    rho_66 = If(
        N_f * (4 * m_f - m_s) >= N_s * m_f,
        Max(-C / N_s + N_f / (2 * N_s) + 3 * m_f / (2 * m_s) + S / N_s, 0),
        0,
    )
    withheld = And(m_s < 2 * m_f, many_slow.plan.beta() == (lam_s - lam_f) * (m_s - m_f))
    return {
        "cover": Or([case.hypothesis for case in five.values()]),
        "gamma": And(
            within(ample, ample.plan.k(m_f) == N_f + every_slow),
            *(within(case, case.plan.k(m_f) == C) for case in (close, middling, distant)),
        ),
        "theta": And(
            within(close, close.plan.theta() == Min(C - fast_28, every_slow)),
            within(middling, middling.plan.theta() == Min(C - fast_30, every_slow)),
            *(within(c, c.plan.theta() == every_slow) for c in (ample, distant, many_slow)),
        ),
        "rho_s": And(
            within(close, close.plan.slow_denied() / N_s == rho_65),
            within(middling, middling.plan.slow_denied() / N_s == rho_66),
        ),
        "busy": And(
            rationed(close, Implies(And(t >= m_f, t <= 2 * m_f), close.plan.k(t) == C)),
            rationed(
                middling,
                Implies(And(t >= m_f, t <= m_s - m_f), middling.plan.k(t) == C),
                middling.plan.k(m_s) == C,
            ),
        ),
        "beta": within(many_slow, Implies(many_slow.plan.fast_denied() > 0, withheld)),
        "exchange": And(
            rationed(close, _exchange(close, [(m_f, 2 * m_f), (2 * m_f, m_f)])),
            rationed(
                middling,
                _exchange(middling, [(m_f, 3 * m_f / 2), (m_s - m_f, m_f / 2), (m_s, m_f)]),
            ),
        ),
    }


def _exchange(case: Case, prices: Prices) -> BoolRef:
    """(52) and (64): the plan stays optimal if each early slow loan earns 3 m_f - m_s."""
    reward = 3 * m_f - m_s
    fast, slow = rent(prices, t, m_f), rent(prices, t, m_s) - If(t <= m_f, reward, 0)
    waiting = m_f + Min(rent(prices, t + m_f, m_f), m_f)
    return And(
        *(p >= 0 for _, p in prices),
        Implies(And(t > 0, t <= m_f), fast <= waiting),
        Implies(And(t > 0, t <= m_s), slow <= m_s),
        bound(prices) - reward * lam_s * m_f == case.plan.delay() - reward * case.plan.theta(),
    )
