"""Put the explorer, its data and Plotly on the page that asks for them, and on no other."""

import json
import shutil
from importlib.resources import files
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from .scenarios import solve_all

ASSETS = Path(__file__).parent / "assets"

PLACEHOLDER = '<div class="explorer-placeholder">'
"""Opens the note that a notebook shows where the web page has the explorer."""


def connect(app: Sphinx) -> None:
    app.connect("doctree-resolved", replace_placeholder)
    app.connect("html-page-context", add_assets)


def replace_placeholder(_: Sphinx, doctree: nodes.document, __: str) -> None:
    for node in list(doctree.findall(nodes.raw)):
        if node.astext().startswith(PLACEHOLDER):
            markup = (ASSETS / "explorer.html").read_text(encoding="utf-8")
            node.replace_self(nodes.raw("", markup, format="html"))
            doctree["has_explorer"] = True


def add_assets(app: Sphinx, _: str, __: str, ___: object, doctree: Any) -> None:
    if doctree is None or not doctree.get("has_explorer"):
        return
    target = app.outdir / "_static" / "explorer"
    shutil.copytree(ASSETS, target, dirs_exist_ok=True, ignore=shutil.ignore_patterns("*.html"))
    plotly = files("plotly") / "package_data" / "plotly.min.js"
    (target / "plotly.min.js").write_bytes(plotly.read_bytes())
    # A script and not a JSON file, which a page opened from a folder may not fetch.
    data = json.dumps(solve_all(), separators=(",", ":"), allow_nan=False)
    (target / "data.js").write_text(f"const EXPLORER = {data};\n", encoding="utf-8")

    app.add_css_file("explorer/explorer.css")
    for script in ("plotly.min.js", "data.js", "charts.js", "explorer.js"):
        app.add_js_file(f"explorer/{script}", loading_method="defer")
