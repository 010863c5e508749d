"""Print the built site as one PDF, with a table of contents, bookmarks and working links."""

import argparse
import html
import io
import shutil
import tempfile
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import chromium
import yaml
from bs4 import BeautifulSoup
from playwright.sync_api import Page, sync_playwright
from preview import parts
from pypdf import PdfReader

ROOT = Path(__file__).resolve().parent.parent
STYLE = Path(__file__).with_name("pdf.css")
SUBTITLE = (
    "A companion to Bassamboo and Randhawa’s "
    "<em>Optimal control in a Netflix-like closed rental system</em>"
)
# A4 less its margins, in CSS pixels. The explorer's charts are drawn to the window's width.
TEXT_WIDTH = 658
WHOLE_BOOK_PATIENCE = 600_000
"""Milliseconds. Opening the page waits for every formula in the book to be typeset."""

# Paper cannot scroll, so an equation or a table that is too wide is made smaller.
SHRINK_TO_FIT = """() => {
  for (const box of document.querySelectorAll("div.math, .text_html, .pst-scrollable-table-container"))
    if (box.scrollWidth > box.clientWidth)
      box.firstElementChild.style.zoom = (0.98 * box.clientWidth) / box.scrollWidth;
}"""  # noqa: E501


def setting(name: str) -> str:
    return yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))[name]


def read_page(site: Path, name: str) -> Any:
    return BeautifulSoup((site / "chapters" / f"{name}.html").read_bytes(), "html.parser")


def chapter(site: Path, name: str) -> Any:
    """A chapter's text, with its ids and links made fit to share a document with the others."""
    article = read_page(site, name).select_one("article.bd-article")
    on_screen = ".headerlink, .tag_hide-input > details, .toctree-wrapper, .widget.slider"
    for unwanted in article.select(on_screen):
        unwanted.decompose()
    for folded in article.select("details"):
        folded["open"] = ""
    for target in article.select("[id]:not(#explorer, #explorer *)"):
        target["id"] = f"{name}--{target['id']}"
    article["id"] = f"{name}--"
    for link in article.select("a[href]"):
        address = urlsplit(link["href"])
        if not address.scheme:
            link["href"] = f"#{Path(address.path).stem or name}--{address.fragment}"
    return article


def front_matter(chapters: dict[str, Any]) -> str:
    def entry(heading: Any, target: str) -> str:
        title = heading.decode_contents()
        return f'<a class="{heading.name}" href="#{target}"><span>{title}</span><i></i></a>'

    lines = []
    for caption, names in parts().items():
        lines.append(f"<p>{html.escape(caption)}</p>")
        for name in names:
            lines.append(entry(chapters[name].h1, chapters[name]["id"]))
            lines += [entry(h2, h2.parent["id"]) for h2 in chapters[name].select("section > h2")]
    title, author = (html.escape(setting(key)) for key in ("title", "author"))
    return (
        f'<div id="cover"><p>{title}</p><p>{SUBTITLE}</p><p>By {author}</p></div>'
        f'<nav id="contents"><h1>Contents</h1>{"".join(lines)}</nav>'
    )


def whole_book(site: Path) -> str:
    """One page with every chapter. It starts from the explorer's, which loads all that we need."""
    chapters = {name: chapter(site, name) for names in parts().values() for name in names}
    head = read_page(site, "explorer").head
    head.title.string = setting("title")
    for script in head.select("script"):
        if not any(needed in str(script).lower() for needed in ("mathjax", "widgets/")):
            script.decompose()
    body = front_matter(chapters) + "".join(map(str, chapters.values()))
    return (
        f'<!DOCTYPE html><html lang="en" data-theme="light">{head}'
        f"<body><style>{STYLE.read_text(encoding='utf-8')}</style>"
        f'<div class="bd-content">{body}</div></body></html>'
    )


def print_with_page_numbers(page: Page) -> bytes:
    """Print twice: the first time tells which page each heading falls on."""

    def printed() -> bytes:
        return page.pdf(prefer_css_page_size=True, print_background=True, outline=True, tagged=True)

    draft = PdfReader(io.BytesIO(printed()))
    for name, place in draft.named_destinations.items():
        page.locator(f'#contents a[href="#{name.removeprefix("/")}"] > i').evaluate_all(
            "(slots, number) => slots.forEach(slot => slot.textContent = number)",
            (draft.get_destination_page_number(place) or 0) + 1,
        )
    return printed()


def print_book(site: Path, page: Page) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        book = shutil.copytree(site, Path(folder) / "site") / "chapters" / "book.html"
        book.write_text(whole_book(site), encoding="utf-8")
        page.set_viewport_size({"width": TEXT_WIDTH, "height": 1000})
        page.emulate_media(media="print")
        page.goto(book.as_uri())
        chromium.wait_for_typesetting(page)
        page.evaluate(SHRINK_TO_FIT)
        return print_with_page_numbers(page)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", type=Path, help="the built site, such as _build/html")
    parser.add_argument("pdf", type=Path, help="the file to write")
    arguments = parser.parse_args()
    if not (arguments.site / "index.html").exists():
        parser.error(f"{arguments.site} holds no site; run `make book` first")
    with sync_playwright() as playwright:
        page = chromium.new_page(chromium.launch(playwright))
        page.set_default_timeout(WHOLE_BOOK_PATIENCE)
        arguments.pdf.write_bytes(print_book(arguments.site, page))
    print(f"wrote {arguments.pdf}")


if __name__ == "__main__":
    main()
