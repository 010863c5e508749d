"""The settings of `make lab`."""

import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
import zmq

FOLDS = ["collapsed", "jupyter"]


def save_only_changes(model: dict[str, Any], path: str, contents_manager: Any) -> None:
    """Another version of Python is no change to a chapter, and nor is a fold that was opened."""
    if model["type"] == "notebook":
        with suppress(OSError, ValueError, AttributeError):
            stored = nbformat.read(Path(contents_manager.root_dir, path), as_version=4)
            keep_language_info(model["content"]["metadata"], stored.metadata)
            if "jupytext" in stored.metadata:
                keep_folds(model["content"]["cells"], stored.cells)


def keep_language_info(saved: dict[str, Any], stored: nbformat.NotebookNode) -> None:
    if stored.kernelspec == saved.get("kernelspec"):
        saved["language_info"] = stored.language_info


def keep_folds(saved: list[dict[str, Any]], stored: list[nbformat.NotebookNode]) -> None:
    before = {cell.id: cell.metadata for cell in stored}
    for cell in saved:
        was = before.get(cell.get("id"), {})
        cell["metadata"].update({key: was[key] for key in FOLDS if key in was})


# Jupyter warns that any hook set in a configuration file overrides itself.
warnings.filterwarnings("ignore", "Overriding existing pre_save_hook")
c.ContentsManager.pre_save_hook = save_only_changes  # noqa: F821

c.LabApp.extra_labextensions_path = [str(Path(__file__).parent / "labextensions")]  # noqa: F821

if zmq.has("curve"):
    c.MappingKernelManager.transport_encryption = "auto"  # noqa: F821
