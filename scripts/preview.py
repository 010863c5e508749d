"""Build the site from the stored notebooks, without running them.

Name some chapters to build only those. The rest are then outlines, so that links and numbers hold.
A link that leads nowhere gets a warning here, and is an error in `make book`.
"""

import argparse
import re
import shutil
import subprocess
import sys
from collections.abc import Collection
from pathlib import Path

import nbformat
import yaml
from nbformat.v4 import new_markdown_cell, new_notebook

ROOT = Path(__file__).resolve().parent.parent
PREVIEW = ROOT / "_build" / "preview"
SOURCES = ["_config.yml", "_toc.yml", "_ext", "_static", "chapters"]
JUPYTER_BOOK = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()"]
MARK = ".preview"
"""An empty file that marks a folder as ours to replace."""


def parts() -> dict[str, list[str]]:
    """The chapters' names in order, under the caption of their part."""
    toc = yaml.safe_load((ROOT / "_toc.yml").read_text(encoding="utf-8"))
    return {"": [Path(toc["root"]).name]} | {
        part["caption"]: [Path(chapter["file"]).name for chapter in part["chapters"]]
        for part in toc["parts"]
    }


def chapters() -> list[str]:
    return [name for names in parts().values() for name in names]


def copy_sources(folder: Path, only: Collection[str] = ()) -> None:
    """Make `folder` a copy of the book that takes each chapter's outputs from its notebook."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    (folder / MARK).touch()
    for name in SOURCES:
        copy = shutil.copytree if (ROOT / name).is_dir() else shutil.copyfile
        copy(ROOT / name, folder / name)
    for name in set(chapters()) - set(only) if only else ():
        reduce_to_outline(folder / "chapters" / f"{name}.md")

    config = yaml.safe_load((ROOT / "_config.yml").read_text(encoding="utf-8"))
    config["execute"]["execute_notebooks"] = "off"
    config["exclude_patterns"].remove("**.ipynb")
    # The .md halves stay on disk, because a link may name them.
    config["exclude_patterns"] += [
        f"chapters/{notebook.stem}.md" for notebook in folder.glob("chapters/*.ipynb")
    ]
    (folder / "_config.yml").write_text(yaml.safe_dump(config), encoding="utf-8")


def reduce_to_outline(source: Path) -> None:
    """Keep only what a link can point at: headings and labels."""
    text = source.read_text(encoding="utf-8") if source.exists() else f"# {source.stem}"
    prose = re.sub(r"(?ms)^(`{3,}).*?^\1$", "", text)
    prose = re.sub(r"(?m)^[ >]*(?::label: (\S+)|\((\S+)\)=)$", r"(\1\2)=", prose)
    outline = re.findall(r"(?m)^(?:#+ .*|\(\S+\)=)$", prose)
    kept = "\n\n".join([*outline, "Left out of this preview.\n"])
    source.write_text(kept, encoding="utf-8")
    if (notebook := source.with_suffix(".ipynb")).exists():
        nbformat.write(new_notebook(cells=[new_markdown_cell(kept)]), notebook)


def build(folder: Path, strict: bool = True) -> Path:
    """Build the book in `folder` and return its site. If `strict`, any warning is an error."""
    options = ["-q", "-n", *(["-W", "--keep-going"] if strict else [])]
    subprocess.run([*JUPYTER_BOOK, "build", folder, *options], check=True, stdout=subprocess.PIPE)
    return folder / "_build" / "html"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chapters", nargs="*", help="names without a suffix; the default is all")
    parser.add_argument("--into", type=Path, default=PREVIEW, help="the folder to build in")
    arguments = parser.parse_args()
    folder = arguments.into.resolve()
    if unknown := sorted(set(arguments.chapters) - set(chapters())):
        parser.error(f"no such chapter: {', '.join(unknown)}; choose from {', '.join(chapters())}")
    is_ours = folder == PREVIEW or (folder / MARK).exists()
    if not is_ours and (folder.is_file() or any(folder.glob("*"))):
        parser.error(f"{folder} holds something other than a preview; name a new folder")
    copy_sources(folder, arguments.chapters)
    print(f"built {build(folder, strict=False)}")


if __name__ == "__main__":
    main()
