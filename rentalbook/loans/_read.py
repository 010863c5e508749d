"""Turning each row of a log into a loan, or into the reason why it is not one."""

import os
import warnings
from collections.abc import Hashable
from datetime import date
from typing import IO, Any

import numpy as np
import pandas as pd

from .._checks import Floats, instance_of
from ._columns import read_columns
from ._dates import DAY, HOUR, Moments, days_between, read_moments, seconds_between
from ._labels import read_labels
from ._record import LoanLogWarning, Loans

# Seconds in an hour; days in a day and in a week.
PERIOD_LENGTHS = {"hour": HOUR, "day": 1, "week": 7}


def read_loans(
    source: str | os.PathLike[str] | IO[Any] | pd.DataFrame,
    customer: Hashable = "customer",
    start: Hashable = "start",
    end: Hashable = "end",
    group: Hashable | None = None,
    *,
    period: str = "day",
    dayfirst: bool | None = None,
    as_of: str | date | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Loans:
    """Read a log with a row for each loan: a CSV, TSV or xlsx file, or a DataFrame.

    `customer`, `start`, `end` and, optionally, `group` name its columns; case, spaces and
    underscores do not matter. The header, the separator, the `sheet` and the `encoding` are
    found if not given. Ids are text, so `007` and `7` are two customers.

    With `period="day"` a loan lasts the difference of its calendar dates, whatever the times
    of day; with `"week"`, those days over seven, rounded up; with `"hour"`, the time that
    passed, rounded up, a plain date being midnight. Every loan lasts at least one period.

    Whether 03/04/2024 is in April is settled by the log's other dates, or else by `dayfirst`.
    A partial date is never completed. A blank, `NULL` or placeholder (9999-12-31) end means
    no return. Such loans are left out, which understates durations, unless `as_of` gives
    the last day that the log covers (or, when counting hours, its last moment). Then they,
    and loans returned later, are kept as still out at that time.

    Rows that cannot be used are counted in the result's `reasons` and listed in `unusable`.

    >>> log = pd.DataFrame({
    ...     "customer": ["Ada", "Ada", "Ben"],
    ...     "start": ["2024-01-30", "2024-02", "1 Mar 2024"],
    ...     "end": ["2024-02-02", "2024-02-20", "1 Mar 2024"],
    ... })
    >>> loans = read_loans(log)
    >>> loans.table["duration"].tolist(), loans.reasons
    ([3, 1], {'partial start date': 1})
    """
    wanted = {"customer": customer, "start": start, "end": end}
    if group is not None:
        wanted["group"] = group
    for role, name in wanted.items():
        instance_of(role, name, Hashable, "the name of one column")
    if not isinstance(period, str) or period not in PERIOD_LENGTHS:
        raise ValueError(f"period must be 'hour', 'day' or 'week', not {period!r}")
    if dayfirst is not None:
        instance_of("dayfirst", dayfirst, bool, "True for 31/01/2024")
    if encoding is not None:
        instance_of("encoding", encoding, str, "'cp1250'")
    cutoff = None if as_of is None else _cutoff(as_of, period)

    notes: list[str] = []
    raw = read_columns(source, wanted, sheet, encoding, notes)
    lent, back = read_moments([raw["start"], raw["end"]], dayfirst, notes)
    if period == "hour" and not any((each.local % DAY > 0).any() for each in (lent, back)):
        notes.append("The log has no times of day, so loans run from midnight to midnight.")
    customers = read_labels(raw["customer"], notes)
    duration, still_out, date_faults = _durations(lent, back, cutoff, period)
    table = pd.DataFrame(
        {
            "customer": customers,
            "start": lent.dates(),
            "end": np.where(still_out, np.datetime64("NaT", "s"), back.dates()),
            "duration": np.nan_to_num(duration).astype(np.int64),
            "still_out": still_out,
        }
    )
    faults = {
        "more cells than the header": raw.pop("overflows").to_numpy(),
        "missing customer": pd.isna(customers),
        **date_faults,
    }
    if group is not None:
        table["group"] = read_labels(raw["group"], notes)
        table["group"] = table["group"].fillna(table.groupby("customer")["group"].transform("last"))
        faults["missing group"] = table["group"].isna().to_numpy()

    first_fault = np.select(list(faults.values()), list(range(len(faults))), default=-1)
    usable = first_fault < 0
    unusable = raw[~usable].assign(reason=np.array(list(faults))[first_fault[~usable]])
    loans = Loans(table.set_axis(raw.index)[usable], unusable, period, tuple(notes))
    _check_enough_is_usable(loans)
    return loans


def _cutoff(as_of: Any, period: str) -> Moments:
    wrong = f"as_of must be a full date, such as '2024-12-31', not {as_of!r}"
    if not isinstance(as_of, str | date | np.datetime64):
        raise TypeError(wrong)
    try:
        (moment,) = read_moments([pd.Series([str(as_of)])], None, [])
    except ValueError:
        raise ValueError(wrong) from None
    if moment.fault[0]:
        raise ValueError(wrong)
    if period == "hour" and ":" in str(as_of):
        return moment
    end_of_day = moment.local // DAY * DAY + DAY - 1
    return Moments(end_of_day, np.array([np.nan]), moment.fault)


def _durations(
    lent: Moments, back: Moments, cutoff: Moments | None, period: str
) -> tuple[Floats, np.ndarray, dict[str, np.ndarray]]:
    """Each row's duration or age, whether it is still out, and the rows with each fault."""
    between = seconds_between if period == "hour" else days_between
    span, unreturned = between(lent, back), back.fault == "missing"
    duration = np.maximum(np.ceil(span / PERIOD_LENGTHS[period]), 1)
    # A return at midnight is probably a plain date, which may fall on the day of the loan.
    plain_date = (back.local % DAY == 0) & (days_between(lent, back) == 0)
    faults = {
        **{f"{why} start date": lent.fault == why for why in ("missing", "partial", "unreadable")},
        **{f"{why} end date": back.fault == why for why in ("partial", "unreadable")},
        "returned before it was lent": (seconds_between(lent, back) < 0) & ~plain_date,
    }
    if cutoff is None:
        return duration, np.zeros_like(unreturned), faults | {"missing end date": unreturned}
    age = between(lent, cutoff)
    still_out = unreturned | (span > age)
    duration = np.where(still_out, np.floor(age / PERIOD_LENGTHS[period]), duration)
    return duration, still_out, faults | {"lent after as_of": age < 0}


def _check_enough_is_usable(loans: Loans) -> None:
    rows = len(loans) + len(loans.unusable)
    if not rows:
        raise ValueError("source has no rows; it needs one for each loan")
    if 2 * len(loans) >= rows:
        return
    counts = ", ".join(f"{why}: {count:,}" for why, count in loans.reasons.items())
    if not loans:
        first = loans.unusable.iloc[0].drop("reason").to_dict()
        raise ValueError(
            f"source has no usable loan ({counts}); a loan needs a customer and full dates, "
            f"such as 2024-01-31, but the first row has {first!r:.300}"
        )
    message = f"only {len(loans):,} of the log's {rows:,} rows are usable ({counts})"
    warnings.warn(message, LoanLogWarning, stacklevel=3)
