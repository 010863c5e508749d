"""The optimum and the simple rules, side by side (Sections 4.3.1 and 5.1)."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from .._checks import LimitError
from .._tables import ReadableFrame
from ..display import number
from ..model.outcome import Outcome
from ..model.rules import FCFS, FullPriority, GreedyPriority, KeepList, Policy, Rule, label
from ..model.system import RentalSystem, check_system
from .evaluation import StockError, outcome
from .optimum import DEFAULT_GAP, OptimalPlan, checked_gap
from .plan import Plan

Policies = Iterable[Policy | Rule] | Mapping[str, Policy | Rule]
Attempt = Outcome | StockError | LimitError

_TOTALS = ("total_delay", "mean_delay", "total_cost")


def paper_rules(system: RentalSystem) -> list[Policy]:
    """Full and greedy priority to each class, fastest class first, and FCFS."""
    priorities = [
        kind(name) for name in system.fastest_first for kind in (FullPriority, GreedyPriority)
    ]
    return [*priorities, FCFS()]


def compare(
    system: RentalSystem, policies: Policies | None = None, gap: float = DEFAULT_GAP
) -> pd.DataFrame:
    """The fluid's half of `rentalbook.compare`."""
    check_system(system)
    gap = checked_gap(gap)
    named = named_policies(paper_rules(system) if policies is None else policies)
    rows = [(name, attempt(outcome, system, policy, gap)) for name, policy in named]
    best = attempt(outcome, system, None, gap)
    plans, note = [found for _, found in rows if isinstance(found, Plan)], ""
    if isinstance(best, LimitError):
        if not any(isinstance(found, Outcome) for _, found in rows):
            raise best
        best.upper_bound = min([best.upper_bound, *(plan.total_cost for plan in plans)])
    elif isinstance(best, OptimalPlan) and gap > DEFAULT_GAP:
        bound = best.lower_bound
        # A policy may beat a plan that is only nearly optimal, and is then as near itself.
        best = min([best, *plans], key=lambda plan: plan.total_cost)
        if bound < best.total_cost * (1 - DEFAULT_GAP):
            note = (
                f"the best found; the optimum may be up to {1 - bound / best.total_cost:.2%} lower"
            )
    notes = [note, *list_notes(named, "a list may beat the optimum, which keeps none")]
    return comparison_table(system, [("optimal", best), *rows], notes)


def attempt(work: Callable[..., Outcome], *arguments: Any) -> Attempt:
    """The outcome, or why there is none, so that one row's failure does not lose the others."""
    try:
        return work(*arguments)
    except (StockError, LimitError) as error:
        return error


def raise_if_all_past_limits(attempts: Sequence[Attempt]) -> None:
    errors = [each for each in attempts if isinstance(each, LimitError)]
    if errors and len(errors) == len(attempts):
        raise errors[0]


def comparison_table(
    system: RentalSystem,
    rows: Sequence[tuple[str, Attempt]],
    notes: Sequence[str],
    sampled: bool = False,
) -> pd.DataFrame:
    """Each row against the first. A row with no numbers says why, in place of its note."""
    columns = delay_columns(system, [found for _, found in rows], sampled)
    costs, failures = columns.get("total_cost", columns["total_delay"]), columns.pop("note")
    columns["percent_over_optimal"] = [_percent_over(cost, costs[0]) for cost in costs]
    columns["note"] = [failure or note for failure, note in zip(failures, notes, strict=True)]
    return DelayTable(columns, index=pd.Index([name for name, _ in rows], name="policy"))


def delay_columns(
    system: RentalSystem, attempts: Sequence[Attempt], sampled: bool = False
) -> dict[str, list]:
    totals = _TOTALS if system.has_costs else _TOTALS[:2]
    columns = {total: [getattr(each, total, np.nan) for each in attempts] for total in totals}
    if sampled:
        costs = [getattr(each, "cost_per_run", pd.Series(dtype=float)) for each in attempts]
        columns["standard_error"] = [float(each.sem()) for each in costs]
    return columns | {"note": [_note(system, each) for each in attempts]}


def list_notes(named: Sequence[tuple[str, Policy | Rule]], note: str) -> list[str]:
    return [note if isinstance(policy, KeepList) else "" for _, policy in named]


def _note(system: RentalSystem, found: Attempt) -> str:
    if isinstance(found, Outcome):
        return ""
    if isinstance(found, StockError):
        return f"infeasible: needs {found.needed:.6g} copies"
    if not found.lower_bound and found.upper_bound == np.inf:
        return f"out of reach: {found}"
    return (
        f"out of reach within the solver's limits: total {'cost' if system.has_costs else 'delay'} "
        f"is between {found.lower_bound:.6g} and {found.upper_bound:.6g}; try a wider gap="
    )


class DelayTable(ReadableFrame):
    def _readable(self) -> pd.DataFrame:
        shown = self.map(lambda cell: number(cell) if isinstance(cell, float) else cell)
        if "note" in shown and not shown["note"].astype(bool).any():
            shown = shown.drop(columns="note")
        extra = f"extra {'cost' if 'total_cost' in shown else 'delay'} (%)"
        words = {total: total.replace("_", " ") for total in (*_TOTALS, "standard_error")}
        shown = shown.rename(columns=words | {"percent_over_optimal": extra})
        return shown.rename_axis(index=None, columns=self.index.name)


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


def _percent_over(cost: float, best: float) -> float:
    if best == 0:
        return np.inf if cost > 0 else cost
    excess = cost / best - 1
    # Two routes to the same plan differ in the last digits; that is not a loss or a gain.
    return 0.0 if -1e-6 < excess < 1e-9 else 100 * excess
