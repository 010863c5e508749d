"""The finite system of Section 2, with whole customers and random durations."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from tqdm import tqdm

from .._checks import Floats, LimitError, whole_number
from .._progress import progress_bar
from ..model.guards import StallGuard, ask
from ..model.rules import (
    Counts,
    KeepList,
    Policy,
    Rule,
    State,
    label,
    rule_for,
)
from ..model.system import RentalSystem, whole_counts
from . import leaping, lists
from .draws import AgedRentals, Rentals
from .replanning import Replan, Replanner
from .results import Sample, Simulation
from .shop import MAX_PERIODS, Shop, shops
from .waits import Record, replayed_waits

MAX_POPULATION = 500_000_000
"""The most customers in a simulation; NumPy's hypergeometric draws stop at a billion."""

MAX_RUNS = 10_000_000
"""The most runs in one call."""


def simulate(
    system: RentalSystem, policy: Policy | Rule, runs: int = 1000, seed: int | None = None
) -> Simulation:
    """Run the finite system `runs` times under a built-in policy or a function of the `State`.

    Counts are drawn rather than customers, so the cost hardly depends on the population, except
    with a `KeepList`. The same `seed` gives the same result.

    >>> from rentalbook import FCFS, CustomerClass, Duration
    >>> members = CustomerClass("members", 3, Duration.deterministic(1))
    >>> simulate(RentalSystem([members], copies=1), FCFS(), runs=5, seed=0).total_delay
    3.0
    """
    runs, seed = checked_runs(runs), checked_seed(seed)
    check_policy(system, policy)
    _refuse_past_limits(system, policy, runs)
    with progress_bar(1, "simulating") as bar:
        if isinstance(policy, KeepList):
            return _with_a_list(system, policy, runs, seed, bar)
        return _in_counts(system, policy, runs, seed, bar)


def sample(
    system: RentalSystem,
    policy: Policy | Rule,
    runs: int,
    seed: int,
    bar: tqdm,
    give_up_above: float = math.inf,
) -> Sample:
    """The delays of `simulate` and nothing else, skipping whatever cannot change them.

    It moves `bar` on by one. Once the mean delay is sure to exceed `give_up_above`, it stops, and
    returns the delay so far.
    """
    _refuse_past_limits(system, policy, runs)
    rng, done = np.random.default_rng(seed), bar.n + 1
    ceiling = give_up_above * (1 + 1e-9) * runs * (system.population or 1)
    found: Iterator[Floats]
    if isinstance(policy, KeepList):
        found = (h.delays(len(system.classes)) for h in lists.keep_list(system, policy, runs, rng))
    elif isinstance(policy, leaping.Settling) and leaping.pays(system):
        found = leaping.delays(system, policy, runs, rng, ceiling)
    else:
        found = _settled_delays(system, policy, runs, rng, bar, ceiling)
    delays, first, start = np.zeros((len(system.classes), runs)), 0, bar.n
    for batch in found:
        delays[:, first : first + batch.shape[1]] = batch
        first += batch.shape[1]
        bar.update(start + first / runs - bar.n)
        if delays.sum() > ceiling:
            break
    bar.update(done - bar.n)
    return Sample(system, label(policy), delays)


def _in_counts(
    system: RentalSystem, policy: Policy | Rule, runs: int, seed: int, bar: tqdm
) -> Simulation:
    rng = np.random.default_rng(seed)
    repeatable = isinstance(policy, Policy) and not isinstance(policy, Replan)
    decisions = policy if isinstance(policy, Policy) and repeatable else Record()
    delays, peaks = [], []
    paths: Floats = np.zeros((3, len(system.classes), 0))
    for shop, rule in _shops_and_rules(system, policy, runs, rng):
        peak, totals = np.zeros(shop.runs), []
        for period in shop.periods(_recording(rule, decisions, rng)):
            in_use = {name: loans.total for name, loans in shop.title.items()}
            np.maximum(peak, sum(in_use.values()), out=peak)
            flows = period.loans, period.denied, in_use
            totals.append([[flow[name].sum() for name in system.names] for flow in flows])
            bar.update(sum(totals[-1][0]) / (runs * system.population or 1))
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
    for batch in lists.keep_list(system, policy, runs, np.random.default_rng(seed)):
        delays.append(batch.delays(classes))
        peaks.append(batch.peaks())
        paths = _added(paths, batch.paths(classes))
        waits = _added(waits, batch.tally(classes, batch.started - batch.asked))
        bar.update(len(batch.asked) / runs)
    return Simulation(
        system, label(policy), np.hstack(delays), paths / runs, np.hstack(peaks), waits
    )


