"""The constraints of `linear_program`, as a sparse matrix.

A series enters each period's equations with the same coefficients. So its columns are one short
pattern, shifted down a row each period.
"""

from __future__ import annotations

import numpy as np

from ..._checks import Floats, LimitError
from ...model.system import RentalSystem
from ..linear_program import (
    CHANGE,
    NOW,
    ON_HAND,
    Constraint,
    Series,
    capacity_constraint,
    demand_constraint,
)

MAX_COEFFICIENTS = 10_000_000
"""The most non-zeros that the program may have."""

Pattern = dict[int, Floats]
"""A series' coefficients: for each constraint that it enters, those at lags 0, 1, 2, ..."""


def sparse_constraints(system: RentalSystem, horizon: int) -> list[Constraint]:
    """Each class's demand, the capacity, and then the copies in use by each geometric class.

    A geometric tail would fill the matrix, but (1 - p) times the last period's demand equation
    has the same tail, and taking that off cancels it. The class's returns are p times its copies
    in use, which get a series and a constraint of their own.
    """
    demand, in_use = [], []
    capacity = capacity_constraint(system, horizon)
    for each in system.classes:
        constraint = demand_constraint(each, horizon)
        p = each.duration.return_chance
        if p is not None:
            accepted, denied = ("accepted", each.name), ("denied", each.name)
            held = ("in use", each.name)
            less_the_last = np.array([1.0, p - 1])
            totals = np.convolve(constraint.totals, less_the_last)[:horizon]
            constraint = Constraint({accepted: less_the_last, denied: CHANGE}, totals)
            capacity.terms[accepted] = NOW
            capacity.terms[held] = np.array([0.0, -p])
            in_use.append(Constraint({accepted: -NOW, held: less_the_last}, np.zeros(horizon)))
        demand.append(constraint)
    return [*demand, capacity, *in_use]


def all_series(system: RentalSystem) -> list[Series]:
    """The series, in the order of the matrix's columns."""
    accepted = [("accepted", name) for name in system.names]
    denied = [("denied", name) for name in system.names]
    in_use = [("in use", each.name) for each in system.classes if each.duration.return_chance]
    return [*accepted, *denied, ON_HAND, *in_use]


def pattern_of(series: Series, constraints: list[Constraint]) -> Pattern:
    return {row: each.terms[series] for row, each in enumerate(constraints) if series in each.terms}


def columns(patterns: list[Pattern], horizon: int) -> tuple[np.ndarray, np.ndarray, Floats]:
    """The matrix in compressed-column form: column starts, row numbers and values."""
    entries = [_entries(pattern, horizon) for pattern in patterns]
    size = sum(int((horizon - lags).sum()) for _, lags, _ in entries)
    if size > MAX_COEFFICIENTS:
        raise LimitError(
            f"over a horizon of {horizon:,} periods the linear program has {size:,} "
            f"coefficients, past the limit of {MAX_COEFFICIENTS:,}; add copies, merge classes "
            "or count in longer periods"
        )
    periods = np.arange(horizon)[:, None]
    counts, rows, values = [np.zeros(1, dtype=int)], [], []
    for first_rows, lags, coefficients in entries:
        inside = periods < horizon - lags
        counts.append(inside.sum(axis=1))
        rows.append((first_rows + periods)[inside].astype(np.int32))
        values.append(coefficients[None].repeat(horizon, axis=0)[inside])
    starts = np.concatenate(counts).cumsum().astype(np.int32)
    return starts, np.concatenate(rows), np.concatenate(values)


def _entries(pattern: Pattern, horizon: int) -> tuple[np.ndarray, np.ndarray, Floats]:
    """The rows, lags and values of the non-zeros in the column of a variable of period 1."""
    rows, lags, values = [], [], []
    for equation, coefficients in pattern.items():
        (used,) = coefficients.nonzero()
        rows.append(equation * horizon + used)
        lags.append(used)
        values.append(coefficients[used])
    return np.concatenate(rows), np.concatenate(lags), np.concatenate(values)
