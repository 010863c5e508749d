import functools
import os
import re
import shutil
import threading
from contextlib import ExitStack
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import chromium
import pdf
import preview
import pytest
from filelock import FileLock
from playwright.sync_api import expect, sync_playwright

from . import DESKTOP, PAGES, ROOT

expect.set_options(timeout=chromium.PATIENCE)


def is_current(site):
    sources = [ROOT / name for name in [*preview.SOURCES, "rentalbook", "pins.txt"]]
    files = [*sources, *(path for source in sources for path in source.rglob("*"))]
    changed = max(
        path.stat().st_mtime
        for path in files
        if path.is_file() and not {"__pycache__", ".ipynb_checkpoints"} & set(path.parts)
    )
    index = site / "searchindex.js"
    return index.exists() and index.stat().st_mtime > changed


@pytest.fixture(scope="session")
def has_browser():
    if chromium.find() is None:
        give_up = pytest.fail if os.environ.get("RENTALBOOK_REQUIRE_BROWSER") else pytest.skip
        give_up(chromium.NOT_FOUND)


@pytest.fixture(scope="package")
def browser(has_browser):
    # Not for the session: Playwright holds the event loop, which notebook tests need too.
    with sync_playwright() as playwright:
        yield chromium.launch(playwright)


@pytest.fixture(scope="session")
def site(has_browser):
    """The site from `make book` if nothing has changed since, or else a quick build."""
    (ROOT / "_build").mkdir(exist_ok=True)
    with FileLock(ROOT / "_build" / "preview.lock"):
        for built in (ROOT / "_build" / "html", preview.PREVIEW / "_build" / "html"):
            if is_current(built):
                return built
        preview.copy_sources(preview.PREVIEW)
        return preview.build(preview.PREVIEW)


@pytest.fixture(scope="session")
def pages(site):
    """Each chapter's parsed page, by name. They are shared, so change none."""
    return {name: pdf.read_page(site, name) for name in PAGES}


class QuietHandler(SimpleHTTPRequestHandler):
    # A browser would show this type, and not save it.
    extensions_map = {".ipynb": "application/json"}  # noqa: RUF012

    def log_message(self, *_):
        pass


@pytest.fixture(scope="session")
def addresses(site, tmp_path_factory):
    """The site opened from its folder, and served under a sub-path as GitHub Pages does."""
    served = tmp_path_factory.mktemp("served")
    shutil.copytree(site, served / "some" / "book")
    handler = functools.partial(QuietHandler, directory=served)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield {
            "folder": f"{site.as_uri()}/",
            "server": f"http://127.0.0.1:{server.server_port}/some/book/",
        }
        server.shutdown()


@pytest.fixture(scope="package")
def tabs(browser):
    """One tab for each kind of device, since opening a window costs more than loading a page."""
    return functools.cache(functools.partial(chromium.new_page, browser))


@pytest.fixture
def tab(tabs):
    """Get a blank tab, which remembers nothing of the tests before."""
    used = []

    def blank(width=DESKTOP, height=844, theme="light", motion="no-preference", **device):
        page = tabs(**device)
        used.append(page)
        page.set_viewport_size({"width": width, "height": height})
        page.emulate_media(color_scheme=theme, reduced_motion=motion)
        return page

    yield blank
    for page in used:
        if page.url != "about:blank":
            page.evaluate("localStorage.clear(); sessionStorage.clear()")
        page.mouse.move(0, 0)
        page.goto("about:blank")


@pytest.fixture
def visit(tab, addresses):
    """Open a page. Any error on it, or any request that leaves the site, fails the test.

    Mathematics is most of a page's cost, so it is typeset only if asked for.
    """
    problems = []

    def refuse(route):
        problems.append(f"request outside the site: {route.request.url}")
        route.abort()

    def note_error(error):
        problems.append(str(error))

    def note_console(message):
        if message.type == "error":
            problems.append(f"{message.text} at {message.location['url']}")

    def open_page(path, via="folder", width=DESKTOP, typeset=False, **options):
        page = tab(width, motion="reduce", **options)
        if not typeset:
            page.route("**/mathjax/**", lambda route: route.fulfill(body=""))
        page.route(re.compile(f"^(?!{re.escape(addresses[via])})"), refuse)
        watching.callback(page.unroute_all)
        for event, note in [("pageerror", note_error), ("console", note_console)]:
            page.on(event, note)
            watching.callback(page.remove_listener, event, note)
        page.goto(addresses[via] + path)
        return page

    with ExitStack() as watching:
        yield open_page
    assert problems == []
