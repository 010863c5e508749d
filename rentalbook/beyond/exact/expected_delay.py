"""A given policy's expected delay with whole customers, free of sampling error.

The delay comes in two parts. While the rule may look at the clock, the chance of each state is
carried forward, period by period. If it claims a shortcut, it is the same in every later period,
and the rest is solved for level by level. Otherwise the first part goes on until all are served.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd
from tqdm import tqdm

from ..._checks import Floats, LimitError
from ..._progress import progress_bar
from ...finite.shop import MAX_PERIODS
from ...model.dispatch import Shortcut, own_way, rule_for, shortcut_for
from ...model.guards import StallGuard
from ...model.policy import Policy, Rule, label
from ...model.system import RentalSystem, check_system, per_customer
from .chain import Chain, Level

_NEGLIGIBLE = 1e-15
"""A level with less chance than this is not carried forward."""


@dataclass(frozen=True, eq=False, repr=False)
class ExactResult:
    """A policy's expected delay in the finite system, free of sampling error."""

    system: RentalSystem
    name: str
    """The policy's name."""
    total_delay: float
    """The expected total delay: the paper's V."""

    @property
    def mean_delay(self) -> float:
        """The delay per customer, in periods."""
        return per_customer(self.total_delay, self.system)

    @property
    def total_cost(self) -> float:
        """The same as `total_delay`, since exact results take no delay costs."""
        return self.total_delay

    def __repr__(self) -> str:
        summary = {"total delay": f"{self.total_delay:.6g}", "mean delay": f"{self.mean_delay:.6g}"}
        return f"Exact: {self.name}\n{pd.Series(summary).to_string()}"


def evaluate_exact(system: RentalSystem, policy: Policy | Rule) -> ExactResult:
    """The expected delay of a policy in the finite system, with no sampling error.

    Parameters
    ----------
    system
        One or two geometric classes and a stock, in whole numbers.
    policy
        A built-in policy, or a function of the `State` that draws no random numbers.
    """
    check_system(system)
    rule, chain = rule_for(system, policy), Chain(system)
    shortcut = shortcut_for(system, policy)
    if own_way(policy, "_always_draws_lots"):
        shortcut = Shortcut(after=0, order=())
    at_launch = np.zeros(chain.shape)
    at_launch[(*chain.sizes, 0)] = 1.0

    with progress_bar(2, "evaluating") as bar:
        if shortcut:
            periods_waited, chances = _carry_forward(chain, rule, shortcut.after, at_launch, bar)
            lasting_rule = rule if shortcut.order else None
            periods_waited += _until_all_served(
                chain, lasting_rule, shortcut.after + 1, chances, bar
            )
        else:
            bar.total = 1
            periods_waited, chances = _carry_forward(chain, rule, MAX_PERIODS, at_launch, bar)
            if _likely_levels(chain, chances):
                raise LimitError(
                    f"the rule has not finished within the limit of {MAX_PERIODS:,} periods"
                )
    return ExactResult(system, label(policy), chain.delay(periods_waited))


def _carry_forward(
    chain: Chain, rule: Rule, periods: int, chances: Floats, bar: tqdm
) -> tuple[float, Floats]:
    """The customer-periods spent unserved in the first `periods`, and the chances after them."""
    guard, periods_waited = StallGuard(chain.system), 0.0
    for period in range(1, periods + 1):
        levels = _likely_levels(chain, chances)
        if not levels:
            break
        next_chances, chance_of_a_loan = np.zeros(chain.shape), 0.0
        for level in levels:
            periods_waited += sum(level) * chances[level].sum()
            after_returns = chances[level] @ chain.returns
            loans = chain.loan_chances(level, rule, period, reached=after_returns > 0)
            moves = after_returns[:, None, None] * loans
            chain.add_after_loans(level, moves, next_chances)
            chance_of_a_loan += moves[:, 1:].sum() + moves[:, 0, 1:].sum()
            bar.update(0)
        guard.watch(lent=chance_of_a_loan > 1e-17, withheld=True)
        bar.update(next_chances[0, 0].sum())
        chances = next_chances
    return periods_waited, chances


def _until_all_served(
    chain: Chain, rule: Rule | None, period: int, chances: Floats, bar: tqdm
) -> float:
    """The customer-periods from `period` on, under a rule that stays the same; None draws lots."""
    values = np.zeros(chain.shape)
    step = (bar.total - bar.n) / (len(chain.levels) + 1)
    for level in chain.levels:
        if rule is None:
            loans = chain.lottery_chances(level)
        else:
            loans = chain.loan_chances(level, rule, period)
        after = chain.values_after_loans(level, values, impossible=0.0)
        leaving = (loans * after).sum(axis=(1, 2))
        values[level] = chain.level_values(level, staying=loans[:, 0, 0], leaving=leaving)
        bar.update(step)
    return float((chances * values).sum())


def _likely_levels(chain: Chain, chances: Floats) -> list[Level]:
    return [level for level in chain.levels if chances[level].sum() > _NEGLIGIBLE]
