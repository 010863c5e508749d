"""The conventions that let a reader change a chapter's settings and copy its code."""

import builtins
import re
import symtable

import pytest
from other_settings import listed
from refresh import paired_chapters
from running import NOTICE, code_cells, stored

each_chapter = pytest.mark.parametrize("name", paired_chapters())
REMOVED = {"remove-input", "remove-cell"}
FOLDED = {"hide-input", "hide-cell"}


def tags(cell):
    return set(cell.metadata.get("tags", []))


def outputs(name):
    for cell in stored(name)[name].cells:
        for output in cell.get("outputs", []):
            yield cell, output.get("data", {})


def undefined_names(sources, left_out=()):
    """The names that these cells use, and that neither the same cell nor an earlier one binds.

    A name that a cell in `left_out` assigns would have another value without it, and is lost too.
    """
    known, missing = set(dir(builtins)), set()
    for source in sources:
        scopes = [symtable.symtable(source, "<cell>", "exec")]
        if source in left_out:
            known -= {each.get_name() for each in scopes[0].get_symbols() if each.is_assigned()}
            continue
        known |= {each.get_name() for each in scopes[0].get_symbols() if each.is_local()}
        for scope in scopes:
            scopes += scope.get_children()
            used = (each for each in scope.get_symbols() if each.is_referenced())
            missing |= {each.get_name() for each in used if each.is_global()} - known
    return {name for name in missing if not name.startswith("__")}


def test_undefined_names_are_found():
    cells = ["import a\nb = [c for c in a.d]", "def f(x):\n    return np.sum(x, b)\nf(g)", "g = 1"]
    assert undefined_names(cells) == {"np", "g"}
    cells = ["import a\nb = 1", "import a, c\nb = 2", "a, b, c"]
    assert undefined_names(cells, left_out=[cells[1]]) == {"b", "c"}


@each_chapter
def test_the_parameters_come_first_and_then_the_set_up(name):
    first, *rest = code_cells(name)
    assert tags(first) == {"parameters"}, "the first cell has the one tag `parameters`"
    assert not any("parameters" in tags(cell) for cell in rest), "only one cell has `parameters`"
    assert rest and "remove-input" in tags(rest[0]), "the second cell has the tag `remove-input`"
    assert "chapter.settings(" in rest[0].source, (
        'the second cell ends with chapter.settings("", name=value, ...), naming the parameters'
    )
    assert not any("chapter.require(" in cell.source for cell in rest[1:]), (
        "a chapter refuses a setting at once, so every chapter.require is in the second cell"
    )


@each_chapter
def test_the_stored_notebook_has_the_default_settings(name):
    assert not any(NOTICE in data.get("text/plain", "") for _, data in outputs(name)), (
        "the stored notebook shows the defaults; `make refresh` makes the first cell's the defaults"
    )


@each_chapter
def test_other_settings_are_listed(name):
    found = listed(name)
    assert found["RUNS"], f"every chapter is rerun; list RUNS in tests/book/settings/{name}.py"
    if re.search(r"RentalSystem|_system\(", code_cells(name)[0].source):
        titles = " ".join([*found["RUNS"], *found["REFUSED"]])
        missing = [each for each in ("costs", "shipments", "timing") if each not in titles]
        assert not missing, (
            f"a chapter that takes a system honours or refuses {missing}; name each in a title of "
            f"RUNS or REFUSED in tests/book/settings/{name}.py"
        )


@each_chapter
def test_visible_cells_run_from_visible_cells_alone(name):
    visible = [cell.source for cell in code_cells(name) if not tags(cell) & (REMOVED | FOLDED)]
    assert undefined_names(visible) == set(), (
        "a reader can copy the visible cells, so every name in one is bound in a visible cell"
    )


@each_chapter
def test_folded_cells_take_only_imports_from_removed_ones(name):
    cells = code_cells(name)
    removed = [cell.source for cell in cells if "remove-input" in tags(cell)]
    scope = symtable.symtable("\n".join(removed), "<cells>", "exec")
    imported = {each.get_name() for each in scope.get_symbols() if each.is_imported()}
    readable = [cell.source for cell in cells if not tags(cell) & REMOVED]
    assert undefined_names(readable) <= imported, (
        "a reader can unfold a cell, so its names are imported, or bound in view or in a fold"
    )


@each_chapter
def test_no_cell_depends_on_a_check(name):
    cells = code_cells(name)
    checks = [cell.source for cell in cells if "remove-cell" in tags(cell)]
    assert undefined_names([cell.source for cell in cells], left_out=checks) == set(), (
        "a download leaves out each `remove-cell`, so no other cell uses a name that one binds"
    )


@each_chapter
def test_no_cell_ends_in_a_semicolon(name):
    assert [cell.source for cell in code_cells(name) if cell.source.endswith(";")] == [], (
        "a semicolon hides nothing under nbval, so a cell that draws ends with plt.show()"
    )


@each_chapter
def test_no_reader_meets_prose_in_a_string(name):
    readable = [cell.source for cell in code_cells(name) if not tags(cell) & REMOVED]
    assert [source for source in readable if "Markdown(" in source] == [], (
        "prose goes in Markdown cells; a cell that computes prose has the tag `remove-input`"
    )


@each_chapter
def test_every_figure_has_a_caption_alt_text_and_its_data(name):
    for cell, data in outputs(name):
        if "image/png" in data:
            options = cell.metadata.get("mystnb", {})
            assert options.get("figure", {}).get("caption") and options.get("image", {}).get(
                "alt"
            ), (
                "a cell that draws has the options mystnb.figure.caption and mystnb.image.alt, "
                f"as in CONTRIBUTING.md:\n{cell.source}"
            )
            assert "\npanel" in data["text/plain"], (
                "nbval compares a figure's text form, so the second cell calls plots.use_style()"
            )


@each_chapter
def test_every_table_has_a_caption(name):
    bare = [
        cell.source
        for cell, data in outputs(name)
        if "<table" in (markup := data.get("text/html", "")) and "<caption" not in markup
        # The result of code that the reader has just read needs no introduction.
        if tags(cell) & (REMOVED | FOLDED) and "remove-cell" not in tags(cell)
    ]
    assert bare == [], "a table from hidden code has a caption: display.table(..., caption=...)"
