"""The finite system solved exactly, for two geometric classes, by dynamic programming.

Geometric loans have no memory, so the state between periods is the number of fast and slow
customers still unserved (the level) and the number of copies that each class holds. Nobody
becomes unserved again, so the levels can be solved one at a time, from the empty one upwards.

The value of a state is the expected number of customer-periods until everyone is served. Less
the time to the first requests, that is the delay.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._checks import Floats, LimitError
from .._progress import progress_bar
from ..model.guards import StallGuard
from ..model.rules import Counts, Policy, Rule, State, label, rule_for
from ..model.system import RentalSystem, check_system, per_customer
from .chain import Chain, Level
from .shop import MAX_PERIODS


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


@dataclass(frozen=True, eq=False, repr=False)
class ExactOptimum(ExactResult):
    """The best that a manager who cannot see the future can do, and how."""

    policy: Rule
    """The optimal policy: a function of the `State`, for `simulate` or to call directly."""


def solve_exact(system: RentalSystem) -> ExactOptimum:
    """The finite system's optimum, for one or two geometric classes.

    Each period the manager sees the returns and the requests, and then decides.

    >>> from rentalbook import CustomerClass, Duration
    >>> fast = CustomerClass("fast", 2, Duration.geometric(0.5))
    >>> slow = CustomerClass("slow", 2, Duration.geometric(0.25))
    >>> round(solve_exact(RentalSystem([fast, slow], copies=1)).total_delay, 6)
    13.854453
    """
    chain = Chain(system)
    values = np.zeros(chain.shape)
    with progress_bar(len(chain.levels), "solving") as bar:
        for level in chain.levels:
            values[level] = _best_values(chain, level, values)
            bar.update()
    delay = chain.delay(values[(*chain.sizes, 0)])
    return ExactOptimum(system, "optimal", delay, _OptimalRule(chain, values))


def _best_values(chain: Chain, level: Level, values: Floats) -> Floats:
    """Policy iteration on the one choice that stays within a level: whether to lend at all."""
    after = chain.values_after_loans(level, values, impossible=np.inf)
    after[:, 0, 0] = np.inf
    # Any loans up to the requests are allowed, so the best is a running minimum over both.
    best_loan = np.minimum.accumulate(np.minimum.accumulate(after, axis=1), axis=2)
    requests = chain.capped_requests(level)
    lend = np.isfinite(best_loan)
    while True:
        staying = (requests * ~lend).sum(axis=(1, 2))
        leaving = (requests * np.where(lend, best_loan, 0)).sum(axis=(1, 2))
        value = chain.level_values(level, staying, leaving)
        # Values only fall, so a choice once switched to holding back never switches again.
        improved = lend & (best_loan <= value[:, None, None] * (1 + 1e-13))
        if np.array_equal(improved, lend):
            return value
        lend = improved


@dataclass(frozen=True, eq=False, repr=False)
class _OptimalRule:
    chain: Chain
    values: Floats

    def __call__(self, state: State) -> Counts:
        return self.chain.best_loans(state, self.values)

    def __repr__(self) -> str:
        return "exact optimum"


def evaluate_exact(system: RentalSystem, policy: Policy | Rule) -> ExactResult:
    """The expected delay of `policy` in the finite system, for one or two geometric classes.

    `policy` is a built-in policy or a function of the `State` that draws no random numbers.
    """
    check_system(system)
    rule, chain = rule_for(system, policy), Chain(system)
    built_in = isinstance(policy, Policy)
    settles_after = policy.settles_after if isinstance(policy, Policy) else MAX_PERIODS
    guard = StallGuard(system)

    # While the rule may look at the clock, carry the chance of each state forward.
    chances, waited = np.zeros(chain.shape), 0.0
    chances[(*chain.sizes, 0)] = 1.0
    values = np.zeros(chain.shape)
    with progress_bar(1 + built_in * len(chain.levels), "evaluating") as bar:
        for period in range(1, settles_after + 1):
            live = [level for level in chain.levels if chances[level].sum() > 1e-15]
            if not live:
                break
            following, lent = np.zeros(chain.shape), 0.0
            for level in live:
                waited += sum(level) * chances[level].sum()
                shelves = chances[level] @ chain.returns
                loans = chain.loan_chances(level, rule, period, shelves > 0)
                moving = shelves[:, None, None] * loans
                chain.add_after_loans(level, moving, following)
                lent += moving[:, 1:].sum() + moving[:, 0, 1:].sum()
            guard.watch(lent=lent > 1e-17, withheld=True)
            bar.update(following[0, 0].sum())
            chances = following
        else:
            if not built_in:
                raise LimitError(
                    f"the rule has not finished within the limit of {MAX_PERIODS:,} periods"
                )
            # From here on it is stationary, and the rest can be solved for rather than summed.
            for level in chain.levels:
                loans = chain.loan_chances(level, rule, settles_after + 1)
                after = chain.values_after_loans(level, values, impossible=0.0)
                leaving = (loans * after).sum(axis=(1, 2))
                values[level] = chain.level_values(level, loans[:, 0, 0], leaving)
                bar.update()
    total = waited + float((chances * values).sum())
    return ExactResult(system, label(policy), chain.delay(total))
