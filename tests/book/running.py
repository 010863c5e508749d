"""Two ways to run a chapter: in this process with other settings, and under nbval with a fault."""

import ast
import contextlib
import io
import os
import re
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from unittest import mock

import jupytext
import matplotlib.pyplot as plt
import nbformat
from IPython.lib.pretty import pretty

from rentalbook._book.text_form import describe
from rentalbook.chapter import SettingError

TESTS = Path(__file__).resolve().parents[1]
CHAPTERS = TESTS.parent / "chapters"
NOTICE = "You have changed the settings."
_NONSENSE = re.compile(r"\b(nan|inf)\b|± ?[–∞]|[–∞] ?±|(?<!\d)[–∞]%", re.IGNORECASE)
_UNSEEN = (DeprecationWarning, PendingDeprecationWarning, ImportWarning, ResourceWarning)
_LAID_OUT = set()
"""The figures that have been laid out without complaint. Many are the same in every rerun."""


class ChapterError(AssertionError):
    """A chapter crashed, warned or showed nonsense."""


def code_cells(name):
    cells = jupytext.read(CHAPTERS / f"{name}.md").cells
    return [cell for cell in cells if cell.cell_type == "code"]


def rerun(name, setting="", names=None, stop=None, fault=None):
    """Each cell's text, with the code `setting` run straight after the parameters cell.

    The chapter's variables are left in `names`. `fault` is some text and what is to replace it.
    """
    sources = [cell.source for cell in code_cells(name)[:stop]]
    if fault:
        assert any(fault[0] in source for source in sources), f"no cell holds {fault[0]!r}"
        sources = [source.replace(*fault) for source in sources]
    with contextlib.chdir(CHAPTERS):
        return run_cells([f"{sources[0]}\n{setting}", *sources[1:]], names)


def run_as_downloaded(name):
    """Each cell's text, by position, in an empty folder and with no `remove-cell` cells."""
    kept = {
        position: cell.source
        for position, cell in enumerate(code_cells(name))
        if "remove-cell" not in cell.metadata.get("tags", [])
    }
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        return dict(zip(kept, run_cells(kept.values()), strict=True))


def run_cells(sources, names=None):
    """Each cell's text. Only the second cell may refuse the settings, with a SettingError."""
    namespace = {} if names is None else names
    namespace.update(__name__="__main__", display=_display)
    shown = []
    with (
        plt.rc_context(),
        mock.patch("matplotlib.pyplot.show", _show_figures),
        mock.patch("IPython.display.display", _display),
        mock.patch("rentalbook._period_name.current", "period"),
        warnings.catch_warnings(),
    ):
        warnings.simplefilter("error")
        for category in _UNSEEN:
            warnings.simplefilter("ignore", category)
        for position, source in enumerate(sources):
            try:
                shown.append(_run_cell(source, namespace))
            except Exception as error:
                if isinstance(error, SettingError) and position == 1:
                    raise
                raise ChapterError(f"cell {position} failed with {error!r}:\n{source}") from error
            finally:
                plt.close("all")
    return shown


def _run_cell(source, namespace):
    tree = ast.parse(source)
    if tree.body and isinstance(tree.body[-1], ast.Expr) and not source.rstrip().endswith(";"):
        last = tree.body[-1]
        last.value = ast.Call(ast.Name("_result", ast.Load()), [last.value], [])
    namespace["_result"] = lambda value: value is None or _display(value)
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        exec(compile(ast.fix_missing_locations(tree), "<cell>", "exec"), namespace)
        _show_figures()
    if err.getvalue():
        raise ValueError(f"it wrote to stderr: {err.getvalue()}")
    if nonsense := [line for line in out.getvalue().splitlines() if _NONSENSE.search(line)]:
        raise ValueError(f"it shows nonsense: {nonsense[0]}")
    return out.getvalue()


def _display(*values, **_options):
    for value in values:
        print(value._repr_markdown_() if hasattr(value, "_repr_markdown_") else pretty(value))


def _show_figures():
    for figure in map(plt.figure, plt.get_fignums()):
        shown = describe(figure)
        frames = [(ax.get_xlim(), ax.get_ylim()) for ax in figure.axes]
        if (whole := (shown, *figure.get_size_inches(), *frames)) not in _LAID_OUT:
            # Impossible scales and layouts come to light only when a figure is laid out.
            figure.draw_without_rendering()
            _LAID_OUT.add(whole)
        print(shown)
    plt.close("all")


def under_nbval(notebooks, change, folder, *options):
    """Run nbval on copies of `notebooks`, by name, with the code `change` run before each."""
    for name, notebook in notebooks.items():
        opening = f"import os\nos.chdir({str(CHAPTERS)!r})\n{change}"
        changed = nbformat.from_dict(notebook)
        changed.cells = [nbformat.v4.new_code_cell(opening), *notebook.cells]
        nbformat.write(changed, Path(folder) / f"{name}.ipynb")
    plugins = ["--disable-plugin-autoload", "-p", "nbval.plugin", "-p", "nbval_sampling"]
    command = ["-m", "pytest", "-q", *plugins, "--nbval", "--nbval-current-env"]
    return subprocess.run(
        [sys.executable, *command, *options],
        cwd=folder,
        env=os.environ | {"PYTHONPATH": str(TESTS), "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )


def stored(*names):
    return {name: nbformat.read(CHAPTERS / f"{name}.ipynb", as_version=4) for name in names}


def another_stream(jumps):
    """Code after which every seed gives other random numbers, as a new NumPy may."""
    return (
        "import numpy\n"
        "numpy.random.default_rng = lambda seed=None, r=numpy.random: seed if isinstance("
        f"seed, r.Generator) else r.Generator(r.PCG64(seed).jumped({jumps}))"
    )
