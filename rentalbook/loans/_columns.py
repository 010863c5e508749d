"""Finding the header and taking the wanted columns, as they were written."""

import re
import unicodedata
from collections.abc import Hashable, Sequence
from contextlib import suppress
from itertools import islice
from operator import itemgetter
from typing import Any

import numpy as np
import pandas as pd

from ._files import Rows, readings

HEADER_WITHIN = 100
"""How many rows from the top are searched for the header."""

Wanted = dict[str, Hashable]


def read_columns(
    source: Any, wanted: Wanted, sheet: str | None, encoding: str | None, notes: list[str]
) -> pd.DataFrame:
    """A column for each wanted role, and `overflows`: has the row more cells than the header?"""
    if isinstance(source, pd.DataFrame):
        in_index = [name for name in source.index.names if name and name not in source]
        table = source.reset_index(in_index)
        table = table.iloc[:, _positions(list(table.columns), wanted)]
        return table.set_axis(list(wanted), axis=1).set_axis(source.index).assign(overflows=False)
    keys = {_key(name) for name in wanted.values()}
    candidates = readings(source, sheet, encoding, notes)
    found = [(*_likeliest_header(rows, keys), rows) for rows in candidates]
    if sum(matches == len(keys) for matches, *_ in found) > 1:
        raise ValueError("several sheets of source have these columns; name one with sheet=")
    _, line, cells, rows = max(found, key=lambda each: (each[0], len(each[2])))
    if not cells:
        raise ValueError("source is empty; it needs a header and a row for each loan")
    return _body(rows, cells, line, wanted, notes)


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


def _key(name: Any) -> str:
    return re.sub(r"[\s_\-\ufeff\u200b]", "", unicodedata.normalize("NFKC", as_text(name))).lower()


def _likeliest_header(rows: Rows, keys: set[str]) -> tuple[int, int, Sequence[Any]]:
    """The number of keys matched, the line and the cells. A full match stops `rows` there."""
    best: tuple[int, int, Sequence[Any]] = (0, 0, ())
    # Sound quoting looks broken under the wrong separator.
    with suppress(ValueError):
        for line, cells in islice(rows, HEADER_WITHIN):
            matches = len(keys.intersection(map(_key, cells)))
            if (matches, len(cells)) > (best[0], len(best[2])):
                best = matches, line, cells
            if matches == len(keys):
                break
    return best


def _positions(header: Sequence[Any], wanted: Wanted) -> list[int]:
    positions = []
    for role, name in wanted.items():
        exact = [i for i, cell in enumerate(header) if cell == name]
        matches = exact or [i for i, cell in enumerate(header) if _key(cell) == _key(name)]
        if not matches:
            raise ValueError(
                f"{role} is {name!r}, but source has no such column; its columns seem to be "
                f"{[as_text(cell) for cell in header]!r:.500}"
            )
        if len(matches) > 1:
            raise ValueError(f"{role} is {name!r}, but {len(matches)} columns are; rename one")
        positions += matches
    if positions[1] == positions[2]:
        raise ValueError(f"start and end must be different columns, but both are {wanted['end']!r}")
    return positions


def _body(
    rows: Rows, header: Sequence[Any], header_line: int, wanted: Wanted, notes: list[str]
) -> pd.DataFrame:
    pick, width = itemgetter(*_positions(header, wanted)), len(header)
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
    table = pd.DataFrame(picked, index=index, columns=list(wanted), dtype=object)
    return table.assign(overflows=np.array(overflows, dtype=bool))
