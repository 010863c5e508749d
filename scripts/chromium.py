"""Find and start the browser that prints the PDF and runs the browser tests."""

import os
import shutil
from collections.abc import Iterator
from typing import Any

from playwright.sync_api import Browser, Page, Playwright

NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"]
ON_MACOS = ["Google Chrome", "Chromium"]
ON_WINDOWS = ["Google/Chrome", "Chromium"]
NOT_FOUND = "no Chromium or Chrome found: put one on PATH, or its path in RENTALBOOK_BROWSER"
PATIENCE = 30_000
"""Milliseconds for any one step: enough for a busy machine, and soon over when a test fails."""


def find() -> str | None:
    chosen = os.environ.get("RENTALBOOK_BROWSER")
    places = [chosen] if chosen else [*NAMES, *usual_places()]
    return next(filter(None, map(shutil.which, places)), None)


def usual_places() -> Iterator[str]:
    """The installers for macOS and Windows put nothing on PATH."""
    for folder in ("/Applications", os.path.expanduser("~/Applications")):
        yield from (f"{folder}/{name}.app/Contents/MacOS/{name}" for name in ON_MACOS)
    for variable in ("PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"):
        if folder := os.environ.get(variable, ""):
            yield from (f"{folder}/{name}/Application/chrome.exe" for name in ON_WINDOWS)


def launch(playwright: Playwright) -> Browser:
    if (path := find()) is None:
        raise SystemExit(NOT_FOUND)
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    # With no screen, Chromium would imitate a graphics card, which is slower than having none.
    plain = ["--disable-gpu", "--disable-software-rasterizer"]
    return playwright.chromium.launch(executable_path=path, args=quiet + plain, timeout=PATIENCE)


def new_page(browser: Browser, **options: Any) -> Page:
    page = browser.new_page(**options)
    page.set_default_timeout(PATIENCE)
    return page


def wait_for_typesetting(page: Page) -> None:
    page.evaluate(
        "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready; }"
    )
