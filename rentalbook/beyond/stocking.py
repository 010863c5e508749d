"""How many copies to buy."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cache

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
from .searches import FluidSearch, WholeSearch
from .stock_curve import in_the_fluid, simulated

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


def _fluid_copies(
    system: RentalSystem, target: float, policy: Policy | Rule | None, gap: float
) -> float:
    if not system.population:
        return 0.0
    planner = getattr(policy.plan, "policy", None) if isinstance(policy, Follower) else policy
    least = opening_stock_for(system, planner.names) if isinstance(planner, FullPriority) else 0.0

    with progress_bar(_USUAL_TRIALS, "trying stocks") as bar:

        @cache
        def delay(stock: float) -> float:
            bar.total = max(bar.total, bar.n + 2)
            bar.update()
            return in_the_fluid(system.with_copies(stock), policy, gap).mean_delay

        search = FluidSearch(delay, target)
        found = search.least(system, least)
        if found > least and _may_dip(system, policy):
            fewest = _fewest_without_a_list(system, target, gap)
            found = search.least_in_a_dip(max(least, fewest), found)
    return found


def _whole_copies(
    system: RentalSystem,
    target: float,
    policy: Policy | Rule | None,
    runs: int,
    seed: int,
    gap: float,
) -> int:
    check_whole(system.with_copies(1))
    if policy is not None:
        simulator_for(system, policy)
    population = round(system.population)
    if not population:
        return 0

    with simulating(population.bit_length() + 1) as bar:

        def delay(stock: int, give_up_above: float) -> float:
            bar.total = max(bar.total, bar.n + 1.5)
            stocked = system.with_copies(stock)
            try:
                return simulated(stocked, policy, gap, runs, seed, bar, give_up_above).mean_delay
            except StockError:
                return math.inf

        search = WholeSearch(delay, target)
        too_few = -1 if any(system.shipments.values()) else 0
        found = search.least(too_few, guess=population)
        if _may_dip(system, policy):
            fewest = math.floor(_fewest_without_a_list(system, target, gap))
            found = search.least_in_a_dip(max(fewest - 1, too_few), found)
    return found
