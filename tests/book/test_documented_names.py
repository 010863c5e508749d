"""A chapter takes from the library only what the manual lists, and its backstage room."""

import ast
import importlib
import re

import pytest
from refresh import ROOT, paired_chapters
from running import code_cells


def documented():
    """Every name in the manual, as `rentalbook.solve` or `rentalbook.plots.curves`."""
    manual = (ROOT / "chapters" / "api.md").read_text(encoding="utf-8")
    names = {"rentalbook.__version__"}
    for kind, name in re.findall(r"\.\. auto(\w+):: ([\w.]+)", manual):
        members = importlib.import_module(name).__all__ if kind == "module" else []
        names |= {name, *(f"{name}.{member}" for member in members)}
    return names


def undocumented_names(source):
    """What the code takes from the library, by import or by dot, that the manual leaves out."""
    nodes, bound = list(ast.walk(ast.parse(source))), {}
    for node in nodes:
        if isinstance(node, ast.Import | ast.ImportFrom):
            home = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            bound |= {each.asname or each.name: home + each.name for each in node.names}
    chains = (ast.unparse(node) for node in nodes if isinstance(node, ast.Attribute))
    dotted = (chain.partition(".") for chain in chains if re.fullmatch(r"[\w.]+", chain))
    used = {
        *bound.values(),
        *(f"{bound[first]}.{rest}" for first, _, rest in dotted if first in bound),
    }
    known = documented() | {"rentalbook._book"}
    modules = {name.rpartition(".")[0] for name in known}
    return {
        name
        for name in used - modules
        if name.startswith("rentalbook.")
        if not f"{name}.".startswith(tuple(f"{each}." for each in known - modules))
    }


@pytest.mark.parametrize(
    ("source", "is_allowed"),
    [
        ("import rentalbook as rb\nrb.Duration.geometric(rb.solve(s).prices[1])", True),
        ("from rentalbook import plots\nplots.curves(x).set()", True),
        ("from rentalbook._book.timeline import badge", True),
        ("import rentalbook as rb\nrb.deterministic.optimal_plan(s)", True),
        ("import rentalbook as rb\nrb.deterministic.construct(s)", False),
        ("from rentalbook.finite.chain import Chain", False),
        ("import rentalbook.fluid.prices", False),
        ("from rentalbook import plots\nplots._hatched('red')", False),
    ],
)
def test_undocumented_names_are_found(source, is_allowed):
    assert (not undocumented_names(source)) == is_allowed


@pytest.mark.parametrize("name", paired_chapters())
def test_only_documented_names_are_used(name):
    source = "\n".join(cell.source for cell in code_cells(name))
    assert undocumented_names(source) == set(), (
        "a chapter uses only the names in chapters/api.md, and rentalbook._book"
    )
