"""A lower bound for whole customers, on every policy with no list that cannot foresee durations.

Tell the manager in advance how many of each class will first ask in each period. Her expected
flows then satisfy program (21) with those counts, so the mean of its optimum, over the counts,
is a cost that she cannot beat. The optimum is convex in them, so this is at least the fluid's.
"""

from __future__ import annotations

from functools import partial

import numpy as np
from tqdm import tqdm

from .._checks import Floats
from ..finite.results import Sample
from ..fluid.linear_program import new_copies
from ..model.system import RentalSystem
from .planning_limits import too_much_work, workload
from .repeated_program import RepeatedProgram

MAX_DRAWS = 2000
"""The most draws of the first requests, however many runs the policies get."""

_FEWEST_DRAWS, _PERIODS_IN_ALL = 20, 100_000
"""A long shortage makes each draw slow, and its luck matter little, so it gets fewer."""


def lower_bound(system: RentalSystem, runs: int, seed: int, bar: tqdm) -> Sample:
    """Draws whose mean `total_cost` is the bound. It moves `bar` on by one."""
    classes, draws = system.classes, min(runs, MAX_DRAWS)
    if system.copies >= system.population:
        bar.update()
        return Sample(system, "bound", np.zeros((len(classes), draws)))
    # Cutting the program short only drops constraints, so the bound stays a bound.
    work = workload(system)
    horizon = work.horizon
    draws = min(draws, max(_PERIODS_IN_ALL // horizon, _FEWEST_DRAWS))
    if draws > work.most_draws():
        raise too_much_work("the bound", work, work.most_draws(), runs)

    program = RepeatedProgram(system, horizon, tick=partial(bar.update, 0))
    supply = new_copies(system, horizon)
    sizes = np.array([round(each.size) for each in classes])
    chances = np.array([each.arrival.pmf(horizon) for each in classes])
    expected_requests = sizes[:, None] * chances
    program.solve(expected_requests, supply)
    cost_of_a_request = program.request_costs()

    rng = np.random.default_rng([seed, 2])
    means = np.array([each.duration.mean for each in classes])
    # NumPy gives the last column, which stands for the later periods, whatever chance is left.
    chances = np.pad(chances * (1 - 1e-12), ((0, 0), (0, 1)))
    delays, luck = np.zeros((len(classes), draws)), np.zeros(draws)
    for draw in range(draws):
        requests = rng.multinomial(sizes, chances)[:, :-1].astype(float)
        delays[:, draw] = means * program.solve(requests, supply).denials.sum(axis=1)
        luck[draw] = (cost_of_a_request * (requests - expected_requests)).sum()
        bar.update(1 / draws)
    return Sample(system, "bound", _without_luck(system, delays, luck))


def _without_luck(system: RentalSystem, delays: Floats, luck: Floats) -> Floats:
    """Take off each draw the part of its cost that is linear in its counts: a control variate.

    That part has mean zero, and is most of the noise. What is left is split between the classes
    as the cost is on average.
    """
    delay_costs = np.array([each.delay_cost for each in system.classes])
    costs = delay_costs @ delays
    if costs.any():
        delay_per_cost = delays.sum(axis=1) / costs.sum()
    else:
        delay_per_cost = 1 / delay_costs / delay_costs.size
    return np.outer(delay_per_cost, (costs - luck).clip(min=0))
