"""Build the site from the stored notebooks, without running them, in _build/preview/_build/html."""

import shutil
import subprocess
import sys
from pathlib import Path

import yaml

ROOT = Path(__file__).resolve().parent.parent
PREVIEW = ROOT / "_build" / "preview"
SOURCES = ["_config.yml", "_toc.yml", "_ext", "_static", "chapters"]


def copy_sources(folder: Path) -> None:
    """Make `folder` a copy of the book that takes each chapter's outputs from its notebook."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    for name in SOURCES:
        copy = shutil.copytree if (ROOT / name).is_dir() else shutil.copyfile
        copy(ROOT / name, folder / name)

    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    config["execute"]["execute_notebooks"] = "off"
    config["exclude_patterns"].remove("**.ipynb")
    # The .md halves stay on disk, because links between chapters name them.
    config["exclude_patterns"] += [
        f"chapters/{notebook.stem}.md" for notebook in folder.glob("chapters/*.ipynb")
    ]
    (folder / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")


def build(folder: Path) -> Path:
    """Build the book in `folder` and return its site. Any warning is an error."""
    jupyter_book = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
    subprocess.run([*jupyter_book, "build", folder, "-q", "-W", "-n", "--keep-going"], check=True)
    return folder / "_build" / "html"


if __name__ == "__main__":
    copy_sources(PREVIEW)
    build(PREVIEW)
