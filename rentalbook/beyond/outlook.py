"""What the desk expects, from what it can see: the right-hand sides of program (21)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._checks import Floats
from ..model.durations import Duration
from ..model.policy import Counts, State
from ..model.system import RentalSystem


class Desk(NamedTuple):
    """What it sees in one period. It never learns when a loan will end."""

    state: State
    loans_out: Counts
    substitutes_out: Counts
    """Both are by class name, as arrays of age by run."""


def outlooks(system: RentalSystem, desk: Desk, runs: np.ndarray, periods: int) -> Floats:
    """For each of these runs, an array with a column for this period and each later one.

    It has a row of expected requests for each class, and a last row of the copies coming in.
    """
    state, later = desk.state, periods - 1
    expected = np.zeros((runs.size, len(system.classes) + 1, periods))
    supply = expected[:, -1]
    supply[:, 0] = state.on_hand[runs]
    supply[:, 1:] = np.diff(system.shipped(state.period + later)[state.period - 1 :])
    for row, each in enumerate(system.classes):
        asking = state.requests[each.name][runs]
        away = desk.substitutes_out[each.name][:, runs]
        unasked = state.waiting[each.name][runs] - asking - away.sum(axis=0)
        expected[:, row, 0] = asking
        expected[:, row, 1:] = _endings(each.duration, away, later)
        expected[:, row, 1:] += _endings(each.arrival, unasked[None], later, age=state.period)
        supply[:, 1:] += _endings(each.duration, desk.loans_out[each.name][:, runs], later)
    return expected


def after_lending(system: RentalSystem, outlook: Floats, loans: np.ndarray) -> Floats:
    """One run's outlook from the next period on, if these loans are made now."""
    following = outlook[:, 1:].copy()
    supply = following[-1]
    supply[0] += outlook[-1, 0] - loans.sum()
    for row, each in enumerate(system.classes):
        pmf = each.duration.pmf(supply.size)
        following[row] += (outlook[row, 0] - loans[row]) * pmf
        supply += loans[row] * pmf
    return following


def _endings(duration: Duration, by_age: np.ndarray, periods: int, age: int = 0) -> Floats:
    """How many are expected to end 1, 2, ... periods from now, by run. `age` is the first row's."""
    rows = np.flatnonzero(by_age.any(axis=1))
    ages = rows if duration.return_chance else rows + age
    span = int(ages.max(initial=0)) + periods + 1
    ends_then = duration.pmf(span)[ages[:, None] + np.arange(periods)]
    lasts_until_now = duration.survival(span)[ages, None]
    return by_age[rows].T @ (ends_then / lasts_until_now)
