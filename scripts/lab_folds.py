"""Collapse in JupyterLab what the site folds or removes: by its tags, or as part of a solution."""

import re
from collections.abc import Iterator

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

HIDES_INPUT = {"hide-cell", "hide-input", "remove-cell", "remove-input"}
HIDES_OUTPUT = {"hide-cell", "hide-output", "remove-cell", "remove-output"}

START = re.compile(r"(?m)^[:`]{3,}\{solution-start\}")
END = re.compile(r"(?m)^[:`]{3,}\{solution-end\}\n[:`]{3,}$")
TITLE = "% Solution\n\n"
"""A comment. A collapsed cell shows its first line, which must not give the answer away."""


def fold(notebook: NotebookNode) -> None:
    notebook.cells = [part for cell in notebook.cells for part in cut_at_solutions(cell)]
    in_solution = False
    for cell in notebook.cells:
        if START.search(cell.source):
            in_solution = True
        if cell.cell_type == "markdown" and in_solution:
            cell.source = TITLE + cell.source
        collapse(cell, in_solution)
        if END.search(cell.source):
            in_solution = False


def cut_at_solutions(cell: NotebookNode) -> Iterator[NotebookNode]:
    """A solution with code spans several cells, and must share none with the text around it."""
    if cell.cell_type != "markdown":
        yield cell
        return
    text = cell.source.replace(TITLE, "")
    starts = [start.start() for start in START.finditer(text)]
    ends = [end.end() for end in END.finditer(text)]
    cuts = sorted([*starts, *ends])
    for first, last in zip([0, *cuts], [*cuts, len(text)], strict=True):
        if part := text[first:last].strip("\n"):
            yield new_markdown_cell(part, metadata=dict(cell.metadata))


def collapse(cell: NotebookNode, in_solution: bool) -> None:
    tags = set(cell.metadata.get("tags", []))
    hidden = {}
    if in_solution or tags & HIDES_INPUT:
        hidden["source_hidden"] = True
    if cell.cell_type == "code" and (in_solution or tags & HIDES_OUTPUT):
        # JupyterLab keeps the two in step, and would add either one that was missing.
        hidden["outputs_hidden"] = True
        cell.metadata["collapsed"] = True
    if hidden:
        cell.metadata["jupyter"] = hidden
