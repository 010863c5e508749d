"""Find on the built site what a page's links and labels refer to."""

import posixpath
from dataclasses import dataclass

from sphinx.environment import BuildEnvironment


@dataclass(frozen=True)
class SiteTargets:
    env: BuildEnvironment
    page: str
    site: str | None
    """The published site's address, if there is one."""

    def title(self, target: str) -> str:
        """The words for a link that has none of its own."""
        page, anchor = self._find(target)
        if number := self.number(anchor, "exercise"):
            return f"Exercise {number}"
        heading = self.env.domains["std"].labels.get(anchor) if anchor else None
        return heading[2] if heading else self.env.titles[page].astext()

    def address(self, target: str) -> str | None:
        page, anchor = self._find(target)
        if self.site is None or page not in self.env.found_docs:
            return None
        return f"{self.site}/{page}.html" + (f"#{anchor}" if anchor else "")

    def number(self, label: str, kind: str) -> str:
        pages = (page.get(kind, {}) for page in self.env.toc_fignumbers.values())
        return ".".join(map(str, next((page[label] for page in pages if label in page), ())))

    def _find(self, target: str) -> tuple[str, str]:
        """The page, and the anchor in it."""
        path, _, name = target.partition("#")
        relative = posixpath.join(posixpath.dirname(self.page), posixpath.splitext(path)[0])
        page = posixpath.normpath(relative) if path else self.page
        label = (
            None if path.endswith(".md") else self.env.domains["std"].anonlabels.get(name or path)
        )
        # As in MyST, a heading of this page comes before a label of another.
        heading = self.env.metadata.get(page, {}).get("myst_slugs", {}).get(name)
        if label and (label[0] == page or not heading):
            return label
        return page, heading[1] if heading else name
