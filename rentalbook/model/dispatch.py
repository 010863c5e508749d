"""How a policy gets run. None of this is in the paper, and a first reading can skip it.

By default a policy is run as any function of the `State` is: checked in every period, and followed
until everyone is served. Its class may offer something else, by defining one of these:

`_claim_shortcut(system)`
    A `Shortcut`, which lets its runs stop early. This is never inherited.
`_run_in_the_fluid(system, gap, settle_ties)`
    The result of `evaluate`, for a policy that is no function of the `State`.
`_simulator(system)`
    The `Simulator` that `simulate` is to use, likewise.
`_always_draws_lots`
    True if all requests always have the same chance, which an exact result can then average over.

A subclass that defines its own `bind` or `__call__` lends in its own way, so it inherits none of
the last three either.
"""

from __future__ import annotations

from typing import Any, NamedTuple, cast

from .._checks import brief
from .policy import Policy, Rule
from .system import RentalSystem


class Shortcut(NamedTuple):
    """A policy's promise, on the strength of which it is not checked and its runs stop early.

    It keeps to the model, has no memory, and denies nobody whenever the shelf covers all the
    unserved. Past period `after` it denies only for want of a copy.
    """

    after: int
    order: tuple[str, ...]
    """The order in which it then serves the classes. If this is empty, it draws lots."""


def shortcut_for(system: RentalSystem, policy: Policy | Rule) -> Shortcut | None:
    """The shortcut that the policy's own class claims. A subclass may break its parent's."""
    claim = vars(type(policy)).get("_claim_shortcut")
    return claim(policy, system) if claim else None


def own_way(policy: Policy | Rule, name: str) -> Any:
    """The extra of this name, if the policy has it and no subclass has changed how it lends."""
    if isinstance(policy, Policy) and _defined_last(policy, name, "bind", "__call__") == name:
        return getattr(policy, name)
    return None


def rule_for(system: RentalSystem, policy: Policy | Rule) -> Rule:
    """The function of the `State` that `policy` comes to."""
    if isinstance(policy, Policy) and _defined_last(policy, "bind", "__call__") == "bind":
        return policy.bind(system)
    if isinstance(policy, type) or not callable(policy):
        raise TypeError(
            "policy must be one such as FCFS(), GreedyPriority('slow') or FollowPlan(plan), "
            f"or a function of the state, not {brief(policy)}"
        )
    return cast(Rule, policy)


def _defined_last(policy: Policy, *names: str) -> str:
    """Which of these attributes is defined in the lowest subclass; on a tie, the first named."""
    class_then_parents = type(policy).__mro__
    return next(name for kind in class_then_parents for name in names if name in vars(kind))
