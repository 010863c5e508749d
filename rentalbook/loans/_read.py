"""Reading a log of loans: the options, and the steps in their order."""

import os
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import IO, Any, TypeAlias

import numpy as np
import pandas as pd

from .._checks import instance_of
from ._columns import Wanted, as_text, plain, read_columns, texts_of
from ._dates import DAY, SECONDS, VISIT, Moments, as_one_column, read_moments
from ._labels import label_key, read_labels
from ._lengths import ends_after, unit_in
from ._notes import Doubt, announce
from ._record import Loans
from ._rows import LEFT_OUT, Log
from ._status_columns import signs_in_status_columns
from ._warning_signs import signs_in_loans, signs_in_rows

Source: TypeAlias = str | os.PathLike[str] | IO[Any] | pd.DataFrame


def read_loans(
    source: Source | Sequence[Source],
    customer: Hashable | None = "customer",
    start: Hashable | list[Hashable] = "start",
    end: Hashable | list[Hashable] = "end",
    group: Hashable | None = None,
    *,
    item: Hashable | None = None,
    anonymous: Any = None,
    merge_repeats: bool = False,
    duration: Hashable | None = None,
    duration_unit: str | None = None,
    leave_out: Mapping[Hashable, Any] | None = None,
    period: str = "day",
    dayfirst: bool | None = None,
    language: str | None = None,
    as_of: str | date | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Loans:
    """Read a log with a row for each loan.

    Parameters
    ----------
    source
        A CSV, TSV or xlsx file, perhaps compressed; a DataFrame; or a list of them.
    customer
        The column of ids, or None if there are none.
    start, end
        The columns of the loan and its return. Each may be a list, such as a date and a time.
    group
        A column of kinds of customer, which become the classes.
    item
        The column of titles or copies. With it, renewals are joined to their loans.
    anonymous
        An id, or a list, that stands for customers whose identity was removed.
    merge_repeats
        Whether rows with one customer, item and start are one loan, ending at the first return.
    duration, duration_unit
        A column to use instead of `end`, and its unit, from "second" to "week".
    leave_out
        Rows to set aside, by column and value or values: ``{"state": "cancelled"}``.
    period
        The unit of the result: "minute", "hour", "day" or "week".
    dayfirst
        Whether 03/04/2024 is in April, if the log's other dates do not settle it.
    language
        That of the month names, such as "hr". It is found if not given.
    as_of
        The last day or moment that the log covers. Loans not back by then count as still out.
    sheet, encoding
        A workbook's sheet, and a text file's encoding. They are found if not given.

    Returns
    -------
    Loans
        The usable loans, and the reason why each other row is not one.

    Examples
    --------
    >>> log = pd.DataFrame({
    ...     "customer": ["Ada", "Ada", "Ben"],
    ...     "start": ["2024-01-30", "2024-02", "1 Mar 2024"],
    ...     "end": ["2024-02-02", "2024-02-20", "1 Mar 2024"],
    ... })
    >>> loans = read_loans(log)
    >>> loans.table["duration"].tolist(), loans.reasons
    ([3, 1], {'partial start date': 1})
    """
    ending = {"end": end} if duration is None else {"duration": duration}
    named = {"customer": customer, "start": start, **ending, "group": group, "item": item}
    _check_units(period, duration, duration_unit, end)
    _check_options(named, anonymous, merge_repeats, dayfirst, language, encoding)
    cutoff = None if as_of is None else _cutoff(as_of, period)
    unit = duration_unit or unit_in(duration)
    notes: list[str] = []

    columns = read_columns(source, _wanted(named, leave_out, source), sheet, encoding, notes)
    cells = _one_column_for_each_role(columns, named, period)
    lent, back = _moments(cells, unit, period, dayfirst, language, notes)
    labels = _labels(cells, anonymous, notes).assign(copy=_copies(columns))
    log = Log(cells, labels, lent, back, period)
    log.set_aside(LEFT_OUT, _named_in(leave_out or {}, columns, notes))
    log.set_aside("more cells than the header", columns["overflows", 0].to_numpy(bool))
    log.set_aside_faulty_starts()
    if merge_repeats:
        log.merge_repeats()
    rows = log.spans()
    if item is not None:
        log.join_renewals()
    log.measure(cutoff)
    if group is not None:
        log.fill_groups()
    loans = log.loans()
    notes += signs_in_rows(rows[log.usable[rows.index]], log)
    notes += signs_in_loans(loans, log, *ending.values())
    notes += signs_in_status_columns(columns, log.is_loan, loans.table)
    return replace(loans, notes=announce(notes))


def _check_units(period: Any, duration: Any, duration_unit: Any, end: Any) -> None:
    if not isinstance(period, str) or period not in VISIT:
        raise ValueError(f"period must be 'minute', 'hour', 'day' or 'week', not {period!r}")
    if duration_unit is not None and (duration is None or duration_unit not in list(SECONDS)):
        raise ValueError(
            f"duration_unit must go with duration= and be one of {list(SECONDS)}, "
            f"but is {duration_unit!r}"
        )
    if duration is not None and end not in ("end", None):
        raise ValueError(f"give end or duration, not both; they are {end!r} and {duration!r}")


def _check_options(
    named: dict[str, Any], anonymous: Any, merge: Any, dayfirst: Any, language: Any, encoding: Any
) -> None:
    if isinstance(anonymous, bool):
        raise TypeError(f"anonymous must be an id or a list of ids, such as '51', not {anonymous}")
    if anonymous is not None and named["customer"] is None:
        raise ValueError("anonymous names ids, so it needs their column as customer=")
    instance_of("merge_repeats", merge, bool, "True")
    if merge and named["item"] is None:
        raise ValueError("merge_repeats needs item=, since different items go out together")
    if dayfirst is not None:
        instance_of("dayfirst", dayfirst, bool, "True for 31/01/2024")
    if language is not None:
        instance_of("language", language, str, "'de'")
    if encoding is not None:
        instance_of("encoding", encoding, str, "'cp1250'")


def _wanted(named: dict[str, Any], leave_out: Any, source: Any) -> Wanted:
    # A tuple is one name only where columns have several levels.
    several = list if isinstance(getattr(source, "columns", None), pd.MultiIndex) else list | tuple
    wanted: Wanted = {}
    for role, given in named.items():
        is_moment = role in ("start", "end")
        if given is None and not is_moment:
            continue
        names = given if is_moment and isinstance(given, several) and given else [given]
        for place, name in enumerate(names):
            instance_of(role, name, Hashable, "the name of one column")
            wanted[role, place] = name
    if leave_out is not None:
        instance_of("leave_out", leave_out, Mapping, "{'state': 'cancelled'}")
        wanted |= {("leave_out", place): name for place, name in enumerate(leave_out)}
    return wanted


def _one_column_for_each_role(
    columns: pd.DataFrame, named: dict[str, Any], period: str
) -> pd.DataFrame:
    cells = {}
    for role in named:
        parts = columns.loc[:, columns.columns.get_level_values(0) == role]
        if parts.shape[1]:
            cells[role] = as_one_column(parts, period).array
    return pd.DataFrame(cells, index=columns.index)


def _moments(
    cells: pd.DataFrame,
    unit: str | None,
    period: str,
    dayfirst: bool | None,
    language: str | None,
    notes: list[str],
) -> list[Moments]:
    """When each row was lent, and when it came back."""
    if "end" in cells:
        return read_moments([cells["start"], cells["end"]], period, dayfirst, language, notes)
    (lent,) = read_moments([cells["start"]], period, dayfirst, language, notes)
    return [lent, ends_after(lent, cells["duration"], unit, period, notes)]


def _labels(cells: pd.DataFrame, anonymous: Any, notes: list[str]) -> pd.DataFrame:
    """The `customer`, missing where she is unknown, and any `group` and `item`."""
    roles = [role for role in ("customer", "group", "item") if role in cells]
    labels = {role: read_labels(cells[role], notes) for role in roles}
    all_unknown = pd.Categorical.from_codes(np.full(len(cells), -1), [])
    ids = labels.get("customer", all_unknown)
    for key in dict.fromkeys(filter(None, map(label_key, _as_list(anonymous)))):
        found = [each for each in ids.categories if plain(each) == key]
        ids = ids.remove_categories(found)
        if not found:
            notes.append(Doubt(f"No row has the id {key!r} that anonymous= names."))
    return pd.DataFrame(labels | {"customer": ids})


def _copies(columns: pd.DataFrame) -> np.ndarray:
    """A number for each row's copy, if a column such as "barcode" tells copies apart."""
    found = [column for (role, _), column in columns.items() if role == "copy"]
    if not found:
        return np.zeros(len(columns), dtype=int)
    places = pd.DataFrame({place: pd.factorize(column)[0] for place, column in enumerate(found)})
    return places.groupby(list(places), sort=False).ngroup().to_numpy()


def _as_list(values: Any) -> list[Any]:
    return list(values) if pd.api.types.is_list_like(values) else [values]


def _named_in(
    leave_out: Mapping[Hashable, Any], columns: pd.DataFrame, notes: list[str]
) -> np.ndarray:
    named = np.zeros(len(columns), dtype=bool)
    for place, (name, values) in enumerate(leave_out.items()):
        cells = texts_of(columns["leave_out", place], lambda text: plain(text).casefold())
        for value in _as_list(values):
            found = cells == plain(as_text(value)).casefold()
            named |= found
            if not found.any():
                notes.append(f"No row has {value!r} in {name!r}, so none was left out for it.")
    return named


def _cutoff(as_of: Any, period: str) -> Moments:
    wrong = f"as_of must be a full date, such as '2024-12-31', not {as_of!r}"
    if not isinstance(as_of, str | date | np.datetime64):
        raise TypeError(wrong)
    try:
        (moment,) = read_moments([pd.Series([str(as_of)])], period, None, None, [])
    except ValueError:
        raise ValueError(wrong) from None
    if moment.fault[0]:
        raise ValueError(wrong)
    if SECONDS[period] < DAY and ":" in str(as_of):
        return moment
    end_of_day = moment.local // DAY * DAY + DAY - 1
    return Moments(end_of_day, np.array([np.nan]), moment.fault)
