"""The sheets of an xlsx workbook, with the values that a reader sees in them."""

import io
import posixpath
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple
from xml.etree import ElementTree

Rows = Iterator[tuple[int, Sequence[Any]]]

Merges = dict[int, list[tuple[int, int]]]
"""For the top row of each merged cell that spans rows: its column, from 0, and its last row."""

MERGED_RANGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+)(\d+):[A-Z]+(\d+)["']""")
USUAL_EPOCH = datetime(1899, 12, 30)


class Page(NamedTuple):
    """A sheet, or a text file under one separator."""

    rows: Rows
    serial_shift: int = 0
    """The days to add to a date that is a plain number, if the workbook counts from 1904."""


def sheets(content: bytes, sheet: str | None) -> list[Page]:
    """The sheet named, or else all of them."""
    import openpyxl  # Slow to import, and most logs are text.

    try:
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
        archive = zipfile.ZipFile(io.BytesIO(content))
        paths = _sheet_paths(archive)
    except (zipfile.BadZipFile, KeyError, OSError, ElementTree.ParseError) as error:
        raise ValueError(
            f"source is not a sound xlsx file ({error}); unzip it or save as CSV"
        ) from None
    if sheet is not None and sheet not in book.sheetnames:
        raise ValueError(f"sheet must be one of {book.sheetnames}, not {sheet!r}")
    pages = []
    for each in book.worksheets:
        if sheet not in (None, each.title):
            continue
        each.reset_dimensions()  # Some writers record too small a size, which would hide rows.
        rows: Rows = enumerate(each.iter_rows(values_only=True), start=1)
        merges = _merges(archive, paths[each.title])
        if merges:
            rows = _filled_down(rows, merges)
        pages.append(Page(rows, (book.epoch - USUAL_EPOCH).days))
    return pages


def _sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    """Where each sheet is kept. openpyxl gives merged cells only if it loads every cell at once."""

    def elements(path: str, tag: str) -> list[ElementTree.Element]:
        return ElementTree.fromstring(archive.read(path)).findall(f".//{{*}}{tag}")

    parts = elements("[Content_Types].xml", "Override")
    main = [p.attrib["PartName"] for p in parts if p.attrib["ContentType"].endswith("main+xml")]
    book = main[0].lstrip("/") if main else "xl/workbook.xml"
    folder, name = posixpath.split(book)
    targets = {}
    for link in elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship"):
        path = posixpath.normpath(posixpath.join(folder, link.attrib["Target"]))
        targets[link.attrib["Id"]] = path.lstrip("/")
    paths = {}
    for each in elements(book, "sheet"):
        for key, value in each.attrib.items():
            if key.endswith("}id") and value in targets:
                paths[each.attrib["name"]] = targets[value]
    return paths


def _merges(archive: zipfile.ZipFile, path: str) -> Merges:
    from openpyxl.utils import column_index_from_string

    ranges, overlap = set(), b""
    with archive.open(path) as xml:
        for block in iter(lambda: xml.read(2**20), b""):
            ranges.update(MERGED_RANGE.findall(overlap + block))
            overlap = block[-100:]  # A range may be cut between two blocks.
    merges: Merges = defaultdict(list)
    for letters, top, bottom in ranges:
        if int(bottom) > int(top):
            merges[int(top)].append((column_index_from_string(letters.decode()) - 1, int(bottom)))
    return merges


def _filled_down(rows: Rows, merges: Merges) -> Rows:
    """Repeat a merged cell in each row that it spans, unless that row has nothing of its own."""
    spanning: list[tuple[int, int, Any]] = []
    for line, row in rows:
        cells = list(row)
        spanning = [(column, last, value) for column, last, value in spanning if last >= line]
        if any(cell is not None for cell in cells):
            for column, _, value in spanning:
                cells += [None] * (column + 1 - len(cells))
                cells[column] = value
        for column, last in merges.get(line, []):
            if column < len(cells):
                spanning.append((column, last, cells[column]))
        yield line, cells
