"""The chapters in real JupyterLab."""

import json
import os
import re
import shutil
import sys
import time

import hang_guard
import psutil
import pytest
from chromium import PATIENCE, new_page
from playwright.sync_api import expect

from . import ROOT

CHAPTER = "geometric"
CURRENT = "window.jupyterapp?.shell.currentWidget"


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("lab")
    for name in ("chapters", ".jupyter"):
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("lab"))
    for half in folder.glob("chapters/*"):
        os.utime(half, (1e9, 1e9))
    return folder


@pytest.fixture(scope="module")
def lab(copy):
    """The address of JupyterLab, set up as by `make lab`, on a copy of the chapters."""
    options = [
        *("--no-browser", "--allow-root", "--expose-app-in-browser", "--ip=127.0.0.1"),
        *("--port=0", "--IdentityProvider.token=test", "--LabApp.extension_manager=readonly"),
        "--LanguageServerManager.autodetect=False",
    ]
    runtime = copy / "runtime"
    places = {"JUPYTER_CONFIG_DIR": f"{copy}/.jupyter", "JUPYTER_RUNTIME_DIR": str(runtime)}
    server = psutil.Popen(
        [sys.executable, "-m", "jupyterlab", *options],
        cwd=copy,
        env=os.environ | places | {"JUPYTER_PATH": ""},
    )
    deadline = time.monotonic() + PATIENCE / 1000
    try:
        # The server writes this page just after the file that gives its port.
        while not any(runtime.glob("jpserver-*-open.html")):
            assert server.poll() is None and time.monotonic() < deadline, "JupyterLab did not start"
            time.sleep(0.1)
        (about,) = runtime.glob("jpserver-*.json")
        yield f"http://127.0.0.1:{json.loads(about.read_bytes())['port']}/"
    finally:
        hang_guard.stop([server])
        server.wait()


@pytest.fixture(scope="module")
def window(browser, lab):
    with new_page(browser, reduced_motion="reduce") as page:
        page.route(re.compile(f"^(?!{re.escape(lab)})"), lambda route: route.abort())
        page.goto(f"{lab}lab/tree/chapters/{CHAPTER}.ipynb?token=test")
        page.wait_for_function(f"{CURRENT}?.sessionContext?.session?.kernel?.status == 'idle'")
        yield page


@pytest.fixture
def page(window):
    """The window, with the chapter in front."""
    window.get_by_role("tab", name=f"{CHAPTER}.ipynb").click()
    return window


def in_front(page):
    return page.locator(".jp-Document:not(.lm-mod-hidden)")


def follow(page, target):
    """A link is live once JupyterLab has given it an address on the server."""
    file, _, place = target.partition("#")
    ending = f"[href$='#{place}']" if place else ""
    in_front(page).locator(f"a[href*='/files/chapters/{file}']{ending}").first.click()
    page.wait_for_function(f"{CURRENT}.title.label == '{file}'")


def test_a_fold_is_shut_until_it_is_clicked_and_saving_then_changes_no_file(page, copy):
    pair = [copy / "chapters" / f"{CHAPTER}.{suffix}" for suffix in ("md", "ipynb")]
    before = [half.read_text(encoding="utf-8") for half in pair]
    start = in_front(page).get_by_text("Start of Solution")
    fold = in_front(page).locator(".jp-InputPlaceholder", has_text="% Solution").first
    expect(fold).to_be_attached()
    expect(start).to_be_hidden()
    expect(in_front(page).get_by_text("chapter.settings(")).to_be_hidden()
    fold.locator(".jp-Placeholder-content").click()
    expect(start).to_be_visible()

    page.evaluate(f"{CURRENT}.context.save()")
    assert all(half.stat().st_mtime > 1e9 for half in pair)
    assert [half.read_text(encoding="utf-8") for half in pair] == before


def test_the_references_and_the_manual_open_with_no_dialog_and_no_error(page):
    follow(page, "references.md")
    expect(in_front(page).locator("li", has_text="Netflix-like")).to_be_visible()
    manual = "{path: 'chapters/api.md'}"
    page.evaluate(f"jupyterapp.commands.execute('rendermime:handle-local-link', {manual})")
    expect(in_front(page).get_by_text("autofunction:: rentalbook.solve").first).to_be_visible()
    expect(page.get_by_text("Unknown Directive")).to_have_count(0)
    expect(page.locator(".jp-Dialog")).to_have_count(0)


def test_a_link_opens_another_chapter_at_its_equation(page):
    follow(page, "asymptotics.ipynb#eq-21")
    expect(in_front(page).locator("#eq-21")).to_be_in_viewport()
