"""A waiting list with whole customers. `keep_list` gives the rule.

A list keeps the order of requests, so counts will not do. Each customer's first request and
duration are drawn at the start, and what is left to find is when she gets her copy.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from tqdm import tqdm

from ..._checks import Floats
from ...finite.arguments import check_within
from ...finite.counting import add_by_period, batches, one_by_one, places
from ...finite.results import Simulation
from ...finite.shop import last_allowed_period, unfinished
from ...model.system import RentalSystem
from ..individuals import MAX_INDIVIDUALS, NEVER, free_from, sampler
from .fluid_list import Lists
from .histories import Histories

MAX_LISTED_IN_ALL_RUNS = 500_000_000
"""The most customers times runs with a waiting list."""


@dataclass(frozen=True)
class ListSimulator:
    system: RentalSystem
    name: str
    lists: Lists
    pickup: int

    def refuse_past_limits(self, runs: int) -> None:
        population = self.system.population
        check_within("the population with a waiting list", population, MAX_INDIVIDUALS)
        in_all = runs * population
        check_within("customers times runs with a waiting list", in_all, MAX_LISTED_IN_ALL_RUNS)

    def simulate(self, runs: int, seed: int, bar: tqdm) -> Simulation:
        classes = len(self.system.classes)
        delays, peaks = [], []
        paths: Floats = np.zeros((3, classes, 0))
        waits: Floats = np.zeros((classes, 0))
        for batch in self._batches(runs, np.random.default_rng(seed), bar):
            delays.append(batch.delays())
            peaks.append(batch.peaks())
            paths = add_by_period(paths, batch.paths())
            waits = add_by_period(waits, batch.waits())
        return Simulation(
            self.system, self.name, np.hstack(delays), paths / runs, np.hstack(peaks), waits
        )

    def delays(self, runs: int, rng: np.random.Generator, bar: tqdm) -> Iterator[Floats]:
        """Batches of delays by class and run, without the rest of a `Simulation`."""
        return (batch.delays() for batch in self._batches(runs, rng, bar))

    def _batches(self, runs: int, rng: np.random.Generator, bar: tqdm) -> Iterator[Histories]:
        population = max(round(self.system.population), 1)
        for size in batches(runs, MAX_INDIVIDUALS // population):
            queues = [_Queue(self.system, names, size, rng) for names in self.lists]
            for served in self._serve(queues, size):
                bar.update(served / (runs * population))
            events = (each.events() for each in queues)
            yield Histories(len(self.system.classes), *map(np.hstack, zip(*events, strict=True)))

    def _serve(self, queues: list[_Queue], runs: int) -> Iterator[int]:
        """Hand out the copies, and yield how many customers each step has dealt with.

        Each run has its own clock, which leaps to its next period with a copy and someone in line.
        """
        last = last_allowed_period(self.system)
        free = free_from(self.system, runs)
        unserved = np.full(runs, round(self.system.population))
        while unserved.any():
            first_in_line = np.min([queue.first_in_line() for queue in queues], axis=0)
            now = np.maximum(free[:, 0], first_in_line).clip(max=last)
            if np.any((now == last) & (unserved > 0)):
                raise unfinished()
            on_hand = (free <= now[:, None]).sum(axis=1)
            lent = self._serve_one_period(queues, now, on_hand, free)
            free.sort(axis=1)

            # Once the shelf covers all the unserved, each gets a copy as she asks.
            covered = unserved <= on_hand
            dealt_with = np.where(covered, unserved, lent)
            for queue in queues:
                queue.close(covered)
            unserved = unserved - dealt_with
            yield int(dealt_with.sum())

    def _serve_one_period(
        self, queues: list[_Queue], now: np.ndarray, on_hand: np.ndarray, free: np.ndarray
    ) -> np.ndarray:
        """Lend the first copies of each row of `free`, write in their returns, and count them."""
        listed = [queue.in_line(now - 1) for queue in queues]
        not_set_aside = np.maximum(on_hand - sum(listed), 0)
        lent = np.zeros_like(on_hand)
        for queue, on_the_list in zip(queues, listed, strict=True):
            served = np.minimum(queue.in_line(now), on_hand - lent)
            at_once = np.clip(served - on_the_list, 0, not_set_aside)
            not_set_aside = not_set_aside - at_once

            # In the line, those on the list come first, and then the newcomers served at once.
            run, place = one_by_one(served), places(served)
            among_newcomers = place - on_the_list[run]
            is_at_once = (among_newcomers >= 0) & (among_newcomers < at_once[run])
            start = np.where(is_at_once, now[run], now[run] + self.pickup)
            free[run, lent[run] + place] = queue.lend(served, run, place, now[run], start)
            lent = lent + served
        return lent


class _Queue:
    """One list's customers, in order of asking, with the runs laid end to end in flat arrays."""

    def __init__(
        self, system: RentalSystem, names: Sequence[str], runs: int, rng: np.random.Generator
    ) -> None:
        kind, asked, duration = _in_order_of_asking(system, names, runs, rng)
        self._shape = asked.shape
        self._kind, self._duration = kind.ravel(), duration.ravel()
        # One more entry, so that the front of the last run's line can always be looked up.
        self._asked = np.append(asked, np.int32(NEVER))
        self._called, self._started = asked.flatten(), asked.flatten()
        self._front = asked.shape[1] * np.arange(runs)
        self._end = self._front + asked.shape[1]
        # Each run's periods are moved past the last run's, so one sorted search serves them all.
        self._offsets = NEVER * np.arange(runs, dtype=np.int64)
        self._offset_requests = (asked + self._offsets[:, None]).ravel()

    def first_in_line(self) -> np.ndarray:
        """When each run's first unserved customer asks."""
        return np.where(self._front < self._end, self._asked[self._front], NEVER)

    def in_line(self, period: np.ndarray) -> np.ndarray:
        """How many of each run's unserved customers have asked by its `period`."""
        asked = np.searchsorted(self._offset_requests, self._offsets + period, side="right")
        return np.maximum(asked - self._front, 0)

    def lend(
        self,
        counts: np.ndarray,
        run: np.ndarray,
        place: np.ndarray,
        called: np.ndarray,
        start: np.ndarray,
    ) -> np.ndarray:
        """Serve `counts` from the front, each at her `run` and `place`. Say when the loans end."""
        who = self._front[run] + place
        self._called[who] = called
        self._started[who] = start
        self._front = self._front + counts
        return start + self._duration[who]

    def close(self, in_runs: np.ndarray) -> None:
        """Leave the rest of these runs' customers to be served as they ask."""
        self._front = np.where(in_runs, self._end, self._front)

    def events(self) -> list[np.ndarray]:
        """The arrays of `Histories`."""
        ended = self._started + self._duration
        flat = self._kind, self._asked[:-1], self._called, self._started, ended
        return [each.reshape(self._shape) for each in flat]


def _in_order_of_asking(
    system: RentalSystem, names: Sequence[str], runs: int, rng: np.random.Generator
) -> list[np.ndarray]:
    """By run and customer: her class, first request and duration. Ties are settled by lot."""
    shapes = {name: (runs, round(system[name].size)) for name in names}
    kind = np.hstack([np.full(shapes[name], system.names.index(name), np.int32) for name in names])
    asked = np.hstack([sampler(system[name].arrival, rng)(shapes[name]) for name in names])
    duration = np.hstack([sampler(system[name].duration, rng)(shapes[name]) for name in names])
    order = np.argsort(asked + 0.5 * rng.random(asked.shape), axis=1)
    # One flat index is several times quicker than `take_along_axis`.
    order += asked.shape[1] * np.arange(runs)[:, None]
    return [each.take(order) for each in (kind, asked, duration)]
