"""Long work: a progress bar that leaves nothing in a stored notebook, a time limit, and Ctrl-C."""

from __future__ import annotations

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from tqdm import tqdm

from ._checks import LimitError

PATIENCE = 2.0
"""The seconds of work before a bar appears."""


class _NotebookLine:
    """A stream that shows only its latest line, so that tqdm's last, blank line erases it."""

    def __init__(self) -> None:
        self._handle: Any = None

    def write(self, text: str) -> None:
        from IPython.display import display

        shown = {"text/plain": text.strip()} if text.strip() else {}
        if self._handle is not None:
            self._handle.update(shown, raw=True)
        elif shown:
            self._handle = display(shown, raw=True, display_id=True)

    def flush(self) -> None:
        """Each write is shown at once."""


class _Bar(tqdm):
    monitor_interval = 0  # Its watchdog is a thread, and WebAssembly has none.


def progress_bar(total: float, description: str, delay: float | None = None) -> tqdm:
    """A bar for a person at a terminal or in a notebook; silent under nbval or a book build."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    kernel = getattr(shell, "kernel", None)
    # Only a front end with a person at it lets the kernel ask for input. The name is ipykernel's
    # own; if it goes, notebooks lose the bar and nothing else.
    watched = getattr(kernel, "_allow_stdin", False)
    return _Bar(
        total=total,
        desc=description,
        file=_NotebookLine() if kernel else None,
        disable=not watched if kernel else None,
        delay=PATIENCE if delay is None else delay,
        leave=False,
        position=0,  # A second line would need cursor codes, which a notebook prints as text.
        miniters=0,
        bar_format="{l_bar}{bar:30}| {elapsed}",
    )


@contextmanager
def time_limit(seconds: float, description: str) -> Iterator[Callable[[], None]]:
    """A function to call often: it shows the time used, and raises once `seconds` are gone."""
    # Processor time where there is any, so that a busy or sleeping machine uses none of it.
    clock = getattr(time, "thread_time", time.monotonic)
    start = clock()
    bars: list[tqdm] = []

    def tick() -> None:
        used = clock() - start
        if used > seconds:
            raise LimitError(f"no certified plan was found within the limit of {seconds:g} seconds")
        if used > PATIENCE:
            # Made only now, because most solves take less time than making a bar.
            if not bars:
                text = f"{description} (at most {seconds:g} s; a wider gap= is quicker)"
                bars.append(stack.enter_context(progress_bar(seconds, text, delay=0)))
            bars[0].update(used - bars[0].n)

    with ExitStack() as stack:
        yield tick


@contextmanager
def holding_ctrl_c(held: list[BaseException]) -> Iterator[None]:
    """Add the exception that Ctrl-C would raise to `held`, for the caller to raise when it can."""
    usual_handler = signal.getsignal(signal.SIGINT)
    if not callable(usual_handler) or threading.current_thread() is not threading.main_thread():
        yield
        return

    def hold(number: int, frame: Any) -> None:
        try:
            usual_handler(number, frame)
        except BaseException as stop:
            held.append(stop)

    signal.signal(signal.SIGINT, hold)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual_handler)
