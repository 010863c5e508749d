"""Solving the paper's program (21) again in each period, from what the desk can see."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from tqdm import tqdm

from .._checks import Floats, LimitError
from ..finite.shop import Shop, shops
from ..finite.simulation import InCounts
from ..fluid.evaluation import evaluate
from ..fluid.flows import last_period
from ..model.durations import Duration
from ..model.policy import Counts, Policy, Rule, State
from ..model.rules import GreedyPriority
from ..model.system import RentalSystem
from .individuals import DatedRentals
from .repeated_program import RepeatedProgram

MAX_PLANNED = 5000
"""The most periods that a program for whole customers may cover."""

MAX_WORK = 5_000_000_000
"""The most runs, times periods planned, times coefficients in the program."""


@dataclass(frozen=True)
class Replan(Policy):
    """In each period, solve program (21) afresh and make the loans of its first period.

    The desk sees this period's requests, how long ago each loan and substitute began, and how
    many customers have not asked yet. It plans for the requests and returns that it then expects,
    and never learns when a loan will end. The loans are rounded to whole copies, and where plans
    tie it lends soonest. Each run solves a program in each period of shortage, so use few runs.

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

    def _simulator(self, system: RentalSystem) -> Replanner:
        return Replanner(system, self)

    def __str__(self) -> str:
        return "replan"


class Replanner(InCounts):
    denies_nobody_if_covered = True

    def __init__(self, system: RentalSystem, policy: Replan) -> None:
        self.system, self.policy, self.shortcut = system, policy, None

    @cached_property
    def _horizon(self) -> int:
        return planning_horizon(self.system)

    def batches(
        self, runs: int, rng: np.random.Generator, bar: tqdm
    ) -> Iterator[tuple[Shop, Rule]]:
        for shop in shops(self.system, runs, rng, DatedRentals):
            yield shop, self.rule_in(shop)

    def rule_in(self, shop: Shop) -> Rule:
        def rule(state: State) -> Counts:
            rentals: Any = shop.title, shop.substitutes
            ages = ({name: of[name].by_age(state.period) for name in of} for of in rentals)
            return self.decide(state, *ages)

        return rule

    def decide(self, state: State, loans_out: Counts, substitutes_out: Counts) -> Counts:
        """This period's loans. What is out is given by class name, as arrays of age by run."""
        names = self.system.names
        loans = np.array([state.requests[name] for name in names])
        short = state.on_hand < sum(state.waiting.values())
        loans[:, state.on_hand == 0] = 0
        runs = np.flatnonzero(short & loans.any(axis=0))
        if runs.size:
            horizon = self._periods_to_plan(state, runs)
            program = RepeatedProgram(self.system, horizon, lend_soonest=True)
            for some in np.array_split(runs, 1 + runs.size * horizon // 1_000_000):
                outlooks = self._outlooks(state, loans_out, substitutes_out, some, horizon)
                # Runs that look alike share a solve, and sorting puts similar ones in a row.
                distinct, which = np.unique(outlooks, axis=0, return_inverse=True)
                planned = np.array([program.solve(o[:-1], o[-1])[0][:, 0] for o in distinct])
                loans[:, some] = _whole(planned)[which.ravel()].T
        return dict(zip(names, loans, strict=True))

    def refuse_past_limits(self, runs: int) -> None:
        durations = [each.duration for each in self.system.classes]
        lags = sum(
            1 if d.return_chance else np.count_nonzero(d.pmf(self._horizon)) for d in durations
        )
        most = MAX_WORK // (self._horizon**2 * 2 * (int(lags) + 2 * len(durations)))
        if runs > most:
            raise LimitError(
                f"Replan would plan {self._horizon:,} periods ahead, which sets a limit of "
                f"{most:,} on runs, not {runs:,}; use fewer runs, longer periods or FollowPrices"
            )

    def _periods_to_plan(self, state: State, runs: np.ndarray) -> int:
        """To the end of the fluid's shortage, or further if an unlucky run has more to do."""
        system = self.system
        work = sum(each.duration.mean * state.waiting[each.name][runs] for each in system.classes)
        stock = (state.on_hand + sum(state.in_use.values()))[0]
        needed = math.ceil(np.max(work) / stock + 2 * system.slowest_mean)
        return max(self._horizon - state.period, min(needed, self._horizon))

    def _outlooks(
        self, state: State, loans: Counts, substitutes: Counts, runs: np.ndarray, horizon: int
    ) -> Floats:
        """By run: each class's expected requests from now on, and then the copies coming in."""
        system, now = self.system, state.period
        outlooks = np.zeros((runs.size, len(system.classes) + 1, horizon))
        supply = outlooks[:, -1]
        supply[:, 0] = state.on_hand[runs]
        supply[:, 1:] = np.diff(system.shipped(now + horizon - 1)[now - 1 :])
        for row, each in enumerate(system.classes):
            asking, away = state.requests[each.name][runs], substitutes[each.name][:, runs]
            unasked = state.waiting[each.name][runs] - asking - away.sum(axis=0)
            outlooks[:, row, 0] = asking
            outlooks[:, row, 1:] = _endings(each.duration, away, horizon - 1)
            outlooks[:, row, 1:] += _endings(each.arrival, unasked[None], horizon - 1, age=now)
            supply[:, 1:] += _endings(each.duration, loans[each.name][:, runs], horizon - 1)
        return outlooks


def planning_horizon(system: RentalSystem) -> int:
    """A mean loan past the period from which the fluid's shelf covers all the unserved."""
    plan = evaluate(system, GreedyPriority(*system.c_mu_order))
    wanted = system.population - plan.accepted.sum(axis="columns").cumsum() + plan.in_use
    short = last_period(wanted.to_numpy() > system.stock(len(wanted)))
    horizon = short + 1 + math.ceil(system.slowest_mean)
    if horizon > MAX_PLANNED:
        raise LimitError(
            f"the program would cover {horizon:,} periods, past the limit of {MAX_PLANNED:,} for "
            "Replan and the bound; add copies or count in longer periods"
        )
    return horizon


def _endings(duration: Duration, by_age: np.ndarray, periods: int, age: int = 0) -> Floats:
    """How many are expected to end 1, 2, ... periods from now, by run. `age` is the first row's."""
    rows = np.flatnonzero(by_age.any(axis=1))
    ages = rows + (0 if duration.return_chance else age)
    span = int(ages.max(initial=0)) + periods + 1
    chances = duration.pmf(span)[ages[:, None] + np.arange(periods)]
    return by_age[rows].T @ (chances / duration.survival(span)[ages, None])


def _whole(loans: Floats) -> np.ndarray:
    """Round each row's total, and give the odd copies to the largest remainders."""
    loans = loans.round(6)
    whole = np.floor(loans)
    odd = np.floor(loans.sum(axis=1) + 0.5) - whole.sum(axis=1)
    rank = np.argsort(np.argsort(whole - loans, axis=1, kind="stable"), axis=1)
    return (whole + (rank < odd[:, None])).astype(np.int64)
