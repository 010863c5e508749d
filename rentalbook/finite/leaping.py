"""Delays when some loan lasts for years: each run leaps from one request to the next.

One such loan spreads the first requests over its whole duration, and nearly every period of a run
is then empty.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np

from .._checks import Floats
from ..model.rules import FCFS, GreedyPriority, Rule
from ..model.system import RentalSystem
from .draws import AgedRentals, places, sampler
from .following import FollowPlan, FollowPrices
from .lists import MAX_LISTED, free_from
from .shop import Shop, batches, shops

Settling = FCFS | GreedyPriority | FollowPlan | FollowPrices
"""The policies that end up lending to each request in turn, while there is a copy."""

_LONG_LOAN, _PERIODS_PER_CUSTOMER = 4096, 5
"""Past both of these, leaping is quicker than counting every period."""


def pays(system: RentalSystem) -> bool:
    spans = [d for each in system.classes if each.size for d in (each.duration, each.arrival)]
    longest = max((each.longest for each in spans if each.return_chance is None), default=0)
    return longest > max(_LONG_LOAN, _PERIODS_PER_CUSTOMER * system.population)


def delays(
    system: RentalSystem, policy: Settling, runs: int, rng: np.random.Generator, ceiling: float
) -> Iterator[Floats]:
    """Batches of delays by class and run, each cut short once its sum is past `ceiling`."""
    order = () if isinstance(policy, FCFS) else policy.order(system)
    rule = policy.bind(system)
    for size in batches(runs, MAX_LISTED // round(system.population)):
        opened = shops(system, size, rng, AgedRentals)
        openings = [_opening(shop, rule, policy.settles_after) for shop in opened]
        asks, free, so_far = map(np.vstack, zip(*openings, strict=True))
        yield _leap(system, order, asks, free, so_far.T, rng, ceiling)


def _opening(shop: Shop, rule: Rule, now: int) -> tuple[np.ndarray, np.ndarray, Floats]:
    """Play the periods up to `now`, in which the rule looks at the clock.

    Then give, by run: when each customer next asks, when each copy is free, and each class's
    delay, with the substitutes charged to their ends.
    """
    system = shop.system
    for _ in islice(shop.periods(rule), now):
        pass
    title: Any = shop.title
    substitutes: Any = shop.substitutes
    asks = [np.full((shop.runs, round(each.size)), np.inf) for each in system.classes]
    for name, rows, delay in zip(system.names, asks, shop.delays, strict=True):
        run, due = substitutes[name].later(now)
        np.add.at(delay, run, due - now - 1)
        _fill(rows, [(run, due), shop.unasked[name].later(now)])
    free = free_from(system, shop.runs)
    _fill(free, [each.later(now) for each in title.values()])
    return np.hstack(asks), free, shop.delays.T


def _fill(rows: np.ndarray, events: Sequence[tuple[np.ndarray, np.ndarray]]) -> None:
    """Write each run's periods at the start of its row."""
    run, period = np.hstack(events)
    by_run = np.argsort(run, kind="stable")
    rows[run[by_run], places(np.bincount(run))] = period[by_run]


def _leap(
    system: RentalSystem,
    order: Sequence[str],
    asks: Floats,
    free: np.ndarray,
    delays: Floats,
    rng: np.random.Generator,
    ceiling: float,
) -> Floats:
    """Take each run's next request. A period's go in this `order` of classes, and then by lot."""
    kinds = np.repeat(np.arange(len(delays)), [round(each.size) for each in system.classes])
    ranks = np.array([order.index(name) if order else 0 for name in system.names])
    samplers = [sampler(each.duration, rng) for each in system.classes]

    def moment(period: np.ndarray, kind: np.ndarray) -> Floats:
        return period + (ranks[kind] + rng.random(period.shape)) / (len(ranks) + 1)

    asks, run, unserved = moment(asks, kinds), np.arange(len(asks)), np.isfinite(asks).sum(axis=1)
    while unserved.any() and delays.sum() <= ceiling:
        if not (live := unserved > 0).all():
            asks, free, run, unserved = asks[live], free[live], run[live], unserved[live]
        rows, who, copy = np.arange(run.size), asks.argmin(axis=1), free.argmin(axis=1)
        now, kind = asks[rows, who].astype(np.int64), kinds[who]
        duration = np.array([draw(run.size) for draw in samplers])[kind, rows]
        lent = free[rows, copy] <= now
        free[rows[lent], copy[lent]] = (now + duration)[lent]
        asks[rows, who] = np.where(lent, np.inf, moment(now + duration, kind))
        delays[kind, run] += np.where(lent, 0, duration)
        unserved -= lent
    return delays
