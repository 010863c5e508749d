"""Holds a rule to the model. It must serve everyone in the end, and in every period keep to

0 <= X(j) <= D_f(j),  0 <= Y(j) <= D_s(j)      (5)   lend only to those who ask
X(j) + Y(j) <= the copies on hand              (7)   lend only what is there
"""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from typing import Any

import numpy as np

from .policy import Counts, Rule, State
from .system import RentalSystem

_NO_LOTS = "in an exact result state.rng is None, so a rule that draws lots needs simulate"


def ask(rule: Rule, state: State, guard: StallGuard | None, slack: float | None = None) -> Counts:
    """The rule's loans, checked.

    The fluid system passes the rounding `slack` that it forgives; without it, loans must be
    whole numbers.
    """
    answer = _answer(rule, state)
    _check_classes(answer, state)
    loans = {}
    for name, asking in state.requests.items():
        lent = _as_numbers(answer[name], name, state)
        _check_demand(lent, name, state, slack or 0)
        if slack is None:
            loans[name] = _as_whole_numbers(lent, name, state)
        else:
            loans[name] = min(max(float(lent), 0.0), asking)
    total = np.asarray(sum(loans.values()))
    _check_capacity(total, state, slack or 0)
    if guard is not None:
        faint = 1e-3 * (slack or 0)
        could_lend = np.minimum(state.on_hand, sum(state.requests.values()))
        guard.watch(lent=bool(np.any(total > faint)), withheld=bool(np.any(could_lend > faint)))
    return loans


def _answer(rule: Rule, state: State) -> Counts:
    """Call the rule on a copy of the state, which it is free to alter."""
    view = State(
        state.period,
        _copied(state.requests),
        copy(state.on_hand),
        _copied(state.waiting),
        _copied(state.in_use),
        state.rng,
    )
    try:
        return rule(view)
    except ValueError as error:
        if "truth value of an array" not in str(error):
            raise
        raise ValueError(
            "in a finite system the rule's counts are arrays; use np.minimum, np.maximum and "
            "np.where in place of min, max and if"
        ) from error
    except AttributeError as error:
        wanted_lots = error.obj is None and hasattr(np.random.Generator, error.name or "")
        if state.rng is not None or not wanted_lots:
            raise
        raise TypeError(
            "state.rng is None outside a simulation, so a rule that draws lots needs simulate"
        ) from error


def _copied(counts: Counts) -> Counts:
    return {name: copy(count) for name, count in counts.items()}


def _the_rule(state: State) -> str:
    return f"in period {state.period} the rule"


def _check_classes(answer: Any, state: State) -> None:
    if not isinstance(answer, Mapping):
        raise TypeError(
            f"{_the_rule(state)} must return a dict of loans by class name, not {answer!r}"
        )
    if set(answer) != set(state.requests):
        raise ValueError(
            f"{_the_rule(state)} returned loans for {list(answer)}; "
            f"the classes are {list(state.requests)}"
        )


def _as_numbers(lent: Any, name: str, state: State) -> np.ndarray:
    try:
        return np.broadcast_to(np.asarray(lent, dtype=float), np.shape(state.requests[name]))
    except (TypeError, ValueError):
        raise TypeError(
            f"{_the_rule(state)} must give {name!r} one number, or one for each run, not {lent!r}"
        ) from None


def _as_whole_numbers(lent: np.ndarray, name: str, state: State) -> np.ndarray:
    whole = lent.astype(np.int64)
    fractions = lent[whole != lent]
    if fractions.size:
        hint = f" ({_NO_LOTS})" if state.rng is None else ""
        raise ValueError(
            f"{_the_rule(state)} lent {fractions[0]:g} copies to {name!r}; "
            f"a finite system needs whole numbers{hint}"
        )
    return whole


def _check_demand(lent: np.ndarray, name: str, state: State, slack: float) -> None:
    asking = np.asarray(state.requests[name])
    allowed = (lent >= -slack) & (lent <= asking + slack)  # (5)
    if not allowed.all():
        raise ValueError(
            f"{_the_rule(state)} lent {lent[~allowed][0]:g} copies to {name!r}, who made "
            f"{asking[~allowed][0]:g} requests; it may lend from 0 up to the requests"
        )


def _check_capacity(total: np.ndarray, state: State, slack: float) -> None:
    on_hand = np.asarray(state.on_hand)
    allowed = total <= on_hand + slack  # (7)
    if not allowed.all():
        raise ValueError(
            f"{_the_rule(state)} overdraws the stock: it lent {total[~allowed][0]:g} copies "
            f"with {on_hand[~allowed][0]:g} on hand"
        )


class StallGuard:
    """Stops a rule that goes on denying requests while copies lie on the shelf."""

    def __init__(self, system: RentalSystem) -> None:
        self._patience = 1000 + int(10 * system.slowest_mean)
        self._idle_periods = 0

    def watch(self, *, lent: bool, withheld: bool) -> None:
        if lent:
            self._idle_periods = 0
        elif withheld:
            self._idle_periods += 1
        if self._idle_periods > self._patience:
            raise ValueError(
                f"the rule never finishes: for {self._patience:,} periods it denied every "
                "request while copies lay on the shelf; it must serve everyone in the end"
            )
