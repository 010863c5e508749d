"""The fluid system, period by period: recursions (16)-(19).

A class has N customers. One first asks in period j with chance p^e_j, and a loan lasts j periods
with chance p_j. If x(j) of the class's d(j) requests are accepted, then

    d(j) = N p^e_j + sum_{k<j} p_{j-k} (d(k) - x(k))        (16), (17)   requests
    a(j) = sum over the classes of x(j)                     (18)         loans
    b(j) = sum over the classes of sum_{k<j} p_{j-k} x(k)   (19)         returns

and the shelf holds the stock, less all loans, plus all returns. The paper writes the fast class
as (16) with x, and the slow as (17) with y. Here any number of classes share one line.

The recursions go on for ever; `stopping` decides when a run has seen enough.
"""

from __future__ import annotations

import numpy as np

from .._checks import Floats
from ..model.policy import Counts, State
from ..model.system import RentalSystem
from .convolutions import RunningConvolution, first_requests

ROUNDING = 1e-11
"""A shortfall below this share of a period's requests is rounding, not a denial."""


class Fluid:
    """Call `open_period`, decide, and call `lend`; then again for the next period."""

    def __init__(self, system: RentalSystem) -> None:
        classes = system.classes
        self._period = 0
        self._stock = system.copies
        self._shipments = dict(system.shipments)
        self._first_requests = {each.name: first_requests(each) for each in classes}
        self._yet_to_ask = {each.name: each.size for each in classes}
        # A denied customer takes a substitute, and asks again when she returns it.
        self._substitutes = {each.name: RunningConvolution(each.duration) for each in classes}
        self._loans = {each.name: RunningConvolution(each.duration) for each in classes}
        self._denied: dict[str, list[float]] = {each.name: [] for each in classes}

    def open_period(self) -> State:
        """Take in the period's requests and returns."""
        self._period += 1
        self._stock += self._shipments.get(self._period, 0.0)
        requests, unserved, in_use = {}, {}, {}
        for name, substitutes in self._substitutes.items():
            unserved[name] = self._yet_to_ask[name] + substitutes.out

            newcomers = next(self._first_requests[name])  # N p^e_j
            asking_again = substitutes.end(self._period)  # sum p_{j-k} (d(k) - x(k))
            requests[name] = newcomers + asking_again  # (16), (17)
            self._yet_to_ask[name] -= newcomers

            self._loans[name].end(self._period)  # (19), this class's part of b(j)
            in_use[name] = self._loans[name].out
        on_hand = max(self._stock - sum(in_use.values()), 0.0)
        return State(self._period, requests, on_hand, unserved, in_use)

    def lend(self, requests: Counts, accepted: Counts) -> bool:
        """Accept so many of each class's requests, and say whether any were denied."""
        any_denied = False
        for name, asking in requests.items():
            lent = accepted[name]
            if lent >= asking * (1 - ROUNDING):
                lent = asking
            else:
                any_denied = True
            self._loans[name].start(self._period, lent)  # (18), this class's part of a(j)
            self._substitutes[name].start(self._period, asking - lent)  # d(j) - x(j)
            self._denied[name].append(asking - lent)
        return any_denied

    @property
    def denials(self) -> Floats:
        """d - x so far, as an array of class by period."""
        return np.array(list(self._denied.values()))
