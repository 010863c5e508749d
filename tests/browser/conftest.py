import functools
import os
import shutil
import threading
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
    sources = [ROOT / name for name in [*preview.SOURCES, "rentalbook", "requirements.txt"]]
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


@pytest.fixture(scope="module")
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


@pytest.fixture
def visit(browser, addresses):
    """Open a page. Any error on it, or any request that leaves the site, fails the test."""
    problems, opened = [], []

    def refuse(route):
        problems.append(f"request outside the site: {route.request.url}")
        route.abort()

    def note_console(message):
        if message.type == "error":
            problems.append(f"{message.text} at {message.location['url']}")

    def open_page(path, via="folder", width=DESKTOP, theme="light", **options):
        size = {"width": width, "height": 844}
        page = chromium.new_page(browser, viewport=size, color_scheme=theme, **options)
        opened.append(page)
        page.route(lambda url: not url.startswith(addresses[via]), refuse)
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("console", note_console)
        page.goto(addresses[via] + path)
        return page

    yield open_page
    for page in opened:
        page.close()
    assert problems == []