def _settled_delays(
    system: RentalSystem,
    policy: Policy | Rule,
    runs: int,
    rng: np.random.Generator,
    bar: tqdm,
    ceiling: float,
) -> Iterator[Floats]:
    for shop, rule in _shops_and_rules(system, policy, runs, rng):
        final = None
        for period in shop.periods(rule):
            bar.update(
                sum(loans.sum() for loans in period.loans.values())
                / (runs * system.population or 1)
            )
            # A reader's own rule may go on denying, however full the shelf.
            if isinstance(policy, Policy):
                final = shop.final_delays(period.number)
            if final is not None or shop.delays.sum() > ceiling:
                break
        yield shop.delays if final is None else final


def _shops_and_rules(
    system: RentalSystem, policy: Policy | Rule, runs: int, rng: np.random.Generator
) -> Iterator[tuple[Shop, Rule]]:
    if isinstance(policy, Replan):
        replanner = Replanner(system)
        for shop in shops(system, runs, rng, AgedRentals):
            yield shop, replanner.rule_in(shop)
        return
    rule = rule_for(system, policy)
    for shop in shops(system, runs, rng, Rentals):
        yield (
            shop,
            rule if isinstance(policy, Policy) else partial(ask, rule, guard=StallGuard(system)),
        )


def _recording(rule: Rule, record: Policy | Record, rng: np.random.Generator) -> Rule:
    if not isinstance(record, Record):
        return rule

    def recorded(state: State) -> Counts:
        loans = rule(state)
        record.add(state, loans, rng)
        return loans

    return recorded


def _added(total: Floats, more: Floats) -> Floats:
    """The sum of two arrays that may cover different numbers of periods."""
    shorter, longer = sorted((total, more), key=lambda array: array.shape[-1])
    longer[..., : shorter.shape[-1]] += shorter
    return longer


def checked_runs(runs: int) -> int:
    runs = whole_number("runs", runs)
    _within("runs", runs, MAX_RUNS)
    return runs


def checked_seed(seed: int | None) -> int:
    """The seed, or a fresh one, so that the same draws can be made again."""
    if seed is None:
        return int(np.random.default_rng().integers(2**63))
    if not (isinstance(seed, int | np.integer) and seed >= 0):
        raise ValueError(f"seed must be a whole number, 0 or more, or None, not {seed!r}")
    return seed


def check_policy(system: RentalSystem, policy: Policy | Rule) -> None:
    """Refuse, before any work, a system or a policy that cannot be simulated."""
    whole_counts(system)
    _within("the population", system.population, MAX_POPULATION)
    if isinstance(policy, KeepList):
        policy.lists(system)
    elif not isinstance(policy, Replan):
        rule_for(system, policy)


def _refuse_past_limits(system: RentalSystem, policy: Policy | Rule, runs: int) -> None:
    _within("copies", system.total_copies, 1000 * MAX_POPULATION)
    if not system.could_serve_everyone_by(MAX_PERIODS):
        raise LimitError(
            "the number of periods that this stock needs to serve everyone is past the "
            f"simulation's limit of {MAX_PERIODS:,}; add copies or count in longer periods"
        )
    if isinstance(policy, KeepList):
        _within("the population with a waiting list", system.population, lists.MAX_LISTED)
        in_all = runs * system.population
        _within("customers times runs with a waiting list", in_all, lists.MAX_LISTED_IN_ALL_RUNS)
    if isinstance(policy, Replan):
        Replanner(system).refuse_past_limit(runs)


def _within(what: str, value: float, limit: int) -> None:
    if value > limit:
        raise LimitError(f"{what} is {value:,.0f}, past the simulation's limit of {limit:,}")
