"""Find and start the browser that prints the PDF and runs the browser tests."""

import os
import shutil

from playwright.sync_api import Browser, Page, Playwright

NAMES = ["chromium", "chromium-browser", "google-chrome", "chrome"]
NOT_FOUND = "no Chromium or Chrome found: put one on PATH, or its path in RENTALBOOK_BROWSER"


def find() -> str | None:
    chosen = os.environ.get("RENTALBOOK_BROWSER")
    return next(filter(None, map(shutil.which, [chosen] if chosen else NAMES)), None)


def launch(playwright: Playwright) -> Browser:
    if (path := find()) is None:
        raise SystemExit(NOT_FOUND)
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    return playwright.chromium.launch(executable_path=path, args=quiet)


def wait_for_typesetting(page: Page) -> None:
    page.evaluate(
        "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready; }"
    )
