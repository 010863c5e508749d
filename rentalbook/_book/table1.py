"""Table 1 under the paper's own headings: for a page, for a terminal and for LaTeX."""

from __future__ import annotations

import pandas as pd

from .. import paper
from ..display import number

CAPTION = (
    "The paper's Table 1, recomputed. The optimal cost is the total delay, and a percentage error "
    "is a simple rule's extra delay. The least in each row is shaded. A star marks a last digit "
    "that differs from print."
)

_HTML_HEAD = """<thead>
<tr><th rowspan="3" class="p-fast"><i>p<sub>f</sub></i></th>
<th rowspan="3" class="p-slow"><i>p<sub>s</sub></i></th>
<th rowspan="3"><i>m<sub>f</sub></i>&thinsp;/<i>m<sub>s</sub></i></th><th rowspan="3"><i>C</i></th>
<th rowspan="3">Optimal<br>cost</th><th colspan="5"><span>Percentage error</span></th></tr>
<tr><th colspan="2"><span class="fast">Priority to fast</span></th>
<th colspan="2"><span class="slow">Priority to slow</span></th><th rowspan="2">FCFS</th></tr>
<tr><th>Full</th><th>Greedy</th><th>Full</th><th>Greedy</th></tr>
</thead>"""

_LATEX_HEAD = r"""\begin{tabular}{llccrrrrrr}
\hline
 & & & & & \multicolumn{5}{c}{Percentage error} \\
\cline{6-10}
 & & & & Optimal & \multicolumn{2}{c}{Priority to fast} & \multicolumn{2}{c}{Priority to slow} & \\
$p_f$ & $p_s$ & $m_f/m_s$ & $C$ & cost & Full & Greedy & Full & Greedy & FCFS \\
\hline"""

# A star has no width, so that the decimals stay in line even without the book's style sheet.
_HTML_STAR = '<span style="display: inline-block; width: 0">*</span>'


class Table1:
    """`computed`, which is laid out as `paper.table1()` is, with each system's parameters."""

    def __init__(self, computed: pd.DataFrame) -> None:
        self.cells = computed.map(number)
        self.starred = self.cells != paper.printed_table1().map(number)
        errors = self.cells.drop(columns="optimal").astype(float)
        least = errors.min(axis="columns")
        self._least = errors.eq(least, axis="index").assign(optimal=False)
        self._parameters = {
            (p_f, p_s): [number(p_f), number(p_s, 4), number(p_s / p_f), number(system.copies)]
            for (p_f, p_s), system in paper.table1_systems().items()
        }

    def __repr__(self) -> str:
        rows = [row for group in self._groups("{}*", "{} ") for row in group]
        titles = ["p_f", "p_s", "m_f/m_s", "C", *(f"{title} " for title in self.cells)]
        rows = [titles, *rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = [" ".join(map(str.rjust, row, widths)) for row in rows]
        return "\n".join(line.rstrip() for line in lines)

    def _repr_html_(self) -> str:
        lines = [
            '<table class="table-1 tex2jax_ignore mathjax_ignore">',
            f"<caption>{CAPTION}</caption>",
            _HTML_HEAD,
        ]
        for group in self._groups("{}" + _HTML_STAR, least="<mark>{}</mark>"):
            lines += ["<tbody>", *map(_html_row, group), "</tbody>"]
        return "\n".join([*lines, "</table>"])

    def latex(self) -> str:
        """A tabular that needs no packages."""
        lines = [_LATEX_HEAD]
        for group in self._groups(r"{}\rlap{{$^*$}}"):
            lines += [" & ".join(row) + r" \\" for row in group]
            lines.append(r"\hline")
        return "\n".join([*lines, r"\end{tabular}", ""])

    def _groups(self, starred: str, plain: str = "{}", least: str = "{}") -> list[list[list[str]]]:
        """The rows for each p_f, with their cells put into the formats given."""
        cells = self.cells.mask(self._least, self.cells.map(least.format))
        cells = cells.map(plain.format).mask(self.starred, cells.map(starred.format))
        groups = []
        for _, group in cells.groupby("p_f"):
            groups.append([[*self._parameters[key], *row] for key, row in group.iterrows()])
        return groups


def _html_row(row: list[str]) -> str:
    p_f, p_s, *rest = row
    labels = f'<th class="p-fast">{p_f}</th><th class="p-slow">{p_s}</th>'
    cells = "".join(f"<td>{cell}</td>" for cell in rest)
    return f"<tr>{labels}{cells}</tr>"
