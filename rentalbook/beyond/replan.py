"""Solving the paper's program (21) again in each period, from what the desk can see."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
from tqdm import tqdm

from .._checks import Floats
from ..finite.shop import Shop, shops
from ..finite.simulation import InCounts
from ..model.policy import Counts, Policy, Rule, State
from ..model.system import RentalSystem
from .individuals import DatedRentals
from .outlook import Desk, outlooks
from .planning_limits import Workload, too_much_work, workload
from .repeated_program import RepeatedProgram
from .rounding import cheapest_whole, nearest_whole

FEW_COPIES = 4
"""With no more copies than this, each way of rounding the loans is costed."""

_OUTLOOK_PERIODS = 1_000_000
"""The most runs times periods whose outlooks are held at once."""

_SMALL_PROGRAM = 50
"""Up to this many periods a fresh start is cheap, and one run's basis suits the next run."""


@dataclass(frozen=True)
class Replan(Policy):
    """In each period, solve program (21) afresh and make the loans of its first period.

    The desk sees this period's requests, how long ago each loan and substitute began, and how
    many customers have not asked yet. It plans for the requests and returns that it then expects,
    and never learns when a loan will end. Where plans tie it lends soonest. The loans are rounded
    to whole copies, and with up to four copies in stock to whichever side leaves the cheaper plan.
    Each run solves a program in each period of shortage, so use few runs.

    >>> from rentalbook import CustomerClass, Duration, simulate
    >>> everyone = CustomerClass("everyone", 3, Duration.deterministic(1))
    >>> simulate(RentalSystem([everyone], copies=1), Replan(), runs=5, seed=0).total_delay
    3.0
    """

    def bind(self, system: RentalSystem) -> Rule:
        raise TypeError(
            "Replan() can only be simulated: use simulate, or give runs=. In the fluid nothing "
            "unexpected happens, so planning again gives solve(system); and exact results do "
            "not carry a program for each state"
        )

    def _simulator(self, system: RentalSystem) -> ReplanSimulator:
        return ReplanSimulator(system, self)

    def __str__(self) -> str:
        return "replan"


class ReplanSimulator(InCounts):
    """Counts, with the dates of the loans, and a `Planner` for each batch."""

    denies_nobody_if_covered = True

    def __init__(self, system: RentalSystem, policy: Replan) -> None:
        self.system, self.policy, self.shortcut = system, policy, None

    @cached_property
    def _work(self) -> Workload:
        return workload(self.system)

    @property
    def most_runs(self) -> int:
        costs_each_rounding = self.system.copies <= FEW_COPIES
        return self._work.most_runs(solves_per_decision=2 if costs_each_rounding else 1)

    def refuse_past_limits(self, runs: int) -> None:
        if runs > self.most_runs:
            raise too_much_work("Replan", self._work, self.most_runs, runs)

    def batches(
        self, runs: int, rng: np.random.Generator, bar: tqdm
    ) -> Iterator[tuple[Shop, Rule]]:
        for shop in shops(self.system, runs, rng, DatedRentals):
            planner = Planner(self.system, self._work.horizon, tick=partial(bar.update, 0))
            yield shop, partial(planner.rule, shop)


class Planner:
    """Decides the loans of a batch of runs.

    One program serves period after period, with the past emptied of requests and copies. The last
    solution's basis then still fits, and is only a few pivots from the next.
    """

    def __init__(self, system: RentalSystem, horizon: int, tick: Callable[[], Any]) -> None:
        self._system, self._horizon, self._tick = system, horizon, tick
        self._first_planned = self._last_planned = 0

    def rule(self, shop: Shop, state: State) -> Counts:
        def ages(rentals: Any) -> Counts:
            return {name: each.by_age(state.period) for name, each in rentals.items()}

        return self.decide(Desk(state, ages(shop.title), ages(shop.substitutes)))

    def decide(self, desk: Desk) -> Counts:
        state, names = desk.state, self._system.names
        loans = np.array([state.requests[name] for name in names])
        loans[:, state.on_hand == 0] = 0
        is_short = state.on_hand < sum(state.waiting.values())
        undecided = np.flatnonzero(is_short & loans.any(axis=0))
        if undecided.size:
            self._cover(state.period, self._periods_to_plan(state, undecided))
            periods = self._last_planned + 1 - state.period
            parts = 1 + undecided.size * periods // _OUTLOOK_PERIODS
            for runs in np.array_split(undecided, parts):
                expected = outlooks(self._system, desk, runs, periods)
                loans[:, runs] = self._loans(runs, expected, _stock(state)).T
        return dict(zip(names, loans, strict=True))

    def _periods_to_plan(self, state: State, runs: np.ndarray) -> int:
        """To the end of the fluid's shortage, or further if an unlucky run has more to do."""
        system = self._system
        work = sum(each.duration.mean * state.waiting[each.name][runs] for each in system.classes)
        unluckiest = math.ceil(np.max(work) / _stock(state) + 2 * system.slowest_mean)
        return max(self._horizon - state.period, min(unluckiest, self._horizon))

    def _cover(self, now: int, periods: int) -> None:
        """Make a new program if the present one ends too soon, or is mostly past."""
        periods_left = self._last_planned + 1 - now
        if periods_left >= max(periods, now - self._first_planned):
            return
        if periods > _SMALL_PROGRAM:
            # With a mean loan to spare, an unlucky run seldom calls for yet another.
            periods += math.ceil(self._system.slowest_mean)
        self._program = RepeatedProgram(self._system, periods, self._tick, lend_soonest=True)
        self._first_planned, self._last_planned = now, now + periods - 1

    def _loans(self, runs: np.ndarray, expected: Floats, stock: int) -> np.ndarray:
        """The loans by run and class."""
        # Runs that look alike share a solve, and sorting puts similar ones in a row.
        _, firsts, twin = np.unique(expected, axis=0, return_index=True, return_inverse=True)
        planned = np.array([self._plan(runs[each], expected[each]) for each in firsts]).round(6)
        loans = nearest_whole(planned)
        if stock <= FEW_COPIES:
            for row in np.flatnonzero((loans != planned).any(axis=1)):
                loans[row] = cheapest_whole(
                    self._system, self._program, planned[row], expected[firsts[row]]
                )
        return loans[twin.ravel()]

    def _plan(self, run: int, outlook: Floats) -> Floats:
        """The program's loans for this period."""
        if self._horizon > _SMALL_PROGRAM and self._program.is_sparse:
            self._program.resume(run)
        return self._program.solve(requests=outlook[:-1], supply=outlook[-1]).loans[:, 0]


def _stock(state: State) -> int:
    return int((state.on_hand + sum(state.in_use.values()))[0])
