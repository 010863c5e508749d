"""The fluid system: recursions (16)-(19), run forward under a rule."""

from __future__ import annotations

import numpy as np

from ._checks import Floats
from ._guards import StallGuard, ask
from .durations import NEGLIGIBLE_TAIL, Duration
from .plan import ROUNDING
from .policies import Rule, State
from .system import CustomerClass, RentalSystem

MAX_HORIZON = 20_000
"""The most periods for which copies may stay scarce."""


class _Rentals:
    """One class's rentals in progress, and how many of them end in each period."""

    def __init__(self, duration: Duration) -> None:
        self.total = 0.0
        self._return_chance = duration.return_chance
        if self._return_chance is None:
            self._reversed_pmf = duration.pmf(min(duration.longest, MAX_HORIZON))[::-1].copy()
            self._started = np.zeros(MAX_HORIZON + 1)

    def end(self, period: int) -> float:
        if self._return_chance is not None:
            ending = self._return_chance * self.total
        else:
            span = min(period, self._reversed_pmf.size)
            ending = float(self._started[period - span : period] @ self._reversed_pmf[-span:])
        self.total -= ending
        return ending

    def start(self, period: int, amount: float) -> None:
        self.total += amount
        if self._return_chance is None:
            self._started[period] = amount


class _FluidClass:
    """One class's customers: yet to ask, holding a substitute, or holding the title."""

    def __init__(self, customers: CustomerClass) -> None:
        self.waiting = customers.size
        self.first_rentals = _Rentals(customers.arrival)
        self.first_rentals.start(0, customers.size)
        self.substitutes = _Rentals(customers.duration)
        self.copies = _Rentals(customers.duration)
        self.accepted: list[float] = []
        self.denied: list[float] = []

    def open(self, period: int) -> float:
        """Take back the copies due, (19), and count the requests, (16)."""
        self.copies.end(period)
        return self.first_rentals.end(period) + self.substitutes.end(period)

    def close(self, period: int, requests: float, lent: float) -> None:
        if lent >= requests * (1 - ROUNDING):
            lent = requests
        self.copies.start(period, lent)
        self.substitutes.start(period, requests - lent)
        self.waiting = self.first_rentals.total + self.substitutes.total
        self.accepted.append(lent)
        self.denied.append(requests - lent)


def run(
    system: RentalSystem, rule: Rule, settles_after: int | None = None
) -> tuple[Floats, Floats]:
    """The requests accepted and denied under `rule`, as arrays of class by period.

    A built-in rule passes `settles_after`. From then on, the run stops as soon as the shelf
    covers all who wait, because nobody can be refused again. Any other rule is checked every
    period and followed until its customers are served.
    """
    _refuse_hopeless_stock(system)
    classes = {each.name: _FluidClass(each) for each in system.classes}
    guard, negligible = StallGuard(system), NEGLIGIBLE_TAIL * system.population
    for period in range(1, MAX_HORIZON + 1):
        requests = {name: each.open(period) for name, each in classes.items()}
        waiting = {name: each.waiting for name, each in classes.items()}
        in_use = {name: each.copies.total for name, each in classes.items()}
        on_hand = max(system.copies - sum(in_use.values()), 0.0)
        state = State(period, requests, on_hand, waiting, in_use)
        if settles_after is None:
            finished = sum(waiting.values()) <= negligible
            loans = requests if finished else ask(rule, state, guard, slack=negligible)
        else:
            finished = period > settles_after and sum(waiting.values()) <= on_hand
            loans = rule(state)
        for name, each in classes.items():
            each.close(period, requests[name], loans[name])
        if finished:
            return (
                np.array([each.accepted for each in classes.values()]),
                np.array([each.denied for each in classes.values()]),
            )
    raise horizon_error(system)


def horizon_error(system: RentalSystem) -> ValueError:
    return ValueError(
        f"with copies={system.copies:.6g} for {system.population:.6g} customers, the horizon is "
        f"past the limit of {MAX_HORIZON:,} periods; add copies or count in longer periods"
    )


def _refuse_hopeless_stock(system: RentalSystem) -> None:
    slowest = max(each.duration.mean for each in system.classes)
    if system.rental_time / system.copies - slowest > MAX_HORIZON:
        raise horizon_error(system)
