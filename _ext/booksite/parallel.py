"""Run chapters side by side. Sphinx can, but the jupyter-book command has no option for it."""

import gc
import os
import sys

from sphinx.application import Sphinx


def connect(app: Sphinx) -> None:
    # Sphinx keeps every page's tree, which each search for garbage would go through again.
    gc.set_threshold(50_000)
    # Sphinx forks, which is unsafe on macOS and impossible on Windows.
    if sys.platform == "linux":
        app.parallel = min(4, len(os.sched_getaffinity(0)))
        # This one does not say that it is safe, but it does nothing until all pages are read.
        app.extensions["sphinx_multitoc_numbering"].parallel_read_safe = True
        app.connect("env-updated", write_in_one_process)


def write_in_one_process(app: Sphinx, _: object) -> None:
    app.parallel = 0
