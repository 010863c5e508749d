"""The index's page: each verdict has its evidence, and each part of the paper can be found."""

import importlib
import re
from collections import Counter
from pathlib import Path

import pytest
from ledger import CHAPTERS, LINK, PAGE, rows, table_rows, words
from test_proofs import NEEDS_FROM_Z3

ROWS = rows()
PAGES = {path.name: path.read_text(encoding="utf-8") for path in CHAPTERS.glob("*.md")}
VERDICTS = {
    "proved": None,
    "holds": None,
    "proved with a correction": "Correction",
    "holds with a correction": "Correction",
    "holds in part": "Exception",
    "not tested": None,
}
"""Each verdict, and the word with which its row links to a counterexample."""


def marked(kind):
    """The tests in this folder that are marked `checks`, or `refutes`."""
    names = sorted(path.stem for path in Path(__file__).parent.glob("test_*.py"))
    # The mutations are made from this list, so they cannot be read while it is drawn up.
    modules = [importlib.import_module(name) for name in names if name != "test_claims_can_fail"]
    return [
        each
        for module in modules
        for name, each in vars(module).items()
        if name.startswith("test_") and hasattr(each, kind)
    ]


def without_evidence(page):
    """What is wrong with each row whose verdict is not the one that the tests support."""
    checked, refuted = (
        {name for test in marked(kind) for name in getattr(test, kind)}
        for kind in ("checks", "refutes")
    )
    tested, found = checked | set(NEEDS_FROM_Z3), rows(page)
    faults = dict.fromkeys((tested | refuted) - {row.name for row in found}, "has no row")
    for row in found:
        link = re.search(r"\[(Correction|Exception)\]\(#", row.claim)
        if row.verdict not in VERDICTS:
            faults[row.name] = f"needs one of the verdicts {sorted(VERDICTS)}"
        elif (row.verdict != "not tested") != (row.name in tested):
            faults[row.name] = "a verdict goes with a test marked @checks, or with NEEDS_FROM_Z3"
        elif row.verdict.startswith("proved") != is_a_proof(row.proof):
            faults[row.name] = "a row is proved if and only if its verdict links into proofs.md"
        elif (link and link[1]) != VERDICTS[row.verdict] or bool(link) != (row.name in refuted):
            faults[row.name] = "a counterexample goes with a link to it, and a test marked @refutes"
    return faults


def slug(heading):
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def addresses(page):
    """A page's headings, as MyST spells them in a link."""
    prose = re.sub(r"(?ms)^(`{3,}).*?^\1$", "", PAGES[page])
    headings = re.findall(r"(?m)^#{1,3} (.*)$", prose)
    return set(map(slug, headings))


def page_of(target, linked_from="claims.md"):
    """The page that holds a link's target, or None if there is no such target."""
    page, _, name = target.partition("#")
    home = page.replace(".ipynb", ".md") or linked_from
    if home not in PAGES:
        return None
    label = re.compile(rf"(?m)^(\({re.escape(name)}\)=|:(label|name): {re.escape(name)})$")
    return home if not name or name in addresses(home) or label.search(PAGES[home]) else None


def is_a_proof(target):
    return target is not None and page_of(target) == "proofs.md"


def test_every_verdict_has_its_evidence():
    assert without_evidence(PAGE) == {}
    assert len({row.name for row in ROWS}) == len(ROWS), "tests find a row by its name"


@pytest.mark.parametrize(
    ("text", "faulty", "row"),
    [
        ("| not tested |", "| holds |", "Figures 1–5, 6 and 7"),
        ("| not tested |", "| [proved](proofs.ipynb#the-lemmas) |", "Figures 1–5, 6 and 7"),
        ("| not tested |", "| true |", "Figures 1–5, 6 and 7"),
        ("[Two copies]", "[Three copies]", "Two copies"),
        ("[Theorem 3]", "[Theorem 4]", "Theorem 4"),
        ("| holds |", "| proved |", "Proposition 1"),
        ("| holds |", "| holds with a correction |", "Proposition 1"),
        ("holds with a correction", "holds", "The cost"),
        ("holds with a correction", "holds in part", "The cost"),
        ("holds in part", "holds", "Remark 2, continued"),
        ("[proved](proofs.ipynb#the-lemmas)", "[proved](proofs.ipynb#nowhere)", "Lemma 2"),
    ],
)
def test_a_verdict_without_evidence_is_noticed(text, faulty, row):
    assert row in without_evidence(PAGE.replace(text, faulty))


