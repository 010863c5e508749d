"""Make each link between pages name the file that JupyterLab should open.

The site can find `#eq-16` in any chapter, but JupyterLab needs `asymptotics.ipynb#eq-16`.
"""

import re
from dataclasses import dataclass
from pathlib import Path

from myst_parser.mdit_to_docutils.base import default_slugify

LINK = re.compile(r"\]\((?:(?P<page>[\w-]+)\.(?:md|ipynb))?(?:#(?P<place>[\w-]+))?\)")
LABEL = re.compile(r"(?m)^[ >]*(?::(?:label|name): (\S+)|\((\S+)\)=)$")
CODE = re.compile(r"(?ms)^(`{3,}).*?^\1$")


@dataclass(frozen=True)
class Page:
    file: str
    labels: set[str]
    headings: set[str]


def is_paired(source: Path) -> bool:
    return source.read_text(encoding="utf-8").startswith("---\njupytext:")


def read_page(source: Path) -> Page:
    prose = CODE.sub("", source.read_text(encoding="utf-8"))
    return Page(
        file=f"{source.stem}.ipynb" if is_paired(source) else source.name,
        labels={option or target for option, target in LABEL.findall(prose)},
        headings={default_slugify(title) for title in re.findall(r"(?m)^#+ (.*)$", prose)},
    )


def with_files_named(text: str, source: Path) -> str:
    """The text of the page at `source`. A link that leads nowhere is left for the build to find."""
    pages = {each.stem: read_page(each) for each in sorted(source.parent.glob("*.md"))}
    here = pages[source.stem]

    def rewritten(link: re.Match[str]) -> str:
        page = pages.get(link["page"] or source.stem)
        place = link["place"]
        if page is None or link[0] == "]()":
            return link[0]
        if place is None:
            return f"]({page.file})"
        if place not in page.headings | page.labels:
            page = next((other for other in pages.values() if place in other.labels), page)
        return f"](#{place})" if page is here else f"]({page.file}#{place})"

    return LINK.sub(rewritten, text)
