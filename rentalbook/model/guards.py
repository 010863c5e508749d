"""Holds a reader's own rule to the model: constraints (5) and (7), and serving everyone."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from typing import Any

import numpy as np

from .rules import Counts, Rule, State
from .system import RentalSystem


def ask(rule: Rule, state: State, guard: StallGuard | None, slack: float | None = None) -> Counts:
    """The rule's loans, checked.

    The fluid system passes the rounding `slack` that it forgives; without it, loans must be
    whole numbers. The rule gets its own copy of the counts, and may alter it.
    """
    requests, waiting, in_use = (
        {name: copy(count) for name, count in counts.items()}
        for counts in (state.requests, state.waiting, state.in_use)
    )
    view = State(state.period, requests, copy(state.on_hand), waiting, in_use, state.rng)
    try:
        answer = rule(view)
    except ValueError as error:
        if "truth value of an array" not in str(error):
            raise
        raise ValueError(
            "in a finite system the rule's counts are arrays; use np.minimum, np.maximum and "
            "np.where in place of min, max and if"
        ) from error
    loans = _checked(answer, state, slack)
    if guard is not None:
        least = 1e-3 * (slack or 0)
        could_lend = np.minimum(state.on_hand, sum(state.requests.values()))
        guard.watch(
            lent=bool(np.any(sum(loans.values()) > least)),
            withheld=bool(np.any(could_lend > least)),
        )
    return loans


def _checked(loans: Counts, state: State, slack: float | None) -> Counts:
    where = f"in period {state.period} the rule"
    if not isinstance(loans, Mapping):
        raise TypeError(f"{where} must return a dict of loans by class name, not {loans!r}")
    if set(loans) != set(state.requests):
        raise ValueError(
            f"{where} returned loans for {list(loans)}; the classes are {list(state.requests)}"
        )
    checked: dict[str, Any] = {}
    margin = slack or 0
    for name, asking in state.requests.items():
        try:
            lent = np.broadcast_to(np.asarray(loans[name], dtype=float), np.shape(asking))
        except (TypeError, ValueError):
            raise TypeError(
                f"{where} must give {name!r} one number, or one for each run, not {loans[name]!r}"
            ) from None
        wrong = ~((lent >= -margin) & (lent <= asking + margin))
        if wrong.any():
            raise ValueError(
                f"{where} lent {lent[wrong][0]:g} copies to {name!r}, who made "
                f"{np.asarray(asking)[wrong][0]:g} requests; it may lend from 0 up to the requests"
            )
        if slack is not None:
            checked[name] = min(max(float(lent), 0.0), asking)
            continue
        checked[name] = lent.astype(np.int64)
        if (fractional := checked[name] != lent).any():
            raise ValueError(
                f"{where} lent {lent[fractional][0]:g} copies to {name!r}; "
                "a finite system needs whole numbers"
            )
    total = np.asarray(sum(checked.values()))
    if (over := total > state.on_hand + margin).any():
        raise ValueError(
            f"{where} overdraws the stock: it lent {total[over][0]:g} copies "
            f"with {np.asarray(state.on_hand)[over][0]:g} on hand"
        )
    return checked


class StallGuard:
    """Stops a rule that goes on denying requests while copies lie on the shelf."""

    def __init__(self, system: RentalSystem) -> None:
        self._patience = 1000 + int(10 * system.slowest_mean)
        self._idle_periods = 0

    def watch(self, *, lent: bool, withheld: bool) -> None:
        self._idle_periods = 0 if lent else self._idle_periods + withheld
        if self._idle_periods > self._patience:
            raise ValueError(
                f"the rule never finishes: for {self._patience:,} periods it denied every "
                "request while copies lay on the shelf; it must serve everyone in the end"
            )
