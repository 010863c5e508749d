"""The best policy for whole customers, by dynamic programming.

Geometric loans have no memory, so the state between periods is the number of fast and slow
customers still unserved (the level) and the number of copies that each class holds. Nobody
becomes unserved again, so the levels can be solved one at a time, from the empty one upwards.

The value of a state is the expected number of customer-periods until everyone is served. Less
the time to the first requests, that is the delay.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..._checks import Floats
from ..._progress import progress_bar
from ...model.policy import Counts, Rule, State
from ...model.system import RentalSystem
from .chain import Chain, Level
from .expected_delay import ExactResult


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
