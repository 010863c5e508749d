"""Section 4's five plans and their prices, as formulas in every parameter.

Names follow the mathematics. The proofs chapter prints this code, so its lines are kept short.
"""

# ruff: noqa: SIM300 (the stock C is a variable, and inequalities read as in the paper)

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from z3 import And, ArithRef, BoolRef, If, Reals, RealVal

Curve = Callable[[ArithRef], ArithRef]
Prices = list[tuple[ArithRef, ArithRef]]
"""Pairs of a day and its price. Prices on the same day add up."""

m_f, lam_f, C = Reals("m_f lam_f C")
m_s = lam_s = RealVal(1)  # the units of time and of customers
N_f, N_s = lam_f * m_f, lam_s * m_s


def section_4() -> BoolRef:
    return And(m_f > 0, m_f < m_s, lam_f > 0, C >= N_f, C >= N_s)


def Min(a: ArithRef, b: ArithRef) -> ArithRef:
    return If(a <= b, a, b)


def Max(a: ArithRef, b: ArithRef) -> ArithRef:
    return If(a >= b, a, b)


def clip(t: ArithRef, most: ArithRef) -> ArithRef:
    return Max(0, Min(t, most))


@dataclass(frozen=True)
class Plan:
    """Loans up to each time t <= m_f. Nobody is denied afterwards."""

    X: Curve
    Y: Curve

    def k(self, t: ArithRef) -> ArithRef:
        """The copies out at time t."""
        X, Y = self.X, self.Y

        def fast(t: ArithRef) -> ArithRef:
            early, again = clip(t, m_f), clip(t - m_f, m_f)
            return X(early) + lam_f * again - X(again)

        def slow(t: ArithRef) -> ArithRef:
            early, again = clip(t, m_f), clip(t - m_s, m_f)
            later = clip(t - m_f, m_s - m_f)
            return Y(early) + lam_s * later + lam_s * again - Y(again)

        return fast(t) - fast(t - m_f) + slow(t) - slow(t - m_s)

    def theta(self) -> ArithRef:
        return self.Y(m_f)

    def beta(self) -> ArithRef:
        return C - self.X(m_f) - self.Y(m_f)

    def fast_denied(self) -> ArithRef:
        return N_f - self.X(m_f)

    def slow_denied(self) -> ArithRef:
        return lam_s * m_f - self.Y(m_f)

    def delay(self) -> ArithRef:
        return m_f * self.fast_denied() + m_s * self.slow_denied()


@dataclass(frozen=True)
class Case:
    hypothesis: BoolRef
    plan: Plan
    prices: Prices


def accept_all() -> Plan:
    return Plan(lambda t: lam_f * t, lambda t: lam_s * t)


def top_up(plan: Plan) -> Plan:
    """Lend what is left, earliest first: to the slow, then to the fast."""
    slow = Plan(plan.X, lambda t: Min(plan.Y(t) + plan.beta(), lam_s * t))
    return Plan(lambda t: Min(slow.X(t) + slow.beta(), lam_f * t), slow.Y)


def ample_stock() -> Case:
    hypothesis = And(lam_s < lam_f, C >= N_f + lam_s * m_f)
    return Case(hypothesis, accept_all(), prices=[])


def short() -> BoolRef:
    return And(lam_s < lam_f, C < N_f + lam_s * m_f)


def close_durations() -> Case:
    def X(t: ArithRef) -> ArithRef:
        return (lam_f + lam_s) / 2 * t - lam_s * Max(t - (m_s - m_f), 0)

    plan = top_up(Plan(X, lambda t: lam_s * Min(t, 2 * m_f - m_s)))
    g = If(plan.slow_denied() > 0, m_s - m_f, 0)
    prices = [(m_f, m_f + g / 2), (2 * m_f, g / 2)]
    return Case(And(short(), m_s < 2 * m_f), plan, prices)


def middling_durations() -> Case:
    S = Max(0, (m_s - 2 * m_f) * (3 * lam_s - lam_f) / 4)

    def X(t: ArithRef) -> ArithRef:
        room = (lam_f - lam_s) / 2 * Max(t - (m_s - 2 * m_f), 0)
        return (lam_f + lam_s) / 2 * t + Min(S, room)

    plan = top_up(Plan(X, lambda t: 0))
    g = If(plan.slow_denied() > 0, m_s - m_f, 0)
    prices = [(m_f, m_f + g / 4), (m_s - m_f, g / 4), (m_s, g / 2)]
    return Case(And(short(), 2 * m_f <= m_s, m_s < 3 * m_f), plan, prices)


def distant_durations() -> Case:
    plan = Plan(lambda t: (C / m_f - lam_s) * t, lambda t: lam_s * t)
    return Case(And(short(), 3 * m_f <= m_s), plan, prices=[(m_f, m_f)])


def many_slow_customers() -> Case:
    most = lam_f * (m_s - m_f) + C - N_s
    plan = Plan(lambda t: Min(lam_f * t, most), lambda t: lam_s * t)
    prices = [(m_s, If(plan.fast_denied() > 0, m_f, 0))]
    return Case(lam_s >= lam_f, plan, prices)


def distant_as_printed() -> Case:
    slow_first = Plan(lambda t: 0, lambda t: lam_s * t)
    return replace(distant_durations(), plan=top_up(slow_first))


def five_cases() -> dict[str, Case]:
    """The cases, by their names in `Construction.case`."""
    return {
        "4.2.1": ample_stock(),
        "I": close_durations(),
        "II": middling_durations(),
        "III": distant_durations(),
        "4.2.3": many_slow_customers(),
    }
