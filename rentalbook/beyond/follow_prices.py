"""A policy that takes its priorities and reserves from the optimal plan's prices."""

from __future__ import annotations

import math

import numpy as np
import pandas as pd

from ..finite.follow_plan import Follower, deny_nobody_if_covered, is_finite
from ..fluid.flows import last_period
from ..fluid.optimum import OptimalPlan
from ..fluid.prices import TIE, bound_and_savings, cost_unit
from ..fluid.recursions import ROUNDING
from ..model.dispatch import Shortcut
from ..model.policy import Counts, Rule, State
from ..model.system import RentalSystem, check_system
from .instructions import Instruction, as_table


class FollowPrices(Follower):
    """Priorities and reserves from the optimal plan's dual prices, in place of quotas.

    Each period the classes are ranked by what a customer saves by borrowing now rather than
    waiting, at the plan's prices. Classes that the plan serves in full are served from the
    whole shelf. The others get their planned loans, and then any copies beyond those that the
    plan keeps on the shelf, unless the loan would cost more later than it saves now. Once the
    prices have run out, the class that is dearest to deny goes first: by default, the slowest.
    """

    plan: OptimalPlan
    _follows = OptimalPlan

    def _adopt(self, plan: OptimalPlan) -> None:
        self.plan = plan
        # Prices and savings are kept in units of a typical delay cost, so that TIE fits.
        self._unit = cost_unit(plan.system)
        self._prices = plan.prices.to_numpy() / self._unit
        self.settles_after = max(plan.last_denial, last_period(self._prices > TIE))

    def order(self, system: RentalSystem) -> tuple[str, ...]:
        cheapest_first = sorted(system.fastest_first, key=lambda name: system[name].denial_cost)
        return tuple(reversed(cheapest_first))

    def instructions(self, system: RentalSystem | None = None, whole: bool = True) -> pd.DataFrame:
        """The policy as a table for the desk, with a row for each run of periods that are alike.

        In each period, serve the classes under `serve first` in turn, while copies last. Then
        serve those under `then`, but only from copies beyond `keep back`. Whenever the shelf
        covers everyone who has not had the title, deny nobody.

        Parameters
        ----------
        system
            The system to be run; by default, the plan's own.
        whole
            Whether to give what `simulate` does, in whole copies, or else what `evaluate` does.
        """
        system = self.plan.system if system is None else system
        check_system(system)
        return as_table(self._by_period(system, whole))

    def bind(self, system: RentalSystem) -> Rule:
        in_the_fluid = self._by_period(system, whole=False)
        in_whole_copies = self._by_period(system, whole=True)

        def rule(state: State) -> Counts:
            by_period = in_whole_copies if is_finite(state) else in_the_fluid
            instruction = by_period[min(state.period, len(by_period)) - 1]
            return deny_nobody_if_covered(state, instruction.loans(state))

        return rule

    def _claim_shortcut(self, system: RentalSystem) -> Shortcut:
        return Shortcut(after=self.settles_after, order=self.order(system))

    def _by_period(self, system: RentalSystem, whole: bool) -> list[Instruction]:
        """Each period's instruction, and then the one for ever after."""
        dearest_first = self.order(system)
        quotas = self._quotas(system, whole)
        reserves = self._reserves(system, whole)
        is_rationed = (self.plan.denied.iloc[: self.settles_after] > 0).to_dict("records")

        instructions = []
        for now, saving in enumerate(self._savings()):
            rationed = is_rationed[now]
            order = sorted(dearest_first, key=lambda name: (-saving[name], rationed[name]))
            first, then = [], []
            for name in order:
                first.append((name, quotas[now][name] if rationed[name] else math.inf))
                # A copy that would lie idle this period need not earn this period's price.
                if rationed[name] and saving[name] + self._prices[now] > -TIE:
                    then.append(name)
            instructions.append(Instruction(tuple(first), tuple(then), reserves[now]).shortened())
        for_ever = Instruction(tuple((name, math.inf) for name in dearest_first))
        return [*instructions, for_ever]

    def _reserves(self, system: RentalSystem, whole: bool) -> list[float]:
        """The copies that the plan leaves on the shelf in each period."""
        stock = self.plan.system.stock(self.settles_after)
        shelf = stock - self.plan.in_use.to_numpy()[: self.settles_after]
        reserves = (np.where(shelf > ROUNDING * stock, shelf, 0) * self._scale(system)).tolist()
        return [round(copies + 1e-9) for copies in reserves] if whole else reserves

    def _savings(self) -> list[dict[str, float]]:
        """What a customer of each class saves, in each period, by borrowing rather than waiting."""
        if not self.settles_after:
            return []
        system = self.plan.system
        _, savings = bound_and_savings(system, self._prices[: self.settles_after] * self._unit)
        by_period = (savings.T / self._unit).round(8).tolist()
        return [dict(zip(system.names, row, strict=True)) for row in by_period]

    def __str__(self) -> str:
        return "follow prices"
