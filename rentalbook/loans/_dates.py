"""Whole columns of dates: reading them, their placeholders, and the time between them."""

from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._checks import Floats
from ._columns import distinct_texts, texts_of
from ._date_order import day_comes_first
from ._date_text import (
    PLAUSIBLE_YEARS,
    Fault,
    Written,
    date_alone,
    read_date,
    split_clock,
    time_alone,
)
from ._month_names import month_reader
from ._notes import Doubt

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
    columns: list[pd.Series], dayfirst: bool | None, language: str | None, notes: list[str]
) -> list[Moments]:
    """Read the columns together, since evidence in one settles the spelling of the others."""
    split = [_split(column) for column in columns]
    texts = dict.fromkeys(text for column in split for text in column.texts)

    month_in = month_reader(texts, language, notes)
    written = {text: read_date(text, month_in) for text in texts}
    full = {text.strip(): each for text, each in written.items() if isinstance(each, Written)}
    dayfirst = day_comes_first(full, dayfirst, notes)
    short = [text for text, each in full.items() if each.short_year]
    if short:
        notes.append(Doubt(f"Two-digit years, as in {short[0]!r}, were read as 1969 to 2068."))

    dates = {text: _resolve(each, dayfirst) for text, each in written.items()}
    dates = _without_placeholders(dates)
    return [_moments(column, dates) for column in split]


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


def _resolve(written: Written | Fault, dayfirst: bool) -> date | Fault:
    if isinstance(written, str):
        return written
    if written.year in PLAUSIBLE_YEARS:
        return written.resolve(dayfirst) or "unreadable"
    end_of_time = written.year > 2000 and {written.month, written.day} == {12, 31}
    return "missing" if end_of_time or written.year in (1, 9999) else "unreadable"


def _without_placeholders(dates: dict[str, date | Fault]) -> dict[str, date | Fault]:
    """A placeholder is a missing date, unless the log has a real one within a year of it."""
    real = {each for each in dates.values() if isinstance(each, date)} - PLACEHOLDERS
    isolated = set()
    for placeholder in PLACEHOLDERS:
        if all(abs((placeholder - each).days) > 366 for each in real):
            isolated.add(placeholder)
    return {text: "missing" if each in isolated else each for text, each in dates.items()}


def _moments(column: _Column, dates: dict[str, date | Fault]) -> Moments:
    """Put each row's date and time of day together again."""
    days = np.full(len(column.texts), np.nan)
    faults = [""] * len(column.texts)
    for place, text in enumerate(column.texts):
        found = dates[text]
        if isinstance(found, date):
            days[place] = (found - EPOCH).days
        else:
            faults[place] = found
    local = DAY * days[column.places] + column.seconds
    return Moments(local, column.offset, pd.Categorical(faults)[column.places])
