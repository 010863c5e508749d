"""Say at once, before any chapter runs, if the chosen builder cannot make this book."""

from sphinx.application import Sphinx
from sphinx.util import logging

SUPPORTED = {"html", "dirhtml", "linkcheck"}
ADVICE = "Run `make pdf` for a PDF, or `jupyter-book build .` for the site."


def connect(app: Sphinx) -> None:
    app.connect("builder-inited", check_builder)


def check_builder(app: Sphinx) -> None:
    name = app.builder.name
    if name == "latex":
        logging.getLogger(__name__).warning(
            "LaTeX is not supported: it loses the explorer and the layout of tables, and nobody "
            f"checks that it compiles. {ADVICE}"
        )
    elif name not in SUPPORTED:
        # Jupyter Book would bury any other exception in a traceback.
        raise SystemExit(f"The {name} builder cannot make this book. {ADVICE}")