def test_the_counts_are_those_of_the_rows():
    shown = {words(verdict): int(count) for verdict, _, count in table_rows(PAGE, "Verdict")}
    assert shown == Counter(row.verdict for row in ROWS)


def test_the_opening_counts_the_corrections_and_the_remarks():
    corrections = set(re.findall(r"\[Correction\]\((#\S+?)\)", PAGE))
    remarks = [row for row in ROWS if row.verdict == "holds in part"]
    assert (len(corrections), len(remarks)) == (8, 5)
    assert "eight small corrections" in PAGE and "five of its remarks" in PAGE


def test_every_numbered_result_has_a_row_in_the_papers_order():
    found = (re.match(r"(Theorem|Proposition|Lemma) (\d)", row.name) for row in ROWS)
    order = dict.fromkeys(match[1][0] + match[2] for match in found if match)
    assert " ".join(order) == "P1 P2 P3 T1 L1 T2 L2 P4 P5 P6 L3 P7 T3 P8 L4 L5 L6 L7 L8"


def landing(target):
    """The text from a link's target to the next section."""
    page, name = PAGES[page_of(target)], target.partition("#")[2]
    start = page.find(f"({name})=")
    if start < 0:
        start = next(h.start() for h in re.finditer(r"(?m)^#+ (.*)", page) if slug(h[1]) == name)
    return re.match(r"(?s)(\(\S+\)=\n)*.+?(\n## |$)", page[start:])[0]


def test_a_numbered_result_is_named_where_its_link_lands():
    links = re.findall(r"\*\*\[((?:Theorem|Proposition|Lemma) \d)[^]]*\]\((\S+?)\)", PAGE)
    assert len({name for name, _ in links}) == 19
    assert [name for name, target in links if name not in landing(target)] == []


def test_every_row_links_to_its_explanation():
    assert [row.name for row in ROWS if not re.match(r"\*\*\[", row.claim)] == []


@pytest.mark.parametrize("page", ["claims.md", "proofs.md"])
def test_every_link_has_a_target(page):
    targets = {target for _, target in LINK.findall(PAGES[page]) if "://" not in target}
    assert {target for target in targets if not page_of(target, page)} == set()


def test_the_figures_and_the_table_are_linked():
    places = {target.partition("#")[2] for _, target in LINK.findall(PAGE)}
    assert {"paper-figures-1-5", "paper-figures-6-7", "paper-table-1"} <= places


def is_shown(number, page):
    """Whether the display that follows the equation's label carries its tag."""
    display = re.search(rf"(?ms)^\(eq-{number}\)=\n(?:\([\w-]+\)=\n|\n)*\$\$(.*?)\$\$", page)
    return bool(display) and rf"\tag{{{number}}}" in display[1]


def test_an_equation_is_shown_only_if_its_own_display_has_its_tag():
    page = "(eq-1)=\n(eq-2)=\n$$\na \\tag{2}\n$$\n\n$$\nb \\tag{1}\n$$\n\n$$\nc \\tag{3}\n$$\n"
    assert [is_shown(number, page) for number in (1, 2, 3)] == [False, True, False]


@pytest.mark.parametrize("number", range(1, 35))
def test_every_equation_of_the_main_text_is_linked_and_shown(number):
    assert re.search(rf"\[\({number}\)\]\((\w+\.ipynb)?#eq-{number}\)", PAGE)
    homes = [name for name, page in PAGES.items() if is_shown(number, page)]
    assert len(homes) == 1, f"one page needs `(eq-{number})=` before a display with its \\tag"
