"""Whether to keep a waiting list."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ..fluid.holds import WaitingList, run_list
from ..model.rules import KeepList
from ..model.system import RentalSystem, check_system


def waiting_list(
    system: RentalSystem, pickup: int = 0, *, priority: str | Sequence[str] | None = None
) -> WaitingList:
    """Run the fluid system with a first-in, first-out list in place of asking again.

    This is `evaluate(system, KeepList(pickup, priority))`; `KeepList` gives the rules.

    >>> from rentalbook import CustomerClass, Duration
    >>> everyone = CustomerClass("everyone", 3, Duration.deterministic(1))
    >>> waiting_list(RentalSystem([everyone], copies=1), pickup=2).total_delay
    9.0
    """
    check_system(system)
    policy = KeepList(pickup, priority)
    name = f"pickup {policy.pickup}"
    if priority is not None:
        name = f"{' > '.join(only for (only,) in policy.lists(system))}, {name}"
    return replace(run_list(system, policy), name=name)
