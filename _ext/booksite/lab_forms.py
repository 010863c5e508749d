"""Read two forms that the pages use for JupyterLab's sake, and that MyST alone would not."""

import re

from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform


def connect(app: Sphinx) -> None:
    app.add_post_transform(LabelsOfOtherPages)
    app.connect("source-read", run_rst_blocks)


class LabelsOfOtherPages(SphinxPostTransform):
    """In `model.ipynb#eq-8`, MyST looks only for a heading. Let it be a label of that page too."""

    # Just before MyST resolves its links.
    default_priority = 8

    def run(self, **_: object) -> None:
        labels = self.env.domains["std"].anonlabels
        for link in self.document.findall(addnodes.pending_xref):
            page, name = link["reftarget"], link.get("reftargetid")
            if name in labels and labels[name][0] == page:
                link["refdomain"] = None
                link["reftarget"] = name


def run_rst_blocks(_: Sphinx, __: str, source: list[str]) -> None:
    """JupyterLab shows an `eval-rst` block as code, and an `{eval-rst}` directive as an error."""
    source[0] = re.sub(r"(?m)^```eval-rst$", "```{eval-rst}", source[0])
