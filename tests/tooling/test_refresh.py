"""What `make refresh` does to a page besides running it."""

import base64
import io

import nbformat
import pytest
import refresh
from nbformat.v4 import new_code_cell, new_notebook, new_output
from PIL import Image
from reference_list import MARK

HEADER = "---\njupytext:\n  formats: md:myst,ipynb\n---\n\n"
LINKS = {
    "#eq-1": "other.ipynb#eq-1",
    "#ex-1": "other.ipynb#ex-1",
    "other.md": "other.ipynb",
    "other.md#its-heading": "other.ipynb#its-heading",
    "plain.md#eq-1": "other.ipynb#eq-1",
    "other.ipynb#mine": "#mine",
    "plain.ipynb": "plain.md",
    "#shared": "#shared",
    "#nowhere": "#nowhere",
    "missing.md#eq-1": "missing.md#eq-1",
    "https://example.org/other.md#eq-1": "https://example.org/other.md#eq-1",
}
SOLUTION = """\
Question.

:::{solution-start} ex-1
:::

Idea.

```{code-cell} ipython3
answer()
```

Moral.

:::{solution-end}
:::

Next.
"""


def tidied(page, text):
    page.write_text(text, encoding="utf-8")
    tidy = refresh.tidy_source(page)
    page.write_text(tidy, encoding="utf-8")
    assert refresh.tidy_source(page) == tidy
    return tidy


@pytest.mark.parametrize("target", LINKS)
def test_a_link_names_the_file_that_holds_its_target(tmp_path, target):
    other = "# Its heading\n\n(eq-1)=\n(shared)=\n:::{exercise}\n:label: ex-1\n:::"
    (tmp_path / "other.md").write_text(HEADER + other)
    (tmp_path / "plain.md").write_text("# Plain")
    tidy = tidied(tmp_path / "this.md", f"{HEADER}(mine)=\n# Shared\n\n[a]({target})")
    assert f"[a]({LINKS[target]})" in tidy


def test_a_solution_is_collapsed_and_the_text_around_it_is_not(tmp_path):
    cells = refresh.as_notebook(tidied(tmp_path / "this.md", HEADER + SOLUTION)).cells
    assert [(cell.source.split("\n")[0], cell.metadata.get("jupyter")) for cell in cells] == [
        ("Question.", None),
        ("% Solution", {"source_hidden": True}),
        ("answer()", {"source_hidden": True, "outputs_hidden": True}),
        ("% Solution", {"source_hidden": True}),
        ("Next.", None),
    ]


@pytest.mark.parametrize(
    ("tag", "hidden"),
    [
        ("parameters", []),
        ("hide-input", ["source_hidden"]),
        ("remove-input", ["source_hidden"]),
        ("hide-output", ["outputs_hidden"]),
        ("remove-cell", ["outputs_hidden", "source_hidden"]),
    ],
)
def test_a_tag_collapses_its_cell_in_the_notebook_alone(tmp_path, tag, hidden):
    tidy = tidied(tmp_path / "this.md", f"{HEADER}```{{code-cell}}\n:tags: [{tag}]\n\nx\n```")
    (cell,) = refresh.as_notebook(tidy).cells
    assert sorted(cell.metadata.get("jupyter", {})) == hidden
    assert "hidden" not in tidy and "collapsed" not in tidy


def test_the_references_follow_the_bib_file_and_stay_text(tmp_path):
    (tmp_path / "works.bib").write_text(
        r"@misc{a, author = {Bj{\o}rner, N.}, title = {A *starred* {<b>}}, year = {2009}}"
    )
    tidy = tidied(tmp_path / "works.md", f"# Works\n\n{MARK}\n- An old entry.\n")
    assert tidy.split(MARK)[1].strip() == r"- N. Bjørner. A \*starred\* \<b>. 2009."


def with_figure(colour, compress_level):
    png = io.BytesIO()
    Image.new("RGB", (9, 9), colour).save(png, "PNG", compress_level=compress_level)
    output = new_output("display_data", {"image/png": base64.b64encode(png.getvalue()).decode()})
    language = {"language_info": {"name": "python", "version": "3"}}
    return new_notebook(cells=[new_code_cell(id="a", outputs=[output])], metadata=language)


@pytest.mark.parametrize(("colour", "is_kept"), [("red", True), ("blue", False)])
def test_a_figure_is_stored_again_only_if_its_pixels_change(tmp_path, colour, is_kept):
    path, first = tmp_path / "this.ipynb", with_figure("red", compress_level=9)
    refresh.store(first, path)
    refresh.store(with_figure(colour, compress_level=0), path)
    assert (nbformat.read(path, as_version=4) == first) == is_kept
