"""A pytest plugin that ends the hangs that pytest-timeout cannot, and leaves no process behind.

pytest-timeout cannot interrupt compiled code, and stops its clock once a test has failed, so that
the teardown has no limit. Here a step that overruns its limit by GRACE ends the whole process.
This file also runs as a process of its own, which stops pytest's descendants however pytest ends.
"""

import faulthandler
import os
import subprocess
import sys
import threading
from contextlib import suppress

import psutil
import pytest

GRACE = 1.2
"""As a multiple of the limit, so that pytest-timeout has the first chance."""

LIMIT, STDERR, WATCHER = pytest.StashKey(), pytest.StashKey(), pytest.StashKey()


def pytest_configure(config):
    config.stash[STDERR] = os.dup(sys.__stderr__.fileno())
    # In a session of its own, so that it outlives a Ctrl-C.
    config.stash[WATCHER] = subprocess.Popen(
        [sys.executable, __file__, str(os.getpid())],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
    )
    config.stash[WATCHER].stdout.readline()


def pytest_unconfigure(config):
    config.stash[WATCHER].communicate(timeout=60)
    os.close(config.stash[STDERR])


@pytest.hookimpl(tryfirst=True)
def pytest_timeout_set_timer(item, settings):
    item.stash[LIMIT] = settings.timeout


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    if limit := item.stash.get(LIMIT, None):
        faulthandler.dump_traceback_later(GRACE * limit, exit=True, file=item.config.stash[STDERR])
    try:
        return (yield)
    finally:
        faulthandler.cancel_dump_traceback_later()


pytest_runtest_setup = pytest_runtest_teardown = pytest_runtest_call


def descendants(process):
    try:
        return set(process.children(recursive=True))
    except psutil.NoSuchProcess:
        return set()


def stop(processes):
    """Kill these processes and all that they started. A request to stop can be ignored."""
    for process in set(processes).union(*map(descendants, processes)):
        with suppress(psutil.NoSuchProcess):
            process.kill()


def watch(parent):
    """Note the descendants as they come, since an orphan does not say whose it was."""
    # The pipe closes when the parent finishes, or dies.
    listening = threading.Thread(target=sys.stdin.read)
    listening.start()
    seen, me = set(), psutil.Process()
    print("watching", flush=True)
    while listening.is_alive():
        seen = {process for process in seen if process.is_running()} | descendants(parent)
        listening.join(1)
    stop((seen | descendants(parent)) - {me, *me.parents()})


if __name__ == "__main__":
    watch(psutil.Process(int(sys.argv[1])))
