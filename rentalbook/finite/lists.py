"""A waiting list with whole customers. It keeps the order of requests, so counts will not do."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._checks import Floats
from ..model.rules import KeepList
from ..model.system import RentalSystem
from .draws import one_by_one, places, sampler
from .shop import batches, last_allowed_period, unfinished

MAX_LISTED = 2_000_000
"""The most customers in a simulation with a waiting list, and in one batch of runs."""

MAX_LISTED_IN_ALL_RUNS = 500_000_000
"""The most customers times runs with a waiting list."""

_NEVER = 2**30


class Histories(NamedTuple):
    """Each customer's class and the periods of her events, as arrays of run by customer."""

    kind: np.ndarray
    asked: np.ndarray
    called: np.ndarray
    """When a copy left the shelf for her."""
    started: np.ndarray
    ended: np.ndarray

    def delays(self, classes: int) -> Floats:
        delay = self.started - self.asked
        return np.array([delay.sum(1, where=self.kind == k, dtype=float) for k in range(classes)])

    def tally(self, classes: int, periods: np.ndarray, weights: Any = None) -> Floats:
        """The customers of all runs, by class and by their entry in `periods`: 0, 1, 2, ..."""
        width = int(self.ended.max(initial=1)) + 1
        cells = (self.kind.astype(np.intp) * width + periods).ravel()
        return np.bincount(cells, weights, classes * width).reshape(classes, width).astype(float)

    def paths(self, classes: int) -> Floats:
        """Loans begun, customers listed, and copies off the shelf, by class and period."""
        joined = self.tally(classes, self.asked, (self.called > self.asked).ravel())
        out = (self.tally(classes, self.called) - self.tally(classes, self.ended)).cumsum(axis=1)
        return np.array([self.tally(classes, self.started), joined, out])[..., 1:]

    def peaks(self) -> np.ndarray:
        # Returns are even and loans odd, so that within a period the returns come first.
        events = np.sort(np.hstack([2 * self.ended, 2 * self.called + 1]), axis=1)
        return (2 * (events % 2) - 1).cumsum(axis=1, dtype=np.int32).max(axis=1, initial=0)


def keep_list(
    system: RentalSystem, policy: KeepList, runs: int, rng: np.random.Generator
) -> Iterator[Histories]:
    """Batches of runs under the rules of `waiting_list`."""
    for size in batches(runs, MAX_LISTED // max(round(system.population), 1)):
        lists = [_in_order_of_asking(system, names, size, rng) for names in policy.lists(system)]
        kind, asked, duration = map(np.hstack, zip(*lists, strict=True))
        lengths = [each[0].shape[1] for each in lists]
        called = _calls(system, lengths, asked, duration, policy.pickup)
        started = np.where(called > asked, called + policy.pickup, called)
        yield Histories(kind, asked, called, started, started + duration)


def _in_order_of_asking(
    system: RentalSystem, names: Sequence[str], runs: int, rng: np.random.Generator
) -> list[np.ndarray]:
    """The class, first request and duration of one list's customers; ties are settled by lot."""
    classes = [(system[name], (runs, round(system[name].size))) for name in names]
    kind = np.hstack([np.full(shape, system.names.index(c.name), np.int32) for c, shape in classes])
    asked = np.hstack([sampler(c.arrival, rng)(shape) for c, shape in classes])
    duration = np.hstack([sampler(c.duration, rng)(shape) for c, shape in classes])
    order = np.argsort(asked + 0.5 * rng.random(asked.shape), axis=1)
    order += asked.shape[1] * np.arange(runs)[:, None]
    return [each.take(order) for each in (kind, asked, duration)]


def _calls(
    system: RentalSystem, lengths: list[int], asked: np.ndarray, duration: np.ndarray, pickup: int
) -> np.ndarray:
    """When each customer is given a copy. A row holds the lists, of these `lengths`, end to end.

    Each run has its own clock, which leaps to the next period with a copy free and someone in line.
    """
    shape, runs, last = asked.shape, len(asked), last_allowed_period(system)
    asked, duration = np.append(asked, np.int32(_NEVER)), duration.ravel()
    called = asked[:-1].copy()
    # Lists and runs are laid on one rising scale, so that one search serves all the runs.
    ends = np.tile(lengths, runs).cumsum().reshape(runs, -1).T
    heads = ends - np.array(lengths)[:, None]
    scale = _NEVER * np.arange(ends.size, dtype=np.int64).reshape(runs, -1).T
    keys = np.repeat(scale.T.ravel(), np.tile(lengths, runs)) + asked[:-1]
    free = free_from(system, runs)
    while (heads < ends).any():
        first_in_line = np.where(heads < ends, asked[heads], _NEVER).min(axis=0)
        now = np.maximum(free[:, 0], first_in_line).clip(max=last)
        if np.any((now == last) & (first_in_line < _NEVER)):
            raise unfinished()
        on_hand, lent = (free <= now[:, None]).sum(axis=1), np.zeros(runs, dtype=np.int64)
        for head, origin in zip(heads, scale, strict=True):
            in_line = np.searchsorted(keys, origin + now, side="right") - head
            count = np.minimum(in_line, on_hand - lent)
            run, place = one_by_one(count), places(count)
            who, when = head[run] + place, now[run]
            called[who] = when
            free[run, lent[run] + place] = when + pickup * (when > asked[who]) + duration[who]
            head += count
            lent += count
        free.sort(axis=1)
        # Once the shelf covers all the unserved, each gets a copy as she asks.
        heads = np.where((ends - heads).sum(axis=0) <= on_hand - lent, ends, heads)
    return called.reshape(shape)


def free_from(system: RentalSystem, runs: int) -> np.ndarray:
    """The period from which each copy is free, soonest first, up to one for each customer."""
    population = round(system.population)
    arrivals = [0, *(min(period, _NEVER) for period in system.shipments)]
    owned = np.cumsum([system.copies, *system.shipments.values()]).round().clip(max=population)
    counts = np.diff(owned, prepend=0).astype(np.intp)
    return np.tile(np.repeat(arrivals, counts).astype(np.int32), (runs, 1))
