"""Printing is slow, so only some chapters are printed. Links are checked in all."""

import io
import re

import pdf
import pytest
from bs4 import BeautifulSoup
from chromium import new_page
from pypdf import PdfReader

PRINTED = ["intro", "explorer", "references"]


@pytest.fixture(scope="module")
def book(browser, site):
    with new_page(browser) as page, pytest.MonkeyPatch.context() as patch:
        patch.setattr(pdf, "parts", lambda: {"": PRINTED})
        return PdfReader(io.BytesIO(pdf.print_book(site, page)))


def squeezed(text):
    return re.sub(r"\s", "", text).replace("ﬁ", "fi").replace("ﬂ", "fl").replace("ﬀ", "ff")


@pytest.fixture(scope="module")
def text(book):
    return [squeezed(page.extract_text()) for page in book.pages]


def test_contents_and_bookmarks_lead_to_every_chapter(site, book, text):
    bookmarks = {
        squeezed(mark.title): book.get_destination_page_number(mark)
        for mark in book.outline
        if not isinstance(mark, list)
    }
    titles = [squeezed(pdf.chapter(site, name).h1.text) for name in PRINTED]
    assert list(bookmarks) == ["Contents", *titles]
    contents = "".join(text[bookmarks["Contents"] : bookmarks[titles[0]]])
    for title in titles:
        assert title in text[bookmarks[title]]
        assert f"{title}{bookmarks[title] + 1}" in contents


def test_solutions_are_unfolded(site, text):
    solutions = [each for name in PRINTED for each in pdf.read_page(site, name).select(".solution")]
    whole = "".join(text)
    assert whole.count("Solution") >= len(solutions) > 0
    for solution in solutions:
        words = max(re.findall(r"[A-Za-z ]+", "|".join(solution.p.find_all(string=True))), key=len)
        assert squeezed(words)[:20] in whole


def test_the_explorer_is_drawn_and_the_sliders_are_left_out(text):
    assert any("toseeitsplan" in page and "fastrequests" in page for page in text)
    assert not re.search("Movethestock|Movetheearly|asliderhere|Showcode", "".join(text))


def test_every_link_stays_in_the_book_or_leads_to_the_web(site):
    whole = BeautifulSoup(pdf.whole_book(site), "html.parser")
    places = {f"#{each['id']}" for each in whole.select("[id]")}
    links = {link["href"] for link in whole.select("a[href]")}
    assert links & places
    assert [link for link in links - places if not link.startswith(("https:", "http:"))] == []
