"""The finite system of Section 2, with whole customers and random durations."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

import numpy as np
from tqdm import tqdm

from .._checks import Floats
from .._progress import progress_bar
from ..model.guards import StallGuard, ask
from ..model.rules import KeepList, Policy, Rule, label, rule_for
from ..model.system import RentalSystem
from .draws import AgedRentals
from .limits import check_whole, checked_runs, checked_seed, refuse_past_limits
from .lists import keep_list
from .replanning import Replan, Replanner
from .results import Simulation
from .shop import Shop, shops
from .waits import Record, replayed_waits


def simulate(
    system: RentalSystem, policy: Policy | Rule, runs: int = 1000, seed: int | None = None
) -> Simulation:
    """Run the finite system `runs` times under a built-in policy or a function of the `State`.

    Counts are drawn rather than customers, so the cost hardly depends on the population, except
    with a `KeepList`. The same `seed` gives the same result.

    >>> from rentalbook import FCFS, CustomerClass, Duration
    >>> everyone = CustomerClass("everyone", 3, Duration.deterministic(1))
    >>> simulate(RentalSystem([everyone], copies=1), FCFS(), runs=5, seed=0).total_delay
    3.0
    """
    runs, seed = checked_runs(runs), checked_seed(seed)
    check_whole(system)
    refuse_past_limits(system, policy, runs)
    with simulating(1) as bar:
        if isinstance(policy, KeepList):
            return _with_a_list(system, policy, runs, seed, bar)
        return _in_counts(system, policy, runs, seed, bar)


def simulating(jobs: int) -> tqdm:
    """A bar for work done in fractions of a job, with room for their rounding errors."""
    return progress_bar(jobs + 1e-6, "simulating")


def shops_and_rules(
    system: RentalSystem, policy: Policy | Rule, runs: int, rng: np.random.Generator
) -> Iterator[tuple[Shop, Rule]]:
    """Each batch of runs, with the function that applies `policy` to it."""
    if isinstance(policy, Replan):
        replanner = Replanner(system)
        return ((shop, replanner.rule_in(shop)) for shop in shops(system, runs, rng, AgedRentals))
    rule, batches = rule_for(system, policy), shops(system, runs, rng)
    if isinstance(policy, Policy):
        return ((shop, rule) for shop in batches)
    return ((shop, partial(ask, rule, guard=StallGuard(system))) for shop in batches)


def _in_counts(
    system: RentalSystem, policy: Policy | Rule, runs: int, seed: int, bar: tqdm
) -> Simulation:
    rng = np.random.default_rng(seed)
    decisions = Record() if isinstance(policy, Replan) or not isinstance(policy, Policy) else policy
    delays, peaks = [], []
    paths: Floats = np.zeros((3, len(system.classes), 0))
    for shop, rule in shops_and_rules(system, policy, runs, rng):
        peak, totals = np.zeros(shop.runs), []
        played = decisions.watching(rule, rng) if isinstance(decisions, Record) else rule
        for period in shop.periods(played):
            in_use = {name: loans.total for name, loans in shop.title.items()}
            np.maximum(peak, sum(in_use.values()), out=peak)
            flows = period.loans, period.denied, in_use
            totals.append([[flow[name].sum() for name in system.names] for flow in flows])
            bar.update(period.total_loans / (runs * system.population or 1))
        delays.append(shop.delays)
        peaks.append(peak)
        paths = _added(paths, np.moveaxis(np.array(totals, dtype=float), 0, -1))
    waits = partial(replayed_waits, system, decisions, runs, seed, int(paths[1].sum()))
    return Simulation(
        system, label(policy), np.hstack(delays), paths / runs, np.hstack(peaks), waits
    )


def _with_a_list(
    system: RentalSystem, policy: KeepList, runs: int, seed: int, bar: tqdm
) -> Simulation:
    classes, delays, peaks = len(system.classes), [], []
    paths: Floats = np.zeros((3, classes, 0))
    waits: Floats = np.zeros((classes, 0))
    for batch in keep_list(system, policy, runs, np.random.default_rng(seed)):
        delays.append(batch.delays(classes))
        peaks.append(batch.peaks())
        paths = _added(paths, batch.paths(classes))
        waits = _added(waits, batch.tally(classes, batch.started - batch.asked))
        bar.update(len(batch.asked) / runs)
    return Simulation(
        system, label(policy), np.hstack(delays), paths / runs, np.hstack(peaks), waits
    )


def _added(total: Floats, more: Floats) -> Floats:
    """The sum of two arrays that may cover different numbers of periods."""
    shorter, longer = sorted((total, more), key=lambda array: array.shape[-1])
    longer[..., : shorter.shape[-1]] += shorter
    return longer
