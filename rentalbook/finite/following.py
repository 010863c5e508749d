"""Policies for the finite system that take their lead from a fluid plan."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .._checks import instance_of
from ..fluid.flows import ROUNDING, last_period
from ..fluid.holds import WaitingList
from ..fluid.optimum import OptimalPlan
from ..fluid.plan import Plan
from ..fluid.prices import TIE, bound_and_savings, cost_unit
from ..model.rules import Counts, Policy, Rule, State, serve_in_order
from ..model.system import RentalSystem, check_system
from .instructions import Instruction, as_table


class _Follower(Policy):
    _follows: type[Plan] = Plan

    def __init__(self, plan: Plan) -> None:
        if isinstance(plan, WaitingList):
            raise TypeError(
                "a waiting list makes no plan to follow, since its customers do not ask again; "
                "use KeepList itself as the policy"
            )
        instance_of("plan", plan, self._follows, "solve(system)")
        self.plan = plan
        self.settles_after = plan.last_denial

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
        """The planned loans in each period up to the last denial."""
        planned = self.plan.accepted.iloc[: self.settles_after] * self._scale(system)
        if whole:
            # Rounding the running total, halves up, keeps rounding errors from adding up.
            running = np.floor(planned.cumsum() + 0.5 + 1e-9)
            planned = (running - running.shift(fill_value=0)).astype(np.int64)
        return planned.to_dict("records")

    def __repr__(self) -> str:
        return f"{type(self).__name__}(<{self.plan.name} plan>)"


def _all_covered(state: State) -> np.ndarray:
    return np.asarray(state.on_hand >= sum(state.waiting.values()))


def _choose(condition: np.ndarray, if_true: Any, if_false: Any) -> Any:
    """`np.where`, but fluid counts stay plain numbers."""
    chosen: Any = np.where(condition, if_true, if_false)
    return chosen[()]


class FollowPlan(_Follower):
    """A variant of the paper's policy (22): lend what the plan lends, if requests and stock allow.

    Classes go in c-mu order, which by default is fastest first. The plan's running totals are
    rounded to whole copies. The quotas are dropped once the shelf covers the unserved, which is
    the paper's rule (a), and also after the plan's last denial, which is our addition: it makes
    sure that everyone is served. A plan for a smaller or larger population is scaled to fit.
    """

    def bind(self, system: RentalSystem) -> Rule:
        fractional, whole = self._quotas(system, whole=False), self._quotas(system, whole=True)

        def rule(state: State) -> Counts:
            wanted = state.requests
            if state.period <= self.settles_after:
                quotas = whole if isinstance(state.on_hand, np.ndarray) else fractional
                covered = _all_covered(state)
                wanted = {
                    name: _choose(covered, wanted[name], np.minimum(wanted[name], quota))
                    for name, quota in quotas[state.period - 1].items()
                }
            return serve_in_order(self.order(system), wanted, state.on_hand)

        return rule

    def __str__(self) -> str:
        return "follow plan"


class FollowPrices(_Follower):
    """Priorities and reserves from the optimal plan's dual prices, in place of quotas.

    Each period the classes are ranked by what a customer saves by borrowing now rather than
    waiting, at the plan's prices. Classes that the plan serves in full are served from the
    whole shelf. The others get their planned loans, and then any copies beyond those that the
    plan keeps on the shelf, unless the loan would cost more later than it saves now. Once the
    prices have run out, the class that is dearest to deny goes first: by default, the slowest.
    """

    plan: OptimalPlan
    _follows = OptimalPlan

    def __init__(self, plan: OptimalPlan) -> None:
        super().__init__(plan)
        # In units of a typical delay cost, so that TIE fits.
        self._unit = cost_unit(plan.system)
        self._prices = plan.prices.to_numpy() / self._unit
        self.settles_after = max(plan.last_denial, last_period(self._prices > TIE))

    def order(self, system: RentalSystem) -> tuple[str, ...]:
        return tuple(sorted(system.fastest_first, key=lambda name: system[name].denial_cost))[::-1]

    def instructions(self, system: RentalSystem | None = None, whole: bool = True) -> pd.DataFrame:
        """The policy as a table for the desk, with a row for each run of periods that are alike.

        In each period, serve the classes under `serve first` in order, while copies last. Then
        serve those under `then`, but only from copies beyond `keep back`. Whenever the shelf
        covers everyone who has not had the title, deny nobody. That is exactly what `simulate`
        does for `system`, by default the plan's own; `whole=False` gives what `evaluate` does.
        """
        system = self.plan.system if system is None else system
        check_system(system)
        return as_table(self._by_period(system, whole))

    def bind(self, system: RentalSystem) -> Rule:
        fractional, whole = (
            self._by_period(system, whole=False),
            self._by_period(system, whole=True),
        )

        def rule(state: State) -> Counts:
            by_period = whole if isinstance(state.on_hand, np.ndarray) else fractional
            loans = by_period[min(state.period, len(by_period)) - 1].loans(state)
            covered = _all_covered(state)
            return {
                name: _choose(covered, count, loans[name]) for name, count in state.requests.items()
            }

        return rule

    def _by_period(self, system: RentalSystem, whole: bool) -> list[Instruction]:
        """Each period's instruction, and then the one for ever after."""
        dearest_first = self.order(system)
        quotas, reserves = self._quotas(system, whole), self._reserves(system, whole)
        rationed = (self.plan.denied.iloc[: self.settles_after] > 0).to_dict("records")

        instructions = []
        for now, saving in enumerate(self._savings):
            short, price = rationed[now], self._prices[now]
            order = sorted(dearest_first, key=lambda name: (-saving[name], short[name]))
            first = tuple((name, quotas[now][name] if short[name] else math.inf) for name in order)
            # A copy that would lie idle this period need not earn this period's price.
            then = tuple(name for name in order if short[name] and saving[name] + price > -TIE)
            instructions.append(Instruction(first, then, reserves[now]).shortened())
        return [*instructions, Instruction(tuple((name, math.inf) for name in dearest_first))]

    def _reserves(self, system: RentalSystem, whole: bool) -> list[float]:
        """The copies that the plan leaves on the shelf in each period."""
        stock = self.plan.system.stock(self.settles_after)
        shelf = stock - self.plan.in_use.to_numpy()[: self.settles_after]
        reserves = (np.where(shelf > ROUNDING * stock, shelf, 0) * self._scale(system)).tolist()
        return [round(copies + 1e-9) for copies in reserves] if whole else reserves

    @cached_property
    def _savings(self) -> list[dict[str, float]]:
        """What a customer of each class saves, in each period, by borrowing rather than waiting."""
        if not self.settles_after:
            return []
        system, prices = self.plan.system, self._prices[: self.settles_after] * self._unit
        savings = (bound_and_savings(system, prices)[1].T / self._unit).round(8)
        return [dict(zip(system.names, row, strict=True)) for row in savings.tolist()]

    def __str__(self) -> str:
        return "follow prices"
