"""The policy of keeping a waiting list.

A period starts with Q customers on the lists and H copies on the shelf, and r newcomers ask. Then

    s = min(Q, H)        copies are set aside, and each lies idle for the pickup
    x = min(r, H - s)    copies go at once to newcomers

A priority decides who gets these copies, and never how many are set aside. If it could, it would
save pickups, and so cut the delay even between classes that are alike.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..._checks import LimitError, whole_number
from ...model.policy import Policy, Rule
from ...model.rules import GreedyPriority, check_names
from ...model.system import RentalSystem, check_system
from .fluid_list import WaitingList, run_list
from .whole_list import ListSimulator

MAX_PICKUP = 20_000
"""The most periods for which a waiting list may set a copy aside."""


@dataclass(frozen=True)
class KeepList(Policy):
    """Keep a first-in, first-out waiting list, in place of having customers ask again.

    Copies that come back are set aside for the list, as many as there are customers on it. The
    rest go at once to the period's newcomers, and those left over join the list: in random order,
    or in the fluid in proportion. `evaluate` gives a `WaitingList`. In a `Simulation`, having to
    wait counts as a denial and collecting a copy as a request accepted, and a copy that is set
    aside is in use.

    Parameters
    ----------
    pickup
        The periods for which a copy is set aside before its loan starts. They count as delay.
    priority
        A class name, or several. Each class then has a list of its own, and they are served in
        that order; classes left unnamed follow, fastest first. A favoured newcomer may get a copy
        that was set aside ahead of those on a later list, but she too waits for the pickup.

    Examples
    --------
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
            check_names("priority", self._named)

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

    def _run_in_the_fluid(self, system: RentalSystem, gap: float, settle_ties: bool) -> WaitingList:
        return run_list(system, str(self), self.lists(system), self.pickup)

    def _simulator(self, system: RentalSystem) -> ListSimulator:
        return ListSimulator(system, str(self), self.lists(system), self.pickup)

    def __str__(self) -> str:
        first = "" if self.priority is None else f"{' > '.join(self._named)} first, "
        return f"list, {first}pickup {self.pickup}"


def waiting_list(
    system: RentalSystem, pickup: int = 0, *, priority: str | Sequence[str] | None = None
) -> WaitingList:
    """Run the fluid system with a waiting list: `evaluate(system, KeepList(pickup, priority))`.

    Parameters
    ----------
    system
        The customers and the stock.
    pickup, priority
        As in `KeepList`, which gives the rules.

    Examples
    --------
    >>> from rentalbook import CustomerClass, Duration
    >>> everyone = CustomerClass("everyone", 3, Duration.deterministic(1))
    >>> waiting_list(RentalSystem([everyone], copies=1), pickup=2).total_delay
    9.0
    """
    check_system(system)
    policy = KeepList(pickup, priority)
    lists = policy.lists(system)
    name = f"pickup {policy.pickup}"
    if priority is not None:
        name = f"{' > '.join(only for (only,) in lists)}, {name}"
    return run_list(system, name, lists, policy.pickup)
