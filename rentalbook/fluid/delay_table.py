"""A table of delays, in which a row that has no numbers says why."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._checks import LimitError
from .._tables import ReadableFrame
from ..display import number
from ..model.outcome import Outcome
from ..model.system import RentalSystem
from .full_priority import StockError
from .optimum import objective_name

Attempt = Outcome | StockError | LimitError


class Row(NamedTuple):
    name: str
    result: Attempt
    note: str = ""


def attempt(work: Callable[..., Outcome], *arguments: Any) -> Attempt:
    """The outcome, or why there is none, so that one row's failure does not lose the others."""
    try:
        return work(*arguments)
    except (StockError, LimitError) as error:
        return error


def comparison_table(
    system: RentalSystem, rows: Sequence[Row], extra_columns: dict[str, list] | None = None
) -> pd.DataFrame:
    """Each row against the first."""
    columns = delay_columns(system, [row.result for row in rows]) | (extra_columns or {})
    costs = columns.get("total_cost", columns["total_delay"])
    columns["percent_over_optimal"] = [_percent_over(cost, costs[0]) for cost in costs]
    columns["note"] = [why_missing(system, row.result) or row.note for row in rows]
    return DelayTable(columns, index=pd.Index([row.name for row in rows], name="policy"))


def delay_columns(system: RentalSystem, results: Sequence[Attempt]) -> dict[str, list]:
    totals = ["total_delay", "mean_delay"]
    if system.has_costs:
        totals.append("total_cost")
    return {total: [getattr(each, total, np.nan) for each in results] for total in totals}


def why_missing(system: RentalSystem, result: Attempt) -> str:
    if isinstance(result, Outcome):
        return ""
    if isinstance(result, StockError):
        return f"infeasible: needs {result.needed:.6g} copies"
    if not result.lower_bound and result.upper_bound == np.inf:
        return f"out of reach: {result}"
    return (
        f"out of reach within the solver's limits: {objective_name(system)} is between "
        f"{result.lower_bound:.6g} and {result.upper_bound:.6g}; try a wider gap="
    )


def _percent_over(cost: float, best: float) -> float:
    if best == 0:
        return np.inf if cost > 0 else cost
    excess = cost / best - 1
    # Two routes to the same plan differ in the last digits; that is not a loss or a gain.
    return 0.0 if -1e-6 < excess < 1e-9 else 100 * excess


class DelayTable(ReadableFrame):
    def _readable(self) -> pd.DataFrame:
        shown = self.map(lambda cell: number(cell) if isinstance(cell, float) else cell)
        if "note" in shown and not shown["note"].astype(bool).any():
            shown = shown.drop(columns="note")
        headings = {
            "total_delay": "total delay",
            "mean_delay": "mean delay",
            "total_cost": "total cost",
            "standard_error": "standard error",
            "percent_over_optimal": f"extra {'cost' if 'total_cost' in shown else 'delay'} (%)",
        }
        return shown.rename(columns=headings).rename_axis(index=None, columns=self.index.name)
