"""Delay at each stock."""

from __future__ import annotations

import math
from collections.abc import Iterable

import pandas as pd
from tqdm import tqdm

from .._checks import finite_numbers
from .._progress import progress_bar
from ..finite.arguments import check_whole, checked_runs, checked_seed, refuse_idle_seed
from ..finite.follow_plan import Follower
from ..finite.simulation import simulating, simulator_for
from ..fluid.delay_table import attempt, delay_columns, why_missing
from ..fluid.evaluation import RulePlan, evaluate, outcome
from ..fluid.optimum import DEFAULT_GAP, checked_gap, solve
from ..model.outcome import Outcome
from ..model.policy import Policy, Rule
from ..model.system import RentalSystem, check_system
from .follow_prices import FollowPrices
from .quick_delays import sample, standard_errors
from .side_by_side import raise_if_all_past_limits


def delay_curve(
    system: RentalSystem,
    copies: Iterable[float],
    policy: Policy | Rule | None = None,
    gap: float = DEFAULT_GAP,
    *,
    runs: int | None = None,
    seed: int | None = None,
) -> pd.DataFrame:
    """Total and mean delay at each opening stock.

    Parameters
    ----------
    system
        The customers and any shipments. Its own opening stock is not used.
    copies
        The opening stocks to try.
    policy
        By default the optimal plan, or with `runs`, `FollowPrices`. A policy that follows a plan
        gets a new plan for each stock.
    gap
        As in `solve`.
    runs
        If given, each stock is simulated so many times with whole customers.
    seed
        As in `simulate`. Every stock gets the same one.

    Returns
    -------
    DataFrame
        A row for each stock, with the columns of `compare` apart from the percentage.
    """
    check_system(system)
    gap = checked_gap(gap)
    systems = [system.with_copies(stock) for stock in finite_numbers("copies", copies)]
    results = []
    if runs is None:
        refuse_idle_seed(seed)
        with progress_bar(len(systems), "trying stocks") as bar:
            for each in systems:
                results.append(attempt(in_the_fluid, each, policy, gap))
                bar.update()
    else:
        runs, seed = checked_runs(runs), checked_seed(seed)
        for each in systems:
            check_whole(each)
        if policy is not None:
            simulator_for(system, policy)
        with simulating(len(systems)) as bar:
            for each in systems:
                results.append(attempt(simulated, each, policy, gap, runs, seed, bar))
    raise_if_all_past_limits(results)

    columns = delay_columns(system, results)
    if runs is not None:
        columns |= standard_errors(results)
    columns["note"] = [why_missing(system, each) for each in results]
    return pd.DataFrame(columns, pd.Index([each.copies for each in systems], name="copies"))


def in_the_fluid(system: RentalSystem, policy: Policy | Rule | None, gap: float) -> Outcome:
    return outcome(system, _remade_for(system, policy, gap), gap)


def simulated(
    system: RentalSystem,
    policy: Policy | Rule | None,
    gap: float,
    runs: int,
    seed: int,
    bar: tqdm,
    give_up_above: float = math.inf,
) -> Outcome:
    rule = _remade_for(system, policy, gap) or FollowPrices(solve(system, gap))
    return sample(system, rule, runs, seed, bar, give_up_above)


def _remade_for(
    system: RentalSystem, policy: Policy | Rule | None, gap: float
) -> Policy | Rule | None:
    """A plan's quotas and prices suit only the stock that it was made for."""
    if not isinstance(policy, Follower) or not system.population:
        return policy
    plan = policy.plan
    at_the_plans_size = system.scaled(plan.system.population / system.population or 1.0)
    model = RentalSystem(plan.system.classes, at_the_plans_size.copies, at_the_plans_size.shipments)
    if isinstance(plan, RulePlan):
        return policy._with_plan(evaluate(model, plan.policy, gap))
    return policy._with_plan(solve(model, gap))
