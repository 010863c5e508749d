"""How far ahead `Replan` and the bound plan, and how much of that work they accept.

The work is estimated from the program's size and never read from a clock, so a call is accepted or
refused alike on every machine. `benchmarks/limits.py` holds the estimates against real times.
"""

from __future__ import annotations

import math
from typing import NamedTuple

from .._checks import LimitError
from ..fluid.evaluation import evaluate
from ..fluid.flows import last_period
from ..model.rules import GreedyPriority
from ..model.system import RentalSystem
from .repeated_program import bare_program

MAX_PLANNED = 5000
"""The most periods that a program for whole customers may cover."""

MAX_ESTIMATED_SECONDS = 600
"""The most work for one simulation or one bound, in seconds of one ordinary core."""

_FRESH_STARTS = 3
"""About how many programs of the full size `Replan` makes; its later ones are smaller."""

_DRAW_IN_SOLVES = 4
"""A new draw of the first requests changes more than the passing of one period does."""


class Workload(NamedTuple):
    horizon: int
    """A mean loan past the period from which the fluid's shelf covers all the unserved."""
    decisions: float
    """About how many of those periods bring a request."""
    cold_seconds: float
    """The time for a solve from scratch."""
    warm_seconds: float
    """The time for a solve from the last period's basis, averaged over a run."""

    def most_runs(self, solves_per_decision: float) -> int:
        seconds = MAX_ESTIMATED_SECONDS - _FRESH_STARTS * self.cold_seconds
        solves_per_run = max(self.decisions, 1) * solves_per_decision
        seconds_per_run = solves_per_run * self.warm_seconds
        return max(int(seconds / seconds_per_run), 0)

    def most_draws(self) -> int:
        seconds = MAX_ESTIMATED_SECONDS - self.cold_seconds
        return max(int(seconds / (_DRAW_IN_SOLVES * self.warm_seconds)), 0)


def workload(system: RentalSystem) -> Workload:
    plan = evaluate(system, GreedyPriority(*system.c_mu_order))
    unserved = system.population - plan.accepted.sum(axis="columns").cumsum()
    wanted = (unserved + plan.in_use).to_numpy()
    last_short = last_period(wanted > system.stock(wanted.size))
    horizon = last_short + 1 + math.ceil(system.slowest_mean)
    if horizon > MAX_PLANNED:
        raise LimitError(
            f"the program would cover {horizon:,} periods, past the limit of {MAX_PLANNED:,} for "
            "Replan and the bound; add copies or count in longer periods"
        )
    requests = plan.requests.sum(axis="columns").iloc[:last_short]
    program = bare_program(system, horizon)
    rows, coefficients = program.rows, program.coefficients
    return Workload(
        horizon,
        decisions=float(requests.clip(upper=1).sum()),
        cold_seconds=1e-7 * rows**2 + 3e-9 * rows * coefficients,
        warm_seconds=1e-4 + 7e-8 * rows**1.65 + (1e-8 + 4e-11 * rows) * coefficients,
    )


def too_much_work(what: str, work: Workload, most: int, runs: int) -> LimitError:
    ahead = f"{what} would plan {work.horizon:,} periods ahead"
    budget = f"the limit of about {MAX_ESTIMATED_SECONDS / 60:g} minutes' work"
    if not most:
        return LimitError(f"{ahead}, which is past {budget}; add copies or count in longer periods")
    return LimitError(
        f"{ahead}, so {budget} allows {most:,} runs, not {runs:,}; use fewer runs or longer periods"
    )
