"""A lower bound for whole customers, on every policy with no list that cannot foresee durations.

Tell the manager in advance how many of each class will first ask in each period. Her expected
flows then satisfy program (21) with those counts, so the mean of its optimum, over the counts,
is a cost that she cannot beat. The optimum is convex in them, so this is at least the fluid's.
"""

from __future__ import annotations

import numpy as np
from tqdm import tqdm

from ..finite.results import Sample
from ..model.system import RentalSystem
from .repeated_program import RepeatedProgram
from .replan import planning_horizon

MAX_DRAWS = 2000
"""The most draws of the first requests, however many runs the policies get."""

_FEWEST_DRAWS, _PERIODS_IN_ALL = 20, 100_000
"""A long shortage makes each draw slow, and its luck matter little, so it gets fewer."""


def lower_bound(system: RentalSystem, runs: int, seed: int, bar: tqdm) -> Sample:
    """Draws whose mean `total_cost` is the bound. It moves `bar` on by one."""
    classes = system.classes
    if system.copies >= system.population:
        bar.update()
        return Sample(system, "bound", np.zeros((len(classes), min(runs, MAX_DRAWS))))
    # Cutting the program short only drops constraints, so the bound stays a bound.
    horizon = planning_horizon(system)
    draws = min(runs, MAX_DRAWS, max(_PERIODS_IN_ALL // horizon, _FEWEST_DRAWS))
    program, supply = RepeatedProgram(system, horizon), np.diff(system.stock(horizon), prepend=0)
    means, weights = np.transpose([(c.duration.mean, c.delay_cost) for c in classes])
    sizes = np.array([round(each.size) for each in classes])
    chances = np.array([each.arrival.pmf(horizon) for each in classes])
    expected = sizes[:, None] * chances
    program.solve(expected, supply)
    slope = program.request_costs()

    rng = np.random.default_rng([seed, 2])
    delays, luck = np.zeros((len(classes), draws)), np.zeros(draws)
    # NumPy gives the last column, which stands for the later periods, whatever chance is left.
    chances = np.pad(chances * (1 - 1e-12), ((0, 0), (0, 1)))
    for draw in range(draws):
        requests = rng.multinomial(sizes, chances)[:, :-1].astype(float)
        delays[:, draw] = means * program.solve(requests, supply)[1].sum(axis=1)
        luck[draw] = (slope * (requests - expected)).sum()
        bar.update(1 / draws)
    # The part of the cost that is linear in the luck has mean zero, and is most of the noise.
    # Taking it off each draw leaves the cost's split between the classes as it is on average.
    costs = weights @ delays
    split = delays.sum(axis=1) / costs.sum() if costs.any() else 1 / weights / len(classes)
    return Sample(system, "bound", np.outer(split, (costs - luck).clip(min=0)))
