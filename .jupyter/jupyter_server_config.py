"""The settings of `make lab`."""

import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
import zmq


def keep_language_info(model: dict[str, Any], path: str, contents_manager: Any) -> None:
    """JupyterLab notes Python's version in a notebook. On its own, that is no change to save."""
    if model["type"] == "notebook":
        with suppress(OSError, ValueError, AttributeError):
            stored = nbformat.read(Path(contents_manager.root_dir, path), as_version=4).metadata
            if stored.kernelspec == model["content"]["metadata"].get("kernelspec"):
                model["content"]["metadata"]["language_info"] = stored.language_info


# Jupyter warns that any hook set in a configuration file overrides itself.
warnings.filterwarnings("ignore", "Overriding existing pre_save_hook")
c.ContentsManager.pre_save_hook = keep_language_info  # noqa: F821

if zmq.has("curve"):
    c.MappingKernelManager.transport_encryption = "auto"  # noqa: F821
