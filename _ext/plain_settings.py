"""Keep personal Matplotlib, IPython and Jupyter settings out of the chapters.

The build loads this as its first Sphinx extension; the tests and `make refresh` call `use`.
Kernels inherit the environment that it sets.
"""

import importlib
import json
import os
from pathlib import Path

import zmq
from jupyter_client import KernelManager

FOLDER = Path(__file__).resolve().parent.parent / "_build" / "settings"

REDIRECTED = {
    "MPLCONFIGDIR": "matplotlib",
    "IPYTHONDIR": "ipython",
    "JUPYTER_CONFIG_DIR": "jupyter",
    # Searched before any other place for the kernel named python3.
    "JUPYTER_PATH": "jupyter",
}
UNSET = ["MATPLOTLIBRC", "MPLBACKEND", "JUPYTER_CONFIG_PATH", "PYTHONSTARTUP", "PYTHONWARNINGS"]

FILES = {
    # Jupyter reads "python" as the interpreter that starts the kernel.
    "jupyter/kernels/python3/kernel.json": {
        "argv": ["python", "-m", "ipykernel_launcher", "-f", "{connection_file}"],
        "display_name": "Python 3",
        "language": "python",
        "metadata": {"supported_encryption": "curve"},
    },
    # Kernels that run side by side would contend for one history file.
    "ipython/profile_default/ipython_config.json": {"HistoryManager": {"enabled": False}},
}


def use() -> None:
    """Switch this process and its children to the defaults. Call before importing Matplotlib."""
    for name in UNSET:
        os.environ.pop(name, None)
    os.environ.update({name: str(FOLDER / part) for name, part in REDIRECTED.items()})
    for name, content in FILES.items():
        write_if_changed(FOLDER / name, json.dumps(content))
    # Lists the fonts now. A kernel that had to would say so on stderr, and fail its chapter.
    importlib.import_module("matplotlib.font_manager")
    encrypt_kernels()


def encrypt_kernels() -> None:
    """Kernels talk over TCP, and warn if it is in clear. MyST-NB passes on no setting for that."""
    if zmq.has("curve"):
        KernelManager.transport_encryption = "auto"  # type: ignore[assignment]


def write_if_changed(path: Path, text: str) -> None:
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")


def setup(_: object) -> dict[str, bool]:
    use()
    return {"parallel_read_safe": True}
