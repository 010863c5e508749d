"""A progress bar for long work that leaves nothing behind in a stored notebook."""

from __future__ import annotations

import sys
from typing import Any

from tqdm import tqdm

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


def progress_bar(total: float, description: str) -> tqdm:
    """A bar for a person at a terminal or in a notebook; silent under nbval or a book build."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    kernel = getattr(shell, "kernel", None)
    # Only a front end with a person at it lets the kernel ask for input.
    watched = getattr(kernel, "_allow_stdin", False)
    return tqdm(
        total=total,
        desc=description,
        file=_NotebookLine() if kernel else None,
        disable=not watched if kernel else None,
        delay=PATIENCE,
        leave=False,
        miniters=0,
        bar_format="{l_bar}{bar:30}| {elapsed}",
    )
