"""Boxes for results and proofs, and folds for the solutions of sphinx-exercise.

The directives have the names that JupyterLab knows. A result is headed by its title alone, such as
"Proposition 1", because the numbers are the paper's.
"""

from docutils import nodes
from docutils.parsers.rst import directives
from sphinx.application import Sphinx
from sphinx.domains import Domain
from sphinx.util.docutils import SphinxDirective
from sphinx_exercise.nodes import solution_node

RESULTS = ["theorem", "proposition", "lemma", "corollary", "definition"]
SHARED_IDS = {"exercise-content", "solution-content"}
"""sphinx-exercise gives one of these to every box."""


def connect(app: Sphinx) -> None:
    app.add_domain(Prf)
    for name in RESULTS:
        app.add_directive_to_domain("prf", name, Result)
    app.add_directive_to_domain("prf", "proof", Proof)
    app.connect("doctree-resolved", drop_shared_ids)
    app.connect("doctree-resolved", fold_solutions)


class Prf(Domain):
    """Only the prefix of the directives. Their labels are ordinary ones, so it keeps no data."""

    name = label = "prf"

    def merge_domaindata(self, *_: object) -> None:
        pass

    def resolve_any_xref(self, *_: object) -> list:
        return []


class Result(SphinxDirective):
    has_content = True
    required_arguments = 1
    final_argument_whitespace = True
    # Without :nonumber:, JupyterLab would count the results.
    option_spec = {"label": directives.unchanged_required, "nonumber": directives.flag}  # noqa: RUF012

    def run(self) -> list[nodes.Node]:
        title, problems = self.state.inline_text(self.arguments[0], self.lineno)
        box = nodes.admonition("", nodes.title("", "", *title), *problems, classes=["result"])
        self.state.nested_parse(self.content, self.content_offset, box)
        if label := self.options.get("label"):
            box["names"].append(label)
            self.state.document.note_explicit_target(box)
        return [box]


class Proof(SphinxDirective):
    has_content = True

    def run(self) -> list[nodes.Node]:
        self.assert_has_content()
        proof = nodes.container(classes=["argument"])
        self.state.nested_parse(self.content, self.content_offset, proof)
        if not isinstance(proof[0], nodes.paragraph):
            proof.insert(0, nodes.paragraph())
        proof[0][:0] = [nodes.emphasis("", "Proof."), nodes.Text(" ")]
        return [proof]


def drop_shared_ids(_: Sphinx, doctree: nodes.document, __: str) -> None:
    for node in doctree.findall(nodes.section):
        node["ids"] = [name for name in node["ids"] if name not in SHARED_IDS]


def fold_solutions(_: Sphinx, doctree: nodes.document, __: str) -> None:
    """A `details` element needs no script, and the browser's search and keyboard both open it."""
    for solution in list(doctree.findall(solution_node)):
        start = f'<details class="solution" id="{solution["ids"][0]}"><summary>Solution</summary>'
        opening, closing = (nodes.raw("", tag, format="html") for tag in (start, "</details>"))
        solution.parent.replace(solution, [opening, *solution.children[1:], closing])
