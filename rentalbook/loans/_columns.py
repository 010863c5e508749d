"""Finding the header and taking the wanted columns, as they were written."""

import os
import re
import unicodedata
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from operator import itemgetter
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from .._checks import LimitError
from ._date_text import EXCEL_SERIAL, Written, read_date, split_clock
from ._files import readings
from ._workbooks import Rows

HEADER_WITHIN = 100
"""How many rows from the top are searched for the header."""

STATUS_COLUMN = re.compile("renew|cancel|status|state")
"""Columns that were not asked for, but may show that a row is not a whole loan."""

COPY_COLUMN = re.compile(
    r".*barcode.*|(target)?copy|(copy|item|asset|inventory|serial|accession)(id|no\.?|number|tag)"
)
"""Columns that were not asked for, but may show that two rows are different copies."""

INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")

WITHOUT = {
    "customer": "If the log has no ids, pass customer=None.",
    "end": "If it gives each loan's duration instead, pass duration=.",
}

Wanted = dict[tuple[str, int], Hashable]
"""The name of each column to read, by its role and its place among the columns of that role."""


class _Header(NamedTuple):
    """The row that is most like a header."""

    matches: int
    line: int
    cells: Sequence[Any]
    split_at: int | None = None
    """The first of two rows that have all the names between them, if no one row has."""


def read_columns(
    source: Any, wanted: Wanted, sheet: str | None, encoding: str | None, notes: list[str]
) -> pd.DataFrame:
    """The wanted columns of one source or a list of them, each labelled by its role and place.

    So that they can be checked, ("status", name) and ("copy", name) columns come too, and so does
    ("overflows", 0): has the row more cells than the header?
    """
    if not isinstance(source, list | tuple):
        return _one_source(source, wanted, sheet, encoding, notes)
    if not source:
        raise ValueError("source is an empty list; give at least one file")
    tables: dict[str, pd.DataFrame] = {}
    for number, each in enumerate(source, 1):
        named = isinstance(each, str | os.PathLike) and str(each) not in tables
        name = str(each) if named else f"source {number}"
        its_notes: list[str] = []
        try:
            table = _one_source(each, wanted, sheet, encoding, its_notes)
        except ValueError as error:
            kind = LimitError if isinstance(error, LimitError) else ValueError
            raise kind(f"{name}: {error}") from None
        tables[name] = table.set_axis(table.index.to_flat_index())
        notes += [f"{name}: {note}" for note in its_notes]
    return pd.concat(tables, names=["file", "line"])


def _one_source(
    source: Any, wanted: Wanted, sheet: str | None, encoding: str | None, notes: list[str]
) -> pd.DataFrame:
    if isinstance(source, pd.DataFrame):
        in_index = [name for name in source.index.names if name and name not in source]
        table = source.reset_index(in_index)
        positions = _positions(list(table.columns), wanted, notes)
        table = table.iloc[:, list(positions.values())].set_axis(source.index)
        return _labelled(table, positions, False)
    keys = {_key(name) for name in wanted.values()}
    pages = readings(source, sheet, encoding, notes)
    found = [(_likeliest_header(page.rows, keys), page) for page in pages]
    if sum(header.matches == len(keys) for header, _ in found) > 1:
        raise ValueError("several sheets of source have these columns; name one with sheet=")
    header, page = max(found, key=lambda each: (each[0].matches, len(each[0].cells)))
    if not header.cells:
        raise ValueError("source is empty; it needs a header and a row for each loan")
    if header.split_at:
        raise ValueError(
            f"source's header spans two rows, {header.split_at} and {header.split_at + 1}; "
            "put the names of its columns in one row"
        )
    table = _body(page.rows, header.cells, header.line, wanted, notes)
    if page.serial_shift:
        for role in {("start", 0), ("end", 0)}.intersection(wanted):
            table[role] = texts_of(table[role], partial(_shifted, days=page.serial_shift))
    return table


def _shifted(text: str, days: int) -> str:
    """A date's serial number, moved to the usual epoch. Other text is unchanged."""
    return str(float(text.replace(",", ".")) + days) if EXCEL_SERIAL.fullmatch(text) else text


def _labelled(table: pd.DataFrame, positions: dict[Any, int], overflows: Any) -> pd.DataFrame:
    labels = pd.MultiIndex.from_tuples([*positions, ("overflows", 0)])
    table = table.set_axis(range(len(positions)), axis=1).assign(overflows=overflows)
    return table.set_axis(labels, axis=1)


def as_text(cell: Any) -> str:
    """A cell as trimmed text. pandas turns whole numbers into floats when one is missing."""
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float | np.floating) and cell.is_integer():
        return str(int(cell))
    return "" if pd.isna(cell) else str(cell)


