"""What a given policy costs in the fluid system."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol, TypeVar, overload

from ..model.dispatch import own_way, rule_for, shortcut_for
from ..model.outcome import Outcome
from ..model.policy import Policy, Rule, label
from ..model.system import RentalSystem, check_system
from .optimum import DEFAULT_GAP, checked_gap, optimise
from .plan import Plan
from .stopping import run_until_ample, run_until_served

Result = TypeVar("Result", bound=Outcome, covariant=True)


class RunsItself(Protocol[Result]):
    def _run_in_the_fluid(self, system: RentalSystem, gap: float, settle_ties: bool) -> Result: ...


@dataclass(frozen=True, eq=False, repr=False)
class RulePlan(Plan):
    """The `Plan` that a policy produces."""

    policy: Policy | Rule
    _gap: float = DEFAULT_GAP

    @cached_property
    def lower_bound(self) -> float:
        """No policy, this one or another, has less `total_cost` than this."""
        best = optimise(self.system, gap=self._gap)
        return min(best.lower_bound, self.total_cost)

    @cached_property
    def copy_value(self) -> float:
        """The cost that this policy saves per extra copy, by a finite difference."""
        system = self.system
        typical_stock = system.copies or min(system.total_copies, system.population or 1)
        step = 1e-6 * typical_stock
        with_more = outcome(system.with_copies(system.copies + step), self.policy, self._gap)
        return (self.total_cost - with_more.total_cost) / step


@overload
def evaluate(system: RentalSystem, policy: RunsItself[Result], gap: float = ...) -> Result: ...
@overload
def evaluate(system: RentalSystem, policy: Policy | Rule, gap: float = ...) -> RulePlan: ...
def evaluate(system: RentalSystem, policy: Any, gap: float = DEFAULT_GAP) -> Any:
    """Run the fluid system under a policy.

    Parameters
    ----------
    system
        The customers and the stock.
    policy
        A built-in policy, or a function from a `State` to the loans by class name.
    gap
        As in `solve`, which a full priority and the result's `lower_bound` both need.

    Returns
    -------
    RulePlan
        The flows and their delay, unless the policy names a result of its own.

    Examples
    --------
    >>> from rentalbook import CustomerClass, Duration, GreedyPriority
    >>> fast = CustomerClass("fast", 1, Duration.deterministic(4))
    >>> slow = CustomerClass("slow", 1, Duration.deterministic(10))
    >>> system = RentalSystem([fast, slow], copies=1)
    >>> round(evaluate(system, GreedyPriority("slow", "fast")).total_delay, 6)
    4.2
    """
    return _evaluate(system, policy, checked_gap(gap), settle_ties=True)


def outcome(system: RentalSystem, policy: Policy | Rule | None, gap: float) -> Outcome:
    """The result of `policy`, or if it is None the optimum, for when only the totals matter."""
    # Plans that tie on cost can differ in delay, so the tie must be settled as `solve` does.
    settle_ties = system.has_costs
    if policy is None:
        return optimise(system, gap=gap, settle_ties=settle_ties)
    return _evaluate(system, policy, gap, settle_ties)


def _evaluate(
    system: RentalSystem, policy: Policy | Rule, gap: float, settle_ties: bool
) -> Outcome:
    check_system(system)
    run_itself = own_way(policy, "_run_in_the_fluid")
    if run_itself:
        return run_itself(system, gap, settle_ties)
    rule = rule_for(system, policy)
    shortcut = shortcut_for(system, policy)
    if shortcut:
        denials = run_until_ample(system, rule, shortcut.after)
    else:
        denials = run_until_served(system, rule)
    return RulePlan(system, label(policy), denials, policy, gap)
