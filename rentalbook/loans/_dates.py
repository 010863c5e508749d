"""Whole columns of dates: reading them, their placeholders, and the time between them."""

import re
from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._checks import Floats
from ._columns import distinct_texts, texts_of
from ._date_order import check_short_years, day_comes_first, refuse_if_half_swapped
from ._date_text import (
    PLAUSIBLE_YEARS,
    Fault,
    Written,
    date_alone,
    leading_date,
    read_date,
    split_clock,
    time_alone,
)
from ._month_names import month_reader, warn_of_unknown_months

HOUR, DAY = 3_600, 86_400
SECONDS = {"second": 1, "minute": 60, "hour": HOUR, "day": DAY, "week": 7 * DAY}
VISIT = {"minute": 60, "hour": HOUR, "day": DAY, "week": DAY}
"""For each period, the seconds to which moments are compared: weeks go by calendar days."""
EPOCH = date(1970, 1, 1)
# What databases and spreadsheets write for "no date". Each could also be a real one.
PLACEHOLDERS = {
    date(1753, 1, 1),
    date(1899, 12, 30),
    date(1899, 12, 31),
    date(1900, 1, 1),
    EPOCH,
    date(2099, 12, 31),
}


class Moments(NamedTuple):
    """Seconds since 1970 on the local clock, UTC offsets (NaN if not given), and faults."""

    local: Floats
    offset: Floats
    fault: pd.Categorical

    def dates(self) -> np.ndarray:
        return self.local.astype("datetime64[s]")

    def take(self, rows: np.ndarray) -> "Moments":
        return Moments(self.local[rows], self.offset[rows], self.fault[rows])


class _Column(NamedTuple):
    """A column's distinct dates, and each row's place among them, time of day and offset."""

    texts: list[str]
    places: np.ndarray
    seconds: Floats
    offset: Floats


def as_one_column(parts: pd.DataFrame, period: str) -> pd.Series:
    """A moment written in several columns, such as a date and a time, as one column of text."""
    first, *others = (cells for _, cells in parts.items())
    if not others:
        return first
    # Where hours count, a blank time must spoil the moment, not pass for midnight.
    blank = "(no time)" if SECONDS[period] < DAY else ""
    joined = day = texts_of(first, date_alone)
    for cells in others:
        joined = joined + " " + texts_of(cells, lambda text: time_alone(text) or blank)
    return pd.Series(np.where(day == "", "", joined), index=parts.index, dtype=object).str.strip()


def read_moments(
    columns: list[pd.Series],
    period: str,
    dayfirst: bool | None,
    language: str | None,
    notes: list[str],
) -> list[Moments]:
    """Read the columns together, since evidence in one settles the spelling of the others."""
    split = [_split(column) for column in columns]
    texts = dict.fromkeys(text for column in split for text in column.texts)

    written, untimed = _read_texts(texts, language, notes)
    full = {text: each for text, each in written.items() if isinstance(each, Written)}
    _check_calendar(full, notes)
    for column in split:
        refuse_if_half_swapped({text: full[text] for text in column.texts if text in full})
    check_short_years(full, [(column.texts, column.places) for column in split], notes)
    dayfirst = day_comes_first(full, dayfirst, notes)

    dates = {text: _resolve(each, dayfirst) for text, each in written.items()}
    dates = _without_placeholders(dates)
    if SECONDS[period] < DAY:
        dates |= {text: "unreadable time" for text in untimed if isinstance(dates[text], date)}
    elif untimed:
        notes.append(
            f"What follows the date in {min(untimed).strip()!r} and the like is not a time that "
            f"can be read. It was ignored, since only dates count for {period}s."
        )
    return [_moments(column, dates, untimed) for column in split]


def seconds_between(start: Moments, end: Moments) -> Floats:
    """The time that really passed where both offsets are known, otherwise that on the clock."""
    return end.local - start.local - np.nan_to_num(end.offset - start.offset)


def days_between(start: Moments, end: Moments) -> Floats:
    """The difference of the dates as written, unless the two are in different time zones."""
    shift = end.offset - start.offset
    # A shift of up to an hour is daylight saving: both are already on the local clock.
    return (end.local - np.where(np.abs(shift) > HOUR, shift, 0)) // DAY - start.local // DAY


