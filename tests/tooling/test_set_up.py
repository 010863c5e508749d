"""The set-up script, with real virtual environments and a stand-in for the downloads."""

import ast
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path
from venv import create as create_without_pip

import pytest
import set_up


def packages():
    return Path(sysconfig.get_path("purelib", "venv", {"base": str(set_up.VENV)}))


def add_package(name, *files):
    (packages() / name).mkdir(exist_ok=True)
    for file in ("__init__.py", *files):
        (packages() / name / file).touch()


def move_to(root, monkeypatch):
    for name in ("VENV", "PYTHON", "MARK", "RECORD", "ROOT"):
        monkeypatch.setattr(set_up, name, root / getattr(set_up, name).relative_to(set_up.ROOT))


@pytest.fixture
def steps(tmp_path, monkeypatch):
    """Runs the script, and returns what it did."""
    move_to(tmp_path / "book", monkeypatch)
    set_up.ROOT.mkdir()
    for name in ("pins.txt", "pyproject.toml"):
        (set_up.ROOT / name).touch()
    done = []

    def create(folder, with_pip, symlinks):
        create_without_pip(folder, symlinks=symlinks)
        add_package("pip", "__main__.py")
        done.append("create")

    def download(*arguments):
        if "--editable" in arguments:
            add_package("numpy")
            (packages() / "_rentalbook.pth").write_text(str(set_up.ROOT), encoding="utf-8")
            part = "book" if "--requirement" in arguments else "library"
            done.append(f"{part} again" if "--force-reinstall" in arguments else part)

    def run(part="book", with_this_python=False):
        done.clear()
        set_up.set_up(part, with_this_python)
        return done

    monkeypatch.setattr(venv, "create", create)
    monkeypatch.setattr(set_up, "pip_install", download)
    return run


def test_it_installs_only_what_is_asked_for_and_only_once(steps):
    assert steps("library") == ["create", "library"]
    assert steps("library") == []
    assert steps("book") == ["book"]
    add_package("cvxpy")
    assert steps("book") == steps("library") == steps(with_this_python=True) == []


DAMAGE = {
    "new pins": (lambda: (set_up.ROOT / "pins.txt").write_text("numpy"), ["book"]),
    "a package deleted": (lambda: shutil.rmtree(packages() / "numpy"), ["book again"]),
    "an interrupted installation": (lambda: set_up.RECORD.unlink(), ["book"]),
    "an empty record": (lambda: set_up.RECORD.write_text(""), ["book"]),
    "no Python": (lambda: set_up.PYTHON.unlink(), ["create", "book"]),
    "no configuration": (lambda: (set_up.VENV / "pyvenv.cfg").unlink(), ["create", "book"]),
}


@pytest.mark.parametrize("name", DAMAGE)
def test_a_broken_venv_heals(steps, name):
    damage, cure = DAMAGE[name]
    steps()
    damage()
    assert steps() == cure
    assert steps() == []


def test_a_moved_checkout_is_installed_again(steps, tmp_path, monkeypatch):
    steps()
    move_to(set_up.ROOT.rename(tmp_path / "elsewhere"), monkeypatch)
    assert steps() == ["book again"]


def test_a_venv_of_too_old_a_python_is_replaced(steps, monkeypatch):
    steps()
    monkeypatch.setattr(set_up, "venv_version", lambda: (3, 9))
    assert steps() == ["create", "book"]


def make_own_venv():
    create_without_pip(set_up.VENV, symlinks=os.name != "nt")
    (set_up.VENV / "notes.txt").write_text("mine")


def test_a_readers_own_venv_with_no_pip_is_used(steps):
    make_own_venv()
    assert steps() == ["book"]
    assert (packages() / "pip").is_dir()
    assert (set_up.VENV / "notes.txt").read_text() == "mine"


FLAWS = {
    "does not run": lambda _: (set_up.VENV / "pyvenv.cfg").unlink(),
    "too old": lambda patch: patch.setattr(set_up, "venv_version", lambda: (3, 9)),
    "another Python": lambda patch: patch.setattr(set_up, "venv_version", lambda: (3, 99)),
    "no pip": lambda patch: patch.setattr(set_up, "succeeds", lambda *_: False),
}


@pytest.mark.parametrize("flaw", FLAWS)
def test_a_readers_own_venv_is_never_replaced_even_after_it_was_used(steps, monkeypatch, flaw):
    make_own_venv()
    add_package("pip", "__main__.py")
    steps("library")
    FLAWS[flaw](monkeypatch)
    with pytest.raises(SystemExit, match=f"{flaw}.*Move or delete it"):
        steps(with_this_python=True)
    assert (set_up.VENV / "notes.txt").read_text() == "mine"


def test_a_folder_with_accents_works_under_any_locale(steps, tmp_path, monkeypatch):
    move_to(set_up.ROOT.rename(tmp_path / "loc_é"), monkeypatch)
    steps()
    (set_up.ROOT / "beside_the_book.py").touch()
    command = [set_up.PYTHON, "-c", "import beside_the_book"]
    assert subprocess.call(command, env=os.environ | {"LC_ALL": "C"}) == 0


def test_too_old_a_python_gets_one_line_and_harms_nothing(steps, monkeypatch):
    steps()
    with monkeypatch.context() as old:
        old.setattr(sys, "version_info", (3, 9, 18))
        assert steps() == []
        with pytest.raises(SystemExit, match=r"^The book needs Python 3\.11 or later[^\n]*$"):
            steps(with_this_python=True)
    assert steps() == []


def test_an_old_python_can_read_the_script():
    source = Path(set_up.__file__).read_text(encoding="utf-8")
    assert ast.dump(ast.parse(source, feature_version=(3, 7))) == ast.dump(ast.parse(source))
