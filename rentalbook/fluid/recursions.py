"""The fluid system: recursions (16)-(19), run forward under a rule."""

from __future__ import annotations

import numpy as np

from .._checks import Floats, LimitError
from ..model.durations import NEGLIGIBLE_TAIL, Duration
from ..model.guards import StallGuard, ask
from ..model.rules import Rule, State
from ..model.system import CustomerClass, RentalSystem
from .flows import ROUNDING, convolve, requests_after

MAX_HORIZON = 20_000
"""The most periods for which copies may stay scarce."""

_LOOK_AHEAD_EVERY = 12
"""Looking ahead costs about as much as running this many periods."""


class _Rentals:
    """One class's loans in progress, and how many of them end in each period."""

    def __init__(self, duration: Duration) -> None:
        self.total = 0.0
        self._return_chance = duration.return_chance
        self._fixed_length = duration.longest if duration.is_deterministic else 0
        if self._return_chance is None:
            self._reversed_pmf = duration.pmf(min(duration.longest, MAX_HORIZON))[::-1].copy()
            self._started = np.zeros(MAX_HORIZON + 1)

    def end(self, period: int) -> float:
        if self._return_chance is not None:
            ending = self._return_chance * self.total
        elif self._fixed_length:
            ending = self._started.item(max(period - self._fixed_length, 0))
        else:
            span = min(period, self._reversed_pmf.size)
            ending = float(self._started[period - span : period].dot(self._reversed_pmf[-span:]))
        self.total -= ending
        return ending

    def start(self, period: int, amount: float) -> None:
        self.total += amount
        if self._return_chance is None:
            self._started[period] = amount


class _FluidClass:
    """One class's customers: yet to ask, holding a substitute, or holding the title."""

    def __init__(self, customers: CustomerClass) -> None:
        self.waiting = self.yet_to_ask = customers.size
        self._customers = customers
        self._first_requests: list[float] = []
        self.substitutes = _Rentals(customers.duration)
        self.copies = _Rentals(customers.duration)
        self.denied: list[float] = []

    def open(self, period: int) -> float:
        """Take back the copies due, (19), and count the requests, (16)."""
        self.copies.end(period)
        if period > len(self._first_requests):
            chances = self._customers.arrival.pmf(4 * period + 32)
            self._first_requests = (self._customers.size * chances).tolist()
        newcomers = self._first_requests[period - 1]
        self.yet_to_ask -= newcomers
        return newcomers + self.substitutes.end(period)

    def close(self, period: int, requests: float, lent: float) -> None:
        if lent >= requests * (1 - ROUNDING):
            lent = requests
        self.copies.start(period, lent)
        self.substitutes.start(period, requests - lent)
        self.waiting = self.yet_to_ask + self.substitutes.total
        self.denied.append(requests - lent)


def run(system: RentalSystem, rule: Rule, settles_after: int | None = None) -> Floats:
    """The requests denied under `rule`, as an array of class by period.

    A built-in rule passes `settles_after`. From then on it denies only for want of a copy, so
    the run stops once the shelf can never be empty again. Any other rule is checked every period
    and followed until its customers are served.
    """
    refuse_hopeless_stock(system)
    classes = {each.name: _FluidClass(each) for each in system.classes}
    guard, negligible = StallGuard(system), NEGLIGIBLE_TAIL * system.population
    look_ahead_at = _LOOK_AHEAD_EVERY + (settles_after or 0)
    stock, shipments = system.copies, dict(system.shipments)
    for period in range(1, MAX_HORIZON + 1):
        stock += shipments.get(period, 0.0)
        requests = {name: each.open(period) for name, each in classes.items()}
        waiting = {name: each.waiting for name, each in classes.items()}
        in_use = {name: each.copies.total for name, each in classes.items()}
        on_hand = max(stock - sum(in_use.values()), 0.0)
        state = State(period, requests, on_hand, waiting, in_use)
        if settles_after is None:
            finished = sum(waiting.values()) <= negligible
            loans = requests if finished else ask(rule, state, guard, slack=negligible)
        else:
            finished = period > settles_after and sum(waiting.values()) <= on_hand
            loans = rule(state)
        for name, each in classes.items():
            each.close(period, requests[name], loans[name])
        looks_ahead = settles_after is not None and period >= look_ahead_at
        if looks_ahead and not any(each.denied[-1] for each in classes.values()):
            look_ahead_at = period + max(_LOOK_AHEAD_EVERY, period // 8)
            denied = [each.denied for each in classes.values()]
            finished = finished or _never_short_again(system, denied)
        if finished:
            return np.array([each.denied for each in classes.values()])
    raise horizon_error(system)


def _never_short_again(system: RentalSystem, denied: list[list[float]]) -> bool:
    """Whether accepting every request from now on fits, until the shelf covers all the unserved."""
    now = len(denied[0])
    periods, in_use, waiting = 4 * now + 100, np.zeros(1), system.population
    for each, turned_away in zip(system.classes, denied, strict=True):
        lent = requests_after(each, np.array(turned_away), periods)
        lent[:now] -= turned_away
        in_use = in_use + convolve(lent, each.duration.survival(), periods)
        waiting -= lent.sum()
    on_hand = system.stock(periods) - in_use
    return on_hand[now:].min() >= 0 and on_hand[-1] >= waiting


def horizon_error(system: RentalSystem) -> LimitError:
    return LimitError(
        f"with copies={system.copies:.6g} for {system.population:.6g} customers, the horizon is "
        f"past the limit of {MAX_HORIZON:,} periods; add copies or count in longer periods"
    )


def refuse_hopeless_stock(system: RentalSystem) -> None:
    if not system.could_serve_everyone_by(MAX_HORIZON + system.slowest_mean):
        raise horizon_error(system)
