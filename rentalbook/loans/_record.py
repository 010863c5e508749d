"""What reading a log gives, and how it is shown."""

from dataclasses import dataclass
from html import escape

import pandas as pd


class LoanLogWarning(UserWarning):
    """A result was drawn from a loan log, but there is a reason to doubt it."""


@dataclass(frozen=True, eq=False, repr=False)
class Loans:
    """A loan log as `read_loans` understood it. Its length is the number of usable loans.

    Every row of the log is in either `table` or `unusable`. Both are indexed by the line of
    the file or the row of the sheet, counting from 1, or by the DataFrame's own index.
    """

    table: pd.DataFrame
    """The usable loans: `customer`, `start`, `end`, `duration` in periods, `still_out` and, if
    one was read, `group`. A loan still out has no `end`, and its `duration` is its age."""
    unusable: pd.DataFrame
    """The other rows, with those columns as they were written and the `reason`."""
    period: str
    """The unit of the durations: "hour", "day" or "week"."""
    notes: tuple[str, ...] = ()
    """What had to be inferred or skipped to read the log."""

    def __len__(self) -> int:
        return len(self.table)

    @property
    def customers(self) -> int:
        """The number of customers with a usable loan."""
        return int(self.table["customer"].nunique())

    @property
    def reasons(self) -> dict[str, int]:
        """The number of unusable rows for each reason, the commonest first."""
        counts = self.unusable["reason"].value_counts().items()
        return dict(sorted(((why, int(rows)) for why, rows in counts), key=lambda c: (-c[1], c[0])))

    def _counts(self) -> pd.DataFrame:
        counts = {"rows read": len(self) + len(self.unusable), "loans used": len(self)}
        if still_out := int(self.table["still_out"].sum()):
            counts["of which still out"] = still_out
        counts["customers"] = self.customers
        counts |= {f"unusable: {why}": rows for why, rows in self.reasons.items()}
        return pd.DataFrame({"count": {label: f"{n:,}" for label, n in counts.items()}})

    def _remarks(self) -> list[str]:
        # One mistyped year can outweigh thousands of loans, so the longest is always shown.
        lengths = self.table["duration"]
        spread = f"median {lengths.quantile(0.5, 'lower'):,}, longest {lengths.max():,}"
        return [f"Durations are in {self.period}s: {spread}.", *self.notes]

    def __repr__(self) -> str:
        return "\n".join([self._counts().to_string(), *self._remarks()])

    def _repr_html_(self) -> str:
        return as_html(self._counts(), self._remarks())


def as_html(table: pd.DataFrame, remarks: list[str]) -> str:
    paragraphs = "".join(f"<p>{escape(remark)}</p>" for remark in remarks)
    # These classes stop MathJax from typesetting a group named "$5 to $10".
    html = table.to_html(border=0)
    return f'<div class="tex2jax_ignore mathjax_ignore">{html}{paragraphs}</div>'
