"""Fitting classes of customers to a log."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from .._checks import LimitError, instance_of, whole_number
from ..model.durations import MAX_DURATION, Duration
from ..model.system import CustomerClass
from . import _demand
from ._held_out import HeldOutGap, check_held_out, split_by_mean
from ._item_durations import durations_for, expected_lengths
from ._notes import Doubt, announce, place_of
from ._record import Loans, as_html

CLASS_NAMES = {
    1: ["all"],
    2: ["fast", "slow"],
    3: ["fast", "medium", "slow"],
    4: ["fastest", "fast", "slow", "slowest"],
}

GOLDEN_RATIO = (1 + 5**0.5) / 2
"""The fractional parts of its multiples are evenly spread, so they can replace random draws."""


@dataclass(eq=False, repr=False)
class FittedClasses(list[CustomerClass]):
    """A list of classes, fastest first, with the evidence for them."""

    summary: pd.DataFrame
    """A row for each class: `customers`, `loans`, `mean` and `held_out_mean`. If the demand was
    given, `customers` is the class's share of it, and `in_log` is its number in the log. If an
    item's own loans set the durations, `loans` and `mean` are the item's."""
    membership: pd.Series
    """The name of each known customer's class."""
    held_out: HeldOutGap | None
    """The gap on held-out loans, or None if there is one class or too little to check it."""
    notes: tuple[str, ...]
    """The unit, the verdict on the gap, the demand assumed and the log's own scale, in words."""

    def _shown(self) -> pd.DataFrame:
        shown = self.summary.round(2).dropna(axis="columns", how="all")
        return shown.rename(columns={"held_out_mean": "held-out mean", "in_log": "in the log"})

    def __repr__(self) -> str:
        return "\n".join([self._shown().to_string(), *self.notes])

    def _repr_html_(self) -> str:
        return as_html(self._shown(), list(self.notes))


def fit_classes(
    loans: Loans,
    groups: int | None = None,
    *,
    customers: int | None = None,
    like: Hashable | None = None,
) -> FittedClasses:
    """Fit classes of customers to a log: how many they are, and how long they keep a loan.

    Parameters
    ----------
    loans
        The result of `read_loans`.
    groups
        How many classes of about equal size to cut the customers into, ranked by their own mean
        durations. Ties go to the faster, and two classes are named "fast" and "slow". By default
        the classes are those of the log's group column, or else two (one if all means are equal).
    customers
        How many will want the title.
    like
        A comparable item in the log. It gives the demand, and also the durations if it is kept for
        a clearly different time. With neither this nor `customers`, everyone wants the title.

    Returns
    -------
    list of CustomerClass
        Fastest first. The list also has a `summary` table, each customer's `membership`, the
        `held_out` check of the gap between the classes, and `notes` on what was assumed.
    """
    instance_of("loans", loans, Loans, "the result of read_loans(...)")
    groups = None if groups is None else whole_number("groups", groups)
    customers = None if customers is None else whole_number("customers", customers)
    item = None if like is None else loans.of(like)["item"].iloc[0]
    if not loans.customers:
        _check_can_do_without_ids(groups, demand=customers or item)
    notes = [f"Means are in {loans.period}s."]
    if len(loans.unusable):
        notes.append(f"Left out as unusable: {len(loans.unusable):,} of the log's rows.")

    table, ids = _with_numbered_customers(loans)
    by_column = groups is None and "group" in table and table["group"].notna().any()
    label = _latest_groups(table, ids, notes) if by_column else _ranked(table, groups)
    table["class"] = _with_the_unknown_placed(table["customer"].map(label), table, notes)
    table["class"], durations = _named_durations(table, by_column)
    summary = _summary(table, durations)
    later_means, gap = check_held_out(table, summary["mean"], by_column, loans.period, notes)
    summary["held_out_mean"] = later_means
    if item is not None:
        own = durations_for(item, table, durations, not by_column, loans.period, notes)
        if own is not None:
            durations = own
            summary = _for_one_item(summary, table[table["item"] == item], own, notes)
    sizes, timing = _demand.sizes_and_timing(loans, table, durations, customers, item, notes)
    if loans.customers and (customers or item):
        summary.insert(1, "in_log", summary["customers"])
    summary["customers"] = sizes[list(durations)].to_numpy()

    her_class = table.groupby("customer")["class"].first()[: len(ids)]
    membership = her_class.astype(str).set_axis(ids).rename_axis("customer")
    fitted = FittedClasses(summary, membership, gap, announce(notes))
    for name, duration in durations.items():
        fitted.append(CustomerClass(name, sizes[name], duration, timing.get(name)))
    return fitted


def _with_numbered_customers(loans: Loans) -> tuple[pd.DataFrame, pd.Index]:
    """The loans, with each `known` customer's place among the ids, and a new number if unknown."""
    table = loans.table.reset_index(drop=True)
    longest = table["duration"].max()
    if longest > MAX_DURATION:
        raise LimitError(
            f"the loan in {place_of(loans.table.index, table['duration'].argmax())} lasts "
            f"{longest:,} {loans.period}s, past the limit of {MAX_DURATION:,} periods; mend its "
            "dates, or read the log with a longer period"
        )
    numbers, ids = pd.factorize(table["customer"], sort=True)
    known = numbers >= 0
    numbers[~known] = len(ids) + np.arange((~known).sum())
    lengths = expected_lengths(table, _pooled(table, "any customer"))
    table = table.assign(customer=numbers, known=known, length=lengths)
    return table, ids if known.any() else table.index


