"""Run the recursions under a rule, until no more denials can come."""

from __future__ import annotations

import numpy as np

from .._checks import Floats, LimitError
from ..model.durations import NEGLIGIBLE_TAIL
from ..model.guards import StallGuard, ask
from ..model.policy import Rule
from ..model.system import RentalSystem
from .convolutions import MAX_HORIZON, convolve
from .flows import requests_after
from .recursions import Fluid

_LOOK_AHEAD_EVERY = 12
"""Looking ahead costs about as much as running this many periods."""


def run_until_served(system: RentalSystem, rule: Rule) -> Floats:
    """The denials under any rule, by class and period. It is checked in every period."""
    refuse_hopeless_stock(system)
    fluid, guard = Fluid(system), StallGuard(system)
    negligible = NEGLIGIBLE_TAIL * system.population
    for _ in range(MAX_HORIZON):
        state = fluid.open_period()
        if sum(state.waiting.values()) <= negligible:
            fluid.lend(state.requests, accepted=state.requests)
            return fluid.denials
        fluid.lend(state.requests, ask(rule, state, guard, slack=negligible))
    raise horizon_error(system)


def run_until_ample(system: RentalSystem, rule: Rule, settles_after: int) -> Floats:
    """The denials under a rule that, past `settles_after`, denies only for want of a copy.

    The run can then stop as soon as the shelf will never be empty again.
    """
    refuse_hopeless_stock(system)
    fluid = Fluid(system)
    next_look_ahead = settles_after + _LOOK_AHEAD_EVERY
    for period in range(1, MAX_HORIZON + 1):
        state = fluid.open_period()
        any_denied = fluid.lend(state.requests, rule(state))
        if period > settles_after and sum(state.waiting.values()) <= state.on_hand:
            return fluid.denials
        if period >= next_look_ahead and not any_denied:
            if _never_short_again(system, fluid.denials):
                return fluid.denials
            next_look_ahead = period + max(_LOOK_AHEAD_EVERY, period // 8)
    raise horizon_error(system)


def _never_short_again(system: RentalSystem, denials: Floats) -> bool:
    """Whether accepting every request from now on fits, until the shelf covers all the unserved."""
    now = denials.shape[1]
    periods = 4 * now + 100
    in_use, unserved = np.zeros(periods), system.population
    for each, denied in zip(system.classes, denials, strict=True):
        lent = requests_after(each, denied, periods)
        lent[:now] -= denied
        in_use += convolve(lent, each.duration.survival(), periods)
        unserved -= lent.sum()
    on_hand = system.stock(periods) - in_use
    return on_hand[now:].min() >= 0 and on_hand[-1] >= unserved


def refuse_hopeless_stock(system: RentalSystem) -> None:
    if not system.could_serve_everyone_by(MAX_HORIZON + system.slowest_mean):
        raise horizon_error(system)


def horizon_error(system: RentalSystem) -> LimitError:
    return LimitError(
        f"with copies={system.copies:.6g} for {system.population:.6g} customers, the horizon is "
        f"past the limit of {MAX_HORIZON:,} periods; add copies or count in longer periods"
    )
