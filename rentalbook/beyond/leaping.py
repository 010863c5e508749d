"""Delays when some loan lasts for years: each run leaps from one request to the next.

One such loan spreads the first requests over its whole duration, and nearly every period of a run
is then empty. This suits a policy that ends up lending to each request in turn while there is a
copy, which is what a `Shortcut` promises.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from tqdm import tqdm

from .._checks import Floats
from ..finite.counting import batches, one_by_one, places
from ..finite.shop import Shop, shops
from ..model.dispatch import Shortcut
from ..model.policy import Rule
from ..model.system import RentalSystem
from .individuals import MAX_INDIVIDUALS, DatedRentals, free_from, sampler

_LONG_LOAN, _PERIODS_PER_CUSTOMER = 4096, 5
"""Past both of these, leaping is quicker than counting every period."""


class _Runs(NamedTuple):
    """Where some runs stand. Each array has a row for each run."""

    next_request: Floats
    """By customer; infinite once she is served."""
    free_from: np.ndarray
    """By copy."""
    delays: Floats
    """By class, with the substitutes that are out charged to their ends."""


def pays(system: RentalSystem) -> bool:
    longest = 0
    for each in system.classes:
        for span in each.duration, each.arrival:
            if each.size and span.return_chance is None:
                longest = max(longest, span.longest)
    return longest > max(_LONG_LOAN, _PERIODS_PER_CUSTOMER * system.population)


def delays(
    system: RentalSystem,
    rule: Rule,
    shortcut: Shortcut,
    runs: int,
    rng: np.random.Generator,
    bar: tqdm,
    ceiling: float,
) -> Iterator[Floats]:
    """Batches of delays by class and run, each cut short once its sum is past `ceiling`."""
    for size in batches(runs, MAX_INDIVIDUALS // round(system.population)):
        opened = []
        for shop in shops(system, size, rng, DatedRentals):
            # While the rule looks at the clock, every period must be played.
            for period in islice(shop.periods(rule), shortcut.after):
                bar.update(period.total_loans / (runs * system.population))
            opened.append(_one_by_one(shop, shortcut.after, rng))
        batch = _Runs(*map(np.vstack, zip(*opened, strict=True)))
        for served in _leaps(system, shortcut.order, batch, rng):
            bar.update(served / (runs * system.population))
            if batch.delays.sum() > ceiling:
                break
        yield batch.delays.T


def _one_by_one(shop: Shop, now: int, rng: np.random.Generator) -> _Runs:
    """Turn a shop's counts, at the end of period `now`, into customers and copies."""
    title: Any = shop.title
    substitutes: Any = shop.substitutes
    next_request = []
    for each, delay in zip(shop.system.classes, shop.delays, strict=True):
        run, due = substitutes[each.name].returns_after(now)
        np.add.at(delay, run, due - now - 1)
        unasked = one_by_one(shop.unasked[each.name].yet_to_ask)
        first_request = sampler(each.arrival, rng, longer_than=now)(unasked.size)
        requests = np.full((shop.runs, round(each.size)), np.inf)
        _write_in_rows(requests, [(run, due), (unasked, first_request)])
        next_request.append(requests)
    free = free_from(shop.system, shop.runs)
    _write_in_rows(free, [loans.returns_after(now) for loans in title.values()])
    return _Runs(np.hstack(next_request), free, shop.delays.T)


def _write_in_rows(rows: np.ndarray, events: Sequence[tuple[np.ndarray, np.ndarray]]) -> None:
    """Write each run's periods at the start of its row."""
    run, period = np.hstack(events)
    by_run = np.argsort(run, kind="stable")
    rows[run[by_run], places(np.bincount(run))] = period[by_run]


class _OpeningHours:
    """Gives each request a time of day, so that the earliest request is the next to be served.

    The day has one hour for each class, in order of priority, and a customer comes at a random
    moment of her class's hour. With no priority, all share the first hour. A time is a fraction
    of a period, so one `argmin` settles the period, the priority and the lots together.
    """

    def __init__(
        self, system: RentalSystem, order: Sequence[str], rng: np.random.Generator
    ) -> None:
        self._hour = np.array([order.index(name) if order else 0 for name in system.names])
        self._hours_in_a_day = len(system.names) + 1
        self._rng = rng

    def moment(self, period: np.ndarray, kind: np.ndarray) -> Floats:
        hours = self._hour[kind] + self._rng.random(period.shape)
        return period + hours / self._hours_in_a_day


def _leaps(
    system: RentalSystem, order: Sequence[str], batch: _Runs, rng: np.random.Generator
) -> Iterator[int]:
    """Answer each run's next request, and yield how many were served. Adds to `batch.delays`."""
    sizes = [round(each.size) for each in system.classes]
    class_of = np.repeat(np.arange(len(sizes)), sizes)
    samplers = [sampler(each.duration, rng) for each in system.classes]
    hours = _OpeningHours(system, order, rng)

    asks_at, free = hours.moment(batch.next_request, class_of), batch.free_from
    unserved = np.isfinite(asks_at).sum(axis=1)
    run = np.arange(len(asks_at))
    while unserved.any():
        if not unserved.all():
            live = unserved > 0
            asks_at, free, run, unserved = asks_at[live], free[live], run[live], unserved[live]
        row = np.arange(run.size)
        customer = asks_at.argmin(axis=1)
        now = asks_at[row, customer].astype(np.int64)
        kind = class_of[customer]
        duration = np.array([draw(run.size) for draw in samplers])[kind, row]
        back_at = now + duration

        copy = free.argmin(axis=1)
        lent = free[row, copy] <= now
        free[row[lent], copy[lent]] = back_at[lent]
        asks_at[row, customer] = np.where(lent, np.inf, hours.moment(back_at, kind))
        batch.delays[run, kind] += np.where(lent, 0, duration)
        unserved -= lent
        yield int(lent.sum())
