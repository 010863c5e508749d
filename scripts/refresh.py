"""Rewrite each chapter's executed notebook from its Markdown source.

This goes one way on purpose: `jupytext --sync` picks a direction by file dates, and after a
checkout it can overwrite the newer edit. Both halves are left as JupyterLab would save them.

It also tidies each page's source, so that the page reads in JupyterLab as it does on the site.
"""

import argparse
import base64
import io
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from pathlib import Path

import jupytext
import lab_folds
import lab_links
import nbformat
import reference_list
from nbclient import NotebookClient
from PIL import Image

ROOT = Path(__file__).resolve().parent.parent
CHAPTERS = ROOT / "chapters"
README_FIGURE = CHAPTERS / "intro.png"
FINGERPRINT = re.compile(r'(chapter\.settings\(\s*)"\w*"')

METADATA = {
    "jupytext": {
        "formats": "md:myst,ipynb",
        "notebook_metadata_filter": "-jupytext.text_representation.jupytext_version",
        # Which cells are collapsed follows from their tags, so only the notebook says it.
        "cell_metadata_filter": "-jupyter",
        "default_lexer": "ipython3",
    },
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
}


def pages() -> list[str]:
    return [source.stem for source in sorted(CHAPTERS.glob("*.md"))]


def paired_chapters() -> list[str]:
    return [name for name in pages() if lab_links.is_paired(CHAPTERS / f"{name}.md")]


def refresh(name: str, folder: Path = CHAPTERS) -> str:
    source = folder / f"{name}.md"
    tidy = tidy_source(source)
    if tidy != source.read_text(encoding="utf-8"):
        rewrite(source, tidy)
    if not lab_links.is_paired(source):
        return name
    notebook = as_notebook(tidy)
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
    adopt_settings(notebook, source)
    store(notebook, folder / f"{name}.ipynb")
    if name == "intro":
        (folder / README_FIGURE.name).write_bytes(png(figures(notebook)[0]))
    return name


def tidy_source(source: Path) -> str:
    """A page's text in the forms that JupyterLab needs, and a chapter's in Jupytext's layout."""
    text = lab_links.with_files_named(source.read_text(encoding="utf-8"), source)
    if lab_links.is_paired(source):
        return jupytext.writes(as_notebook(text), "md:myst")
    # The site runs either form of this block; see _ext/booksite/lab_forms.py.
    text = text.replace("```{eval-rst}", "```eval-rst")
    return reference_list.with_references(text, source)


def as_notebook(text: str) -> nbformat.NotebookNode:
    notebook = jupytext.reads(text, "md:myst")
    notebook.metadata.update(METADATA)
    lab_folds.fold(notebook)
    # Sorts the keys as the notebook's file will. JupyterLab refuses a pair that differs in order.
    return nbformat.reads(nbformat.writes(notebook), as_version=4)


def adopt_settings(notebook: nbformat.NotebookNode, source: Path) -> None:
    """Make the first cell's settings the defaults, if the set-up cell says that they are not."""
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            if fingerprint := output.get("metadata", {}).get("fingerprint"):
                before = cell.source
                cell.source = FINGERPRINT.sub(rf'\1"{fingerprint}"', before)
                cell.outputs.remove(output)
                written = source.read_text(encoding="utf-8").replace(before, cell.source)
                rewrite(source, written)


def rewrite(source: Path, text: str) -> None:
    """In one step, since another chapter's refresh may be reading this one's labels."""
    draft = source.with_suffix(".draft")
    draft.write_text(text, encoding="utf-8", newline="\n")
    draft.replace(source)


def store(notebook: nbformat.NotebookNode, path: Path) -> None:
    # Neither another version of Python nor another platform's PNG bytes are a change to a chapter.
    with suppress(FileNotFoundError, ValueError, AttributeError):
        before = nbformat.read(path, as_version=4)
        notebook.metadata.language_info.version = before.metadata.language_info.version
        stored = {pixels(figure): figure["image/png"] for figure in figures(before)}
        for figure in figures(notebook):
            figure["image/png"] = stored.get(pixels(figure), figure["image/png"])
    path.write_text(nbformat.writes(notebook) + "\n", encoding="utf-8", newline="\n")


def figures(notebook: nbformat.NotebookNode) -> list[dict[str, str]]:
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return [output.data for output in outputs if "image/png" in output.get("data", {})]


def png(figure: dict[str, str]) -> bytes:
    return base64.b64decode(figure["image/png"])


def pixels(figure: dict[str, str]) -> tuple[tuple[int, int], bytes]:
    image = Image.open(io.BytesIO(png(figure))).convert("RGBA")
    return image.size, image.tobytes()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chapters", nargs="*", help="names without a suffix; the default is all")
    known = pages()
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
