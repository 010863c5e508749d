"""Section 4's constructions and formulas, checked in exact fractions with no tolerance."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from . import formulas
from .findings import Finding, Outcome, Trial, tally
from .instances import Instance
from .schedule import Schedule, construction


def check(instances: Iterable[Instance]) -> dict[str, Finding]:
    return tally(map(outcomes, instances))


def outcomes(instance: Instance) -> dict[str, Outcome]:
    """Whether each claim that applies to `instance` is true of it."""
    case, plan = construction(instance, as_printed=True)
    theta = formulas.theta_star(instance, case)
    seen: dict[str, Outcome] = {
        "theta": plan.theta == theta,
        "rho_s": plan.rho_slow == formulas.rho_slow(instance, case) <= Fraction(1, 4),
        "rho_f": rho_fast_trial(plan, theta),
    }
    _, _, m_f, m_s, _ = instance
    if case == "I":
        seen["Lemma 7"] = _lemma_holds(plan, range(m_f, 2 * m_f + 1))
    elif case == "II":
        seen["Lemma 8"] = _lemma_holds(plan, [*range(m_f, m_s - m_f + 1), m_s])
    elif case == "III":
        seen["plan III"] = Trial(plan.feasible, construction(instance)[1].feasible)
    else:
        seen[f"plan {case}"] = plan.feasible and (case == "4.2.3" or plan.delay == 0)
    return seen


def rho_fast_trial(plan: Schedule, theta: Fraction) -> Trial:
    return Trial(
        printed=plan.rho_fast == formulas.rho_fast(plan.instance, theta),
        corrected=plan.rho_fast == formulas.rho_fast(plan.instance, theta, withheld=plan.beta),
    )


def _lemma_holds(plan: Schedule, busy_periods: Iterable[int]) -> bool:
    """Lemmas 7 and 8. A feasible `Schedule` has Delta = 1 by its definition."""
    all_out = all(plan.in_use[period] == plan.instance.copies for period in busy_periods)
    return plan.feasible and plan.beta == 0 and (all_out or plan.rho_slow == 0)
