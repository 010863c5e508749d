"""One reader has every setting that is known to change a chapter. None of them may."""

import json
import os
import shutil
import subprocess
import sys

import nbformat
import plain_settings
import pytest
import yaml
from refresh import ROOT

CHAPTER = """\
---
jupytext:
  text_representation:
    extension: .md
    format_name: myst
kernelspec:
  display_name: Python 3
  name: python3
---

# A chapter

```{code-cell} ipython3
import matplotlib.pyplot as plt

"shown only if every expression is"
plt.plot([1, 2])
plt.show()
print(plt.rcParams["text.color"], plt.rcParams["font.family"], "mine" in globals())
```
"""
PLAIN = "black ['sans-serif'] False\n"

PERSONAL_FILES = {
    "matplotlib/matplotlibrc": "text.color: white\nfont.family: No Such Font",
    "matplotlib/stylelib/mine.mplstyle": "no.such.key: 1",
    "ipython/profile_default/ipython_config.py": (
        "c.InlineBackend.figure_formats = ['svg']\n"
        "c.InteractiveShell.ast_node_interactivity = 'all'"
    ),
    "ipython/profile_default/startup/mine.py": "mine = 1",
    "jupyter/kernels/python3/kernel.json": json.dumps(
        {"argv": ["no-such-python"], "display_name": "Mine", "language": "python"}
    ),
}
PERSONAL_PLACES = {
    "MPLCONFIGDIR": "matplotlib",
    "MATPLOTLIBRC": "matplotlib/matplotlibrc",
    "IPYTHONDIR": "ipython",
    "PYTHONSTARTUP": "ipython/profile_default/startup/mine.py",
    "JUPYTER_DATA_DIR": "jupyter",
    "JUPYTER_PATH": "jupyter",
}


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    """The book's tooling around one small chapter."""
    folder = tmp_path_factory.mktemp("book")
    for name in ["_ext/plain_settings.py", "conftest.py", "pyproject.toml"]:
        (folder / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    shutil.copytree(ROOT / "scripts", folder / "scripts")
    (folder / "chapters").mkdir()
    (folder / "chapters" / "only.md").write_text(CHAPTER)
    return folder


@pytest.fixture(scope="module")
def run_as_reader(book, tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    for name, text in PERSONAL_FILES.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(text)
    env = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST_")}
    env |= {name: str(home / place) for name, place in PERSONAL_PLACES.items()}
    env |= {"MPLBACKEND": "pdf", "JUPYTER_PREFER_ENV_PATH": "0", "PYTHONPATH": str(ROOT / "tests")}

    def run(*arguments):
        command = [sys.executable, *arguments]
        result = subprocess.run(command, cwd=book, env=env, capture_output=True, text=True)
        assert result.returncode == 0, result.stdout + result.stderr
        assert "WARNING" not in result.stderr
        return result.stdout

    return run


@pytest.fixture(scope="module")
def refreshed(book, run_as_reader):
    run_as_reader("scripts/refresh.py")
    return book / "chapters" / "only.ipynb"


def assert_plain(notebook):
    figure, printed = nbformat.read(notebook, as_version=4).cells[-1].outputs
    assert set(figure.data) == {"image/png", "text/plain"}
    assert printed.text == PLAIN


def test_refreshing_ignores_them(refreshed):
    assert_plain(refreshed)


def test_pytest_ignores_them(refreshed, run_as_reader):
    assert "1 passed" in run_as_reader("-m", "pytest", str(refreshed))


def test_the_build_ignores_them(book, run_as_reader):
    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    first = config["sphinx"]["config"]["extensions"][0]
    assert first == plain_settings.__name__
    (book / "conf.py").write_text(
        f"import sys; sys.path.append({str(book / '_ext')!r})\n"
        f"extensions = [{first!r}, 'myst_nb']\n"
        "root_doc, include_patterns = 'chapters/only', ['chapters/only.md']\n"
    )
    run_as_reader("-m", "sphinx", "-q", "-W", "-b", "dummy", ".", "_build/site")
    assert_plain(book / "_build" / "jupyter_execute" / "chapters" / "only.ipynb")
