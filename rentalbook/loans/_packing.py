"""Unpacking compressed files, within a limit."""

import io
import re
import zipfile
import zlib
from importlib import import_module

from .._checks import LimitError

MAX_UNPACKED = 250_000_000
"""The most bytes that a compressed file may expand to. A workbook's XML may be four times this."""

ZIP = b"PK\x03\x04"
# Imported when needed, since Python can be built without some of them.
STREAMS = {b"\x1f\x8b": "gzip", b"\xfd7zXZ\x00": "lzma", b"BZh": "bz2"}


def unpacked(content: bytes) -> bytes:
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
