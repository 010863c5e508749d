"""What reading a log gives, and how it is shown."""

from collections.abc import Hashable
from dataclasses import dataclass
from html import escape

import pandas as pd

from .._checks import instance_of
from ._labels import find_item


@dataclass(frozen=True, eq=False, repr=False)
class Loans:
    """A loan log as `read_loans` understood it. Its length is the number of usable loans.

    Every row of the log is in `table` or `unusable`, or is one of a loan's `renewals`. Both
    tables are indexed by the line of the file or the row of the sheet, counting from 1, or by
    the DataFrame's own index; for a list of sources, by the file and then that.
    """

    table: pd.DataFrame
    """The usable loans: `customer`, `start`, `end`, `duration` in periods, `still_out` and, if
    they were read, `group`, and `item` with the number of `renewals` joined to the loan. A loan
    still out has no `end`, and its `duration` is its age. An unknown `customer` is missing."""
    unusable: pd.DataFrame
    """The other rows, with those columns as they were written and the `reason`."""
    period: str
    """The unit of the durations: "minute", "hour", "day" or "week"."""
    notes: tuple[str, ...] = ()
    """What had to be inferred or skipped to read the log."""

    def __len__(self) -> int:
        return len(self.table)

    @property
    def customers(self) -> int:
        """The number of known customers with a usable loan; 0 if the log has no ids."""
        return int(self.table["customer"].nunique())

    @property
    def reasons(self) -> dict[str, int]:
        """The number of unusable rows for each reason, the commonest first."""
        counts = self.unusable["reason"].value_counts().sort_index()
        commonest_first = counts.sort_values(ascending=False, kind="stable")
        return {why: int(rows) for why, rows in commonest_first.items()}

    def of(self, item: Hashable) -> pd.DataFrame:
        """The rows of `table` for one item. An unknown item gets an error with the nearest."""
        instance_of("the item", item, Hashable, "'Cordless Drill'")
        if "item" not in self.table:
            raise ValueError(
                f"the log was read without its items, so {item!r} cannot be found; "
                "name their column with read_loans(..., item=)"
            )
        return self.table[self.table["item"] == find_item(self.table["item"], item)]

    def in_use(self, item: Hashable | None = None) -> pd.Series:
        """The usable loans out, of one item or of all, from each moment at which that changed."""
        table = self.table if item is None else self.of(item)
        start, end = table["start"], table["end"]
        # A loan that came back on the day, at no stated time, counts until midnight.
        untimed = (end <= start) & (end == end.dt.normalize())
        end = end.mask(untimed, end + pd.Timedelta(days=1))
        end = end.mask(end <= start, start + pd.Timedelta(seconds=1))
        changes = start.value_counts().sub(end.value_counts(), fill_value=0).sort_index()
        return changes.cumsum().astype(int).rename("in use").rename_axis("time")

    def _counts(self) -> pd.DataFrame:
        renewals = int(self.table["renewals"].sum()) if "renewals" in self.table else 0
        counts = {"rows read": len(self) + renewals + len(self.unusable)}
        if renewals:
            counts["renewals joined"] = renewals
        counts["loans used"] = len(self)
        still_out = int(self.table["still_out"].sum())
        if still_out:
            counts["of which still out"] = still_out
        if self.customers:
            unknown = int(self.table["customer"].isna().sum())
            if unknown:
                counts["of which by unknown customers"] = unknown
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
    items = "".join(f"<li>{escape(remark)}</li>" for remark in remarks)
    # Set apart, so that on a page the remarks do not pass for the author's prose.
    notes = f'<ul style="font-size: 0.85em; border-left: 3px solid #8888">{items}</ul>'
    # These classes stop MathJax from typesetting a group named "$5 to $10".
    html = table.to_html(border=0)
    return f'<div class="tex2jax_ignore mathjax_ignore">{html}{notes}</div>'
