"""What a policy is: a way to choose each period's loans, the paper's X(j) and Y(j).

A rule is a function from a period's `State` to the loans by class. The same rule serves the fluid
system, where the counts are floats, and the finite one, where they are integer arrays with one
entry for each run. A `Policy` is a rule that needs to see the system first.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, cast

import numpy as np

from .._checks import brief
from .system import RentalSystem

Counts = Mapping[str, Any]


@dataclass(slots=True)
class State:
    """What a rule sees in one period, after the returns and before it decides."""

    period: int
    """The period, counted from 1."""
    requests: Counts
    """The customers asking now, by class name."""
    on_hand: Any
    """The copies on the shelf."""
    waiting: Counts
    """The unserved: all who have not had the title, whether they have asked or not, by class."""
    in_use: Counts
    """The copies that are out, by class name."""
    rng: np.random.Generator | None = None
    """The source of chance in a simulation, otherwise None."""


Rule = Callable[[State], Counts]


class Policy:
    """A way of lending. A subclass defines `bind`, or `__call__` if it is a rule itself.

    It is then run as any rule is: checked in every period, and followed until everyone is served.
    It may also define these:

    `_claim_shortcut(system)`
        A `Shortcut`, which lets runs stop early.
    `_run_in_the_fluid(system, gap, settle_ties)`
        The result of `evaluate`, for a policy that is no function of the `State`.
    `_simulator(system)`
        The `Simulator` that `simulate` is to use, likewise.
    """

    settles_after = 0
    """The period after which the rule no longer looks at the clock."""

    def bind(self, system: RentalSystem) -> Rule:
        """The function that applies this policy to `system`."""
        raise NotImplementedError(f"{type(self).__name__} must define bind or __call__")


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
    """The policy's attribute `name`, or None if it has none or a subclass has a newer rule."""
    if isinstance(policy, Policy) and _newest(policy, name, "bind", "__call__") == name:
        return getattr(policy, name)
    return None


def rule_for(system: RentalSystem, policy: Policy | Rule) -> Rule:
    """The function of the `State` that `policy` comes to."""
    if isinstance(policy, Policy) and _newest(policy, "bind", "__call__") == "bind":
        return policy.bind(system)
    if isinstance(policy, type) or not callable(policy):
        raise TypeError(
            "policy must be one such as FCFS(), GreedyPriority('slow') or FollowPlan(plan), "
            f"or a function of the state, not {brief(policy)}"
        )
    return cast(Rule, policy)


def _newest(policy: Policy, *names: str) -> str:
    """Which of these attributes the most derived class defines; within a class, the first."""
    return next(name for kind in type(policy).__mro__ for name in names if name in vars(kind))


def label(policy: Policy | Rule) -> str:
    return getattr(policy, "__name__", None) or str(policy)
