"""The constraints of the linear program (21), cut at a horizon.

Each variable and each equation is a series over the periods 1..T:

    accepted + denied = first requests + denied customers coming back     (16), for each class
    change in copies on hand = copies back or shipped - all accepted      (19)

and each denial has its cost. "Coming back" is a convolution with the
duration's pmf, so a variable's column is one short pattern, shifted down a row each period.
"""

from __future__ import annotations

import numpy as np

from ..._checks import Floats, LimitError
from ...model.system import RentalSystem

MAX_COEFFICIENTS = 10_000_000
"""The most non-zeros that the program may have."""

_FAINT = 1e-13
"""A tail with less chance than this times the horizon is left out here, though not in replays."""

Pattern = dict[int, Floats]
"""A variable's coefficients: for each equation it enters, those at lags 0, 1, 2, ..."""


def equations(system: RentalSystem, horizon: int) -> tuple[list[Pattern], Floats]:
    """Each series' pattern, and the right-hand sides: demand by class, then the shelf."""
    shelf = len(system.classes)
    one, change = np.array([1.0]), np.array([1.0, -1.0])
    accepted: list[Pattern] = []
    denied: list[Pattern] = []
    in_use: list[Pattern] = []
    totals = []
    for demand, each in enumerate(system.classes):
        first_requests = each.size * each.arrival.pmf(horizon)
        p = each.duration.return_chance
        if p is None:
            longest = int(np.count_nonzero(each.duration.survival() > _FAINT * horizon))
            out_and_back = np.append(1.0, -each.duration.pmf(longest))[:horizon]
            accepted.append({demand: one, shelf: out_and_back})
            denied.append({demand: out_and_back})
        else:
            # Subtracting (1 - p) times the last period's equation cancels a geometric tail.
            decay, held = np.array([1.0, p - 1]), shelf + 1 + len(in_use)
            first_requests = np.convolve(first_requests, decay)[:horizon]
            accepted.append({demand: decay, shelf: one, held: -one})
            denied.append({demand: change})
            in_use.append({shelf: np.array([0.0, -p]), held: decay})
        totals.append(first_requests)
    stock = np.zeros((1 + len(in_use), horizon))
    stock[0] = np.diff(system.stock(horizon), prepend=0.0)
    return [*accepted, *denied, {shelf: change}, *in_use], np.vstack([*totals, stock])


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
