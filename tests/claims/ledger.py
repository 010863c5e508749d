"""The rows of the index, chapters/claims.md, and the marks that tie a test to a row."""

import re
from pathlib import Path
from typing import NamedTuple

CHAPTERS = Path(__file__).resolve().parents[2] / "chapters"
PAGE = (CHAPTERS / "claims.md").read_text(encoding="utf-8")
LINK = re.compile(r"\[([^][]+)\]\(([^()\s]+)\)")

TOLERANCE = 1e-6
"""Floating-point results this close count as equal."""


class Row(NamedTuple):
    name: str
    """The words in bold that open the row."""
    claim: str
    verdict: str
    proof: str | None
    """Where the verdict links to."""


def table_rows(page, heading):
    """The cells of each row, in every table whose first column has this heading."""
    tables = re.findall(rf"(?m)^\| {heading} \|.*\n\|[-:|]+\n((?:\|.*\n)+)", page)
    return [line.strip("| ").split(" | ") for table in tables for line in table.splitlines()]


def words(markdown):
    return LINK.sub(r"\1", markdown).replace("**", "")


def rows(page=PAGE):
    found = []
    for claim, verdict in table_rows(page, "Claim"):
        name, proof = re.match(r"\*\*(.+?)\.\*\*", claim), LINK.search(verdict)
        assert name, f"a row opens with its name and a full stop, in bold: {claim}"
        found.append(Row(words(name[1]), claim, words(verdict), proof and proof[2]))
    return found


def checks(*names):
    """Mark a test as showing these rows true on examples, bar any correction or exception."""
    return _mark("checks", names)


def refutes(*names):
    """Mark a test as showing that these rows are false as printed."""
    return _mark("refutes", names)


def _mark(kind, names):
    def mark(test):
        setattr(test, kind, names)
        return test

    return mark


def close(first, second):
    return abs(first - second) <= TOLERANCE
