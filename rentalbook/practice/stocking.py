"""How many copies to buy."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
from tqdm import tqdm

from .._checks import finite_number, finite_numbers
from ..finite.following import FollowPlan, FollowPrices
from ..finite.limits import check_policy, check_whole, checked_runs, checked_seed, refuse_idle_seed
from ..finite.sampling import sample
from ..finite.simulation import simulating
from ..fluid.comparison import attempt, delay_columns, raise_if_all_past_limits
from ..fluid.evaluation import RulePlan, StockError, evaluate, outcome
from ..fluid.flows import opening_stock_for
from ..fluid.optimum import DEFAULT_GAP, checked_gap, solve
from ..model.outcome import Outcome
from ..model.rules import FullPriority, KeepList, Policy, Rule
from ..model.system import RentalSystem, check_system

_PRECISION = 1e-8
"""The relative precision of a stock found by search."""


def copies_for_no_delay(system: RentalSystem) -> float:
    """The least stock at which nobody is denied: the peak use when all requests are accepted.

    With shipments, it is the least opening stock.

    >>> from rentalbook import CustomerClass, Duration
    >>> everyone = CustomerClass("everyone", 64, Duration.geometric(0.25))
    >>> copies_for_no_delay(RentalSystem([everyone], copies=1))
    27.0
    """
    check_system(system)
    return opening_stock_for(system, system.names)


def delay_curve(
    system: RentalSystem,
    copies: Iterable[float],
    policy: Policy | Rule | None = None,
    gap: float = DEFAULT_GAP,
    *,
    runs: int | None = None,
    seed: int | None = None,
) -> pd.DataFrame:
    """Total and mean delay at each opening stock in `copies`, under `policy` or the optimal plan.

    With delay costs there is a `total_cost` too. A row that has no numbers has a `note`, as in
    `compare`. A policy that follows a plan gets a new plan for each stock, here and in
    `copies_needed`.

    With `runs`, each stock is simulated with whole customers, and there is a `standard_error`,
    as in `compare`. The default policy is then `FollowPrices`.
    """
    check_system(system)
    gap = checked_gap(gap)
    systems = [system.with_copies(stock) for stock in finite_numbers("copies", copies)]
    if runs is None:
        refuse_idle_seed(seed)
        attempts = [attempt(_in_the_fluid, each, policy, gap) for each in systems]
    else:
        runs, seed = checked_runs(runs), checked_seed(seed)
        for each in systems:
            check_whole(each)
        if policy is not None:
            check_policy(system, policy)
        with simulating(len(systems)) as bar:
            attempts = [attempt(_simulated, each, policy, gap, runs, seed, bar) for each in systems]
    raise_if_all_past_limits(attempts)
    stocks = pd.Index([each.copies for each in systems], name="copies")
    return pd.DataFrame(delay_columns(system, attempts, sampled=runs is not None), index=stocks)


def copies_needed(
    system: RentalSystem,
    mean_delay: float,
    policy: Policy | Rule | None = None,
    *,
    runs: int | None = None,
    seed: int | None = None,
    gap: float = DEFAULT_GAP,
) -> float:
    """The least opening stock at which `policy`, or the optimal plan, keeps within `mean_delay`.

    By default the answer is the fluid's. It is fractional, and too low for a few dozen customers,
    since it leaves out luck. With `runs`, it is a whole number: the least at which that many
    simulated runs average within the target. The default policy is then `FollowPrices`.

    The target is in periods, even with delay costs. The search takes it that more copies mean
    less delay. That can fail for a policy, and for a plan that minimises cost, so with delay costs
    the fluid search also tries 64 smaller stocks. `delay_curve` shows whether any other would do.

    >>> from rentalbook import FCFS, CustomerClass, Duration
    >>> everyone = CustomerClass("everyone", 90, Duration.deterministic(1))
    >>> system = RentalSystem([everyone], copies=1)
    >>> round(copies_needed(system, mean_delay=1.0), 4)
    30.0
    >>> copies_needed(system, 1.2, FCFS(), runs=10, seed=0)
    27
    """
    check_system(system)
    target, gap = finite_number("mean_delay", mean_delay), checked_gap(gap)
    if target < 0:
        raise ValueError(f"mean_delay must be zero or more, not {mean_delay}")
    if runs is not None:
        return _whole_copies(system, target, policy, checked_runs(runs), checked_seed(seed), gap)
    refuse_idle_seed(seed)
    if not system.population:
        return 0.0

    @cache
    def excess(stock: float) -> float:
        return _in_the_fluid(system.with_copies(stock), policy, gap).mean_delay - target

    rule = getattr(policy.plan, "policy", None) if isinstance(policy, FollowPlan) else policy
    least = opening_stock_for(system, rule.names) if isinstance(rule, FullPriority) else 0.0
    found = _least_stock(system, excess, least, target)
    if system.has_costs and found > least and not isinstance(policy, KeepList):
        # Without a list, nothing does with fewer copies than the plan that minimises delay.
        plain = replace(system, classes=[replace(each, delay_cost=1) for each in system.classes])
        too_few = max(least, copies_needed(plain, target, gap=gap))
        for stock in np.linspace(too_few, found, 65)[:-1].tolist():
            if stock < found and excess(stock) <= 1e-12:
                return _crossing(excess, too_few, stock) if too_few < stock else stock
            too_few = stock
    return found


def _least_stock(
    system: RentalSystem, excess: Callable[[float], float], least: float, target: float
) -> float:
    """Work down from ample stock until the delay is over the target, then close in."""
    enough = ample = copies_for_no_delay(system)
    # A policy that holds copies back can still deny requests at the no-delay stock.
    while (over := excess(enough)) > 1e-12:
        if enough > 1000 * system.population:
            raise _no_stock_will_do(target, enough, over + target)
        enough = 2 * enough or system.population
    if over >= 0 and enough == ample:
        return enough
    too_few = enough
    while too_few > least:
        enough, too_few = too_few, max(0.6 * too_few, least)
        if any(system.shipments.values()) and too_few < 1e-3 * ample:
            too_few = least
        if excess(too_few) > 1e-12:
            return _crossing(excess, too_few, enough)
    return least


def _crossing(excess: Callable[[float], float], too_few: float, enough: float) -> float:
    # Importing SciPy's optimisers would double the time that `import rentalbook` takes.
    from scipy.optimize import brentq

    step = _PRECISION * (too_few or enough)
    # A flat stretch at the target must count as enough, or the search stops on it.
    found = brentq(lambda stock: excess(stock) - 1e-12, too_few, enough, xtol=step / 4)
    return min(float(found) + max(step, _PRECISION * found), enough)


def _whole_copies(
    system: RentalSystem,
    target: float,
    policy: Policy | Rule | None,
    runs: int,
    seed: int,
    gap: float,
) -> int:
    """Bisect downwards from one copy for each customer, with one seed for every stock."""
    check_whole(system.with_copies(1))
    if policy is not None:
        check_policy(system, policy)
    population = round(system.population)
    if not population:
        return 0

    with simulating(population.bit_length() + 1) as bar:

        def delay(stock: int, give_up_above: float = math.inf) -> float:
            stocked = system.with_copies(stock)
            try:
                return _simulated(stocked, policy, gap, runs, seed, bar, give_up_above).mean_delay
            except StockError:
                return np.inf

        enough, too_few = population, -1 if any(system.shipments.values()) else 0
        while (found := delay(enough)) > target:
            if enough > 100 * population:
                raise _no_stock_will_do(target, enough, found)
            enough, too_few = 2 * enough, enough
            bar.total += 2
        while enough - too_few > 1:
            middle = (enough + too_few) // 2
            will_do = delay(middle, give_up_above=target) <= target
            enough, too_few = (middle, too_few) if will_do else (enough, middle)
    return enough


def _in_the_fluid(system: RentalSystem, policy: Policy | Rule | None, gap: float) -> Outcome:
    return outcome(system, _remade_for(system, policy, gap), gap)


def _simulated(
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


def _no_stock_will_do(target: float, copies: float, delay: float) -> ValueError:
    return ValueError(
        f"no stock brings this policy within mean_delay={target:g}: even with "
        f"{copies:.6g} copies its mean delay is {delay:.6g}"
    )


def _remade_for(
    system: RentalSystem, policy: Policy | Rule | None, gap: float
) -> Policy | Rule | None:
    """A plan's quotas and prices suit only the stock that it was made for."""
    if not isinstance(policy, FollowPlan | FollowPrices) or not system.population:
        return policy
    plan = policy.plan
    scaled = system.scaled(plan.system.population / system.population or 1.0)
    model = RentalSystem(plan.system.classes, scaled.copies, scaled.shipments)
    if isinstance(plan, RulePlan):
        return FollowPlan(evaluate(model, plan.policy, gap))
    return type(policy)(solve(model, gap))
