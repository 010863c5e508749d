"""Which methods to try on a program, and in what order.

The choice rests on the program's shape and on counts, so the same input gives the same plan. The
thresholds were measured on the systems of `make bench` and `make stress`.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from ...model.durations import Duration
from .highs import highs_interior_point
from .scaled_program import Program, Solutions
from .simplex import simplex
from .turns import in_turns

Method = Callable[[Program], Solutions]

_DENSE_COLUMN = 8
"""Past this many coefficients a column, pivots are dear and HiGHS's interior point is slow."""

_BANDED_WORK_UNIT = 5e9
"""The rows x band^2 at which the banded method takes about 10 s. Work is counted in these."""
_MOST_WORK = 10
"""The most work for which the banded method is tried."""
_MOST_WORK_IF_SHORT, _SHORT_IN_BANDS = 1, 50
"""The same for a sparse program with fewer rows than this many bands, which HiGHS solves well."""
_RISKY_WORK = 2
"""Past this work, a very long program may run the banded method out of time."""

_ROW_PIVOTS = 2_000_000
"""Pivots x rows that the simplex method is always given."""
_BAND_SQUARED_PER_PIVOT = 100
"""The next method costs about as much as band^2 over this many pivots."""
_COEFFICIENT_PIVOTS, _LEAST_WORK = 7e8, 3
"""Pivots x coefficients that match a unit of work, and the fewest units to allow for."""
_VERY_LONG_ROWS, _VERY_LONG_ROW_PIVOTS = 40_000, 40_000_000
"""From these rows on, a pivot can take seconds, so a sparse program gets only so many more."""

_TURNS_ROWS, _TURNS_LOANS = 5000, 8
"""A shortage is long past this many rows, and this many mean loans of the slowest class."""
_NEARLY_FIXED = 1 / 3
"""The standard deviation, as a share of the mean, below which a duration is nearly fixed."""


def methods_for(program: Program) -> list[Method]:
    """The greedy plan is usually a few pivots from optimal, so the simplex method goes first."""
    lazily = _is_dense(program) and not program.request.protected
    methods: list[Method] = [partial(simplex, pivots=_pivot_budget(program), lazily=lazily)]
    if _suits_turns(program):
        methods.insert(0, in_turns)
    if _suits_banded(program):
        methods.append(_banded)
    return [*methods, highs_interior_point]


def _is_dense(program: Program) -> bool:
    return program.coefficients > _DENSE_COLUMN * program.costs.size


def _banded_work(program: Program) -> float:
    return program.rows * program.band**2 / _BANDED_WORK_UNIT


def _suits_banded(program: Program) -> bool:
    short = not _is_dense(program) and program.rows < _SHORT_IN_BANDS * program.band
    return _banded_work(program) <= (_MOST_WORK_IF_SHORT if short else _MOST_WORK)


def _pivot_budget(program: Program) -> int:
    """When the simplex method gives up: at about what the next method would cost."""
    cheap_pivots = _ROW_PIVOTS // program.rows
    if _suits_banded(program):
        return cheap_pivots + _pivots_worth_a_banded_solve(program)
    if _is_dense(program):
        return cheap_pivots + _pivots_worth_a_factorisation(program)
    # HiGHS's interior point comes next, and is quick on a sparse program.
    return cheap_pivots


def _pivots_worth_a_factorisation(program: Program) -> int:
    return program.band**2 // _BAND_SQUARED_PER_PIVOT


def _pivots_worth_a_banded_solve(program: Program) -> int:
    """The least of several estimates, since a pivot's cost grows with coefficients and rows."""
    work = _banded_work(program)
    by_band = _pivots_worth_a_factorisation(program)
    by_coefficients = int(_COEFFICIENT_PIVOTS * max(work, _LEAST_WORK) / program.coefficients)
    pivots_are_slow = program.rows >= _VERY_LONG_ROWS
    banded_is_safe = work <= _RISKY_WORK
    if not (pivots_are_slow and banded_is_safe):
        return min(by_band, by_coefficients)
    by_rows = 0 if _is_dense(program) else _VERY_LONG_ROW_PIVOTS // program.rows
    return min(by_band, by_coefficients, by_rows)


def _suits_turns(program: Program) -> bool:
    """Nearly fixed durations put the greedy plan far out, but a long shortage can be guessed."""
    system = program.request.system
    is_long = program.rows > _TURNS_ROWS and program.horizon > _TURNS_LOANS * system.slowest_mean
    if not is_long or program.request.protected:
        return False
    spreads = [_spread(each.duration) for each in system.classes if each.size]
    return len(spreads) > 1 and max(spreads) < _NEARLY_FIXED


def _spread(duration: Duration) -> float:
    """The standard deviation, as a share of the mean."""
    lengths = np.arange(1, duration.longest + 1) / duration.mean
    return float(duration.pmf() @ (lengths - 1) ** 2) ** 0.5


def _banded(program: Program) -> Solutions:
    # SciPy is slow to import, and most programs never get here.
    from .banded import mehrotra

    return mehrotra(program)
