import re
from urllib.parse import unquote, urlsplit

import pytest
from bs4 import BeautifulSoup
from chromium import wait_for_typesetting
from playwright.sync_api import expect

from . import DESKTOP, PAGES, PHONE

RAW_MARKUP = re.compile(r"\$|\\[a-zA-Z(\[]|:::|\*\*|``|\]\(|\{(prf|cite|eq|ref|glue)\b|\|--")

PROSE = """() => {
  const article = document.querySelector("article").cloneNode(true);
  article.querySelectorAll("pre, code, mjx-container, .sig, script, style").forEach(e => e.remove());
  return article.textContent;
}"""  # noqa: E501

# Anything that sticks out of the page must be in a box that scrolls.
CUT_OFF = """() => {
  const scrolls = (box) => box.tagName !== "ARTICLE" &&
    (getComputedStyle(box).overflowX === "auto" || scrolls(box.parentElement));
  return [...document.querySelectorAll("article :is(table, pre, img, code, mjx-math, .sig)")]
    .filter(e => e.getBoundingClientRect().right > innerWidth && !scrolls(e.parentElement))
    .map(e => e.outerHTML.slice(0, 200));
}"""


@pytest.mark.parametrize("name", PAGES)
@pytest.mark.parametrize(
    ("via", "width", "theme"), [("folder", PHONE, "dark"), ("server", DESKTOP, "light")]
)
def test_page_reads_cleanly(visit, name, via, width, theme):
    page = visit(f"chapters/{name}.html", via, width, theme)
    wait_for_typesetting(page)
    page.locator("article details").evaluate_all("all => all.forEach(each => each.open = true)")

    assert page.locator("html").get_attribute("data-theme") == theme
    assert page.locator("article .math:not(:has(mjx-container))").all_text_contents() == []
    assert page.locator("mjx-merror, mjx-mtext[style*='red']").count() == 0
    assert [line for line in page.evaluate(PROSE).splitlines() if RAW_MARKUP.search(line)] == []
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate(CUT_OFF) == []


def test_equations_are_typeset_with_the_papers_numbers(visit):
    page = visit("chapters/asymptotics.html")
    wait_for_typesetting(page)
    assert page.locator("mjx-labels [id='mjx-eqn:16']").count() == 1
    assert page.evaluate(
        "[...document.fonts].some(f => /MJX/.test(f.family) && f.status == 'loaded')"
    )


@pytest.mark.parametrize("name", PAGES)
def test_figures_have_a_caption_and_alt_text(site, name):
    page = BeautifulSoup((site / "chapters" / f"{name}.html").read_bytes(), "html.parser")
    bare = [
        image["src"]
        for image in page.select("article img")
        # Sphinx falls back on the file's name, which has no space in it.
        if " " not in image.get("alt", "") or not image.find_next_sibling("figcaption")
    ]
    assert bare == []


def test_no_internal_link_is_broken(site):
    paths = [*site.glob("*.html"), *site.glob("chapters/*.html")]
    pages = {path: BeautifulSoup(path.read_bytes(), "html.parser") for path in paths}
    ids = {path: {each["id"] for each in page.select("[id]")} for path, page in pages.items()}
    broken = []
    for path, page in pages.items():
        for element in page.select("[href], [src]"):
            link = urlsplit(element.get("href") or element.get("src", ""))
            target = (path.parent / unquote(link.path)).resolve() if link.path else path
            found = target.is_file() and unquote(link.fragment) in {"", *ids.get(target, ())}
            if not link.scheme and not found:
                broken.append((path.name, link.geturl()))
    assert len(pages) > len(PAGES)
    assert broken == []


@pytest.mark.parametrize("via", ["folder", "server"])
def test_front_door_leads_to_the_book(visit, via):
    page = visit("index.html", via)
    page.wait_for_url("**/chapters/intro.html")
    expect(page.locator("article h1")).to_contain_text("Who gets the copy?")


@pytest.mark.parametrize("via", ["folder", "server"])
def test_search_finds_a_chapter(visit, via):
    page = visit("chapters/intro.html", via)
    page.locator(".search-button-field:visible").click()
    page.keyboard.type("Shakespeare\n")
    page.locator("#search-results a[href*='case_study.html']").first.click()
    page.wait_for_url("**/chapters/case_study.html*")


def test_phone_menu_leads_to_another_chapter(visit):
    page = visit("chapters/intro.html", width=PHONE, has_touch=True)
    page.locator(".primary-toggle:visible").tap()
    page.locator("nav.bd-links a[href='model.html']").tap()
    page.wait_for_url("**/chapters/model.html")


def test_plotly_is_loaded_by_the_explorer_alone(site):
    pages = site.glob("chapters/*.html")
    assert [p.stem for p in pages if b"plotly.min.js" in p.read_bytes()] == ["explorer"]


def test_site_is_small(site):
    files = [path for path in site.rglob("*") if path.is_file()]
    assert sum(path.stat().st_size for path in files) < 15 * 2**20
