"""The paper's policy (22), which carries a fluid plan over to whole customers.

In a system n times the plan's size, with requests D(j) and H(j) copies on the shelf,

    X(j) = min(n x(j), D_f(j), H(j))
    Y(j) = min(n y(j), D_s(j), H(j) - X(j))        (22)
"""

from __future__ import annotations

from copy import copy
from inspect import signature
from typing import Any, Self

import numpy as np

from .._checks import instance_of
from ..fluid.plan import Plan
from ..model.dispatch import Shortcut
from ..model.outcome import Outcome
from ..model.policy import Counts, Policy, Rule, State
from ..model.system import RentalSystem


class Follower(Policy):
    """A policy that takes its lead from a fluid plan."""

    _follows: type[Plan] = Plan

    def __init__(self, plan: Plan) -> None:
        if isinstance(plan, Outcome) and not isinstance(plan, Plan):
            raise TypeError(
                f"a {type(plan).__name__} holds no plan to follow; pass solve(system), or use "
                "the policy that gave it"
            )
        instance_of("plan", plan, self._follows, "solve(system)")
        self._adopt(plan)

    def _adopt(self, plan: Any) -> None:
        self.plan: Plan = plan
        self.settles_after = plan.last_denial

    def _with_plan(self, plan: Plan) -> Self:
        """The same policy with another plan, for a search that tries other stocks."""
        if len(signature(type(self)).parameters) == 1:
            return type(self)(plan)
        # A subclass with further arguments must not fall back on their defaults.
        other = copy(self)
        other._adopt(plan)
        return other

    def order(self, system: RentalSystem) -> tuple[str, ...]:
        """The order in which the classes are served once the plan has run out."""
        return system.c_mu_order

    def _scale(self, system: RentalSystem) -> float:
        """The paper's n: how many times larger `system` is than the plan's."""
        planned = self.plan.system
        if set(system.names) != set(planned.names):
            raise ValueError(
                f"plan is for the classes {list(planned.names)}, but the system has "
                f"{list(system.names)}; solve this system and follow that plan"
            )
        return system.population / (planned.population or 1.0)

    def _quotas(self, system: RentalSystem, whole: bool) -> list[Counts]:
        """n x(j) and n y(j), for each period up to the last denial."""
        quotas = self.plan.accepted.iloc[: self.settles_after] * self._scale(system)
        if whole:
            # Rounding the running total, halves up, keeps rounding errors from adding up.
            so_far = np.floor(quotas.cumsum() + 0.5 + 1e-9)
            quotas = (so_far - so_far.shift(fill_value=0)).astype(np.int64)
        return quotas.to_dict("records")

    def __repr__(self) -> str:
        return f"{type(self).__name__}(<{self.plan.name} plan>)"


class FollowPlan(Follower):
    """A variant of the paper's policy (22): lend what the plan lends, if requests and stock allow.

    Classes go in c-mu order, which by default is fastest first. The plan's running totals are
    rounded to whole copies. The quotas are dropped once the shelf covers the unserved, which is
    the paper's rule (a), and also after the plan's last denial, which is our addition: it makes
    sure that everyone is served. A plan for a smaller or larger population is scaled to fit.

    One class cannot use another's quota, so splitting a class in two adds delay, even if the two
    are alike.
    """

    def bind(self, system: RentalSystem) -> Rule:
        order = self.order(system)
        fluid_quotas = self._quotas(system, whole=False)
        whole_quotas = self._quotas(system, whole=True)

        def rule(state: State) -> Counts:
            quotas = whole_quotas if is_finite(state) else fluid_quotas
            planned = quotas[state.period - 1] if state.period <= len(quotas) else state.requests
            loans, on_hand = {}, state.on_hand
            for name in order:
                wanted = np.minimum(planned[name], state.requests[name])
                loans[name] = np.minimum(wanted, on_hand)  # (22)
                on_hand = on_hand - loans[name]
            return deny_nobody_if_covered(state, loans)

        return rule

    def _claim_shortcut(self, system: RentalSystem) -> Shortcut:
        return Shortcut(after=self.settles_after, order=self.order(system))

    def __str__(self) -> str:
        return "follow plan"


def is_finite(state: State) -> bool:
    """Whether the counts are of whole customers, in many runs."""
    return isinstance(state.on_hand, np.ndarray)


def deny_nobody_if_covered(state: State, loans: Counts) -> Counts:
    """Rule (a) of Section 3: accept every request where the shelf covers all the unserved."""
    covered: Any = state.on_hand >= sum(state.waiting.values())
    if not is_finite(state):
        return state.requests if covered else loans
    return {name: np.where(covered, state.requests[name], loans[name]) for name in loans}
