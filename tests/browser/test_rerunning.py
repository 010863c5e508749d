import json
import os
import re
import shutil
import subprocess
import sys
import time
from urllib.parse import urlsplit

import hang_guard
import nbformat
import psutil
import pytest
from booksite.notebooks import Repository
from bs4 import BeautifulSoup
from chromium import new_page
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from . import NOTEBOOKS, ROOT

MYST = re.compile(r"(?m):::|\{[a-z:-]+\}`|```\{|^\(\S+\)=$|^[> ]*:[a-z]+:")


def read(path):
    return nbformat.read(path, as_version=4)


def code(notebook):
    return [cell.source for cell in notebook.cells if cell.cell_type == "code"]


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
    assert code(downloaded)[has_set_up:] == code(stored)
    assert MYST.findall(prose(downloaded)) == []
    assert [link for link in links(downloaded) if urlsplit(link).scheme != "https"] == []
    assert prose(downloaded).count("**Figure.** ") >= len(shown(stored, "image/png"))
    assert prose(downloaded).count("**Exercise") == prose(stored).count("{exercise}")


def test_a_notebook_that_proves_things_installs_the_prover(site):
    notebook = read(site / "_sources" / "chapters" / "proofs.ipynb")
    assert '%pip install --quiet "z3-solver"' in code(notebook)[0]


def test_a_downloaded_notebook_runs_in_an_empty_folder(visit, tmp_path):
    page = visit("chapters/explorer.html", "server")
    page.get_by_label("Download this page").click()
    with page.expect_download() as started:
        page.get_by_role("link", name=".ipynb").click()
    started.value.save_as(tmp_path / started.value.suggested_filename)
    command = [sys.executable, "-m", "jupyter", "execute", "explorer.ipynb"]
    assert subprocess.call(command, cwd=tmp_path) == 0


def test_an_owners_own_site_has_no_sub_path():
    assert Repository("Ada/ada.github.io", "HEAD").site == "https://ada.github.io"


@pytest.fixture
def lab(tmp_path):
    """The address of JupyterLab, set up as by `make lab`, on a copy of the chapters."""
    for name in ("chapters", ".jupyter"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("lab"))
    options = [
        *("--no-browser", "--allow-root", "--expose-app-in-browser", "--ip=127.0.0.1"),
        *("--port=0", "--IdentityProvider.token=test", "--LabApp.extension_manager=readonly"),
        "--LanguageServerManager.autodetect=False",
    ]
    runtime = tmp_path / "runtime"
    places = {"JUPYTER_CONFIG_DIR": f"{tmp_path}/.jupyter", "JUPYTER_RUNTIME_DIR": str(runtime)}
    server = psutil.Popen(
        [sys.executable, "-m", "jupyterlab", *options],
        cwd=tmp_path,
        env=os.environ | places | {"JUPYTER_PATH": ""},
    )
    try:
        # The server writes this page just after the file that gives its port.
        while not any(runtime.glob("jpserver-*-open.html")):
            assert server.poll() is None, "JupyterLab did not start"
            time.sleep(0.1)
        (about,) = runtime.glob("jpserver-*.json")
        yield f"http://127.0.0.1:{json.loads(about.read_bytes())['port']}/"
    finally:
        hang_guard.stop([server])
        server.wait()


def test_saving_an_unchanged_chapter_in_jupyterlab_changes_no_file(browser, lab, tmp_path):
    pair = [tmp_path / "chapters" / name for name in ("intro.md", "intro.ipynb")]
    before = [half.read_text(encoding="utf-8") for half in pair]
    for half in pair:
        os.utime(half, (1e9, 1e9))
    with new_page(browser, reduced_motion="reduce") as page:
        page.route(re.compile(f"^(?!{re.escape(lab)})"), lambda route: route.abort())
        page.goto(f"{lab}doc/tree/chapters/intro.ipynb?token=test")
        notebook = "window.jupyterapp?.shell.currentWidget"
        is_ready = f"{notebook}?.sessionContext?.session?.kernel?.status == 'idle'"
        page.wait_for_function(is_ready)
        page.evaluate(f"{notebook}.context.save()")
    assert all(half.stat().st_mtime > 1e9 for half in pair)
    assert [half.read_text(encoding="utf-8") for half in pair] == before
