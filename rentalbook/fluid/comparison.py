"""The optimum and the simple rules, side by side (Sections 4.3.1 and 5.1)."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

import pandas as pd

from .._checks import LimitError
from ..model.outcome import Outcome
from ..model.policy import Policy, Rule, label
from ..model.rules import FCFS, GreedyPriority
from ..model.system import RentalSystem, check_system
from .delay_table import Row, attempt, comparison_table
from .evaluation import outcome
from .full_priority import FullPriority
from .optimum import DEFAULT_GAP, OptimalPlan, checked_gap
from .plan import Plan

Policies = Iterable[Policy | Rule] | Mapping[str, Policy | Rule]


def paper_rules(system: RentalSystem) -> list[Policy]:
    """Full and greedy priority to each class, fastest class first, and FCFS."""
    rules: list[Policy] = []
    for name in system.fastest_first:
        rules += [FullPriority(name), GreedyPriority(name)]
    return [*rules, FCFS()]


def compare_in_the_fluid(
    system: RentalSystem,
    policies: Policies | None = None,
    gap: float = DEFAULT_GAP,
    note_on: Callable[[Policy | Rule], str] = lambda policy: "",
) -> pd.DataFrame:
    """A row for the optimum, and one for each policy; by default, the paper's rules."""
    check_system(system)
    gap = checked_gap(gap)
    rows = [
        Row(name, attempt(outcome, system, policy, gap), note_on(policy))
        for name, policy in named_policies(paper_rules(system) if policies is None else policies)
    ]
    return comparison_table(system, [_optimal_row(system, gap, rows), *rows])


def _optimal_row(system: RentalSystem, gap: float, rows: list[Row]) -> Row:
    best = attempt(outcome, system, None, gap)
    plans = [row.result for row in rows if isinstance(row.result, Plan)]
    if isinstance(best, LimitError):
        if not any(isinstance(row.result, Outcome) for row in rows):
            raise best
        best.upper_bound = min([best.upper_bound, *(plan.total_cost for plan in plans)])
    if not isinstance(best, OptimalPlan) or gap <= DEFAULT_GAP:
        return Row("optimal", best)
    # A policy may beat a plan that is only nearly optimal, and is then as near itself.
    cheapest = min([best, *plans], key=lambda plan: plan.total_cost)
    if best.lower_bound >= cheapest.total_cost * (1 - DEFAULT_GAP):
        return Row("optimal", cheapest)
    doubt = 1 - best.lower_bound / cheapest.total_cost
    return Row("optimal", cheapest, f"the best found; the optimum may be up to {doubt:.2%} lower")


def named_policies(policies: Policies) -> list[tuple[str, Policy | Rule]]:
    if isinstance(policies, str) or not isinstance(policies, Iterable):
        raise TypeError(f"policies must be a list or a dict of policies, not {policies!r}")
    if isinstance(policies, Mapping):
        named = list(policies.items())
    else:
        named = [(label(policy), policy) for policy in policies]
    for name, policy in named:
        if policy is None:
            raise TypeError(f"policies holds None for {name!r}; the first row is always there")
    return named
