"""Opening a text file or a workbook, perhaps compressed, as numbered rows of cells."""

import codecs
import csv
import io
import os
import re
import zipfile
import zlib
from importlib import import_module
from pathlib import Path
from typing import Any

from .._checks import LimitError
from ._workbooks import Page, Rows, sheets

MAX_UNPACKED = 250_000_000
"""The most bytes that a compressed file may expand to. A workbook's XML may be four times this."""

ZIP = b"PK\x03\x04"
# Imported when needed, since Python can be built without some of them.
STREAMS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\x00": "lzma", b"BZh": "bz2"}

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
BYTE_ORDER_MARKS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
    (codecs.BOM_UTF8,): "utf-8",
}
OLD_EXCEL = b"\xd0\xcf\x11\xe0"
CONTROL = re.compile("[\x00-\x08\x0e-\x19]")
BINARY = (
    "source is a binary file, not a table in text or xlsx; save it as CSV, or read it with "
    "pandas and pass the DataFrame"
)


def readings(source: Any, sheet: str | None, encoding: str | None, notes: list[str]) -> list[Page]:
    """The ways to read `source` as rows: one for each sheet, or for each usual separator."""
    if isinstance(source, str | os.PathLike):
        content = Path(source).expanduser().read_bytes()
    elif hasattr(source, "read"):
        content = source.read()
    else:
        raise TypeError(
            f"source must be a path, an open file or a DataFrame, or a list, not {source!r:.80}"
        )
    if not isinstance(content, str):
        content = _unpacked(content)
    if content[:4] == ZIP:
        return sheets(content, sheet)
    if content[:4] == OLD_EXCEL:
        raise ValueError("source is a binary .xls or encrypted file; save it as xlsx or CSV")
    if sheet is not None:
        raise ValueError(f"sheet is {sheet!r}, but source is not an xlsx file; leave sheet out")
    text = content if isinstance(content, str) else _decode(content, encoding, notes)
    opening = text.rstrip("\x00")[:4096]
    if text.startswith("%PDF") or len(CONTROL.findall(opening)) > len(opening) / 30:
        raise ValueError(BINARY)
    lines = io.StringIO(text.lstrip("\ufeff"), newline=None).readlines()
    declared = lines[0].strip('"\n').partition("sep=")[2] if lines else ""
    separators = declared if len(declared) == 1 else ",;\t|"
    return [Page(_records(lines, separator)) for separator in separators]


def _unpacked(content: bytes) -> bytes:
    """The file inside a gz, xz, bz2 or zip file. Anything else, a workbook too, is unchanged."""
    for mark, name in STREAMS.items():
        if content.startswith(mark):
            module = import_module(name)
            try:
                with module.open(io.BytesIO(content)) as stream:
                    content = stream.read(MAX_UNPACKED + 1)
            except (OSError, EOFError, getattr(module, "LZMAError", zlib.error)) as error:
                raise ValueError(f"source is a damaged {name} file ({error})") from None
            _refuse_past(MAX_UNPACKED, len(content))
            break
    try:
        if content.startswith(ZIP) and "[Content_Types].xml" not in _archive(content).namelist():
            content = _only_member(_archive(content))
        if content.startswith(ZIP):
            _refuse_past(4 * MAX_UNPACKED, sum(f.file_size for f in _archive(content).infolist()))
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise ValueError(
            f"source is not a sound xlsx or zip file ({error}); unzip it or save as CSV"
        ) from None
    return content


def _archive(content: bytes) -> zipfile.ZipFile:
    return zipfile.ZipFile(io.BytesIO(content))


def _only_member(archive: zipfile.ZipFile) -> bytes:
    # macOS adds hidden files of its own.
    names = [n for n in archive.namelist() if not re.search(r"/$|(^|/)\.[^/]*$", n)]
    if len(names) != 1:
        raise LimitError(
            f"source is a zip of {names!r:.300}, not of one file; unzip it and pass the logs as "
            "a list, or, if it is a spreadsheet, save it as xlsx or CSV"
        )
    size = archive.getinfo(names[0]).file_size
    _refuse_past(MAX_UNPACKED, size)
    with archive.open(names[0]) as member:
        return member.read(size)


def _refuse_past(limit: int, size: int) -> None:
    if size > limit:
        raise LimitError(
            f"source expands past the limit of {limit / 1e6:,g} MB for a compressed file; "
            "pass it as plain CSV if you have the memory, or in parts as a list"
        )


def _decode(content: bytes, encoding: str | None, notes: list[str]) -> str:
    if encoding is None:
        encoding = next((e for m, e in BYTE_ORDER_MARKS.items() if content.startswith(m)), None)
    # UTF-16 with no mark has a zero beside each Latin letter, always on the same side.
    opening = content[:200]
    even, odd = opening[::2].count(0), opening[1::2].count(0)
    many_zeros = max(even, odd) > len(opening) / 8
    on_one_side = max(even, odd) > 4 * min(even, odd)
    if encoding is None and many_zeros and on_one_side:
        try:
            return content.decode("utf-16-be" if even > odd else "utf-16-le")
        except UnicodeError:
            raise ValueError(BINARY) from None
    try:
        return content.decode(encoding or "utf-8")
    except (UnicodeError, LookupError) as error:
        if encoding is not None:
            raise ValueError(
                f"source cannot be read with encoding {encoding!r} ({error}); "
                "pass the one it was saved in, such as encoding='cp1250'"
            ) from None
    notes.append("Text that is not UTF-8 was read as cp1252; if names look odd, pass encoding=.")
    # Whatever is sound UTF-8 stays so: one pasted byte must not garble every other name.
    strays = {0xDC00 + b: bytes([b]).decode("cp1252", "backslashreplace") for b in range(128, 256)}
    text = content.decode("utf-8", "surrogateescape")
    return re.sub("[\udc80-\udcff]", lambda stray: strays[ord(stray[0])], text)


def _records(lines: list[str], separator: str) -> Rows:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for cells in reader:
            if reader.line_num > done + 1:
                # A cell may span lines, but a stray quote must not swallow the rows below it.
                spanned = lines[done : reader.line_num]
                next(csv.reader(spanned, reader.dialect, strict=True))
            yield done + 1, cells
            done = reader.line_num
    except csv.Error as error:
        raise ValueError(
            f"source cannot be read from line {done + 1} ({error}); "
            "close or remove the quotation mark that opens there"
        ) from None
