"""Policies side by side: in the fluid, or for whole customers."""

from __future__ import annotations

import pandas as pd

from .._checks import LimitError
from ..finite.bound import lower_bound
from ..finite.following import FollowPlan, FollowPrices
from ..finite.limits import check_policy, check_whole, checked_runs, checked_seed, refuse_idle_seed
from ..finite.sampling import sample
from ..finite.simulation import simulating
from ..fluid import comparison
from ..fluid.comparison import (
    Attempt,
    Policies,
    attempt,
    comparison_table,
    list_notes,
    named_policies,
)
from ..fluid.optimum import DEFAULT_GAP, checked_gap, solve
from ..model.rules import FCFS, GreedyPriority
from ..model.system import RentalSystem


def compare(
    system: RentalSystem,
    policies: Policies | None = None,
    gap: float = DEFAULT_GAP,
    *,
    runs: int | None = None,
    seed: int | None = None,
) -> pd.DataFrame:
    """The optimum and each policy side by side; by default, the paper's five simple rules.

    The columns are `total_delay`, `mean_delay`, `percent_over_optimal` and `note`. With delay
    costs there is also `total_cost`, and the percentage is of that. Pass a dict to choose the
    rows' names. A row has no numbers if it is a full priority that the stock cannot honour, or
    if it is past a limit; its `note` gives the stock needed, the limit or the best bounds.

    With `runs`, the policies are simulated with whole customers. The default is then FCFS, greedy
    priority to each class, `FollowPlan` and `FollowPrices`. The first row is "bound": no policy
    without a list has less expected `total_cost`, unless it foresees durations. The percentage is
    over that, and `standard_error` is that of `total_cost`, which by default is `total_delay`.

    >>> from rentalbook import CustomerClass, Duration
    >>> fast = CustomerClass("fast", 1, Duration.deterministic(4))
    >>> slow = CustomerClass("slow", 1, Duration.deterministic(10))
    >>> compare(RentalSystem([fast, slow], copies=1))["total_delay"].round(2).to_dict()
    {'optimal': 2.35, 'full fast': 4.0, 'greedy fast': 3.5, 'full slow': 2.8, 'greedy slow': 4.2, \
'FCFS': 4.0}
    """
    if runs is None:
        refuse_idle_seed(seed)
        return comparison.compare(system, policies, gap)
    runs, seed, gap = checked_runs(runs), checked_seed(seed), checked_gap(gap)
    check_whole(system)
    unplanned: list[tuple[str, Attempt]] = []
    if policies is None:
        policies = [FCFS(), *map(GreedyPriority, system.fastest_first)]
        try:
            plan = solve(system, gap)
            policies += [FollowPlan(plan), FollowPrices(plan)]
        except LimitError as error:
            unplanned = [
                (name, LimitError(str(error))) for name in ("follow plan", "follow prices")
            ]
    named = named_policies(policies)
    for _, policy in named:
        check_policy(system, policy)

    with simulating(len(named) + 1) as bar:
        rows = [(name, attempt(sample, system, each, runs, seed, bar)) for name, each in named]
        comparison.raise_if_all_past_limits([found for _, found in rows])
        bound = attempt(lower_bound, system, runs, seed, bar)
    bounded = "total cost" if system.has_costs else "total delay"
    notes = [f"a lower bound on {bounded}; a list is not subject to it"]
    notes += [*list_notes(named, "a list is not subject to the bound"), *("" for _ in unplanned)]
    return comparison_table(system, [("bound", bound), *rows, *unplanned], notes, sampled=True)
