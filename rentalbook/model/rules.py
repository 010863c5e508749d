"""Who gets a copy. A rule is a function from a period's `State` to the loans by class.

The same rule serves the fluid system, where the counts are floats, and the finite one, where
they are integer arrays with one entry for each run.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._checks import LimitError, brief, instance_of, whole_number
from .system import RentalSystem

Counts = Mapping[str, Any]

MAX_PICKUP = 20_000
"""The most periods for which a waiting list may set a copy aside."""


@dataclass(slots=True)
class State:
    """What a rule sees in one period, after the returns and before it decides."""

    period: int
    """The period, counted from 1."""
    requests: Counts
    """The customers asking now, by class name."""
    on_hand: Any
    """The copies on the shelf."""
    waiting: Counts
    """The unserved: all who have not had the title, whether they have asked or not, by class."""
    in_use: Counts
    """The copies that are out, by class name."""
    rng: np.random.Generator | None = None
    """The source of chance in a simulation, otherwise None."""


Rule = Callable[[State], Counts]


class Policy:
    """A built-in policy: it denies nobody once the shelf covers all the unserved."""

    settles_after = 0
    """The period after which the rule no longer looks at the clock."""

    def bind(self, system: RentalSystem) -> Rule:
        """The function that applies this policy to `system`."""
        raise NotImplementedError


@dataclass(frozen=True)
class FCFS(Policy):
    """First come, first served: a period's requests all have the same chance of a copy."""

    def bind(self, system: RentalSystem) -> Rule:
        return self

    def __call__(self, state: State) -> Counts:
        asking = sum(state.requests.values())
        if state.rng is None:
            if isinstance(asking, np.ndarray):
                raise TypeError("a rule evaluated exactly cannot draw lots by calling FCFS")
            share = state.on_hand / asking if asking > state.on_hand else 1.0
            return {name: share * count for name, count in state.requests.items()}
        left = np.minimum(state.on_hand, asking)
        if np.array_equal(left, asking):
            return state.requests
        loans = {}
        for name, count in state.requests.items():
            asking = asking - count
            loans[name] = state.rng.hypergeometric(count, asking, left)
            left = left - loans[name]
        return loans

    def __str__(self) -> str:
        return "FCFS"


class _Priority(Policy):
    def __init__(self, *names: str) -> None:
        _check_names(type(self).__name__, names)
        self.names = names

    def order(self, system: RentalSystem) -> tuple[str, ...]:
        """The named classes, then the others from fastest to slowest."""
        named = tuple(system[name].name for name in self.names)
        return named + tuple(name for name in system.fastest_first if name not in named)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(repr, self.names))})"


class GreedyPriority(_Priority):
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

    def __str__(self) -> str:
        return f"greedy {' > '.join(self.names)}"


class FullPriority(_Priority):
    """Never deny the named classes; share what they leave so as to minimise delay.

    This takes foresight, so it exists in the fluid system alone.
    """

    def bind(self, system: RentalSystem) -> Rule:
        raise TypeError(
            f"{self!r} cannot be guaranteed when returns are random; use GreedyPriority, "
            f"or FollowPlan(evaluate(system, {self!r}))"
        )

    def __str__(self) -> str:
        return f"full {' + '.join(self.names)}"


@dataclass(frozen=True)
class KeepList(Policy):
    """Keep a first-in, first-out waiting list, in place of having customers ask again.

    A customer who finds a copy free, with nobody ahead of her, takes it at once. Otherwise she
    joins the list; a period's newcomers join in random order, or in the fluid in proportion. A
    copy that comes to her is set aside for `pickup` periods, which count as delay, and then her
    loan starts. With `priority`, a class name or several, each class has a list of its own, and
    the lists are served in that order; classes left unnamed follow, fastest first.

    >>> from rentalbook import CustomerClass, Duration, simulate
    >>> everyone = CustomerClass("everyone", 3, Duration.deterministic(1))
    >>> simulate(RentalSystem([everyone], copies=1), KeepList(pickup=2), runs=5).total_delay
    9.0
    """

    pickup: int = 0
    priority: str | Sequence[str] | None = None

    def __post_init__(self) -> None:
        pickup = whole_number("pickup", self.pickup, least=0)
        if pickup > MAX_PICKUP:
            raise LimitError(f"pickup is {pickup:,}, past the limit of {MAX_PICKUP:,} periods")
        object.__setattr__(self, "pickup", pickup)
        if isinstance(self.priority, list):
            object.__setattr__(self, "priority", tuple(self.priority))
        if self.priority is not None:
            _check_names("priority", self._named)

    @property
    def _named(self) -> tuple[Any, ...]:
        return self.priority if isinstance(self.priority, tuple) else (self.priority,)

    def lists(self, system: RentalSystem) -> list[tuple[str, ...]]:
        """The classes on each list, in the order in which the lists are served."""
        if self.priority is None:
            return [system.names]
        return [(name,) for name in GreedyPriority(*self._named).order(system)]

    def bind(self, system: RentalSystem) -> Rule:
        raise TypeError(
            "a waiting list keeps the order of requests, which the states of an exact result do "
            "not hold; use simulate, or evaluate for the fluid"
        )

    def __str__(self) -> str:
        first = "" if self.priority is None else f"{' > '.join(self._named)} first, "
        return f"list, {first}pickup {self.pickup}"


def _check_names(owner: str, names: tuple[str, ...]) -> None:
    if not names:
        raise ValueError(f"{owner} needs at least one class name")
    for name in names:
        instance_of("a class name", name, str, "'slow'")
        if names.count(name) > 1:
            raise ValueError(f"duplicate class name {name!r} in {owner}")


def serve_in_order(order: Iterable[str], wanted: Counts, on_hand: Any) -> Counts:
    least: Any = np.minimum if isinstance(on_hand, np.ndarray) else min
    loans = {}
    for name in order:
        loans[name] = least(wanted[name], on_hand)
        on_hand = on_hand - loans[name]
    return loans


def rule_for(system: RentalSystem, policy: Policy | Rule) -> Rule:
    if isinstance(policy, Policy):
        return policy.bind(system)
    if isinstance(policy, type) or not callable(policy):
        raise TypeError(
            "policy must be one such as FCFS(), GreedyPriority('slow') or FollowPrices(plan), "
            f"or a function of the state, not {brief(policy)}"
        )
    return policy


def label(policy: Policy | Rule) -> str:
    return getattr(policy, "__name__", None) or str(policy)
