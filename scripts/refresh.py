"""Rewrite each chapter's executed notebook from its Markdown source.

This goes one way on purpose: `jupytext --sync` picks a direction by file dates, and after a
checkout it can overwrite the newer edit.
"""

import argparse
import base64
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import jupytext
import nbformat
from nbclient import NotebookClient

CHAPTERS = Path(__file__).resolve().parent.parent / "chapters"
README_FIGURE = CHAPTERS / "intro.png"


def paired_chapters() -> list[str]:
    return [
        source.stem
        for source in sorted(CHAPTERS.glob("*.md"))
        if source.read_text(encoding="utf-8").startswith("---\njupytext:")
    ]


def refresh(name: str) -> str:
    notebook = jupytext.read(CHAPTERS / f"{name}.md")
    # Fixed ids and no timings, so that an unchanged chapter gives an unchanged file.
    for position, cell in enumerate(notebook.cells):
        cell.id = f"{name}-{position}"
    NotebookClient(
        notebook,
        timeout=600,
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(CHAPTERS)}},
    ).execute()
    notebook.metadata.language_info.pop("version")
    with (CHAPTERS / f"{name}.ipynb").open("w", encoding="utf-8", newline="\n") as file:
        nbformat.write(notebook, file)
    if name == "intro":
        save_first_figure(notebook, README_FIGURE)
    return name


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
    with ProcessPoolExecutor(max_workers=2) as pool:
        for name in pool.map(refresh, names):
            print(f"refreshed {name}")


if __name__ == "__main__":
    main()
