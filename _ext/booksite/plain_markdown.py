"""Turn a chapter's MyST into the plain Markdown that Jupyter and Colab show.

MyST's own parser finds what must change, and everything else is left as it was written.
"""

import re
import textwrap
from collections.abc import Callable, Iterator
from typing import Protocol
from urllib.parse import urlsplit

from docutils.parsers.rst import Directive
from docutils.parsers.rst.directives import unchanged
from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline, link
from markdown_it.token import Token
from mdit_py_plugins.colon_fence import colon_fence_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.dollarmath.index import math_inline_dollar
from mdit_py_plugins.myst_blocks import myst_block_plugin
from mdit_py_plugins.myst_role.index import myst_role
from myst_parser.parsers.directives import parse_directive_text

from .boxes import RESULTS

InlineRule = Callable[[StateInline, bool], bool]

REFERENCES = {"doc", "eq", "numref", "ref"}
FOLDED = "<details>\n<summary><b>{}</b></summary>\n\n{}\n\n</details>"


class Targets(Protocol):
    """What a page refers to, by a label or by a path such as `other.ipynb#heading`."""

    def title(self, target: str) -> str: ...

    def address(self, target: str) -> str | None: ...

    def number(self, label: str, kind: str) -> str: ...


class AnyDirective(Directive):
    """Lets MyST split any directive into its options and its body."""

    has_content = True
    option_spec = {"label": unchanged}  # noqa: RUF012


def noting_spans(rule: InlineRule) -> InlineRule:
    """Markdown-it knows the lines of a block, but not where in them an inline token lies."""

    def noting(state: StateInline, silent: bool) -> bool:
        start, count = state.pos, len(state.tokens) + bool(state.pending)
        found = rule(state, silent)
        if found and not silent:
            state.tokens[count].meta["span"] = start, state.pos
        return found

    return noting


PARSER = MarkdownIt().use(colon_fence_plugin).use(dollarmath_plugin).use(myst_block_plugin)
PARSER.inline.ruler.before("backticks", "myst_role", noting_spans(myst_role))
PARSER.inline.ruler.at("link", noting_spans(link))
PARSER.inline.ruler.at("math_inline", noting_spans(math_inline_dollar()))


def to_plain(myst: str, targets: Targets) -> str:
    lines = myst.split("\n")
    for token in reversed(PARSER.parse(myst)):
        if token.map is None:
            continue
        block = slice(*token.map)
        if token.type == "inline":
            lines[block] = [plain_inline("\n".join(lines[block]), targets)]
        elif (plain := plain_block(token, targets)) is not None:
            # Whatever put the block inside a list or a quotation.
            margin = re.split(r"[^ >]", lines[block.start])[0]
            lines[block] = [textwrap.indent(plain, margin, lambda _: True)]
    return "\n".join(lines).strip("\n")


def plain_block(token: Token, targets: Targets) -> str | None:
    if token.type in ("myst_target", "myst_line_comment", "myst_block_break"):
        return ""
    if token.type in ("math_block", "math_block_label"):
        return f"$${on_one_line(token.content)}$$"
    is_fence = token.type in ("colon_fence", "fence")
    if is_fence and (opening := re.fullmatch(r"\{(\S+)\}\s*(.*)", token.info.strip())):
        return plain_directive(opening[1], opening[2], token.content, targets)
    return None


def on_one_line(maths: str) -> str:
    """In a quotation, Jupyter would read the mark that starts each line as "greater than"."""
    return " ".join(line.strip() for line in maths.strip().split("\n"))


def plain_directive(name: str, argument: str, content: str, targets: Targets) -> str:
    # A directive nested on the first line is not an option.
    parsed = parse_directive_text(AnyDirective, "", re.sub("^:::", "\n:::", content))
    source = "\n".join(parsed.body).strip("\n")
    if name == "math":
        return f"$${on_one_line(source)}$$"
    if name in ("code", "code-block"):
        return f"```{argument}\n{source}\n```"

    title, body = plain_inline(argument, targets), to_plain(source, targets)
    kind = name.removesuffix("-start").capitalize()
    match name:
        case "table":
            return f"*{title}*\n\n{body}" if title else body
        case "solution":
            return FOLDED.format("Solution", body)
        case "dropdown" | "toggle":
            return FOLDED.format(title or "More", body)
        case "solution-start":
            # A fold cannot reach across cells, so each of them is collapsed.
            return body
        case "solution-end" | "exercise-end":
            return ""
        case "prf:proof":
            return f"*Proof.* {body}\n\n∎" if body.endswith("$$") else f"*Proof.* {body} ∎"
        case "note" | "tip" | "hint" | "important" | "warning" | "caution" | "seealso":
            return quoted(kind, f"{title}\n{body}".strip())
    if name == "admonition" or name.removeprefix("prf:") in RESULTS:
        return quoted(title, body)
    number = targets.number(parsed.options.get("label", ""), kind.lower())
    heading = f"{kind} {number}".strip()
    return quoted(f"{heading} ({title})" if title else heading, body)


def quoted(heading: str, body: str) -> str:
    lines = [f"**{heading}**", "", *body.split("\n")]
    return "\n".join(f"> {line}".rstrip() for line in lines)


def plain_inline(myst: str, targets: Targets) -> str:
    for (start, end), plain in reversed(list(inline_changes(myst, targets))):
        myst = myst[:start] + plain + myst[end:]
    return myst


def inline_changes(myst: str, targets: Targets) -> Iterator[tuple[tuple[int, int], str]]:
    done = 0
    for token in PARSER.parseInline(myst)[0].children or []:
        start, end = token.meta.get("span", (-1, -1))
        if start < done:
            continue
        written = myst[start:end]
        if token.type == "myst_role":
            yield (start, end), plain_role(token.meta["name"], token.content, targets)
        elif token.type == "math_inline":
            yield (start, end), re.sub(r"\n *(> )*", " ", written)
        elif not urlsplit(target := str(token.attrs["href"])).scheme:
            text = plain_inline(written[1 : written.rindex("](")], targets)
            yield (start, end), linked(text, target, targets)
        done = end


def plain_role(name: str, content: str, targets: Targets) -> str:
    if name == "math":
        return f"${content}$"
    titled = re.fullmatch(r"(.*?)\s*<(.*)>", content)
    text, target = titled.groups() if titled else ("", content)
    if name in REFERENCES:
        return linked(text, f"{target}.md" if name == "doc" else f"#{target}", targets)
    return f"`{text or target.removeprefix('~')}`"


def linked(text: str, target: str, targets: Targets) -> str:
    """A link to the site if there is one, and otherwise only its words."""
    text, address = text or targets.title(target), targets.address(target)
    return f"[{text}]({address})" if address else text
