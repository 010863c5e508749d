"""Whole columns of dates: their day and month order, placeholders, and the time between."""

from datetime import date
from typing import NamedTuple

import numpy as np
import pandas as pd

from .._checks import Floats
from ._columns import distinct_texts, texts_of
from ._date_text import Fault, Written, date_alone, read_date, split_clock, time_alone
from ._month_names import month_reader
from ._notes import Doubt

HOUR, DAY = 3_600, 86_400
SECONDS = {"second": 1, "minute": 60, "hour": HOUR, "day": DAY, "week": 7 * DAY}
VISIT = {"minute": 60, "hour": HOUR, "day": DAY, "week": DAY}
"""For each period, the seconds to which moments are compared: weeks go by calendar days."""
EPOCH = date(1970, 1, 1)
PLAUSIBLE_YEARS = range(1700, 2200)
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
    pieces = [_split(column) for column in columns]
    distinct = dict.fromkeys(text for _, texts, *_ in pieces for text in texts)
    month_in = month_reader(distinct, language, notes)
    written = {text: read_date(text, month_in) for text in distinct}
    full = {text.strip(): each for text, each in written.items() if isinstance(each, Written)}
    order = _day_comes_first(full, dayfirst, notes)
    if short := next((text for text, each in full.items() if each.short_year), None):
        notes.append(Doubt(f"Two-digit years, as in {short!r}, were read as 1969 to 2068."))
    dates = {text: _resolve(each, order) for text, each in written.items()}
    real = {each for each in dates.values() if isinstance(each, date)} - PLACEHOLDERS
    fake = {each for each in PLACEHOLDERS if all(abs((each - r).days) > 366 for r in real)}
    moments = []
    for places, texts, seconds, offset in pieces:
        days = ["missing" if dates[text] in fake else dates[text] for text in texts]
        midnight = np.array([np.nan if isinstance(d, str) else (d - EPOCH).days for d in days])
        fault = pd.Categorical([d if isinstance(d, str) else "" for d in days])
        moments.append(Moments(DAY * midnight[places] + seconds, offset, fault[places]))
    return moments


def seconds_between(start: Moments, end: Moments) -> Floats:
    """The time that really passed where both offsets are known, otherwise that on the clock."""
    return end.local - start.local - np.nan_to_num(end.offset - start.offset)


def days_between(start: Moments, end: Moments) -> Floats:
    """The difference of the dates as written, unless the two are in different time zones."""
    shift = end.offset - start.offset
    # A shift of up to an hour is daylight saving: both are already on the local clock.
    return (end.local - np.where(np.abs(shift) > HOUR, shift, 0)) // DAY - start.local // DAY


def _split(column: pd.Series) -> tuple[np.ndarray, list[str], Floats, Floats]:
    """Each row's place among the distinct dates, those dates, and each row's time and offset."""
    if column.dtype.kind == "M" and isinstance(column.array, pd.arrays.DatetimeArray):
        local, second = column.dt.tz_localize(None), pd.Timedelta(seconds=1)
        offset = np.full(len(column), np.nan)
        if column.dt.tz is not None:
            offset = ((local - column.dt.tz_convert(None)) / second).to_numpy()
        midnight = local.dt.normalize()
        places, texts = distinct_texts(midnight)
        seconds = ((local - midnight) // second).to_numpy(float)
        return places, [text[:10] for text in texts], seconds, offset
    places, texts = distinct_texts(column)
    fields = [("date", object), ("seconds", float), ("offset", float)]
    parts = np.fromiter(map(split_clock, texts), dtype=fields)
    date_places, dates = pd.factorize(parts["date"])
    return date_places[places], list(dates), parts["seconds"][places], parts["offset"][places]


def _resolve(written: Written | Fault, dayfirst: bool) -> date | Fault:
    if isinstance(written, str):
        return written
    if written.year in PLAUSIBLE_YEARS:
        return written.resolve(dayfirst) or "unreadable"
    end_of_time = written.year > 2000 and {written.month, written.day} == {12, 31}
    return "missing" if end_of_time or written.year in (1, 9999) else "unreadable"


def _day_comes_first(dates: dict[str, Written], dayfirst: bool | None, notes: list[str]) -> bool:
    doubtful = {
        text: each
        for text, each in dates.items()
        if each.swappable and each.month != each.day and each.year in PLAUSIBLE_YEARS
    }
    only_day = [t for t, each in doubtful.items() if each.resolve(True) and not each.resolve(False)]
    only_month = [
        t for t, each in doubtful.items() if each.resolve(False) and not each.resolve(True)
    ]
    if dayfirst is not None:
        agree, disagree = (only_day, only_month) if dayfirst else (only_month, only_day)
        if disagree and not agree:
            raise ValueError(
                f"dayfirst is {dayfirst}, but {disagree[0]!r} can only be read the other way "
                f"round; pass dayfirst={not dayfirst}"
            )
        return dayfirst
    if only_day and only_month:
        raise ValueError(
            f"the dates mix day first ({only_day[0]!r}) and month first ({only_month[0]!r}); "
            "mend them, or pass dayfirst=True or dayfirst=False to set the misfits aside"
        )
    # 24/01/31 proves nothing: its year could be at either end.
    proof = only_month or [text for text in only_day if not dates[text].short_year]
    if proof:
        notes.append(f"Dates were read {'day' if only_day else 'month'} first, like {proof[0]!r}.")
    elif example := next((text for text, each in doubtful.items() if each.resolve(True)), None):
        raise ValueError(
            f"the order of dates such as {example!r} is ambiguous; pass dayfirst=True for "
            "day/month/year or dayfirst=False for month/day/year (a year that comes first "
            "needs four digits)"
        )
    return bool(only_day)
