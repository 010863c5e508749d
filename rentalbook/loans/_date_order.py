"""Which of a date's numbers is the day, which the month and which the year."""

from datetime import date

import numpy as np

from ._date_text import PLAUSIBLE_YEARS, Written, with_century
from ._notes import Doubt, doubt_if

NEARLY_ALL = 0.9
"""Short of all, so that a few dates that were mended by hand do not hide a pattern."""

Column = tuple[list[str], np.ndarray]
"""A column's distinct dates, and each row's place among them."""


def day_comes_first(dates: dict[str, Written], dayfirst: bool | None, notes: list[str]) -> bool:
    """The order that the log's dates prove, or else `dayfirst`. It is never guessed."""
    dates = {text.strip(): each for text, each in dates.items()}
    only_day, only_month, either = [], [], []
    for text, each in dates.items():
        if not each.swappable or not _order_matters(each):
            continue
        by_day, by_month = each.resolve(dayfirst=True), each.resolve(dayfirst=False)
        if by_day and by_month:
            either.append(text)
        elif by_day:
            only_day.append(text)
        elif by_month:
            only_month.append(text)

    if only_day and only_month:
        mixed = f"dates mix day first ({only_day[0]!r}) and month first ({only_month[0]!r})"
        if dayfirst is None:
            raise ValueError(f"the {mixed}; write them all in one way, such as 2024-01-31")
        if either:
            doubt = f"The {mixed}, so some such as {either[0]!r} may have been misread."
            notes.append(Doubt(doubt))
        return dayfirst
    if dayfirst is not None:
        disagree = only_month if dayfirst else only_day
        if disagree:
            raise ValueError(
                f"dayfirst is {dayfirst}, but {disagree[0]!r} cannot be read that way; pass "
                f"dayfirst={not dayfirst} if its year comes last"
            )
        return dayfirst
    # 24/01/31 proves nothing: its year could be at either end.
    proof = only_month or [text for text in only_day if not dates[text].short_year]
    doubtful = either + only_day
    if proof:
        notes.append(f"Dates were read {'day' if only_day else 'month'} first, like {proof[0]!r}.")
    elif doubtful:
        raise ValueError(
            f"the order of dates such as {doubtful[0]!r} is ambiguous; pass dayfirst=True for "
            "day/month/year or dayfirst=False for month/day/year (a year that comes first "
            "needs four digits)"
        )
    return bool(only_day)


def refuse_if_half_swapped(column: dict[str, Written]) -> None:
    """A spreadsheet that expects the other order swaps the dates that it can, and leaves the rest.

    Its date cells then have no day past the 12th, and the dates left as text have no other.
    """
    telling = {text: each for text, each in column.items() if _order_matters(each)}
    cells = {text: each for text, each in telling.items() if not each.swappable}
    texts = {text: each for text, each in telling.items() if each.swappable}
    swapped = [text for text, each in cells.items() if each.day <= 12]
    left = [text for text, each in texts.items() if max(each.day, each.month) > 12]
    # The first twelve days of one month may simply have been written in another way.
    several_months = len({cells[text].month for text in swapped}) > 1
    divided = len(swapped) >= NEARLY_ALL * len(cells) and len(left) >= NEARLY_ALL * len(texts)
    if left and several_months and divided:
        raise ValueError(
            "a spreadsheet seems to have swapped day and month wherever it could: dates such as "
            f"{swapped[0].strip()!r} have a day up to 12, and those left as text, such as "
            f"{left[0].strip()!r}, a later one. Pass the file as it was exported, or import it "
            "again with its dates as text"
        )


def check_short_years(dates: dict[str, Written], columns: list[Column], notes: list[str]) -> None:
    """Refuse dates such as 24/01/03 if their year seems to come first.

    A day that is taken for a year scatters a log over decades. So the right order is that in
    which the dates, read as they stand in the log, jump about least.
    """
    short = {text: each for text, each in dates.items() if each.short_year}
    if not short:
        return
    example = next(iter(short)).strip()
    year_first = _mean_jump({text: _year_first(each) for text, each in short.items()}, columns)
    year_last = min(
        _mean_jump({text: each.resolve(dayfirst) for text, each in short.items()}, columns)
        for dayfirst in (True, False)
    )
    if 2 * year_first < year_last:
        raise ValueError(
            f"the year seems to come first in dates such as {example!r}, and then it needs four "
            "digits; export them so, or convert them with pd.to_datetime(..., format='%y/%m/%d')"
        )
    order_unsure = year_first <= 2 * year_last and np.isfinite(year_first)
    century_unsure = any(each.year >= 2050 for each in short.values())
    note = f"Two-digit years, as in {example!r}, were read as 1969 to 2068, and as coming last."
    notes.append(doubt_if(order_unsure or century_unsure, note))


def _order_matters(written: Written) -> bool:
    return written.month != written.day and written.year in PLAUSIBLE_YEARS


def _year_first(written: Written) -> date | None:
    """The date if its first number is the year, and what was taken for the year is the day."""
    year, month = written.day, written.month
    if written.swappable:
        year, month = month, year
    return Written(with_century(year), month, written.year % 100).resolve(dayfirst=False)


def _mean_jump(reading: dict[str, date | None], columns: list[Column]) -> float:
    """The mean days from each date to the next, row by row; infinite if many are no dates."""
    days = {text: day.toordinal() for text, day in reading.items() if day}
    if len(days) < NEARLY_ALL * len(reading):
        return np.inf
    by_column = []
    for texts, places in columns:
        by_column.append(np.array([days.get(text, np.nan) for text in texts])[places])
    in_turn = np.column_stack(by_column).ravel()
    jumps = np.abs(np.diff(in_turn[~np.isnan(in_turn)]))
    return float(jumps.mean()) if jumps.size else 0.0
