import pytest
from booksite.plain_markdown import to_plain


class Targets:
    def __init__(self, site=None):
        self.site = site

    def title(self, target):
        return f"Title of {target}"

    def address(self, target):
        return self.site and f"{self.site}/{target}"

    def number(self, label, kind):
        return "4.1" if (label, kind) == ("ex-1", "exercise") else ""


CONVERSIONS = {
    ":::{note}\nOne.\n\nTwo.\n:::": "> **Note**\n>\n> One.\n>\n> Two.",
    "```{admonition} Why\n:class: tip\nSo.\n```": "> **Why**\n>\n> So.",
    ":::{prf:theorem} Lemma 3: a bound\n:nonumber:\nIt.\n:::": "> **Lemma 3: a bound**\n>\n> It.",
    ":::{prf:lemma} Ours\n:label: lem\n\nIt.\n:::": "> **Ours**\n>\n> It.",
    ":::{prf:proof}\nClear.\n:::": "*Proof.* Clear. ∎",
    ":::{prf:proof}\nSo\n\n$$x$$\n:::": "*Proof.* So\n\n$$x$$\n\n∎",
    ":::{exercise}\n:label: ex-1\n\nWhy?\n:::": "> **Exercise 4.1**\n>\n> Why?",
    ":::{solution} ex-1\n:class: dropdown\n\nSo.\n:::": (
        "<details>\n<summary><b>Solution</b></summary>\n\nSo.\n\n</details>"
    ),
    ":::{solution-start} ex-1\n:class: dropdown\n:::\n\nRun it.": "Run it.",
    "Done.\n\n:::{solution-end}\n:::": "Done.",
    ":::{table} Of $x$.\n| a |\n|---|\n| [b](b.md) |\n:::": "*Of $x$.*\n\n| a |\n|---|\n| b |",
    "::::{note}\n:::{tip}\nIn.\n:::\n::::": "> **Note**\n>\n> > **Tip**\n> >\n> > In.",
    "- One\n\n  :::{tip}\n  In.\n  :::": "- One\n\n  > **Tip**\n  >\n  > In.",
    ":::{tip}\n$a\n= b$\n:::": "> **Tip**\n>\n> $a = b$",
    ":::{tip}\n$$\na \\\\\nb\n$$ (label)\n:::": "> **Tip**\n>\n> $$a \\\\ b$$",
    "(label)=\n## Heading\n\n% A comment": "## Heading",
    "(eq-16)=\n$$\nx \\tag{16}\n$$\n\nBy [(16)](#eq-16).": "$$x \\tag{16}$$\n\nBy (16).",
    "So\n(eq-2)=\n$$x$$": "So\n\n$$x$$",
    "{ref}`lem`, {ref}`this <lem>`, {func}`solve`": "Title of #lem, this, `solve`",
    "See [the *two*\nlines $[0,1]$](a.md#b), [](c.md).": (
        "See the *two*\nlines $[0,1]$, Title of c.md."
    ),
}


@pytest.mark.parametrize("myst", CONVERSIONS)
def test_myst_becomes_plain_markdown(myst):
    assert to_plain(myst, Targets()) == CONVERSIONS[myst]


@pytest.mark.parametrize(
    "plain",
    [
        "```text\n:::{note}\n[a](a.md)\n:::\n```",
        "`[a](a.md)` and $f[x](y)$ and [far](https://example.org/a.md)",
        '<div class="slider-placeholder">\n<em>A slider.</em>\n</div>',
        "1. One\n   and $x$\n2. Two\n\n> A *quotation*  \n> in two lines",
    ],
)
def test_plain_markdown_is_left_as_written(plain):
    assert to_plain(plain, Targets("https://site")) == plain


def test_links_lead_to_the_site_once_there_is_one():
    myst = "## [A](a.md)\n\n- x [b $y$](b.md#c) and {doc}`Ada <ada>`"
    assert to_plain(myst, Targets("https://site")) == (
        "## [A](https://site/a.md)\n\n"
        "- x [b $y$](https://site/b.md#c) and [Ada](https://site/ada.md)"
    )
