"""The case study's data: loans of the Shakespeare and Company lending library in Paris.

Only aggregates are kept here. They are computed from Joshua Kotin, Rebecca Sutton Koeser et
al., Shakespeare and Company Project Dataset, Princeton University, doi:10.34770/nz90-ym25.
`data/README.md`, beside this file, has the full credit.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._checks import whole_number
from .model.durations import Duration
from .model.system import CustomerClass

__all__ = ["classes", "facts", "histograms", "summary"]

_DATA = Path(__file__).parent / "data"


def classes(groups: int = 2, longest: int | None = None) -> list[CustomerClass]:
    """The customers in 2 or 4 classes by their own mean durations, fastest first, in days.

    Parameters
    ----------
    groups
        The number of classes, 2 or 4.
    longest
        If given, any longer loan counts as that many days. Customers keep their classes.

    Examples
    --------
    >>> [(each.name, each.size, round(each.duration.mean, 1)) for each in classes()]
    [('fast', 268.0, 8.2), ('slow', 266.0, 30.0)]
    """
    counts, members = histograms(groups), summary(groups)["customers"]
    days, counts = counts.index.to_numpy(), counts.astype(np.intp)
    if longest is not None:
        days = np.minimum(days, min(whole_number("longest", longest), days.max()))
    return [
        CustomerClass(name, members[name], Duration.from_samples(np.repeat(days, counts[name])))
        for name in counts
    ]


def histograms(groups: int = 2) -> pd.DataFrame:
    """The number of loans of each length, from 1 day to the longest, with a column a class."""
    names = list(summary(groups).index)
    counts = pd.read_csv(_DATA / f"shakespeare_{len(names)}_classes.csv", index_col="days")
    return counts.reindex(pd.RangeIndex(1, counts.index.max() + 1, name="days"), fill_value=0)


def summary(groups: int = 2) -> pd.DataFrame:
    """A row for each class: `customers`, `loans`, `mean` and `held_out_mean`, as `fit_classes`."""
    return pd.DataFrame.from_dict(facts(groups)["classes"], orient="index")


def facts(groups: int = 2) -> dict[str, Any]:
    """Figures about the log, and about its split into `groups` classes.

    The keys are `rows`, `loans`, `members`, `unusable` (rows by reason), `same_day_returns`,
    `longest_loan`, `first_year`, `last_year`, `classes` (see `summary`) and `held_out` (the
    `gap`, `low`, `high` and `share` of `fit_classes`).
    """
    count = whole_number("groups", groups)
    if count not in (2, 4):
        raise ValueError(f"groups must be 2 or 4, the splits that are stored, not {groups}")
    stored = json.loads((_DATA / "shakespeare_facts.json").read_text(encoding="utf-8"))
    return stored["log"] | stored["splits"][str(count)]
