"""Full priority (Section 4.3.1): program (21), with no denials allowed for the favoured classes."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..model.policy import Rule, label
from ..model.rules import Priority
from ..model.system import RentalSystem
from .evaluation import RulePlan
from .flows import opening_stock_for
from .optimum import DEFAULT_GAP, OptimalPlan, optimise


class StockError(ValueError):
    """The stock cannot honour a full priority. `needed` is the least that can."""

    def __init__(self, message: str, needed: float = np.nan) -> None:
        super().__init__(message)
        self.needed = needed


class FullPriority(Priority):
    """Never deny the named classes; share what they leave so as to minimise delay.

    This takes foresight, so it exists in the fluid system alone.
    """

    def bind(self, system: RentalSystem) -> Rule:
        raise TypeError(
            f"{self!r} cannot be guaranteed when returns are random; use GreedyPriority, "
            f"or FollowPlan(evaluate(system, {self!r}))"
        )

    def _run_in_the_fluid(self, system: RentalSystem, gap: float, settle_ties: bool) -> RulePlan:
        best = _best_plan(system, self, gap, settle_ties)
        # A wide gap would swamp the finite difference that gives a copy's value.
        kind = _RoughPlan if gap > DEFAULT_GAP else RulePlan
        return kind(system, label(self), best.denials, self, gap)

    def __str__(self) -> str:
        return f"full {' + '.join(self.names)}"


@dataclass(frozen=True, eq=False, repr=False)
class _RoughPlan(RulePlan):
    policy: FullPriority

    @cached_property
    def copy_value(self) -> float:
        """The cost that this policy saves per extra copy, from the program's prices."""
        return _best_plan(self.system, self.policy, self._gap, settle_ties=True).copy_value


def _best_plan(
    system: RentalSystem, policy: FullPriority, gap: float, settle_ties: bool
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
    return optimise(stocked, protected=policy.names, gap=gap, settle_ties=settle_ties)
