"""A small book with every kind of label, followed in the site, the PDF and the notebooks."""

import base64
import io
import os

import nbformat
import pdf
import preview
import pytest
from chromium import new_page, wait_for_typesetting
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from playwright.sync_api import expect
from pypdf import PdfReader

from . import DESKTOP, PHONE, ROOT
from .test_downloads import code, links, prose, read
from .test_pages import HIDDEN_NUMBERS

TOC = """\
format: jb-book
root: chapters/intro
parts: [{caption: All, chapters: [{file: chapters/explorer}]}]
"""
# Each label, with the text of what it marks.
LABELS = {
    "eq-16": "16",
    "eq-27": "27",
    "in-a-box": "30",
    "a-table": "A table",
    "a-bare-table": "bare",
    "a-theorem": "Proposition 1",
    "a-lemma": "Lemma 2",
    "the-dual": "The dual",
    "old-address": "The paper’s rule",
    "a-figure": "A chart",
    "an-exercise": "Why?",
}
LINKS = " ".join(f"[to {label}](#{label})" for label in LABELS)
LINKS_FROM_AFAR = LINKS.replace("(#", "(explorer.ipynb#")
WIDE = " + ".join(f"x_{{{term}}}" for term in range(14))
# Grows when it is typeset, and so moves all that follows.
FILLER = r"$$\begin{pmatrix}a\\b\\c\\d\\e\\f\\g\\h\end{pmatrix}$$" + "\n\n"
LABELLED = rf"""
# Labelled

{LINKS} [A heading](#the-papers-rule) [](#an-exercise)

{FILLER * 4}
(eq-16)=
$$
x = 1 \tag{{16}}
$$

Straight after a line:
(eq-27)=
$$\begin{{aligned}} y &= {WIDE} \\ z &= 2 \end{{aligned}} \tag{{27}}$$

(a-theorem)=
:::{{prf:theorem}} Proposition 1
:nonumber:

So.

(in-a-box)=
$${WIDE} = 0 \tag{{30}}$$
:::

:::{{prf:proof}}
Clear.
:::

:::{{prf:lemma}} Lemma 2
:label: a-lemma
Because.
:::

(a-table)=
:::{{table}} A table
| a |
|---|
| b |
:::

(a-bare-table)=
| bare |
|---|
| b |

(the-dual)=
## The dual

(old-address)=
## The paper’s rule

(a-figure)=
"""
ENDING = ":::{exercise}\n:label: an-exercise\nWhy?\n:::\n\n" + FILLER * 6
# A kernel sends what a cell prints in pieces, cut wherever its timer falls.
PIECES = ["one", "\ntwo ", "halves\n", "\n", "three\n"]


@pytest.fixture(scope="module")
def published(tmp_path_factory):
    folder = tmp_path_factory.mktemp("published")
    png = base64.b64encode((ROOT / "chapters" / "intro.png").read_bytes()).decode()
    figure = new_code_cell(
        "draw()",
        outputs=[new_output("display_data", {"image/png": png})],
        metadata={"mystnb": {"figure": {"caption": "A chart"}}, "tags": ["hide-input"]},
    )
    printing = new_code_cell("show()", outputs=[new_output("stream", text=t) for t in PIECES])
    chapters = {
        "intro": [new_markdown_cell(f"# Links\n\n{LINKS_FROM_AFAR} [](explorer.ipynb)"), printing],
        "explorer": [new_markdown_cell(LABELLED), figure, new_markdown_cell(ENDING)],
    }
    preview.copy_sources(folder)
    (folder / "_toc.yml").write_text(TOC)
    for name, cells in chapters.items():
        notebook = new_notebook(cells=cells, metadata={"language_info": {"name": "python"}})
        nbformat.write(notebook, folder / "chapters" / f"{name}.ipynb")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RENTALBOOK_REPOSITORY", "owner/name")
        patch.setenv("RENTALBOOK_REVISION", "abc123")
        return preview.build(folder)


