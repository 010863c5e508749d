"""Write out a .bib file as a Markdown list, which JupyterLab and GitHub can show too."""

import re
from pathlib import Path

from pybtex.backends import markdown
from pybtex.database import parse_file
from pybtex.style.formatting import plain

MARK = "<!-- `make refresh` writes the rest of this page from references.bib. -->\n"


class Backend(markdown.Backend):
    def format_str(self, text: str) -> str:
        """Pybtex's own would escape every full stop, hyphen and bracket."""
        return re.sub(r"[\\`*_$<\[\]]", r"\\\g<0>", text)

    def format_href(self, url: str, text: str, external: bool = False) -> str:
        return f"[{text}](<{url}>)"


def with_references(text: str, source: Path) -> str:
    """The text of the page at `source`, with its list up to date if it has one."""
    introduction, mark, _ = text.partition(MARK)
    if not mark:
        return text
    works = parse_file(source.with_suffix(".bib"), encoding="utf-8")
    entries = plain.Style().format_bibliography(works)
    lines = [" ".join(entry.text.render(Backend()).split()) for entry in entries]
    return f"{introduction}{mark}\n" + "".join(f"- {line}\n" for line in lines)
