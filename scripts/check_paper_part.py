"""Fail if the paper's part of the library names anything from beyond it, even in a comment.

Import-linter sees only imports. This also catches a docstring or a message that leans on an
extension, which would leave the paper's code unreadable without it.
"""

import inspect
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import rentalbook

LIBRARY = Path(rentalbook.__file__).parent
PAPER = ["model", "fluid", "deterministic", "paper.py", "finite"]
EXTENSIONS = ["beyond", "loans", "shakespeare"]

ORDINARY_WORDS = {"compare", "Loans"}
"""Exports that are also plain English, and are looked for only as code."""


def extension_names() -> re.Pattern[str]:
    """The extensions' exports, and their own names as modules."""
    patterns = [rf"(\.\.|rentalbook\.){each}\b" for each in EXTENSIONS]
    for name in rentalbook.__all__:
        home = inspect.getmodule(getattr(rentalbook, name))
        if home and home.__name__.split(".")[1] in EXTENSIONS:
            patterns.append(rf"`{name}`|\b{name}\(" if name in ORDINARY_WORDS else rf"\b{name}\b")
    return re.compile("|".join(patterns))


def mentions(library: Path) -> Iterator[str]:
    names = extension_names()
    for path in sorted(library.rglob("*.py")):
        place = path.relative_to(library)
        if place.parts[0] not in PAPER:
            continue
        for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1):
            found = names.search(line)
            if found:
                yield f"{place.as_posix()}:{number} names {found[0]}, which is beyond the paper"


if __name__ == "__main__":
    sys.exit("\n".join(mentions(LIBRARY)) or None)