WHAT_IS_AT_THE_TOP = """() => {
  const target = document.querySelector(":target");
  const marked = target.tagName === "SPAN" ? target.closest("div.math, section, div") : target;
  const below = target.getBoundingClientRect().top -
    document.querySelector(".bd-header-article").getBoundingClientRect().bottom;
  return below >= 0 && below < 100 && marked.textContent;
}"""


@pytest.mark.parametrize(
    ("start", "width", "labels"),
    [("intro", PHONE, ["eq-27", "a-figure"]), ("explorer", DESKTOP, LABELS)],
)
def test_a_link_lands_just_below_the_header(tab, published, start, width, labels):
    page = tab(width, 600)
    for label in labels:
        if start not in page.url:
            page.goto((published / "chapters" / f"{start}.html").as_uri())
        page.get_by_role("link", name=f"to {label}", exact=True).click()
        page.wait_for_url("**/explorer.html#*")
        wait_for_typesetting(page)
        assert LABELS[label] in page.wait_for_function(WHAT_IS_AT_THE_TOP).json_value()


def test_a_wide_equation_scrolls_beside_its_number(tab, published):
    page = tab(PHONE, 600)
    page.goto((published / "chapters" / "explorer.html").as_uri())
    expect(page.locator(".scrolls")).to_have_count(2)
    expect(page.locator(".scrolls mjx-labels [id='mjx-eqn:27']")).to_be_visible()
    assert page.evaluate(HIDDEN_NUMBERS) == []
    assert page.evaluate(
        "[...document.fonts].some(f => /MJX/.test(f.family) && f.status == 'loaded')"
    )


def test_links_in_the_pdf_lead_to_their_labels(browser, published, monkeypatch):
    monkeypatch.setattr(pdf, "parts", lambda: {"": ["intro", "explorer"]})
    with new_page(browser) as page:
        book = PdfReader(io.BytesIO(pdf.print_book(published, page)))
    for label, text in LABELS.items():
        place = book.named_destinations[f"/explorer--{label}"]
        assert text in book.pages[book.get_destination_page_number(place)].extract_text()


def download(site, name):
    return read(site / "_sources" / "chapters" / f"{name}.ipynb")


def outward_links(site):
    return {link["href"] for link in pdf.read_page(site, "explorer").select("a[href^='http']")}


@pytest.mark.parametrize("name", ["intro", "explorer"])
def test_links_in_a_notebook_lead_to_the_published_site(published, name):
    notebook, page = download(published, name), pdf.read_page(published, "explorer")
    address = "https://owner.github.io/name/chapters/explorer.html"
    anchors = {link.removeprefix(address).removeprefix("#") for link in links(notebook)} - {""}
    assert anchors >= set(LABELS)
    assert [anchor for anchor in anchors if not page.find(id=anchor)] == []
    assert ")=" not in prose(notebook)


def test_a_published_book_launches_from_its_repository(published):
    assert outward_links(published) == {
        "https://github.com/owner/name",
        "https://mybinder.org/v2/gh/owner/name/abc123?urlpath=lab/tree/chapters/explorer.ipynb",
        "https://colab.research.google.com/github/owner/name/blob/colab/chapters/explorer.ipynb",
    }
    set_up = code(download(published, "explorer"))[0]
    assert '%pip install --quiet "git+https://github.com/owner/name@abc123"' in set_up


def test_printed_text_is_shown_as_it_was_printed(published):
    shown = pdf.read_page(published, "intro").select(".output.stream pre")
    assert [block.text for block in shown] == ["".join(PIECES)]


def test_a_link_with_no_words_names_its_target(published):
    assert "[Exercise 1.1](" in prose(download(published, "explorer"))
    assert "[Labelled](" in prose(download(published, "intro"))


@pytest.mark.skipif(bool(os.environ.get("RENTALBOOK_REPOSITORY")), reason="this book is published")
def test_an_unpublished_book_names_no_repository(site):
    notebook = download(site, "explorer")
    assert outward_links(site) == links(notebook) == set()
    assert "%pip" not in code(notebook)[0]