def distinct_texts(column: pd.Series) -> tuple[np.ndarray, list[str]]:
    """Each distinct cell as text, and every row's place among them, so each is parsed once."""
    places, cells = pd.factorize(column)
    # A missing cell has place -1.
    return places, [*map(as_text, cells.tolist()), ""]


def texts_of(column: pd.Series, tidy: Callable[[str], Any] = str) -> np.ndarray:
    """Every cell as text, passed through `tidy`."""
    places, texts = distinct_texts(column)
    return np.array([tidy(text) for text in texts], dtype=object)[places]


def plain(text: str, form: Literal["NFC", "NFKC"] = "NFKC") -> str:
    """`text` in one Unicode form, with single ordinary spaces and no invisible marks."""
    if not text.isascii():
        text = unicodedata.normalize(form, INVISIBLE.sub("", text))
    return " ".join(text.replace("\0", "").split())


def _key(name: Any) -> str:
    return re.sub("[ _-]", "", plain(as_text(name))).lower()


def words_in(name: object) -> list[str]:
    """The words of a column's name, in lower case: "DueDate" and "due_date" have the same."""
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", str(name))
    return re.findall(r"[^\W\d_]+", spaced.lower())


def _likeliest_header(rows: Rows, keys: set[str]) -> _Header:
    """A row with all the keys stops `rows` there."""
    best, split_at = _Header(0, 0, ()), None
    above: set[str] = set()
    # Sound quoting looks broken under the wrong separator.
    with suppress(ValueError):
        for line, cells in islice(rows, HEADER_WITHIN):
            matched = keys.intersection(map(_key, cells))
            if matched == keys:
                return _Header(len(matched), line, cells)
            if (len(matched), len(cells)) > (best.matches, len(best.cells)):
                best = _Header(len(matched), line, cells)
            if matched | above == keys:
                split_at = line - 1
            above = matched
    return best._replace(split_at=split_at)


def _is_date(cell: Any) -> bool:
    day, _, _ = split_clock(as_text(cell))
    return isinstance(read_date(day), Written)


def _positions(header: Sequence[Any], wanted: Wanted, notes: list[str]) -> dict[Any, int]:
    positions: dict[Any, int] = {}
    for (role, place), name in wanted.items():
        exact = [i for i, cell in enumerate(header) if cell == name]
        matches = exact or [i for i, cell in enumerate(header) if _key(cell) == _key(name)]
        if not matches and any(map(_is_date, header)):
            raise ValueError(
                f"source seems to have no header: it opens with {list(map(as_text, header))!r:.200}"
                ". Add a first line that names the columns, or pass "
                "pd.read_csv(path, header=None, dtype=str) and give the columns by number, from 0"
            )
        if not matches:
            hint = next((note for note in notes if "encoding=" in note), WITHOUT.get(role, ""))
            raise ValueError(
                f"{role} is {name!r}, but source has no such column; its columns seem to be "
                f"{[as_text(cell) for cell in header]!r:.500}. {hint}".strip()
            )
        if len(matches) > 1:
            raise ValueError(f"{role} is {name!r}, but {len(matches)} columns are; rename one")
        positions[role, place] = matches[0]
    start, end = ([i for key, i in positions.items() if key[0] == r] for r in ("start", "end"))
    if start == end:
        raise ValueError(
            f"start and end must be different columns, but both are {wanted['end', 0]!r}; if "
            "loans and returns are separate rows, pair them first, as the manual shows"
        )
    for place, cell in enumerate(header):
        if STATUS_COLUMN.search(_key(cell)):
            positions["status", as_text(cell)] = place
        elif COPY_COLUMN.fullmatch(_key(cell)):
            positions["copy", as_text(cell)] = place
    return positions


def _body(
    rows: Rows, header: Sequence[Any], header_line: int, wanted: Wanted, notes: list[str]
) -> pd.DataFrame:
    positions = _positions(header, wanted, notes)
    pick, width = itemgetter(*positions.values()), len(header)
    lines, picked, overflows = [], [], []
    skipped = header_line - 1
    for line, cells in rows:
        if not any(map(as_text, cells)):
            skipped += 1
            continue
        if len(cells) < width:
            cells = [*cells, *[""] * (width - len(cells))]
        lines.append(line)
        picked.append(pick(cells))
        overflows.append(len(cells) > width and any(map(as_text, cells[width:])))
    if skipped:
        notes.append(f"Skipped as empty or above the header: {skipped:,} of the file's rows.")
    index = pd.Index(np.array(lines, dtype=int), name="line")
    table = pd.DataFrame(picked, index=index, columns=range(len(positions)), dtype=object)
    return _labelled(table, positions, np.array(overflows, dtype=bool))
