"""The Sphinx extension that makes the book's site self-contained, rerunnable and explorable."""

from sphinx.application import Sphinx

from . import (
    boxes,
    builders,
    lab_forms,
    markup,
    notebooks,
    numbering,
    offline,
    parallel,
    size,
    widgets,
)

PARTS = [boxes, builders, lab_forms, markup, notebooks, numbering, offline, parallel, size, widgets]


def setup(app: Sphinx) -> dict[str, bool]:
    for part in PARTS:
        part.connect(app)
    return {"parallel_read_safe": True}
