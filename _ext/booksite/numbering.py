"""Number figures and exercises by chapter, so that ours are never taken for the paper's.

Sphinx's own numbering would leave the first page's figures as "Figure 1", and has no letters
for appendices.
"""

import itertools
import string
from collections.abc import Iterator
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment


def connect(app: Sphinx) -> None:
    # After Sphinx has numbered the figures straight through the book.
    app.connect("env-get-updated", number_by_chapter, priority=900)


def chapter_marks(env: BuildEnvironment) -> Iterator[tuple[str, str]]:
    numbers, letters = map(str, itertools.count(1)), iter(string.ascii_uppercase)
    for part in env.tocs[env.config.root_doc].findall(addnodes.toctree):
        marks = letters if part["caption"] == "Appendices" else numbers
        yield from zip(part["includefiles"], marks, strict=False)


def number_by_chapter(_: Sphinx, env: BuildEnvironment) -> list[str]:
    marks = dict(chapter_marks(env))
    for page, mark in marks.items():
        title, *sections = env.tocs[page].findall(nodes.reference)
        title["secnumber"] = [mark]
        # Sections stay unnumbered: "Section 4.2" is the paper's.
        numbered: dict[str, Any] = {section["anchorname"]: () for section in sections}
        numbered[""] = (mark,)
        env.toc_secnumbers[page] = numbered
    for page, kinds in env.toc_fignumbers.items():
        # Our tables have no number, so that "Table 1" can only be the paper's.
        kinds.pop("table", None)
        for numbers in kinds.values():
            for count, target in enumerate(numbers, start=1):
                # Sphinx expects whole numbers, but only ever joins them as text.
                numbers[target] = (marks.get(page, "0"), count)  # type: ignore[assignment]
    return []
