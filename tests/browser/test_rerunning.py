import subprocess
import sys

import nbformat
import preview
import pytest
from bs4 import BeautifulSoup

from . import NOTEBOOKS, ROOT


def sources(path):
    cells = nbformat.read(path, as_version=4).cells
    return [cell.source for cell in cells if cell.id != "set-up"]


def run_alone(notebook):
    command = [sys.executable, "-m", "jupyter", "execute", notebook.name]
    subprocess.run(command, cwd=notebook.parent, check=True)


def download(visit, name, folder):
    page = visit(f"chapters/{name}.html", "server")
    page.get_by_label("Download this page").click()
    with page.expect_download() as started:
        page.get_by_role("link", name=".ipynb").click()
    started.value.save_as(folder / started.value.suggested_filename)
    return folder / f"{name}.ipynb"


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_download_button_gives_the_tested_notebook(visit, name, tmp_path):
    assert sources(download(visit, name, tmp_path)) == sources(ROOT / "chapters" / f"{name}.ipynb")


def test_a_downloaded_notebook_runs_in_an_empty_folder(visit, tmp_path):
    run_alone(download(visit, "explorer", tmp_path))


def build_one_chapter(folder, monkeypatch, repository):
    monkeypatch.setenv("RENTALBOOK_REPOSITORY", repository)
    monkeypatch.setenv("RENTALBOOK_REVISION", "abc123")
    preview.copy_sources(folder)
    (folder / "_toc.yml").write_text("format: jb-book\nroot: chapters/only\n")
    cells = [nbformat.v4.new_markdown_cell("# Only")]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), folder / "chapters" / "only.ipynb")
    site = preview.build(folder)
    page = BeautifulSoup((site / "chapters" / "only.html").read_bytes(), "html.parser")
    links = {link["href"] for link in page.select("a[href^='http']")}
    return links, site / "_sources" / "chapters" / "only.ipynb"


def test_an_unpublished_book_names_no_repository(tmp_path, monkeypatch):
    links, notebook = build_one_chapter(tmp_path, monkeypatch, "")
    assert links == set()
    assert "pip install" not in notebook.read_text()


def test_a_published_book_launches_from_its_repository(tmp_path, monkeypatch):
    links, notebook = build_one_chapter(tmp_path, monkeypatch, "owner/name")
    assert links == {
        "https://github.com/owner/name",
        "https://mybinder.org/v2/gh/owner/name/abc123?urlpath=lab/tree/chapters/only.ipynb",
        "https://colab.research.google.com/github/owner/name/blob/colab/chapters/only.ipynb",
    }
    set_up = nbformat.read(notebook, as_version=4).cells[0]
    assert '%pip install --quiet "git+https://github.com/owner/name@abc123"' in set_up.source