def _ranked(table: pd.DataFrame, groups: int | None) -> pd.Series:
    """Each known customer's class, from 0 for the fastest. With none known, there is one class."""
    known = table[table["known"]]
    if known.empty:
        return pd.Series(0, index=table["customer"])
    distinct_means = known.groupby("customer")["length"].mean().nunique()
    label = split_by_mean(known, groups or min(2, distinct_means))
    if label is None:
        raise ValueError(
            f"groups is {groups}, but the customers' mean durations take only {distinct_means:,} "
            "different values; ask for fewer groups"
        )
    return label


def _with_the_unknown_placed(label: pd.Series, table: pd.DataFrame, notes: list[str]) -> pd.Series:
    """Give each loan with no class that of a loan of the same duration, or else the next longer.

    Ranking them on one loan would open a false gap, and dealing them out blindly close a true one.
    """
    if label.notna().all():
        return label
    rows = table.assign(label=label).sort_values(["length", "label", "start"])
    models, unplaced = rows.dropna(subset="label"), rows[rows["label"].isna()]
    lengths = models["length"].to_numpy()
    next_longer = np.searchsorted(lengths, unplaced["length"]).clip(max=len(lengths) - 1)
    # The models of that length lie from `low` up to `high`, and the choices are spread over them.
    low = np.searchsorted(lengths, lengths[next_longer], "left")
    high = np.searchsorted(lengths, lengths[next_longer], "right")
    spread = GOLDEN_RATIO * np.arange(1, len(unplaced) + 1) % 1
    chosen = low + (high - low) * spread
    if label.nunique() > 1:
        notes.append(
            f"Unknown customers ({len(unplaced):,}) were shared among the classes as other loans "
            "of the same duration are, and play no part in the held-out check."
        )
    return label.fillna(models["label"].iloc[chosen.astype(int)].set_axis(unplaced.index))


def _named_durations(table: pd.DataFrame, by_column: bool) -> tuple[Any, dict[str, Duration]]:
    """The name of each loan's class, and each class's duration, the fastest first."""
    pooled: dict[Any, Duration] = {
        key: _pooled(rows, f"group {key!r}" if by_column else "one of the classes")
        for key, rows in table.groupby("class")
    }
    order = sorted(pooled, key=lambda key: pooled[key].mean)
    numbered = [f"class {number}" for number in range(1, len(order) + 1)]
    names = order if by_column else CLASS_NAMES.get(len(order), numbered)
    named = pd.Categorical(table["class"], order).rename_categories(names)
    return named, {name: pooled[key] for name, key in zip(names, order, strict=True)}


def _summary(table: pd.DataFrame, durations: dict[str, Duration]) -> pd.DataFrame:
    customers = table.groupby("class", observed=True)["customer"]
    counts = customers.agg(customers="nunique", loans="size").set_axis(list(durations))
    return counts.assign(mean=[each.mean for each in durations.values()])


def _for_one_item(
    summary: pd.DataFrame, its_loans: pd.DataFrame, own: dict[str, Duration], notes: list[str]
) -> pd.DataFrame:
    """The summary with the item's own loans and means, in place of those of all items."""
    if summary["held_out_mean"].notna().any() and len(own) > 1:
        notes.append("The held-out check above is of the customers' loans of all items.")
    return summary.loc[list(own)].assign(
        loans=its_loans["class"].value_counts()[list(own)].to_numpy(),
        mean=[each.mean for each in own.values()],
        held_out_mean=np.nan,
    )


def _check_can_do_without_ids(groups: int | None, demand: object) -> None:
    if groups not in (None, 1):
        raise ValueError(
            f"groups is {groups}, but customers with no ids cannot be ranked; leave groups out, "
            "and name a column of kinds of customer with read_loans(..., group=)"
        )
    if demand is None:
        raise ValueError(
            "the log has no customer ids, so say how many will want the title with customers=, "
            "or name a comparable item with like="
        )


def _pooled(table: pd.DataFrame, whose: str) -> Duration:
    ended, ages = (table["duration"][table["still_out"] == out] for out in (False, True))
    if ended.empty:
        raise ValueError(
            f"loans has no returned loan for {whose}, so its durations are unknown; "
            "use fewer groups, or a log and an as_of that run later"
        )
    return Duration.from_samples(ended, still_out=ages[ages > 0])


def _latest_groups(table: pd.DataFrame, ids: pd.Index, notes: list[str]) -> pd.Series:
    groups = table.sort_values(["start", "group"]).groupby("customer")["group"]
    movers = ids[np.flatnonzero(groups.nunique() > 1)]
    if len(movers):
        doubt = (
            f"Customers in more than one group ({len(movers):,}, such as {movers[0]!r}) were "
            "each put in the group of their latest loan."
        )
        notes.append(Doubt(doubt))
    return groups.last()
