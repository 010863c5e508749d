"""The shop of the chapter on fixed durations, with more or fewer slow loans than is best."""

from __future__ import annotations

import pandas as pd

from ..deterministic import optimal_plan
from ..fluid.evaluation import evaluate
from ..fluid.plan import Plan
from ..model.rules import Counts, GreedyPriority, State
from ..paper import deterministic_system

SHOP = deterministic_system(m_fast=3, m_slow=5, n_fast=18, n_slow=20, copies=20)
"""The opening story, which the text works by hand. It does not follow the chapter's first cell."""
THETAS = range(2, 13)
"""From denying no fast customer to denying no slow one."""


def plan_with_theta(theta: int) -> Plan:
    """An optimal plan for `SHOP` among those that make `theta` slow loans in the first three days.

    It starts from the optimal plan and hands copies from one class to the other, one at a time.
    From day 4 it denies only when the shelf is empty, and then fast customers first.

    >>> [round(plan_with_theta(theta).total_delay) for theta in (8, 9, 10)]
    [38, 36, 40]
    """
    if theta not in THETAS:
        raise ValueError(f"theta must be one of {list(THETAS)}, not {theta!r}")
    best = optimal_plan(SHOP)
    days = [3, 2, 1]
    loans = best.accepted.loc[days]
    asking = best.requests.loc[days]
    extra = round(theta - best.theta)
    for trade in range(abs(extra)):
        denied = asking - loans
        if extra > 0:
            # A different day each time, so that the later shortfall never reaches a slow customer.
            loans.at[days[trade], "fast"] -= 1
            loans.at[_first_with_any(denied["slow"]), "slow"] += 1
        else:
            loans.at[_first_with_any(loans["slow"]), "slow"] -= 1
            loans.at[_first_with_any(denied["fast"]), "fast"] += 1
    slow_first = GreedyPriority("slow").bind(SHOP)

    def rule(state: State) -> Counts:
        if state.period in days:
            return dict(loans.loc[state.period])
        return slow_first(state)

    return evaluate(SHOP, rule)


def _first_with_any(customers: pd.Series) -> int:
    """The first day listed that has a whole customer."""
    return int(customers.gt(0.5).idxmax())
