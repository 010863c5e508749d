"""The result of running the fluid system: its flows by period, and their delay.

The paper's (20) adds up the periods that customers spend unserved, and takes off those before
their first requests. What is left is spent on substitutes, one for each denial, so

    V = the sum over classes and periods of  m (d(j) - x(j))        (20), in the form of (26)

As printed, (20) takes off N m, which is not the time before first requests, so it differs from
this by a constant. The best plan is the same; see "The constant in the cost" in the book's index.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .. import _period_name
from .._checks import Floats
from ..model.outcome import Outcome, by_period
from ..model.system import CustomerClass
from .convolutions import convolve
from .flows import last_period, requests_after
from .recursions import ROUNDING
from .waits import as_distribution, check_oldest_first, served_by_delay


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Outcome):
    """What happens in the fluid system, period by period, and the delay that results.

    The tables run until the last copy is back, or until a geometric tail is negligible.
    """

    denials: Floats
    """The requests denied, as a read-only array of class by period. All else follows from it."""

    _heading = "Plan"

    def __post_init__(self) -> None:
        object.__setattr__(self, "denials", np.asarray(self.denials).view())
        self.denials.flags.writeable = False

    @cached_property
    def delay_by_class(self) -> dict[str, float]:
        """Each class's total delay: its denials times its mean duration, as in (20)."""
        return {
            each.name: float(each.duration.mean * denied.sum())  # (20)
            for each, denied in zip(self.system.classes, self.denials, strict=True)
        }

    @cached_property
    def last_denial(self) -> int:
        """The last period in which a request is denied, or 0 if none is."""
        return last_period(self.denials)

    @property
    def requests(self) -> pd.DataFrame:
        """Requests, first and repeated, by period and class: (16) and (17)."""
        return by_period(self._requests, self.system)

    @property
    def accepted(self) -> pd.DataFrame:
        """Requests accepted, by period and class: the paper's x and y."""
        return self.requests - self.denied

    @property
    def denied(self) -> pd.DataFrame:
        """Requests denied, by period and class."""
        denied = np.zeros_like(self._requests)
        denied[:, : self.last_denial] = self.denials[:, : self.last_denial]
        # The two arrays were rounded separately; a class that got nothing must show exactly 0.
        everyone = denied >= self._requests * (1 - ROUNDING)
        return by_period(np.where(everyone, self._requests, denied), self.system)

    @property
    def in_use_by_class(self) -> pd.DataFrame:
        """Copies out after each period's loans, by the class that holds them."""
        accepted = self.accepted
        held = [
            convolve(accepted[each.name].to_numpy(), each.duration.survival(), len(accepted))
            for each in self.system.classes
        ]
        return by_period(np.array(held), self.system)

    @property
    def in_use(self) -> pd.Series:
        """Copies out after each period's loans: the paper's k."""
        return self.in_use_by_class.sum(axis="columns").rename("in use")

    def wait_distribution(self, oldest_first: bool = False) -> pd.DataFrame:
        """The share of each class that waits 0, 1, 2, ... periods for the title.

        Within a class every request has the same chance, or with `oldest_first` those who first
        asked longest ago are served first. The mean is the same either way.
        """
        check_oldest_first(oldest_first)
        served = [
            served_by_delay(each, denied, oldest_first)
            for each, denied in zip(self.system.classes, self.denials, strict=True)
        ]
        return as_distribution(served, self.system)

    def plot(self, periods: int | None = None, ax: Any = None) -> Any:
        """Draw who is accepted and denied in each period, and who holds the copies.

        Parameters
        ----------
        periods
            How many periods to show; by default, as many as matter.
        ax
            Where to draw, as in `plots.plan`; by default, a new figure.
        """
        # Matplotlib is slow to import, and most programs never draw.
        from .. import plots

        return plots.plan(self, periods, ax)

    @cached_property
    def _requests(self) -> Floats:
        classes = list(zip(self.system.classes, self.denials, strict=True))
        periods = max(
            _last_period_of_use(each, last_period(denied))
            for each, denied in classes
            if each.size or not self.system.population
        )
        return np.array([requests_after(each, denied, periods) for each, denied in classes])

    def _summary(self) -> dict[str, str]:
        last = f"{_period_name.current} {self.last_denial}" if self.last_denial else "none"
        return super()._summary() | {"last denial": last}


def _last_period_of_use(customers: CustomerClass, last_denial: int) -> int:
    longest = customers.duration.longest
    if customers.duration.return_chance:
        # A second geometric tail after the first would add only negligible numbers.
        first = customers.arrival.longest if customers.arrival != customers.duration else 0
        return max(first, last_denial) + longest
    last_request = customers.arrival.longest
    if last_denial:
        last_request = max(last_request, last_denial + longest)
    return last_request + longest - 1
