"""Offer each chapter as a notebook: to download, and on Binder and Colab once it is published.

The publishing workflow sets RENTALBOOK_REPOSITORY to the GitHub "owner/name", and
RENTALBOOK_REVISION to the commit. Without them the site names no repository.
"""

import base64
import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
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
    if failure or app.builder.format != "html":
        return
    repository = published_at()
    for page in app.env.found_docs:
        if (stored := app.srcdir / f"{page}.ipynb").exists():
            targets = SiteTargets(app.env, page, repository.site if repository else None)
            notebook = standalone(nbformat.read(stored, as_version=4), targets, repository)
            download = app.outdir / "_sources" / f"{page}.ipynb"
            download.parent.mkdir(parents=True, exist_ok=True)
            nbformat.write(notebook, download)
            write_as_script(download)


def write_as_script(download: Path) -> None:
    """For a site that is opened from a folder; see _static/downloads.js."""
    name, text = json.dumps(download.name), json.dumps(download.read_text(encoding="utf-8"))
    download.with_suffix(".ipynb.js").write_text(f"saveNotebook({name}, {text});\n")


def standalone(
    notebook: NotebookNode, targets: Targets, repository: Repository | None
) -> NotebookNode:
    """Make a chapter read and run away from the checkout, in a Jupyter with no extensions."""
    # There is no .md file to pair with.
    notebook.metadata.pop("jupytext", None)
    # These only check the prose's numbers, which a later version of the library may correct.
    kept = [cell for cell in notebook.cells if "remove-cell" not in cell.metadata.get("tags", [])]
    count_again(kept)
    plain = [each for cell in kept for each in plain_cells(cell, targets)]
    notebook.cells = [*set_up_cells(notebook, repository), *plain]
    return notebook


def count_again(cells: list[NotebookNode]) -> None:
    code = [cell for cell in cells if cell.cell_type == "code"]
    for count, cell in enumerate(code, start=1):
        for counted in [cell, *cell.outputs]:
            if "execution_count" in counted:
                counted.execution_count = count


def set_up_cells(notebook: NotebookNode, repository: Repository | None) -> list[NotebookNode]:
    needs = {"rentalbook": f"git+{repository.url}@{repository.revision}"} if repository else {}
    if any(cell.cell_type == "code" and USES_Z3.search(cell.source) for cell in notebook.cells):
        needs["z3"] = "z3-solver"
    installs = "".join(INSTALL.format(module=name, requirement=needs[name]) for name in needs)
    return [nbformat.v4.new_code_cell(SET_UP + installs, id="set-up")] if needs else []


def plain_cells(cell: NotebookNode, targets: Targets) -> Iterator[NotebookNode]:
    folds = cell.metadata.get("jupyter", {})
    if cell.cell_type != "code":
        yield from prose_cells(to_plain(cell.source, targets), cell.id, "source_hidden" in folds)
        return
    if "source_hidden" in folds:
        # Colab's way to fold code.
        cell.metadata.cellView = "form"
    for shown in (output.get("data", {}) for output in cell.outputs):
        if "text/markdown" in shown:
            shown["text/markdown"] = to_plain(shown["text/markdown"], targets)
        if "image/png" in shown:
            png = with_palette(base64.b64decode(shown["image/png"]))
            shown["image/png"] = base64.b64encode(png).decode()
    yield cell
    if caption := cell.metadata.get("mystnb", {}).get("figure", {}).get("caption"):
        text = f"**Figure.** {to_plain(caption, targets)}"
        yield from prose_cells(text, f"{cell.id}-caption", "outputs_hidden" in folds)


def prose_cells(text: str, name: str, in_solution: bool) -> Iterator[NotebookNode]:
    if not text:
        return
    cell = nbformat.v4.new_markdown_cell(text, id=name)
    if in_solution:
        # A collapsed cell shows its first line.
        cell.source = f"**Solution**\n\n{text}"
        cell.metadata.jupyter = {"source_hidden": True}
    yield cell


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
