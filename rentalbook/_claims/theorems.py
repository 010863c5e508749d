"""Section 4's theorems, checked over every policy of an instance by linear programming.

To test "all policies in this set have that property", we minimise and maximise over the set.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from . import formulas
from .findings import TOLERANCE, Finding, Outcome, Trial, close, tally
from .instances import Instance
from .polytope import Polytope, Quantity
from .schedule import Schedule, construction

_THEOREM = {"4.2.1": 1, "I": 2, "II": 2, "III": 2, "4.2.3": 3}
_PROPOSITION = {"I": 4, "II": 5, "III": 6}


def check(instances: Iterable[Instance]) -> dict[str, Finding]:
    return tally(_Probe(instance).outcomes() for instance in instances)


class _Probe:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.case, self.plan = construction(instance, as_printed=True)
        self.theta = float(formulas.theta_star(instance, self.case))
        self.copies = float(instance.copies)
        self.every_slow = float(instance.slow_rate * instance.m_f)
        self.gamma = {
            "4.2.1": float(instance.n_f) + self.every_slow,
            "4.2.3": self.copies - float(self.plan.beta),
        }.get(self.case, self.copies)

        policies = self.policies = Polytope(instance)
        self.best = policies.least(policies.delay)
        # Delta = 1, by the totals that Section 4.1 uses to define it.
        self.delta = [
            (policies.x[: 2 * instance.m_f].sum(axis=0), float(instance.n_f)),
            (policies.y.sum(axis=0), float(instance.n_s)),
        ]
        self.at_gamma = (policies.out_at_m_f, self.gamma)
        with policies.where(*self.delta, self.at_gamma):
            self.best_theta = policies.most(policies.theta)  # the value of (27)

        with policies.where((policies.delay, self.best)):
            self.optima_have_delta = close(policies.most(policies.late_denials), 0)
            self.optima_have_gamma = policies.always(*self.at_gamma)
            self.optimal_thetas = policies.least(policies.theta), policies.most(policies.theta)
            self.most_slow_denied = policies.most(policies.slow_denied.sum(axis=0))

    def outcomes(self) -> dict[str, Outcome]:
        instance, case = self.instance, self.case
        seen: dict[str, Outcome] = {
            f"Theorem {_THEOREM[case]}": self._characterises(self.best_theta, with_gamma=True),
            "Proposition 8": self.most_slow_denied <= float(instance.n_s) / 4 + TOLERANCE,
            "summary": self._summary(),
        }
        if 3 * instance.m_f <= instance.m_s or instance.slow_rate >= instance.fast_rate:
            seen["slow first"] = close(self.most_slow_denied, 0)
        if case == "4.2.3":
            characterised = self._characterises(self.theta, with_gamma=True)
            seen["Proposition 7"] = characterised and self._solves_both(self.plan)
            seen["Lemma 3"] = self._lemma_3()
        elif case in _PROPOSITION:
            corrected = self._characterises(self.theta, with_gamma=True)
            seen[f"Proposition {_PROPOSITION[case]}"] = Trial(
                self._characterises(self.theta, with_gamma=False) and self._solves_both(self.plan),
                corrected and self._solves_both(construction(instance)[1]),
            )
            seen["Lemma 1"] = self.optima_have_gamma
            seen["Lemma 2"] = self._lemma_2() and (corrected or self.theta < self.every_slow)
            if self.theta < self.every_slow:
                seen["no condition missing"] = self._characterises(self.theta, with_gamma=False)
                seen["exchange"] = self._exchange()
        return seen

    def _optima_reach(self, theta: float) -> bool:
        """Whether every optimum has Theta = theta and Delta = 1."""
        return self.optima_have_delta and all(close(each, theta) for each in self.optimal_thetas)

    def _characterises(self, theta: float, with_gamma: bool) -> bool:
        """Whether the optima are exactly the policies with Theta = theta and Delta = 1.

        `with_gamma` adds k(m_f) = gamma to that description.
        """
        policies = self.policies
        if not self._optima_reach(theta) or (with_gamma and not self.optima_have_gamma):
            return False
        with policies.where((policies.theta, theta), *self.delta, *[self.at_gamma] * with_gamma):
            return close(policies.most(policies.delay), self.best)

    def _solves_both(self, plan: Schedule) -> bool:
        """Whether `plan` solves (26) and (27)."""
        return (
            plan.feasible
            and close(float(plan.delay), self.best)
            and close(float(plan.theta), self.best_theta)
            and close(self.copies - float(plan.beta), self.gamma)
        )

    def _summary(self) -> bool:
        """Sections 1 and 6 describe the optima by (27), less its condition on k(m_f)."""
        with self.policies.where(*self.delta):
            return self._optima_reach(self.policies.most(self.policies.theta))

    def _lemma_2(self) -> bool:
        policies = self.policies
        at_0, at_1 = (float(formulas.lemma_2_bound(self.instance, Fraction(t))) for t in (0, 1))
        room = policies.delay - at_0 * policies.one - (at_1 - at_0) * policies.theta
        with policies.where(*self.delta, self.at_gamma):
            tight = policies.always(room, 0)
        return tight and self._never_negative(room)

    def _lemma_3(self) -> bool:
        """The bound is the larger of two affine functions, so the delay must clear each."""
        n_f, _, m_f, m_s, _ = self.instance
        policies, one = self.policies, self.policies.one
        beta = self.copies * one - policies.out_at_m_f
        bound = m_f * ((float(n_f) - self.copies) * one + beta + policies.theta)
        bound += m_s * (self.every_slow * one - policies.theta)
        shortfall = m_s * (float(self.plan.beta) * one - beta)
        room = policies.delay - bound
        return self._never_negative(room) and self._never_negative(room - shortfall)

    def _exchange(self) -> bool:
        """(52) and (64): each slow loan beyond theta* adds at least 3 m_f - m_s to the delay."""
        policies, slope = self.policies, 3 * self.instance.m_f - self.instance.m_s
        extra = policies.theta - self.theta * policies.one
        with policies.where(self.at_gamma):
            return self._never_negative(policies.delay - self.best * policies.one - slope * extra)

    def _never_negative(self, quantity: Quantity) -> bool:
        return self.policies.least(quantity) >= -TOLERANCE
