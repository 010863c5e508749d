"""Rewrite each chapter's executed notebook from its Markdown source.

This goes one way on purpose: `jupytext --sync` picks a direction by file dates, and after a
checkout it can overwrite the newer edit. Both halves are left as JupyterLab would save them.
"""

import argparse
import base64
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path

import jupytext
import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).resolve().parent.parent
CHAPTERS = ROOT / "chapters"
README_FIGURE = CHAPTERS / "intro.png"
FINGERPRINT = re.compile(r'(chapter\.settings\(\s*)"\w*"')

METADATA = {
    "jupytext": {
        "formats": "md:myst,ipynb",
        "notebook_metadata_filter": "-jupytext.text_representation.jupytext_version",
        "default_lexer": "ipython3",
    },
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
}


def paired_chapters() -> list[str]:
    return [
        source.stem
        for source in sorted(CHAPTERS.glob("*.md"))
        if source.read_text(encoding="utf-8").startswith("---\njupytext:")
    ]


def refresh(name: str, folder: Path = CHAPTERS) -> str:
    notebook = tidy_source(folder / f"{name}.md")
    # Fixed ids and no timings, so that an unchanged chapter gives an unchanged file.
    for position, cell in enumerate(notebook.cells):
        cell.id = f"{name}-{position}"
    NotebookClient(
        notebook,
        timeout=600,
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(folder)}},
    ).execute()
    adopt_settings(notebook, folder / f"{name}.md")
    store(notebook, folder / f"{name}.ipynb")
    if name == "intro":
        save_first_figure(notebook, folder / README_FIGURE.name)
    return name


def tidy_source(source: Path) -> nbformat.NotebookNode:
    """Read a chapter, and put its header and its cells' options in Jupytext's own layout."""
    written = source.read_text(encoding="utf-8")
    notebook = jupytext.reads(written, "md:myst")
    notebook.metadata.update(METADATA)
    # Sorts the keys as the notebook's file will. JupyterLab refuses a pair that differs in order.
    notebook = nbformat.reads(nbformat.writes(notebook), as_version=4)
    if (tidy := jupytext.writes(notebook, "md:myst")) != written:
        source.write_text(tidy, encoding="utf-8", newline="\n")
    return notebook


def adopt_settings(notebook: nbformat.NotebookNode, source: Path) -> None:
    """Make the first cell's settings the defaults, if the set-up cell says that they are not."""
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if fingerprint := output.get("metadata", {}).get("fingerprint"):
                before = cell.source
                cell.source = FINGERPRINT.sub(rf'\1"{fingerprint}"', before)
                cell.outputs.remove(output)
                written = source.read_text(encoding="utf-8").replace(before, cell.source)
                source.write_text(written, encoding="utf-8", newline="\n")


def store(notebook: nbformat.NotebookNode, path: Path) -> None:
    # Another version of Python is no change to a chapter.
    with suppress(FileNotFoundError, ValueError, AttributeError):
        before = nbformat.read(path, as_version=4).metadata.language_info
        notebook.metadata.language_info.version = before.version
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def save_first_figure(notebook: nbformat.NotebookNode, path: Path) -> None:
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    images = (
        output.data["image/png"] for output in outputs if "image/png" in output.get("data", {})
    )
    path.write_bytes(base64.b64decode(next(images)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chapters", nargs="*", help="names without a suffix; the default is all")
    known = paired_chapters()
    names = parser.parse_args().chapters or known
    if unknown := sorted(set(names) - set(known)):
        parser.error(f"no such chapter: {', '.join(unknown)}; choose from {', '.join(known)}")
    sys.path.append(str(ROOT / "_ext"))
    import plain_settings

    plain_settings.use()
    with ProcessPoolExecutor(max_workers=2, initializer=plain_settings.use) as pool:
        for name in pool.map(refresh, names):
            print(f"refreshed {name}")


if __name__ == "__main__":
    main()
