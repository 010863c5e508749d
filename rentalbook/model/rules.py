"""The simple rules of Section 4.3.1 that need no foresight: FCFS and greedy priority."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._checks import instance_of
from .dispatch import Shortcut
from .policy import Counts, Policy, Rule, State
from .system import RentalSystem


@dataclass(frozen=True)
class FCFS(Policy):
    """First come, first served: a period's requests all have the same chance of a copy."""

    _always_draws_lots = True  # See `dispatch`.

    def bind(self, system: RentalSystem) -> Rule:
        return self

    def __call__(self, state: State) -> Counts:
        if state.rng is not None:
            return _by_lot(state.requests, state.on_hand, state.rng)
        if isinstance(state.on_hand, np.ndarray):
            raise TypeError("a rule evaluated exactly cannot draw lots by calling FCFS")
        return _in_proportion(state.requests, state.on_hand)

    def _claim_shortcut(self, system: RentalSystem) -> Shortcut:
        return Shortcut(after=0, order=())

    def __str__(self) -> str:
        return "FCFS"


def _in_proportion(requests: Counts, on_hand: float) -> Counts:
    asking = sum(requests.values())
    share = on_hand / asking if asking > on_hand else 1.0
    return {name: share * count for name, count in requests.items()}


def _by_lot(requests: Counts, on_hand: np.ndarray, rng: np.random.Generator) -> Counts:
    """Draw the winners class by class, each against all the classes still to come."""
    others = sum(requests.values())
    copies_left = np.minimum(on_hand, others)
    if np.array_equal(copies_left, others):
        return requests
    loans = {}
    for name, count in requests.items():
        others = others - count
        loans[name] = rng.hypergeometric(count, others, copies_left)
        copies_left = copies_left - loans[name]
    return loans


class Priority(Policy):
    """A policy that favours the classes that it names."""

    def __init__(self, *names: str) -> None:
        check_names(type(self).__name__, names)
        self.names = names

    def order(self, system: RentalSystem) -> tuple[str, ...]:
        """The named classes, then the others from fastest to slowest."""
        named = tuple(system[name].name for name in self.names)
        others = tuple(name for name in system.fastest_first if name not in named)
        return named + others

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self.names))})"


class GreedyPriority(Priority):
    """Each period, serve the classes in the order named, as far as the shelf allows.

    Classes left unnamed follow, fastest first. No copy is held back.
    """

    def bind(self, system: RentalSystem) -> Rule:
        order = self.order(system)
        return lambda state: serve_in_order(order, state.requests, state.on_hand)

    def __call__(self, state: State) -> Counts:
        unnamed = [name for name in state.requests if name not in self.names]
        if len(unnamed) > 1 or not set(self.names) <= set(state.requests):
            raise ValueError(
                f"to call {self!r} on a state, name its classes in order: {list(state.requests)}"
            )
        return serve_in_order([*self.names, *unnamed], state.requests, state.on_hand)

    def _claim_shortcut(self, system: RentalSystem) -> Shortcut:
        return Shortcut(after=0, order=self.order(system))

    def __str__(self) -> str:
        return f"greedy {' > '.join(self.names)}"


def serve_in_order(order: Iterable[str], wanted: Counts, on_hand: Any) -> Counts:
    """Give each class in turn what it wants, or what is left."""
    least: Any = np.minimum if isinstance(on_hand, np.ndarray) else min
    loans = {}
    for name in order:
        loans[name] = least(wanted[name], on_hand)
        on_hand = on_hand - loans[name]
    return loans


def check_names(owner: str, names: tuple[str, ...]) -> None:
    if not names:
        raise ValueError(f"{owner} needs at least one class name")
    for name in names:
        instance_of("a class name", name, str, "'slow'")
        if names.count(name) > 1:
            raise ValueError(f"duplicate class name {name!r} in {owner}")
