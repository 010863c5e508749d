"""What a given policy costs in the fluid system."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, overload

import numpy as np

from ..model.rules import FullPriority, KeepList, Policy, Rule, label, rule_for
from ..model.system import RentalSystem, check_system
from . import recursions
from .flows import opening_stock_for
from .holds import WaitingList, run_list
from .optimum import DEFAULT_GAP, OptimalPlan, checked_gap, optimise
from .plan import Plan


class StockError(ValueError):
    """The stock cannot honour a full priority. `needed` is the least that can."""

    def __init__(self, message: str, needed: float = np.nan) -> None:
        super().__init__(message)
        self.needed = needed


@dataclass(frozen=True, eq=False, repr=False)
class RulePlan(Plan):
    """The `Plan` that a policy produces."""

    policy: Policy | Rule
    _gap: float = DEFAULT_GAP

    @cached_property
    def lower_bound(self) -> float:
        """No policy, this one or another, has less `total_cost` than this."""
        return min(optimise(self.system, gap=self._gap).lower_bound, self.total_cost)

    @cached_property
    def copy_value(self) -> float:
        """The cost that this policy saves per extra copy, by a finite difference."""
        if isinstance(self.policy, FullPriority) and self._gap > DEFAULT_GAP:
            # The gap would swamp so small a difference.
            return _full_priority(self.system, self.policy, self._gap, canonical=True).copy_value
        step = 1e-6 * (
            self.system.copies or min(self.system.total_copies, self.system.population or 1)
        )
        more = outcome(self.system.with_copies(self.system.copies + step), self.policy, self._gap)
        return (self.total_cost - more.total_cost) / step


@overload
def evaluate(system: RentalSystem, policy: KeepList, gap: float = ...) -> WaitingList: ...  # type: ignore[overload-overlap]
@overload
def evaluate(system: RentalSystem, policy: Policy | Rule, gap: float = ...) -> RulePlan: ...
def evaluate(system: RentalSystem, policy: Policy | Rule, gap: float = DEFAULT_GAP) -> Any:
    """Run the fluid system under `policy`: a built-in one, or a function of the `State`.

    The result is a `RulePlan`, or for a `KeepList` a `WaitingList`.
    `gap` is as in `solve`, which a full priority and the result's `lower_bound` both need.

    >>> from rentalbook import CustomerClass, Duration, GreedyPriority
    >>> fast = CustomerClass("fast", 1, Duration.deterministic(4))
    >>> slow = CustomerClass("slow", 1, Duration.deterministic(10))
    >>> system = RentalSystem([fast, slow], copies=1)
    >>> round(evaluate(system, GreedyPriority("slow", "fast")).total_delay, 6)
    4.2
    """
    return _evaluate(system, policy, checked_gap(gap), canonical=True)


def outcome(system: RentalSystem, policy: Policy | Rule | None, gap: float) -> Plan | WaitingList:
    """The plan of `policy`, or if it is None the optimum, for when only the totals matter."""
    # Plans that tie on cost can differ in delay, so the tie must be settled as `solve` does.
    canonical = system.has_costs
    if policy is None:
        return optimise(system, gap=gap, canonical=canonical)
    return _evaluate(system, policy, gap, canonical)


def _evaluate(
    system: RentalSystem, policy: Policy | Rule, gap: float, canonical: bool
) -> RulePlan | WaitingList:
    check_system(system)
    if isinstance(policy, KeepList):
        return run_list(system, policy)
    if isinstance(policy, FullPriority):
        denials = _full_priority(system, policy, gap, canonical).denials
    else:
        settles_after = policy.settles_after if isinstance(policy, Policy) else None
        denials = recursions.run(system, rule_for(system, policy), settles_after)
    return RulePlan(system, label(policy), denials, policy, gap)


def _full_priority(
    system: RentalSystem, policy: FullPriority, gap: float, canonical: bool
) -> OptimalPlan:
    needed = opening_stock_for(system, policy.names)
    slack = 1e-11 * (needed + sum(system.shipments.values()))
    if needed > system.copies + slack:
        raise StockError(
            f"{policy!r} needs at least {needed:.12g} copies, but there are {system.copies:.12g}",
            needed,
        )
    # On the knife edge, rounding alone would decide whether the program is feasible.
    stocked = system.with_copies(max(system.copies, needed + slack))
    return optimise(stocked, policy.names, gap=gap, canonical=canonical)
