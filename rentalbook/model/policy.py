"""What a policy is: a way to choose each period's loans, the paper's X(j) and Y(j).

A rule is a function from a period's `State` to the loans by class. The same rule serves the fluid
system, where the counts are floats, and the finite one, where they are integer arrays with one
entry for each run. A `Policy` is a rule that needs to see the system first.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .system import RentalSystem

Counts = Mapping[str, Any]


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
    """A way of lending. A subclass defines `bind`, or `__call__` if it is a rule itself.

    That is all that it needs. `dispatch` lists the extras by which it can be run faster.
    """

    settles_after = 0
    """The period after which the rule no longer looks at the clock."""

    def bind(self, system: RentalSystem) -> Rule:
        """The function that applies this policy to `system`."""
        raise NotImplementedError(f"{type(self).__name__} must define bind or __call__")


def label(policy: Policy | Rule) -> str:
    return getattr(policy, "__name__", None) or str(policy)
