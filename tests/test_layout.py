"""The library's shape: the paper's part stands alone, and its names can be found and scanned."""

import inspect
import re
from collections import Counter
from importlib import import_module

import pytest
from check_paper_part import LIBRARY, PAPER, mentions

import rentalbook as rb

SOURCES = sorted(LIBRARY.rglob("*.py"))
MODULES = ["", ".deterministic", ".paper", ".shakespeare", ".paper_figures", ".plots"]
MODULES += [".display", ".chapter"]


@pytest.mark.parametrize(
    "line", ["# as KeepList does", "from ..beyond import bound", '"""See `compare`."""']
)
def test_lint_sees_an_extension_named_in_the_papers_part(line, tmp_path):
    for folder in "fluid", "beyond":
        (tmp_path / folder).mkdir()
        (tmp_path / folder / "a.py").write_text(f"# Loans compare well.\n{line}\n", "utf-8")
    assert [each.split()[0] for each in mentions(tmp_path)] == ["fluid/a.py:2"]


def test_no_two_files_share_a_name():
    names = Counter(path.name.lstrip("_") for path in SOURCES if path.name != "__init__.py")
    assert [name for name, count in names.items() if count > 1] == []


def lines_in(*parts):
    paths = [p for p in SOURCES if "/".join(p.relative_to(LIBRARY).parts).startswith(parts)]
    return sum(len(path.read_text(encoding="utf-8").splitlines()) for path in paths)


@pytest.mark.parametrize("page", ["README.md", "chapters/methods.md"])
def test_the_stated_sizes_are_within_a_twentieth(page):
    text = " ".join((LIBRARY.parent / page).read_text(encoding="utf-8").split())
    stated = re.search(r"about ([\d,]+) of (?:its|the library's) ([\d,]+) lines", text)
    paper, whole = (int(each.replace(",", "")) for each in stated.groups())
    assert paper == pytest.approx(lines_in(*PAPER) - lines_in("fluid/solver"), rel=0.05)
    assert whole == pytest.approx(lines_in(""), rel=0.05)


def public_callables():
    """What a reader calls. Results, errors and states are made by the library."""
    for module in (import_module(f"rentalbook{each}") for each in MODULES):
        for name in module.__all__:
            found = getattr(module, name)
            if inspect.isfunction(found) or found in (
                rb.CustomerClass,
                rb.RentalSystem,
                rb.KeepList,
            ):
                yield found
            if inspect.isclass(found) and not issubclass(found, BaseException):
                members = inspect.getmembers(found, callable)
                yield from (member for key, member in members if not key.startswith("_"))


def test_whatever_takes_several_arguments_lists_them_in_numpys_format():
    missing = []
    for function in public_callables():
        names = [name for name in inspect.signature(function).parameters if name != "self"]
        section = (inspect.getdoc(function) or "").partition("Parameters\n----------\n")[2]
        listed = re.findall(r"\w+", " ".join(re.findall(r"^\S.*", section, re.MULTILINE)))
        if len(names) > 1 and not set(names) <= set(listed):
            missing.append(function.__qualname__)
    assert missing == []
