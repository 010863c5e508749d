"""Offer each chapter as a notebook: to download, and on Binder and Colab once it is published.

The publishing workflow sets RENTALBOOK_REPOSITORY to the GitHub "owner/name", and
RENTALBOOK_REVISION to the commit. Without them the site names no repository.
"""

import base64
import os
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import nbformat
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ConfigError

from .plain_markdown import Targets, to_plain
from .size import with_palette
from .targets import SiteTargets

COLAB_BRANCH = "colab"
"""Where the workflow puts the downloads, since Colab opens only notebooks in a repository."""

SET_UP = """\
# Installs what this notebook needs where it is missing, as it is on Colab.
import importlib.util
"""
INSTALL = """
if importlib.util.find_spec("{module}") is None:
    %pip install --quiet "{requirement}"\
"""
USES_Z3 = re.compile(r"\b(z3|_book\.proofs)\b")

HIDING_TAGS = {"hide-cell", "hide-input", "remove-cell", "remove-input"}


class Repository(NamedTuple):
    name: str
    revision: str

    @property
    def url(self) -> str:
        return f"https://github.com/{self.name}"

    @property
    def site(self) -> str:
        """Where GitHub Pages serves the book. It redirects from there to any custom domain."""
        owner, name = self.name.split("/")
        host = f"{owner.lower()}.github.io"
        return f"https://{host}" if name.lower() == host else f"https://{host}/{name}"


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


def write_downloads(app: Sphinx, failure: Exception | None) -> None:
    if failure:
        return
    repository = published_at()
    for page in app.env.found_docs:
        if (stored := app.srcdir / f"{page}.ipynb").exists():
            targets = SiteTargets(app.env, page, repository.site if repository else None)
            notebook = standalone(nbformat.read(stored, as_version=4), targets, repository)
            download = app.outdir / "_sources" / f"{page}.ipynb"
            download.parent.mkdir(parents=True, exist_ok=True)
            nbformat.write(notebook, download)


def standalone(
    notebook: NotebookNode, targets: Targets, repository: Repository | None
) -> NotebookNode:
    """Make a chapter read and run away from the checkout, in a Jupyter with no extensions."""
    # There is no .md file to pair with.
    notebook.metadata.pop("jupytext", None)
    plain = [each for cell in notebook.cells for each in plain_cells(cell, targets)]
    notebook.cells = [*set_up_cells(notebook, repository), *plain]
    return notebook


def set_up_cells(notebook: NotebookNode, repository: Repository | None) -> list[NotebookNode]:
    needs = {"rentalbook": f"git+{repository.url}@{repository.revision}"} if repository else {}
    if any(cell.cell_type == "code" and USES_Z3.search(cell.source) for cell in notebook.cells):
        needs["z3"] = "z3-solver"
    installs = "".join(INSTALL.format(module=name, requirement=needs[name]) for name in needs)
    return [nbformat.v4.new_code_cell(SET_UP + installs, id="set-up")] if needs else []


def plain_cells(cell: NotebookNode, targets: Targets) -> Iterator[NotebookNode]:
    if cell.cell_type != "code":
        cell.source = to_plain(cell.source, targets)
        if cell.source:
            yield cell
        return
    if HIDING_TAGS & set(cell.metadata.get("tags", [])):
        # Jupyter's way to fold code, and Colab's.
        cell.metadata.update(jupyter={"source_hidden": True}, cellView="form")
    for shown in (output.get("data", {}) for output in cell.outputs):
        if "text/markdown" in shown:
            shown["text/markdown"] = to_plain(shown["text/markdown"], targets)
        if "image/png" in shown:
            png = with_palette(base64.b64decode(shown["image/png"]))
            shown["image/png"] = base64.b64encode(png).decode()
    yield cell
    if caption := cell.metadata.get("mystnb", {}).get("figure", {}).get("caption"):
        text = f"**Figure.** {to_plain(caption, targets)}"
        yield nbformat.v4.new_markdown_cell(text, id=f"{cell.id}-caption")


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
