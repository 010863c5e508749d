"""Whatever a test does, pytest ends and leaves no process behind."""

import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

import hang_guard
import nbformat
import psutil
import pytest

HANGS = """
import pathlib, subprocess, sys
import pytest

STUBBORN = "import signal, time; signal.signal(signal.SIGTERM, signal.SIG_IGN); time.sleep(2000)"

@pytest.fixture(scope="session", autouse=True)
def server():
    apart = dict(start_new_session=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    started = subprocess.Popen([sys.executable, "-c", STUBBORN], **apart)
    pathlib.Path("pid").write_text(str(started.pid))
    return started

@pytest.fixture
def waits_for_the_server(server):
    yield
    server.wait()

def test_leaves_its_server():
    pass

@pytest.mark.timeout(3, func_only=True)
def test_fails_and_then_hangs(waits_for_the_server):
    assert False
"""


def run_pytest(folder, *arguments):
    plugins = ["-p", "pytest_timeout", "-p", "hang_guard"]
    environment = {
        "PYTHONPATH": str(Path(hang_guard.__file__).parent),
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
        "PYTEST_ADDOPTS": "",
    }
    return subprocess.run(
        [sys.executable, "-m", "pytest", "-q", *plugins, *arguments],
        cwd=folder,
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    ).stdout


def assert_stopped(folder):
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(int((folder / "pid").read_text()))
        for _ in range(600):
            if process.status() == psutil.STATUS_ZOMBIE:
                return
            time.sleep(0.1)
        pytest.fail("a process outlived the tests")


@pytest.mark.parametrize(
    ("test", "report"),
    [("test_leaves_its_server", "1 passed"), ("test_fails_and_then_hangs", "waits_for_the_server")],
)
def test_a_run_ends_and_stops_its_server(tmp_path, test, report):
    (tmp_path / "test_it.py").write_text(HANGS)
    assert report in run_pytest(tmp_path, f"test_it.py::{test}")
    assert_stopped(tmp_path)


def test_a_notebooks_cell_has_a_limit(tmp_path):
    endless = "import time\ntime.sleep(2000)"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(endless)])
    nbformat.write(notebook, tmp_path / "endless.ipynb")
    nbval = ["-p", "nbval.plugin", "--nbval", "--nbval-current-env"]
    assert "Timeout" in run_pytest(tmp_path, *nbval, "--timeout=3")


def test_these_tests_have_a_limit(request):
    assert request.node.stash[hang_guard.LIMIT] > 0
