"""What nbval cannot see: that the pairs agree, and that every cell ran."""

import nbformat
import pytest
from refresh import CHAPTERS, as_notebook, paired_chapters, tidy_source

SOURCES = [CHAPTERS / f"{name}.md" for name in paired_chapters()]
each_chapter = pytest.mark.parametrize("source", SOURCES, ids=lambda source: source.stem)


def stored_cells(source):
    return nbformat.read(source.with_suffix(".ipynb"), as_version=4).cells


def test_every_notebook_has_a_source():
    notebooks = sorted(CHAPTERS.glob("*.ipynb"))
    assert [each.stem for each in notebooks] == [each.stem for each in SOURCES] != [], (
        "a chapter is a pair: NAME.md, which starts with Jupytext's header, and the NAME.ipynb "
        "that `make refresh` makes from it"
    )


@pytest.mark.parametrize("source", sorted(CHAPTERS.glob("*.md")), ids=lambda source: source.stem)
def test_the_page_is_ready_for_jupyterlab(source):
    assert source.read_text(encoding="utf-8") == tidy_source(source), (
        "links name their files, solutions have cells of their own, and the references are those "
        f"of the .bib file; run `make refresh CHAPTERS={source.stem}`"
    )


@each_chapter
def test_the_pair_agrees(source):
    written, stored = (
        [(cell.cell_type, cell.source, cell.metadata) for cell in cells]
        for cells in (as_notebook(source.read_text(encoding="utf-8")).cells, stored_cells(source))
    )
    assert written == stored, "the notebook is made from the .md file; run `make refresh`"


@each_chapter
def test_every_cell_ran_in_order_and_none_is_exempt_from_nbval(source):
    code = [cell for cell in stored_cells(source) if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1)), (
        "the stored notebook has run once, from top to bottom; run `make refresh`"
    )
    assert not any(output.output_type == "error" for cell in code for output in cell.outputs), (
        "no stored cell shows an error"
    )
    assert not any("nbval" in f"{cell.source}{cell.metadata}".lower() for cell in code), (
        "nbval checks every cell, so none has an nbval tag or comment"
    )
