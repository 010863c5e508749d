"""Checks on a simulation's arguments, which are made before any work."""

from __future__ import annotations

import numpy as np

from .._checks import LimitError, whole_number
from ..model.system import RentalSystem, whole_counts
from .shop import MAX_PERIODS

MAX_POPULATION = 500_000_000
"""The most customers in a simulation; NumPy's hypergeometric draws stop at a billion."""

MAX_RUNS = 10_000_000
"""The most runs in one call."""


def checked_runs(runs: int) -> int:
    runs = whole_number("runs", runs)
    check_within("runs", runs, MAX_RUNS)
    return runs


def checked_seed(seed: int | None) -> int:
    """The seed, or a fresh one, so that the same draws can be made again."""
    if seed is None:
        return int(np.random.default_rng().integers(2**63))
    if not (isinstance(seed, int | np.integer) and seed >= 0):
        raise ValueError(f"seed must be a whole number, 0 or more, or None, not {seed!r}")
    return seed


def refuse_idle_seed(seed: int | None) -> None:
    if seed is not None:
        raise ValueError("seed has no effect on the fluid's answer; give runs= too, to simulate")


def check_whole(system: RentalSystem) -> None:
    whole_counts(system)
    check_within("the population", system.population, MAX_POPULATION)


def check_stock(system: RentalSystem) -> None:
    check_within("copies", system.total_copies, 1000 * MAX_POPULATION)
    if not system.could_serve_everyone_by(MAX_PERIODS):
        raise LimitError(
            "the number of periods that this stock needs to serve everyone is past the "
            f"simulation's limit of {MAX_PERIODS:,}; add copies or count in longer periods"
        )


def check_within(what: str, value: float, limit: int) -> None:
    if value > limit:
        raise LimitError(f"{what} is {value:,.0f}, past the simulation's limit of {limit:,}")
