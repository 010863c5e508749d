"""Customers' ids and the names of groups."""

import re
import unicodedata
import warnings

import numpy as np
import pandas as pd

from ._columns import distinct_texts
from ._record import LoanLogWarning

# "NA", "Nan" and "None" are not here: they may be somebody's id, or a group.
NO_LABEL = re.compile(r"|\\N|NULL|null|\(null\)|<NA>|NaN|nan|#?N/A|n/a|#NAME\?|#[A-Z/]+0?!")
# An id of 12 is saved as 12.0 by a program that read it as a float.
FLOAT_ID = re.compile(r"^(\d+)\.0$")
ROUNDED_ID = re.compile(r"\d[.,]\d+[Ee]\+\d+")


def read_labels(column: pd.Series, notes: list[str]) -> np.ndarray:
    """Each row's label as text, or None where the cell says that there is none."""
    places, texts = distinct_texts(column)
    if rounded := next(filter(ROUNDED_ID.fullmatch, texts), None):
        notes.append(
            f"A {column.name} such as {rounded!r} looks like a long number that a spreadsheet "
            "has rounded, which merges different ones; export that column as text."
        )
        warnings.warn(notes[-1], LoanLogWarning, stacklevel=3)
    return np.array([_label(text) for text in texts], dtype=object)[places]


def _label(text: str) -> str | None:
    if NO_LABEL.fullmatch(text):
        return None
    # An accent may be stored with its letter or after it, and the two look the same.
    return FLOAT_ID.sub(r"\1", unicodedata.normalize("NFC", text))
