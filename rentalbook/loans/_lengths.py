"""A column that gives each loan's length instead of its return."""

import numpy as np
import pandas as pd

from ._columns import distinct_texts, words_in
from ._date_text import NO_DATE
from ._dates import SECONDS, Moments
from ._notes import Doubt

UNITS = {unit: unit for unit in SECONDS} | {"sec": "second", "min": "minute", "hr": "hour"}
CLOCK_OR_WORDS = r"(\d+ days?,? )?\d+:\d\d:\d\d(\.\d+)?|([\d.]+ ?[a-zA-Z]+ ?)+|P[\dDTHMS]+"


def unit_in(name: object) -> str | None:
    """The one unit that a column's name mentions, as in "days" or "DurationMin"."""
    words = [word.removesuffix("s") for word in words_in(name)]
    units = {UNITS[word] for word in words if word in UNITS}
    is_a_part = not {"milli", "micro", "nano", "half"}.isdisjoint(words)
    return units.pop() if len(units) == 1 and not is_a_part else None


def ends_after(
    lent: Moments, column: pd.Series, unit: str | None, period: str, notes: list[str]
) -> Moments:
    """Each return, from a number of `unit`s or a length such as "1:30:00" or "3 days"."""
    places, cells = distinct_texts(column)
    texts = pd.Series(cells, dtype=object).str.normalize("NFKC")
    numbers = pd.to_numeric(_with_points(texts), errors="coerce").astype(float)
    seconds = SECONDS[unit or period] * numbers
    if numbers.notna().any() and unit:
        notes.append(f"Numbers in the duration column were read as {unit}s (duration_unit=).")
    elif numbers.notna().any():
        doubt = (
            f"The duration column's name gives no unit in English, so its numbers were assumed to "
            f"be {period}s; say what they are with duration_unit=, one of {list(SECONDS)}."
        )
        notes.append(Doubt(doubt))
    spelt = texts[seconds.isna() & texts.str.fullmatch(CLOCK_OR_WORDS)]
    seconds = seconds.fillna(pd.to_timedelta(spelt, errors="coerce").dt.total_seconds())
    seconds = seconds.where(seconds.abs() < 500 * 365 * SECONDS["day"]).round()
    why = np.where(texts.str.lower().isin(NO_DATE), "missing", "unreadable")
    fault = pd.Categorical(np.where(seconds.isna(), why, ""))
    return Moments(lent.local + seconds.to_numpy()[places], lent.offset, fault[places])


def _with_points(texts: pd.Series) -> pd.Series:
    texts = texts.str.replace(r"(?<=\d)[ '’](?=\d{3}\b)", "", regex=True)
    commas = texts[texts.str.fullmatch(r"\d[\d.]*,[\d,.]+")]
    if not commas.str.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?").all():
        return texts.str.replace(r"\.(?=\d{3}\b)", "", regex=True).str.replace(",", ".")
    if len(commas) and not texts.str.contains(".", regex=False).any():
        raise ValueError(
            f"a duration such as {commas.iloc[0]!r} is ambiguous, since its comma may mark "
            "thousands or decimals; export the column as plain numbers"
        )
    return texts.str.replace(r"(?<=\d),", "", regex=True)
