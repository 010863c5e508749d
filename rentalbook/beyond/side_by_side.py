"""Policies side by side: in the fluid, or for whole customers."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from .._checks import LimitError
from ..finite.arguments import check_whole, checked_runs, checked_seed, refuse_idle_seed
from ..finite.follow_plan import FollowPlan
from ..finite.simulation import simulating, simulator_for
from ..fluid.comparison import Policies, compare_in_the_fluid, named_policies
from ..fluid.delay_table import Attempt, Row, attempt, comparison_table
from ..fluid.optimum import DEFAULT_GAP, checked_gap, objective_name, solve
from ..model.policy import Policy, Rule
from ..model.rules import FCFS, GreedyPriority
from ..model.system import RentalSystem
from .bound import lower_bound
from .follow_prices import FollowPrices
from .lists.keep_list import KeepList
from .quick_delays import sample, standard_errors


def compare(
    system: RentalSystem,
    policies: Policies | None = None,
    gap: float = DEFAULT_GAP,
    *,
    runs: int | None = None,
    seed: int | None = None,
) -> pd.DataFrame:
    """Policies side by side, under the optimum or, with `runs`, under a lower bound.

    Parameters
    ----------
    system
        The customers and the stock.
    policies
        A list, or a dict whose keys name the rows. By default, the paper's five simple rules;
        with `runs`, FCFS, greedy priority to each class, `FollowPlan` and `FollowPrices`.
    gap
        As in `solve`.
    runs
        If given, each policy is simulated so many times with whole customers. The first row is
        then "bound": no policy without a list has less expected `total_cost`, unless it foresees
        durations.
    seed
        As in `simulate`. Every policy gets the same one.

    Returns
    -------
    DataFrame
        The columns are `total_delay`, `mean_delay`, `percent_over_optimal` and `note`. Delay costs
        add `total_cost`, and the percentage is then of that. `runs` adds its `standard_error`. A
        row has no numbers if it is a full priority that the stock cannot honour, or if it is past
        a limit; its `note` gives the stock needed, the limit or the best bounds.

    Examples
    --------
    >>> from rentalbook import CustomerClass, Duration
    >>> fast = CustomerClass("fast", 1, Duration.deterministic(4))
    >>> slow = CustomerClass("slow", 1, Duration.deterministic(10))
    >>> compare(RentalSystem([fast, slow], copies=1))["total_delay"].round(2).to_dict()
    {'optimal': 2.35, 'full fast': 4.0, 'greedy fast': 3.5, 'full slow': 2.8, 'greedy slow': 4.2, \
'FCFS': 4.0}
    """
    if runs is None:
        refuse_idle_seed(seed)
        return compare_in_the_fluid(system, policies, gap, _note_in_the_fluid)
    runs, seed, gap = checked_runs(runs), checked_seed(seed), checked_gap(gap)
    check_whole(system)
    unplanned: list[Row] = []
    if policies is None:
        policies, unplanned = _default_policies(system, gap)
    named = named_policies(policies)
    # Refuse a policy that cannot be simulated, before work on any other is wasted.
    for _, policy in named:
        simulator_for(system, policy)

    with simulating(len(named) + 1) as bar:
        rows = []
        for name, policy in named:
            note = "a list is not subject to the bound" if isinstance(policy, KeepList) else ""
            rows.append(Row(name, attempt(sample, system, policy, runs, seed, bar), note))
        raise_if_all_past_limits([row.result for row in rows])
        bound = attempt(lower_bound, system, runs, seed, bar)
    note = f"a lower bound on {objective_name(system)}; a list is not subject to it"
    rows = [Row("bound", bound, note), *rows, *unplanned]
    return comparison_table(system, rows, standard_errors([row.result for row in rows]))


def raise_if_all_past_limits(results: Sequence[Attempt]) -> None:
    errors = [each for each in results if isinstance(each, LimitError)]
    if errors and len(errors) == len(results):
        raise errors[0]


def _note_in_the_fluid(policy: Policy | Rule) -> str:
    return "a list may beat the optimum, which keeps none" if isinstance(policy, KeepList) else ""


def _default_policies(system: RentalSystem, gap: float) -> tuple[list[Policy], list[Row]]:
    """The policies to simulate, and a row for each that needs a plan which is out of reach."""
    policies: list[Policy] = [FCFS(), *map(GreedyPriority, system.fastest_first)]
    try:
        plan = solve(system, gap)
    except LimitError as error:
        # The error's bounds are the fluid's, and say nothing of these rows.
        reason = LimitError(str(error))
        return policies, [Row("follow plan", reason), Row("follow prices", reason)]
    return [*policies, FollowPlan(plan), FollowPrices(plan)], []
