"""Who waits how long in a simulation: the same runs again, following each customer denied.

A simulation keeps only counts, so that its size costs nothing. The waits are found on request.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .._checks import Floats, LimitError
from .._progress import progress_bar
from ..model.rules import Counts, Policy, Rule, State
from ..model.system import RentalSystem
from .draws import Rentals, one_by_one, places
from .shop import Period, last_allowed_period, shops

MAX_DENIALS = 30_000_000
"""The most denials, in all runs together, for a wait distribution."""


class Record:
    """A rule's decisions, for when asking it again would be slow or might give other answers."""

    def __init__(self) -> None:
        self._periods: list[tuple[np.ndarray, np.ndarray, Any]] = []
        self._denials = 0

    def watching(self, rule: Rule, rng: np.random.Generator) -> Rule:
        def watched(state: State) -> Counts:
            loans = rule(state)
            self._add(state, loans, rng)
            return loans

        return watched

    def _add(self, state: State, loans: Counts, rng: np.random.Generator) -> None:
        denied = np.concatenate([asking - loans[name] for name, asking in state.requests.items()])
        self._denials += int(denied.sum())
        if self._denials > MAX_DENIALS:
            self._periods.clear()
            return
        # Most entries are zero. The generator's state is kept as the rule may have drawn lots.
        where = np.flatnonzero(denied).astype(np.int32)
        self._periods.append((where, denied[where].astype(np.int32), rng.bit_generator.state))

    def replay(self, rng: np.random.Generator) -> Rule:
        periods = iter(self._periods)

        def rule(state: State) -> Counts:
            where, denied, rng.bit_generator.state = next(periods)
            loans = np.array(list(state.requests.values()))
            loans.flat[where] -= denied
            return dict(zip(state.requests, loans, strict=True))

        return rule


def replayed_waits(
    system: RentalSystem,
    decisions: Policy | Record,
    runs: int,
    seed: int,
    denials: int,
    oldest_first: bool,
) -> Floats:
    """The customers of all runs by class and delay. The runs hold this many `denials`."""
    if denials > MAX_DENIALS:
        raise LimitError(
            f"these runs hold {denials:,} denials, past the limit of {MAX_DENIALS:,} for a wait "
            "distribution; simulate fewer runs, or for so many customers use evaluate"
        )
    rng, lots = np.random.default_rng(seed), np.random.default_rng([seed, 1])
    rule = decisions.replay(rng) if isinstance(decisions, Record) else decisions.bind(system)
    served = np.zeros((len(system.classes), last_allowed_period(system)))
    classes = [_Waiting(name, lots, oldest_first) for name in system.names]
    steps = ((shop, period) for shop in shops(system, runs, rng) for period in shop.periods(rule))
    with progress_bar(denials, "following the customers") as bar:
        while denials or any(each.run.size for each in classes):
            shop, period = next(steps)
            for row, each in zip(served, classes, strict=True):
                np.add.at(row, each.step(period, shop.substitutes[each.name]), 1)
            denied = sum(int(counts.sum()) for counts in period.denied.values())
            denials -= denied
            bar.update(denied)
    served[:, 0] = [runs * round(each.size) for each in system.classes] - served.sum(axis=1)
    return served


class _Waiting:
    """One class's customers who hold a substitute: run, period of first request, and period due."""

    def __init__(self, name: str, lots: np.random.Generator, oldest_first: bool) -> None:
        self.name, self._lots, self._oldest_first = name, lots, oldest_first
        self.run = self._first = self._due = np.zeros(0, dtype=np.int64)

    def step(self, period: Period, substitutes: Rentals) -> np.ndarray:
        """Follow one period's counts, and return the delays of those served after a wait."""
        now, newcomers, denied = (
            period.number,
            period.newcomers[self.name],
            period.denied[self.name],
        )
        returning = period.loans[self.name] + denied - newcomers
        if not returning.any() and not denied.any():
            return self.run[:0]
        geometric = substitutes.return_chance is not None
        back = self._pick(self.run, returning) if geometric else self._due == now
        run, first = self.run[back], self._first[back]

        if self._oldest_first:
            new = np.minimum(newcomers, denied)
            again = self._pick(run, denied - new, rank=now - first)
        else:
            new = self._lots.hypergeometric(newcomers, returning, denied)
            again = self._pick(run, denied - new)
        leaving = np.append(run[again], one_by_one(new))
        firsts = np.append(first[again], np.full(new.sum(), now))

        order = self._shuffled(leaving)
        self.run = np.append(self.run[~back], leaving[order])
        self._first = np.append(self._first[~back], firsts[order])
        if not geometric:
            runs, durations, counts = substitutes.latest()
            by_run = np.argsort(runs, kind="stable")
            due = now + durations[by_run][one_by_one(counts[by_run])]
            self._due = np.append(self._due[~back], due)
        return now - first[~again]

    def _pick(self, run: np.ndarray, counts: np.ndarray, rank: np.ndarray | int = 0) -> np.ndarray:
        """Mark so many customers in each run: those of least `rank`, and among equals by lot."""
        present = np.bincount(run, minlength=counts.size)
        chosen = (present.cumsum() - present)[one_by_one(counts)] + places(counts)
        marked = np.zeros(run.size, dtype=bool)
        marked[self._shuffled(run * (np.max(rank, initial=0) + 1) + rank)[chosen]] = True
        return marked

    def _shuffled(self, keys: np.ndarray) -> np.ndarray:
        return np.argsort(keys + 0.5 * self._lots.random(keys.size))