def _split(column: pd.Series) -> _Column:
    """Take the time of day from each date, so that few distinct dates are left to read."""
    if column.dtype.kind == "M" and isinstance(column.array, pd.arrays.DatetimeArray):
        local, second = column.dt.tz_localize(None), pd.Timedelta(seconds=1)
        offset = np.full(len(column), np.nan)
        if column.dt.tz is not None:
            offset = ((local - column.dt.tz_convert(None)) / second).to_numpy()
        midnight = local.dt.normalize()
        places, texts = distinct_texts(midnight)
        seconds = ((local - midnight) // second).to_numpy(float)
        return _Column([text[:10] for text in texts], places, seconds, offset)
    places, texts = distinct_texts(column)
    fields = [("date", object), ("seconds", float), ("offset", float)]
    parts = np.fromiter(map(split_clock, texts), dtype=fields)
    date_places, dates = pd.factorize(parts["date"])
    seconds, offset = parts["seconds"][places], parts["offset"][places]
    return _Column(list(dates), date_places[places], seconds, offset)


def _read_texts(
    texts: Iterable[str], language: str | None, notes: list[str]
) -> tuple[dict[str, Written | Fault], set[str]]:
    """What each text says, and the texts whose date is full but whose time cannot be read."""
    leading = {text: leading_date(text) for text in texts}
    # Words after a date may be part of it, as in "2024 г.", but a further number cannot be.
    whole = [text for text, day in leading.items() if not re.search(r"\d", text[len(day) :])]
    spellings = dict.fromkeys([*leading.values(), *whole])
    month_in = month_reader(spellings, language, notes)
    read = {text: read_date(text, month_in) for text in spellings}

    written, untimed = {}, set()
    for text, day in leading.items():
        written[text] = read.get(text, "unreadable")
        if written[text] == "unreadable" and read[day] != "unreadable":
            written[text] = read[day]
            untimed.add(text)
    unread = [day for text, day in leading.items() if written[text] == "unreadable"]
    warn_of_unknown_months(unread, month_in, notes)
    return written, {text for text in untimed if isinstance(written[text], Written)}


def _check_calendar(dates: dict[str, Written], notes: list[str]) -> None:
    """Name a year that is the reason why its date cannot be used."""
    strange = {text: each for text, each in dates.items() if each.year not in PLAUSIBLE_YEARS}
    named = [text for text, each in strange.items() if not _means_no_date(each)]
    if not named:
        return
    cause = (
        f"year {dates[named[0]].year} of {named[0].strip()!r} is outside {PLAUSIBLE_YEARS[0]} to "
        f"{PLAUSIBLE_YEARS[-1]}; mend it, or convert the dates if they are in another calendar"
    )
    if len(strange) == len(dates):
        raise ValueError(f"the {cause}")
    notes.append(f"The {cause}.")


def _means_no_date(written: Written) -> bool:
    """Whether a date in an implausible year is a database's first or last day."""
    end_of_time = written.year > 2000 and {written.month, written.day} == {12, 31}
    return end_of_time or written.year in (1, 9999)


def _resolve(written: Written | Fault, dayfirst: bool) -> date | Fault:
    if isinstance(written, str):
        return written
    if written.year in PLAUSIBLE_YEARS:
        return written.resolve(dayfirst) or "unreadable"
    return "missing" if _means_no_date(written) else "unreadable"


def _without_placeholders(dates: dict[str, date | Fault]) -> dict[str, date | Fault]:
    """A placeholder is a missing date, unless the log has a real one within a year of it."""
    real = {each for each in dates.values() if isinstance(each, date)} - PLACEHOLDERS
    isolated = set()
    for placeholder in PLACEHOLDERS:
        if all(abs((placeholder - each).days) > 366 for each in real):
            isolated.add(placeholder)
    return {text: "missing" if each in isolated else each for text, each in dates.items()}


def _moments(column: _Column, dates: dict[str, date | Fault], untimed: set[str]) -> Moments:
    """Put each row's date and time of day together again."""
    days = np.full(len(column.texts), np.nan)
    faults = [""] * len(column.texts)
    for place, text in enumerate(column.texts):
        found = dates[text]
        if isinstance(found, date):
            days[place] = (found - EPOCH).days
        else:
            faults[place] = found
    # A word that was not understood, such as the Korean for "p.m.", spoils the clock beside it.
    spoilt = np.array([text in untimed for text in column.texts])[column.places]
    local = DAY * days[column.places] + np.where(spoilt, 0, column.seconds)
    offset = np.where(spoilt, np.nan, column.offset)
    return Moments(local, offset, pd.Categorical(faults)[column.places])
