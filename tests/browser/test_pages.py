import io
import re
from collections import Counter
from urllib.parse import unquote, urlsplit

import numpy as np
import pytest
from bs4 import BeautifulSoup
from chromium import wait_for_typesetting
from PIL import Image
from playwright.sync_api import expect

from . import DESKTOP, PAGES, PHONE

SMALL_PHONE = 360
RAW_MARKUP = re.compile(r"\$|\\[a-zA-Z(\[]|:::|\*\*|``|\]\(|\{(prf|cite|eq|ref|glue)\b|\|--")

PROSE = """() => {
  const article = document.querySelector("article").cloneNode(true);
  const parameterNames = ".field-list strong:first-child";
  article.querySelectorAll(`pre, code, mjx-container, .sig, ${parameterNames}, script, style`)
    .forEach(e => e.remove());
  return article.textContent;
}"""

# Anything that sticks out of the page must be in a box that scrolls.
CUT_OFF = """() => {
  const scrolls = (box) => box.tagName !== "ARTICLE" &&
    (getComputedStyle(box).overflowX === "auto" || scrolls(box.parentElement));
  return [...document.querySelectorAll("article :is(table, pre, img, code, mjx-math, .sig)")]
    .filter(e => e.getBoundingClientRect().right > innerWidth && !scrolls(e.parentElement))
    .map(e => e.outerHTML.slice(0, 200));
}"""

# Within a sentence nothing says that a formula scrolls, so it must fit.
CLIPPED_IN_A_SENTENCE = """() => [...document.querySelectorAll("article span.math")]
  .filter(box => box.querySelector("mjx-math").offsetWidth > box.offsetWidth + 3)
  .map(box => box.textContent)"""

EVERY_WIDE_BOX_SAYS_SO = """() =>
  [...document.querySelectorAll(
      "article :is(div.math, div:has(> table), [side] > mjx-table, .cell_output pre)")]
    .every(box => box.scrollWidth <= box.clientWidth + 1 ||
      (box.closest(".scrolls") && box.closest("[tabindex='0']")))"""

CUT_SENTENCES = """() => [...document.querySelectorAll(".tag_parameters pre, pre > .sentence")]
  .filter(box => box.scrollWidth > box.clientWidth + 1)
  .map(box => box.textContent)"""

BARELY_SCROLLING = """() => [...document.querySelectorAll("article .scrolls:has(table)")]
  .filter(box => box.scrollWidth < 1.05 * box.clientWidth)
  .map(box => box.textContent.slice(0, 80))"""

FOCUS_RINGS = """buttons => buttons.map(button => {
  button.focus();
  const style = getComputedStyle(button);
  const hasRing = style.outlineStyle !== "none" && parseFloat(style.outlineWidth) >= 2;
  return [button.outerHTML.slice(0, 120), hasRing];
})"""

# A formula is seen only within its own box, so its number must lie between that and the edge.
HIDDEN_NUMBERS = """() => [...document.querySelectorAll("mjx-labels mjx-mtd[id]")].filter(label => {
  const number = label.firstElementChild.getBoundingClientRect();
  const formula = label.closest("mjx-mtable").firstElementChild;
  return number.right > label.closest("div.math").getBoundingClientRect().right + 1 ||
    number.left < formula.getBoundingClientRect().right;
}).map(label => label.id)"""


# A phone and a folder are the harder test, so only one page of each kind also gets the easier.
@pytest.mark.parametrize(
    ("name", "via", "width", "theme"),
    [(name, "folder", SMALL_PHONE, "dark") for name in PAGES]
    + [(name, "server", DESKTOP, "light") for name in ("intro", "geometric", "explorer", "api")],
)
def test_page_reads_cleanly(visit, name, via, width, theme):
    page = visit(f"chapters/{name}.html", via, width, typeset=True, theme=theme)
    wait_for_typesetting(page)
    page.locator("article details").evaluate_all("all => all.forEach(each => each.open = true)")

    assert page.locator("html").get_attribute("data-theme") == theme
    assert page.locator("article .math:not(:has(mjx-container))").all_text_contents() == []
    assert page.locator("mjx-merror, mjx-mtext[style*='red']").count() == 0
    assert [line for line in page.evaluate(PROSE).splitlines() if RAW_MARKUP.search(line)] == []
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate(CUT_OFF) == []
    assert page.evaluate(HIDDEN_NUMBERS) == []
    assert page.evaluate(CLIPPED_IN_A_SENTENCE) == []
    assert " ± " not in page.evaluate(PROSE)
    assert page.evaluate(CUT_SENTENCES) == []
    page.wait_for_function(EVERY_WIDE_BOX_SAYS_SO)
    assert page.evaluate(BARELY_SCROLLING) == []
    ids = Counter(page.locator("[id]").evaluate_all("all => all.map(each => each.id)"))
    assert [name for name, count in ids.items() if count > 1] == []


