"""Signs, in columns that were not asked for, that a row is not a whole loan."""

import re
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from ._columns import texts_of
from ._date_text import read_date, split_clock
from ._dates import read_moments
from ._notes import Doubt
from ._warning_signs import is_among

NO = {"n", "no", "f", "false"}
CANCELLED = re.compile(r"(.*\W)?(cancel(l?ed|lation)?(\W.*)?|no.?show|void(ed)?)")
DENIED = re.compile(r"\b(not|non|never|no cancel\w*|denied|refused|rejected|requested)\b")
YES_OR_DATE = re.compile(r"y|yes|t|true|1|x|\d.{7,}")
NOT_OF_THE_LOAN = re.compile(r"(?i)patron|member|customer|user|borrower|card|account|renew")
"""A cancelled card or renewal leaves the loan a real one."""


def signs_in_status_columns(
    columns: pd.DataFrame, is_loan: np.ndarray, table: pd.DataFrame
) -> Iterator[str]:
    """`columns` has every row of the log, and `table` those for which `is_loan` is true."""
    of_renewals = []
    for (role, name), column in columns.items():
        if role != "status":
            continue
        cells = pd.Series(texts_of(column[is_loan]), dtype=object, name=name)
        if "renew" in name.lower():
            of_renewals.append(cells)
        if not NOT_OF_THE_LOAN.search(name):
            yield from _cancellations(cells)

    suspects = [cells.name for cells in of_renewals if _marks_rows_that_follow_on(cells, table)]
    if suspects and not any(_dated_within_loans(cells, table) for cells in of_renewals):
        advice = "pass customer= and item= to join each customer's rows"
        if "item" in table:
            advice = "they are joined only if a known customer's row begins as her last one ends"
        yield Doubt(
            f"The log has a column named {suspects[0]!r}. If a renewal is a row of its own, loans "
            f"look shorter than they were; {advice}."
        )


def _says_no(text: str) -> bool:
    """Whether a cell is blank, zero, a no, or a date that stands for none."""
    day, _, _ = split_clock(text)
    return text.lower() in NO or read_date(day) == "missing" or day.startswith(("1900", "1970"))


def _cancellations(cells: pd.Series) -> Iterator[str]:
    # A column named "cancelled" holds a yes or a date.
    is_flag = re.search("(?i)cancell?ed", str(cells.name))
    values = []
    for value in sorted(cells.unique()):
        text = value.lower().replace("_", " ")
        in_words = CANCELLED.fullmatch(text) and not DENIED.search(text)
        flagged = is_flag and YES_OR_DATE.fullmatch(text) and not _says_no(text)
        if in_words or flagged:
            values.append(value)
    if not values:
        return
    advice = f"filter on {cells.name!r} in pandas"
    if len(values) < 5:
        advice = f"pass leave_out={{{cells.name!r}: {values}}}"
    yield Doubt(
        f"Rows that look cancelled ({cells.isin(values).sum():,}) were counted as loans; if "
        f"nothing was lent, {advice}."
    )


def _marks_rows_that_follow_on(cells: pd.Series, table: pd.DataFrame) -> bool:
    """Whether the marked rows begin as another ends, and more often than the rest do."""
    marked = ~texts_of(cells, _says_no).astype(bool)
    whose = [table[role].fillna("") for role in ("customer", "item") if role in table]
    begun, ended = (table[when].dt.normalize() for when in ("start", "end"))
    follows = is_among([*whose, begun], [*whose, ended])
    if "item" in table:
        follows |= is_among([*whose, begun], [*whose, ended + pd.Timedelta(days=1)])
    by_chance = follows[~marked].sum() / max((~marked).sum(), 1)
    telling_share = np.clip(2 * by_chance, 0.2, 0.9)
    return bool(follows[marked].sum() > telling_share * marked.sum())


def _dated_within_loans(cells: pd.Series, table: pd.DataFrame) -> bool:
    """Whether the cells are dates, most of which fall between their own row's start and end."""
    begun, ended = (table[when].to_numpy("datetime64[D]") for when in ("start", "end"))
    for dayfirst in (True, False):
        with suppress(ValueError):
            (renewed,) = read_moments([cells], "day", dayfirst, None, [])
            day = renewed.dates().astype("datetime64[D]")
            within = (begun < day) & ~(day >= ended)
            if within.sum() > (renewed.fault == "").sum() / 2:
                return True
    return False
