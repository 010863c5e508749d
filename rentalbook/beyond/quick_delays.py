"""Simulated delays alone, for comparisons and searches: whatever cannot change them is skipped."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
from tqdm import tqdm

from .._checks import Floats
from ..finite.arguments import check_stock
from ..finite.draws import TimedRentals
from ..finite.results import Sample
from ..finite.shop import Shop
from ..finite.simulation import InCounts, Simulator, simulator_for
from ..fluid.delay_table import Attempt
from ..model.policy import Policy, Rule, label
from ..model.system import RentalSystem
from . import leaping


def sample(
    system: RentalSystem,
    policy: Policy | Rule,
    runs: int,
    seed: int,
    bar: tqdm,
    give_up_above: float = math.inf,
) -> Sample:
    """The delays of `simulate`. It moves `bar` on by one.

    Once the mean delay is sure to exceed `give_up_above`, it returns the delay so far.
    """
    check_stock(system)
    simulator = simulator_for(system, policy)
    simulator.refuse_past_limits(runs)
    ceiling = give_up_above * (1 + 1e-9) * runs * (system.population or 1)
    bar_at_the_end = bar.n + 1

    delays = np.zeros((len(system.classes), runs))
    done, total = 0, 0.0
    for batch in _batches(simulator, runs, seed, bar, ceiling):
        delays[:, done : done + batch.shape[1]] = batch
        done += batch.shape[1]
        total += batch.sum()
        if total > ceiling:
            break
    bar.update(bar_at_the_end - bar.n)
    return Sample(system, label(policy), delays)


def standard_errors(results: Sequence[Attempt]) -> dict[str, list]:
    """The column that a table of simulated delays gains."""
    errors = [each.cost_per_run.sem() if isinstance(each, Sample) else np.nan for each in results]
    return {"standard_error": errors}


def _batches(
    simulator: Simulator, runs: int, seed: int, bar: tqdm, ceiling: float
) -> Iterator[Floats]:
    """Delays by class and run, in the quickest way that the simulator allows."""
    rng = np.random.default_rng(seed)
    if hasattr(simulator, "delays"):
        return simulator.delays(runs, rng, bar)
    if not isinstance(simulator, InCounts):
        return iter([simulator.simulate(runs, seed, bar)._delays])
    system = simulator.system
    if simulator.shortcut and leaping.pays(system):
        return leaping.delays(system, simulator.rule, simulator.shortcut, runs, rng, bar, ceiling)
    return _until_settled(simulator, runs, rng, bar, ceiling)


def _until_settled(
    simulator: InCounts, runs: int, rng: np.random.Generator, bar: tqdm, ceiling: float
) -> Iterator[Floats]:
    customers_in_all_runs = runs * simulator.system.population or 1
    for shop, rule in simulator.batches(runs, rng, bar):
        final: Floats | None = None
        for period in shop.periods(rule):
            bar.update(period.total_loans / customers_in_all_runs)
            if shop.all_served:
                final = shop.delays
            elif simulator.denies_nobody_if_covered:
                final = _final_delays(shop, period.number)
            if final is not None or shop.delays.sum() > ceiling:
                break
        yield shop.delays if final is None else final


def _final_delays(shop: Shop, period: int) -> Floats | None:
    """The delays at the end, if the shelf covers all the unserved and they are known already.

    What remains is the rest of each substitute, which has been drawn unless it is geometric.
    """
    wanted = sum(shop.unserved[name] + shop.title[name].total for name in shop.title)
    if np.any(wanted > shop.stock):
        return None
    delays = shop.delays.copy()
    for delay, substitutes in zip(delays, shop.substitutes.values(), strict=True):
        substitutes = getattr(substitutes, "undated", substitutes)
        if isinstance(substitutes, TimedRentals):
            delay += substitutes.periods_left(period)
        elif substitutes.total.any():
            return None
    return delays
