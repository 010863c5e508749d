"""Offer each chapter as a notebook: to download, and on Binder and Colab once it is published.

The publishing workflow sets RENTALBOOK_REPOSITORY to the GitHub "owner/name", and
RENTALBOOK_REVISION to the commit. Without them the site names no repository.
"""

import base64
import os
import re
from pathlib import Path
from typing import Any, NamedTuple

import nbformat
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError

from .size import with_palette

COLAB_BRANCH = "colab"
"""Where the workflow puts the downloads, since Colab opens only notebooks in a repository."""

SET_UP = """\
# Installs the book's library where it is missing, as it is on Colab.
import importlib.util

if importlib.util.find_spec("rentalbook") is None:
    %pip install --quiet "git+{url}@{revision}"\
"""


class Repository(NamedTuple):
    name: str
    revision: str

    @property
    def url(self) -> str:
        return f"https://github.com/{self.name}"


def connect(app: Sphinx) -> None:
    app.connect("config-inited", link_to_repository)
    # The theme makes its list of buttons before priority 501, and fills it at 501.
    app.connect("html-page-context", add_buttons, priority=500)
    app.connect("build-finished", write_downloads)


def published_at() -> Repository | None:
    name = os.environ.get("RENTALBOOK_REPOSITORY")
    revision = os.environ.get("RENTALBOOK_REVISION") or "HEAD"
    if not name:
        return None
    if not re.fullmatch(r"[\w-]+/[\w.-]+", name):
        raise ConfigError(f"RENTALBOOK_REPOSITORY must be a GitHub owner/name, not {name!r}")
    if not re.fullmatch(r"[\w.-]+", revision):
        raise ConfigError(f"RENTALBOOK_REVISION must be a commit or a tag, not {revision!r}")
    return Repository(name, revision)


def link_to_repository(_: Sphinx, config: Config) -> None:
    if repository := published_at():
        config.html_theme_options.update(repository_url=repository.url, use_repository_button=True)


def add_buttons(app: Sphinx, page: str, _: str, context: dict[str, Any], __: object) -> None:
    if not (app.srcdir / f"{page}.ipynb").exists():
        return
    # A page built from a notebook has the theme's own button for it.
    if context["page_source_suffix"] != ".ipynb":
        context["ipynb_source"] = f"{page}.ipynb"
    if repository := published_at():
        context["header_buttons"].append(launch_buttons(page, repository))


def write_downloads(app: Sphinx, _: Exception | None) -> None:
    for page in app.env.found_docs:
        if (stored := app.srcdir / f"{page}.ipynb").exists():
            write_standalone(stored, app.outdir / "_sources" / f"{page}.ipynb", published_at())


def write_standalone(stored: Path, target: Path, repository: Repository | None) -> None:
    notebook = nbformat.read(stored, as_version=4)
    # Away from the checkout there is no .md file to pair with.
    notebook.metadata.pop("jupytext", None)
    for cell in notebook.cells:
        if {"hide-input", "remove-input"} & set(cell.metadata.get("tags", [])):
            cell.metadata.setdefault("jupyter", {})["source_hidden"] = True
        for shown in (output.get("data", {}) for output in cell.get("outputs", [])):
            if "image/png" in shown:
                png = with_palette(base64.b64decode(shown["image/png"]))
                shown["image/png"] = base64.b64encode(png).decode()
    if repository:
        source = SET_UP.format(url=repository.url, revision=repository.revision)
        notebook.cells.insert(0, nbformat.v4.new_code_cell(source, id="set-up"))
    target.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, target)


def launch_buttons(page: str, repository: Repository) -> dict[str, Any]:
    name, revision = repository
    binder = f"https://mybinder.org/v2/gh/{name}/{revision}?urlpath=lab/tree/{page}.ipynb"
    colab = f"https://colab.research.google.com/github/{name}/blob/{COLAB_BRANCH}/{page}.ipynb"
    links = [("Binder", "logo_binder.svg", binder), ("Colab", "logo_colab.png", colab)]
    return {
        "type": "group",
        "label": "launch-buttons",
        "tooltip": "Run this chapter",
        "icon": "fas fa-rocket",
        "buttons": [
            {
                "type": "link",
                "text": service,
                "tooltip": f"Run on {service}",
                "icon": f"_static/images/{logo}",
                "url": url,
            }
            for service, logo, url in links
        ],
    }
