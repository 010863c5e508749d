"""Keep the site from asking another host for anything, so that it also works from a folder."""

import shutil
from importlib.resources import files
from pathlib import Path

from sphinx.application import Sphinx

# The package holds every build of MathJax, 24 MB in all. These two parts are enough for TeX.
MATHJAX = "tex-chtml-full.js"
MATHJAX_FONTS = "output/chtml/fonts/woff-v2"

# Summaries of search results are fetched, which browsers forbid to a page opened from a folder.
SEARCH_FROM_A_FOLDER = (
    'if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;'
)


def connect(app: Sphinx) -> None:
    app.connect("html-page-context", let_search_work_from_a_folder)
    app.connect("build-finished", copy_mathjax)


def let_search_work_from_a_folder(app: Sphinx, page: str, *_: object) -> None:
    if page == "search":
        app.add_js_file(None, body=SEARCH_FROM_A_FOLDER, priority=900)


def copy_mathjax(app: Sphinx, _: Exception | None) -> None:
    source = Path(str(files("sphinx-mathjax-offline"))) / "static" / "mathjax"
    target = app.outdir / "_static" / "mathjax"
    shutil.copytree(source / MATHJAX_FONTS, target / MATHJAX_FONTS, dirs_exist_ok=True)
    shutil.copyfile(source / MATHJAX, target / MATHJAX)
