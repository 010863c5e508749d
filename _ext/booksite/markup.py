"""Mend what Sphinx makes of markup that is written to read well in a notebook too."""

import re
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

WORDY = 60
"""Characters in a table's cell."""


def connect(app: Sphinx) -> None:
    app.connect("doctree-read", keep_tags_outside_split)
    app.connect("doctree-read", keep_punctuation_with_maths)
    app.connect("doctree-read", mark_wordy_cells)
    app.connect("doctree-read", join_printed_text)
    app.connect("doctree-resolved", keep_margins_with_estimates)
    app.connect("autodoc-process-signature", hide_private_constructors)
    # Before Napoleon reads the docstring.
    app.connect("autodoc-process-docstring", keep_first_line_as_prose, priority=400)


def keep_tags_outside_split(_: Sphinx, doctree: nodes.document) -> None:
    r"""Sphinx wraps equations of several lines in `split`, where MathJax forbids `\tag`."""
    for equation in doctree.findall(nodes.math_block):
        if r"\tag" in equation.astext() and not equation["nowrap"]:
            equation["nowrap"] = True
            equation[:] = [nodes.Text(rf"\[{equation.astext()}\]")]


def keep_punctuation_with_maths(_: Sphinx, doctree: nodes.document) -> None:
    """Browsers may break a line after a formula, and start the next with a full stop."""
    for formula in list(doctree.findall(nodes.math)):
        after = formula.next_node(descend=False, siblings=True)
        if isinstance(after, nodes.Text) and (marks := re.match(r"[.,;:?)]+", after.astext())):
            # By position, since `replace` would take the first text with the same words.
            position = formula.parent.index(formula) + 1
            formula.parent[position] = nodes.Text(after.astext()[marks.end() :])
            joined = [formula.deepcopy(), nodes.Text(marks.group())]
            formula.parent.replace(formula, nodes.inline("", "", *joined, classes=["unbroken"]))


def mark_wordy_cells(_: Sphinx, doctree: nodes.document) -> None:
    """On a phone, a table of sentences should scroll and not shrink to a word on each line."""
    for cell in doctree.findall(nodes.entry):
        if len(cell.astext()) > WORDY:
            cell["classes"].append("wordy")


def join_printed_text(_: Sphinx, doctree: nodes.document) -> None:
    """A kernel sends text in pieces. MyST-NB's `merge_streams` would end a line after each."""
    for block in list(doctree.findall(nodes.literal_block)):
        before = block.previous_sibling()
        if isinstance(before, nodes.Element) and all(
            "stream" in each["classes"] for each in (before, block)
        ):
            before.rawsource += block.rawsource
            before[:] = [nodes.Text(before.rawsource)]
            block.parent.remove(block)


def keep_margins_with_estimates(_: Sphinx, doctree: nodes.document, __: str) -> None:
    """A line must not break inside "19.8 ± 0.1", in the prose or in a cell's table."""
    for text in list(doctree.findall(nodes.Text)):
        if " ± " in text and not isinstance(text.parent, nodes.literal_block):
            text.parent.replace(text, nodes.Text(text.replace(" ± ", "\u00a0±\u00a0")))


def hide_private_constructors(*event: Any) -> tuple[str, None] | None:
    """A class that takes private arguments, such as Plan, is not for a reader to construct."""
    _, kind, _, _, _, signature, _ = event
    return ("", None) if kind == "class" and re.search(r"\b_\w", signature or "") else None


def keep_first_line_as_prose(*event: Any) -> None:
    """In an attribute's first line, Napoleon would take the words before a colon for its type."""
    _, kind, _, _, _, lines = event
    if lines and kind in ("attribute", "data", "property"):
        empty_comment = ["..", ""]
        lines[:0] = empty_comment
