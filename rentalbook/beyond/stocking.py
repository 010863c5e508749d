"""How many copies to buy."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from .._checks import finite_number
from .._progress import progress_bar
from ..finite.arguments import check_whole, checked_runs, checked_seed, refuse_idle_seed
from ..finite.follow_plan import Follower
from ..finite.simulation import simulating, simulator_for
from ..fluid.flows import opening_stock_for
from ..fluid.full_priority import FullPriority, StockError
from ..fluid.optimum import DEFAULT_GAP, checked_gap
from ..model.policy import Policy, Rule
from ..model.system import RentalSystem, check_system
from .lists.keep_list import KeepList
from .stock_curve import in_the_fluid, simulated

_PRECISION = 1e-8
"""The relative precision of a stock found by search."""

_ROUNDING = 1e-12
"""A mean delay that is over the target by no more than this is within it."""

_DIP_TRIALS = 64
"""How many smaller stocks are tried, where the delay may dip and rise again."""

_USUAL_TRIALS = 12
"""About how many stocks the fluid's search tries."""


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


def copies_needed(
    system: RentalSystem,
    mean_delay: float,
    policy: Policy | Rule | None = None,
    *,
    runs: int | None = None,
    seed: int | None = None,
    gap: float = DEFAULT_GAP,
) -> float:
    """The least opening stock that keeps the mean delay within a target.

    The search takes it that more copies mean less delay. That can fail for a policy, and for a
    plan that minimises cost, so with delay costs it also tries up to 64 smaller stocks.
    `delay_curve` shows whether any other would do.

    Parameters
    ----------
    system
        The customers and any shipments. Its own opening stock is not used.
    mean_delay
        The target, in periods, even with delay costs.
    policy
        As in `delay_curve`.
    runs
        If given, the answer is a whole number: the least at which so many simulated runs average
        within the target. Otherwise it is the fluid's, which is fractional, and too low for a few
        dozen customers, since it leaves out luck.
    seed
        As in `simulate`. Every stock gets the same one.
    gap
        As in `solve`.

    Examples
    --------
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
    if runs is None:
        refuse_idle_seed(seed)
        return _fluid_copies(system, target, policy, gap)
    return _whole_copies(system, target, policy, checked_runs(runs), checked_seed(seed), gap)


def _may_dip(system: RentalSystem, policy: Policy | Rule | None) -> bool:
    """With costs, another copy may go to saving cost at the price of more delay."""
    return system.has_costs and not isinstance(policy, KeepList)


def _fewest_without_a_list(system: RentalSystem, target: float, gap: float) -> float:
    """Nothing does with fewer copies than the fluid plan that minimises delay, and not cost."""
    classes = [replace(each, delay_cost=1) for each in system.classes]
    return _fluid_copies(replace(system, classes=classes), target, None, gap)


def _no_stock_will_do(target: float, copies: float, delay: float) -> ValueError:
    return ValueError(
        f"no stock brings this policy within mean_delay={target:g}: even with "
        f"{copies:.6g} copies its mean delay is {delay:.6g}"
    )


def _fluid_copies(
    system: RentalSystem, target: float, policy: Policy | Rule | None, gap: float
) -> float:
    if not system.population:
        return 0.0
    planner = getattr(policy.plan, "policy", None) if isinstance(policy, Follower) else policy
    least = opening_stock_for(system, planner.names) if isinstance(planner, FullPriority) else 0.0

    with progress_bar(_USUAL_TRIALS, "trying stocks") as bar:

        @cache
        def excess(stock: float) -> float:
            delay = in_the_fluid(system.with_copies(stock), policy, gap).mean_delay
            bar.total = max(bar.total, bar.n + 2)
            bar.update()
            return delay - target

        found = _least_stock(system, excess, least, target)
        if found <= least or not _may_dip(system, policy):
            return found
        too_few = max(least, _fewest_without_a_list(system, target, gap))
        for stock in np.linspace(too_few, found, _DIP_TRIALS, endpoint=False).tolist():
            if stock < found and excess(stock) <= _ROUNDING:
                return _crossing(excess, too_few, stock) if too_few < stock else stock
            too_few = stock
    return found


def _least_stock(
    system: RentalSystem, excess: Callable[[float], float], least: float, target: float
) -> float:
    """Work down from ample stock until the delay is over the target, then close in."""
    enough = ample = copies_for_no_delay(system)
    # A policy that holds copies back can still deny requests at the no-delay stock.
    while excess(enough) > _ROUNDING:
        if enough > 1000 * system.population:
            raise _no_stock_will_do(target, enough, excess(enough) + target)
        enough = 2 * enough or system.population
    if excess(enough) >= 0 and enough == ample:
        return enough
    while enough > least:
        fewer = max(0.6 * enough, least)
        if any(system.shipments.values()) and fewer < 1e-3 * ample:
            fewer = least
        if excess(fewer) > _ROUNDING:
            return _crossing(excess, fewer, enough)
        enough = fewer
    return least


def _crossing(excess: Callable[[float], float], too_few: float, enough: float) -> float:
    # Importing SciPy's optimisers would double the time that `import rentalbook` takes.
    from scipy.optimize import brentq

    step = _PRECISION * (too_few or enough)
    # A flat stretch at the target must count as enough, or the search stops on it.
    found = brentq(lambda stock: excess(stock) - _ROUNDING, too_few, enough, xtol=step / 4)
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
        simulator_for(system, policy)
    population = round(system.population)
    if not population:
        return 0

    with simulating(population.bit_length() + 1) as bar:

        def delay(stock: int, give_up_above: float = math.inf) -> float:
            stocked = system.with_copies(stock)
            try:
                return simulated(stocked, policy, gap, runs, seed, bar, give_up_above).mean_delay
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
