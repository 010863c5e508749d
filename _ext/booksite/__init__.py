"""The Sphinx extension that makes the book's site self-contained, rerunnable and explorable."""

from sphinx.application import Sphinx

from . import explorer, markup, notebooks, offline, parallel, size


def setup(app: Sphinx) -> dict[str, bool]:
    for part in (explorer, markup, notebooks, offline, parallel, size):
        part.connect(app)
    return {"parallel_read_safe": True}
