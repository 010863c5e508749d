"""Simulated delays alone, for comparisons and searches: whatever cannot change them is skipped."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from tqdm import tqdm

from .._checks import Floats
from ..model.rules import KeepList, Policy, Rule, label
from ..model.system import RentalSystem
from . import leaping
from .limits import refuse_past_limits
from .lists import keep_list
from .results import Sample
from .simulation import shops_and_rules


def sample(
    system: RentalSystem,
    policy: Policy | Rule,
    runs: int,
    seed: int,
    bar: tqdm,
    give_up_above: float = math.inf,
) -> Sample:
    """The delays of `simulate`. It moves `bar` on by one.

    Once the mean delay is sure to exceed `give_up_above`, it returns the delay so far.
    """
    refuse_past_limits(system, policy, runs)
    rng, classes, start = np.random.default_rng(seed), len(system.classes), bar.n
    ceiling = give_up_above * (1 + 1e-9) * runs * (system.population or 1)
    batches: Iterator[Floats]
    if isinstance(policy, KeepList):
        batches = (each.delays(classes) for each in keep_list(system, policy, runs, rng))
    elif isinstance(policy, leaping.Settling) and leaping.pays(system):
        batches = leaping.delays(system, policy, runs, rng, ceiling)
    else:
        batches = _until_settled(system, policy, runs, rng, bar, ceiling)

    delays, done, total = np.zeros((classes, runs)), 0, 0.0
    for batch in batches:
        delays[:, done : done + batch.shape[1]] = batch
        done, total = done + batch.shape[1], total + batch.sum()
        if total > ceiling:
            break
        bar.update(start + done / runs - bar.n)
    bar.update(start + 1 - bar.n)
    return Sample(system, label(policy), delays)


def _until_settled(
    system: RentalSystem,
    policy: Policy | Rule,
    runs: int,
    rng: np.random.Generator,
    bar: tqdm,
    ceiling: float,
) -> Iterator[Floats]:
    for shop, rule in shops_and_rules(system, policy, runs, rng):
        final = None
        for period in shop.periods(rule):
            bar.update(period.total_loans / (runs * system.population or 1))
            # A reader's own rule may go on denying, however full the shelf.
            if isinstance(policy, Policy) or shop.all_served:
                final = shop.final_delays(period.number)
            if final is not None or shop.delays.sum() > ceiling:
                break
        yield shop.delays if final is None else final
