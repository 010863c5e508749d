"""A waiting list in the fluid. `keep_list` gives the rule."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..._checks import Floats
from ...fluid.convolutions import MAX_HORIZON
from ...fluid.flows import opening_stock_for
from ...fluid.linear_program import new_copies
from ...fluid.recursions import ROUNDING
from ...fluid.stopping import horizon_error, refuse_hopeless_stock
from ...fluid.waits import as_distribution, check_oldest_first
from ...model.outcome import Outcome
from ...model.system import RentalSystem

Lists = Sequence[Sequence[str]]
"""The classes on each list, in the order in which the lists are served."""


@dataclass(frozen=True, eq=False, repr=False)
class WaitingList(Outcome):
    """The delays under a waiting list."""

    _served_by_delay: Floats

    _heading = "Waiting list"

    @property
    def delay_by_class(self) -> dict[str, float]:
        """Each class's total delay: the periods on the list, and those before pickup."""
        totals = self._served_by_delay @ np.arange(self._served_by_delay.shape[1])
        return dict(zip(self.system.names, totals.tolist(), strict=True))

    def wait_distribution(self, oldest_first: bool = False) -> pd.DataFrame:
        """The share of each class that waits 0, 1, 2, ... periods.

        A list serves the oldest request first in any case, so `oldest_first` changes nothing.
        """
        check_oldest_first(oldest_first)
        return as_distribution(list(self._served_by_delay), self.system)


def run_list(system: RentalSystem, name: str, lists: Lists, pickup: int) -> WaitingList:
    sizes = np.array([each.size for each in system.classes])
    if opening_stock_for(system, system.names) <= system.copies * (1 + ROUNDING):
        return WaitingList(system, name, sizes[:, None])
    served = _served_by_delay(system, lists, pickup)
    # This takes in those who first ask after the shortage is over.
    served[:, 0] = (sizes - served[:, 1:].sum(axis=1)).clip(min=0)
    return WaitingList(system, name, served)


def _served_by_delay(system: RentalSystem, lists: Lists, pickup: int) -> Floats:
    """The customers served until the shortage is over, by class and delay."""
    refuse_hopeless_stock(system)
    classes = system.classes
    first_requests = np.array([each.size * each.arrival.pmf(MAX_HORIZON) for each in classes]).T
    longest = min(max(each.duration.longest for each in classes), MAX_HORIZON)
    pmfs = np.array([each.duration.pmf(longest) for each in classes])
    coming_in = new_copies(system, MAX_HORIZON + pickup + longest + 1)
    served = np.zeros((len(classes), MAX_HORIZON + pickup + 1))

    def start_loans(loans: Floats, asked: int, start: int) -> None:
        served[:, start - asked] += loans
        coming_in[start + 1 : start + 1 + longest] += loans @ pmfs

    queues = [_Queue(np.isin(system.names, names)) for names in lists]
    on_hand, yet_to_ask = 0.0, system.population
    sliver = ROUNDING * system.population
    for now in range(MAX_HORIZON):
        on_hand += coming_in[now]
        yet_to_ask -= first_requests[now].sum()
        not_set_aside = max(on_hand - sum(queue.length for queue in queues), 0.0)

        for queue in queues:
            queue.join(now, first_requests[now] * queue.members)
            while queue.cohorts and on_hand > 0:
                asked, cohort = queue.cohorts[0]
                called = queue.call(on_hand)
                on_hand = max(on_hand - cohort.sum(), 0.0)
                if asked == now:
                    fits = called.sum() <= not_set_aside + sliver
                    at_once = called if fits else _as_many_as(not_set_aside, called)
                    start_loans(at_once, asked, start=now)
                    not_set_aside = max(not_set_aside - at_once.sum(), 0.0)
                    called = called - at_once
                if called.any():
                    start_loans(called, asked, start=now + pickup)

        nobody_waits = not any(queue.cohorts for queue in queues)
        if nobody_waits and yet_to_ask <= on_hand + sliver:
            return served[:, : now + pickup + 1]
    raise horizon_error(system)


class _Queue:
    """One list. A cohort is the customers of each class who joined it in one period."""

    def __init__(self, members: np.ndarray) -> None:
        self.members = members
        self.length = 0.0
        self.cohorts: deque[tuple[int, Floats]] = deque()

    def join(self, period: int, cohort: Floats) -> None:
        if cohort.any():
            self.cohorts.append((period, cohort))
            self.length += cohort.sum()

    def call(self, copies: float) -> Floats:
        """Take as much of the first cohort as these copies allow."""
        joined, cohort = self.cohorts.popleft()
        called = _as_many_as(copies, cohort)
        if called is not cohort:
            self.cohorts.appendleft((joined, cohort - called))
        self.length = self.length - called.sum() if self.cohorts else 0.0
        return called


def _as_many_as(copies: float, cohort: Floats) -> Floats:
    """The cohort itself if the copies cover it, and otherwise the same share of each class."""
    size = cohort.sum()
    return cohort if size <= copies * (1 + ROUNDING) else cohort * (copies / size)
