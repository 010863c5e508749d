"""A waiting list, in the fluid: whoever finds no copy is called when one comes back."""

from __future__ import annotations

from collections import deque
from dataclasses import dataclass

import numpy as np
import pandas as pd

from .._checks import Floats
from ..model.outcome import Outcome
from ..model.rules import KeepList
from ..model.system import RentalSystem
from .flows import ROUNDING, opening_stock_for
from .recursions import MAX_HORIZON, horizon_error, refuse_hopeless_stock
from .waits import as_distribution, check_oldest_first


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


def run_list(system: RentalSystem, policy: KeepList) -> WaitingList:
    lists = np.array([[name in names for name in system.names] for names in policy.lists(system)])
    served = np.array([[each.size] for each in system.classes])
    if opening_stock_for(system, system.names) > system.copies * (1 + ROUNDING):
        waited = _waits(system, policy.pickup, lists)
        served = np.hstack([(served - waited.sum(axis=1, keepdims=True)).clip(min=0), waited])
    return WaitingList(system, str(policy), served)


def _waits(system: RentalSystem, pickup: int, lists: Floats) -> Floats:
    """Each class's customers with a delay of 1, 2, ...; `lists` marks each list's classes."""
    refuse_hopeless_stock(system)
    first = np.array([each.size * each.arrival.pmf(MAX_HORIZON) for each in system.classes]).T
    longest = min(max(each.duration.longest for each in system.classes), MAX_HORIZON)
    pmfs = np.array([each.duration.pmf(longest) for each in system.classes])
    coming_in = np.diff(system.stock(MAX_HORIZON + pickup + longest + 1), prepend=0.0)
    waited = np.zeros((len(pmfs), MAX_HORIZON + pickup))
    queues: list[deque[tuple[int, Floats]]] = [deque() for _ in lists]
    on_hand, yet_to_ask = 0.0, system.population
    for now in range(MAX_HORIZON):
        on_hand += coming_in[now]
        yet_to_ask -= first[now].sum()
        for queue, members in zip(queues, lists, strict=True):
            if (newcomers := first[now] * members).any():
                queue.append((now, newcomers))
            while queue and on_hand > 0:
                joined, cohort = queue.popleft()
                lent = cohort
                if cohort.sum() > on_hand * (1 + ROUNDING):
                    lent = cohort * (on_hand / cohort.sum())
                    queue.appendleft((joined, cohort - lent))
                on_hand = max(on_hand - cohort.sum(), 0.0)
                start = now if joined == now else now + pickup
                coming_in[start + 1 : start + 1 + longest] += lent @ pmfs
                if start > joined:
                    waited[:, start - joined - 1] += lent
        if not any(queues) and yet_to_ask <= on_hand + ROUNDING * system.population:
            return waited[:, : now + pickup]
    raise horizon_error(system)
