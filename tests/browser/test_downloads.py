"""The notebook that each chapter's download button gives."""

import re
import subprocess
import sys
from urllib.parse import urlsplit

import nbformat
import pytest
from booksite.notebooks import Repository
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from . import NOTEBOOKS, ROOT

MYST = re.compile(r"(?m):::|\{[a-z:-]+\}`|```\{|^\(\S+\)=$|^[> ]*:[a-z]+:")


def read(path):
    return nbformat.read(path, as_version=4)


def code(notebook):
    return [cell.source for cell in notebook.cells if cell.cell_type == "code"]


def is_a_check(cell):
    return "remove-cell" in cell.metadata.get("tags", [])


def collapsed(notebook):
    return [cell.metadata.get("jupyter") for cell in notebook.cells if cell.cell_type == "code"]


def shown(notebook, kind):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return [output.data[kind] for output in outputs if kind in output.get("data", {})]


def prose(notebook):
    written = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    return "\n\n".join(written + shown(notebook, "text/markdown"))


def links(notebook):
    html = MarkdownIt().use(dollarmath_plugin).render(prose(notebook))
    page = BeautifulSoup(html + "".join(shown(notebook, "text/html")), "html.parser")
    return {tag.get("href") or tag["src"] for tag in page.select("[href], [src]")}


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_download_button_gives_the_tested_notebook_in_plain_markdown(site, pages, name):
    (button,) = pages[name].select(".dropdown-download-buttons a[href$='.ipynb']")
    downloaded = read(site / "chapters" / button["href"])
    stored = read(ROOT / "chapters" / f"{name}.ipynb")
    nbformat.validate(downloaded)
    has_set_up = downloaded.cells[0].id == "set-up"
    stored.cells = [cell for cell in stored.cells if not is_a_check(cell)]
    assert code(downloaded)[has_set_up:] == code(stored)
    assert collapsed(downloaded)[has_set_up:] == collapsed(stored)
    assert MYST.findall(prose(downloaded)) == []
    assert [link for link in links(downloaded) if urlsplit(link).scheme != "https"] == []
    assert prose(downloaded).count("**Figure.** ") >= len(shown(stored, "image/png"))
    assert prose(downloaded).count("**Exercise") == prose(stored).count("{exercise}")


def test_a_notebook_that_proves_things_installs_the_prover(site):
    notebook = read(site / "_sources" / "chapters" / "proofs.ipynb")
    assert '%pip install --quiet "z3-solver"' in code(notebook)[0]


def test_a_solution_with_code_is_collapsed_and_its_first_lines_give_nothing_away(site):
    cells = read(site / "_sources" / "chapters" / "geometric.ipynb").cells
    solution = [cell for cell in cells if cell.cell_type == "markdown" and cell.metadata]
    assert {cell.source.split("\n")[0] for cell in solution} == {"**Solution**"}
    assert all(cell.metadata.jupyter.source_hidden for cell in solution)


def save(page, folder):
    page.get_by_label("Download this page").click()
    with page.expect_download() as started:
        page.get_by_role("link", name=".ipynb").click()
    saved = folder / started.value.suggested_filename
    started.value.save_as(saved)
    return saved


@pytest.mark.parametrize("via", ["folder", "server"])
def test_a_click_saves_the_notebook(visit, site, tmp_path, via):
    page = visit("chapters/geometric.html", via)
    saved = save(page, tmp_path)
    assert saved.name == "geometric.ipynb"
    assert read(saved) == read(site / "_sources" / "chapters" / saved.name)
    assert page.context.pages == [page]


def test_a_downloaded_notebook_runs_in_an_empty_folder(visit, tmp_path):
    saved = save(visit("chapters/explorer.html", "server"), tmp_path)
    command = [sys.executable, "-m", "jupyter", "execute", saved.name]
    assert subprocess.call(command, cwd=tmp_path) == 0


def test_an_owners_own_site_has_no_sub_path():
    assert Repository("Ada/ada.github.io", "HEAD").site == "https://ada.github.io"