def test_only_a_wide_table_says_that_it_scrolls(visit):
    page = visit("chapters/geometric.html", width=PHONE, typeset=True)
    wide = page.locator(".scrolls:has(table)").first
    assert "scroll" in wide.evaluate("box => getComputedStyle(box, '::after').content")
    page.set_viewport_size({"width": 1600, "height": 900})
    expect(page.locator(".scrolls:has(table)")).to_have_count(0)


def test_the_notation_fits_a_phone_with_room_for_its_words(visit):
    page = visit("chapters/api.html", width=SMALL_PHONE, typeset=True)
    wait_for_typesetting(page)
    table = page.locator("#notation table")
    assert table.bounding_box()["width"] <= SMALL_PHONE - 30
    assert table.locator("th", has_text="meaning").bounding_box()["width"] > 0.3 * SMALL_PHONE


@pytest.mark.parametrize("width", [PHONE, DESKTOP])
def test_every_button_shows_the_keyboards_focus(visit, width):
    page = visit("chapters/geometric.html", width=width)
    page.keyboard.press("Tab")
    page.get_by_label("Download this page").press("Enter")
    buttons = page.locator(":is(button, .btn, summary):visible")
    rings = buttons.evaluate_all(FOCUS_RINGS)
    assert len(rings) > 8
    assert [button for button, has_ring in rings if not has_ring] == []


def test_a_dark_figure_takes_the_pages_ground_and_keeps_its_hues(visit):
    page = visit("chapters/geometric.html", theme="dark")
    shot = page.locator("article figure img").first.screenshot()
    pixels = np.array(Image.open(io.BytesIO(shot)).convert("RGB"), dtype=int)
    ground = page.evaluate("getComputedStyle(document.body).backgroundColor")
    assert np.median(pixels, axis=(0, 1)) == pytest.approx(
        [int(level) for level in re.findall(r"\d+", ground)], abs=2
    )
    # The slow class's copies are stacked below the fast one's, in the lower chart.
    warmth = (pixels[..., 0] - pixels[..., 2])[len(pixels) // 2 :]
    orange_rows, blue_rows = np.nonzero(warmth > 120)[0], np.nonzero(warmth < -120)[0]
    assert np.median(orange_rows) < np.median(blue_rows)


def test_a_tap_enlarges_a_figure_and_another_puts_it_away(visit):
    page = visit("chapters/geometric.html", width=PHONE, has_touch=True)
    figure, enlarged = page.locator("article figure img").first, page.locator("dialog.enlarged img")
    assert figure.bounding_box()["width"] > 0.95 * PHONE
    figure.tap()
    assert enlarged.bounding_box()["width"] > 1.5 * PHONE
    enlarged.tap()
    expect(enlarged).to_have_count(0)


def test_a_solution_is_folded_until_the_keyboard_opens_it(visit):
    page = visit("chapters/geometric.html")
    solution = page.locator("details.solution:has(.cell_output)").first
    expect(solution.locator(".cell_output")).to_be_hidden()
    solution.locator("summary").press("Enter")
    expect(solution.locator(".cell_output")).to_be_visible()


@pytest.mark.parametrize("name", PAGES)
def test_figures_and_exercises_are_numbered_by_chapter(pages, name):
    page = pages[name]
    mark = "0." if name == "intro" else page.select_one("article h1 .section-number").text.strip()
    for kind, boxes in [("Figure", "figcaption"), ("Exercise", "div.exercise")]:
        numbers = [box.select_one(".caption-number").text.strip() for box in page.select(boxes)]
        assert numbers == [f"{kind} {mark}{count + 1}" for count in range(len(numbers))]
    assert page.select("div.exercise:not(:has(+ details.solution)), h2 .section-number") == []


def test_the_sidebar_gives_appendices_letters(pages):
    assert pages["intro"].select_one("nav [href='claims.html']").text.startswith("A. ")


@pytest.mark.parametrize("name", PAGES)
def test_figures_have_a_caption_and_alt_text(pages, name):
    page = pages[name]
    bare = [
        image["src"]
        for image in page.select("article img")
        # Sphinx falls back on the file's name, which has no space in it.
        if " " not in image.get("alt", "") or not image.find_next_sibling("figcaption")
    ]
    assert bare == []


def test_no_internal_link_is_broken(site, pages):
    pages = {site / "chapters" / f"{name}.html": page for name, page in pages.items()}
    pages |= {path: BeautifulSoup(path.read_bytes(), "html.parser") for path in site.glob("*.html")}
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


@pytest.mark.parametrize("name", ["intro", "deterministic"])
def test_a_slider_adds_little_to_its_page(site, pages, name):
    scripts = pages[name].select("script[src*='widgets/']")
    paths = [site / "chapters" / urlsplit(script["src"]).path for script in scripts]
    assert 0 < sum(path.stat().st_size for path in paths) < 50_000


def test_site_is_small(site):
    files = [path for path in site.rglob("*") if path.is_file()]
    assert sum(path.stat().st_size for path in files) < 17e6
