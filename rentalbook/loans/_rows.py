"""The steps that turn each row of a log into a loan, or into the reason why it is not one."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from .._checks import Floats
from ._dates import DAY, SECONDS, VISIT, Moments, days_between, seconds_between
from ._record import Loans

LEFT_OUT, REPEAT, TOO_LATE = "named in leave_out", "repeat of another row", "lent after as_of"
RENEWED = "renewed by an unusable row"
ON_REQUEST = [LEFT_OUT, REPEAT]
"""The reasons that the reader asked for, and that are no fault of the log."""

SAME_LOAN = ["customer", "item", "copy", "start"]
"""What the rows of one loan have in common, in a log with a row for each scan."""


class Log:
    """Every row of a log, by position, while it is being read. The steps change it in place."""

    def __init__(
        self, cells: pd.DataFrame, labels: pd.DataFrame, lent: Moments, back: Moments, period: str
    ) -> None:
        self.cells, self.labels, self.period = cells, labels, period
        self.lent, self.back = lent, back
        self.dated = "end" in cells
        self.timed = any((each.local % DAY > 0).any() for each in (lent, back))
        self.usable = np.ones(len(cells), dtype=bool)
        self.reason = np.empty(len(cells), dtype=object)
        self.opening_row = np.arange(len(cells))
        self.renewed = np.zeros(len(cells), dtype=bool)
        self.duration: Floats = np.zeros(len(cells))
        self.still_out = np.zeros(len(cells), dtype=bool)

    @property
    def is_loan(self) -> np.ndarray:
        """Whether each row is usable, and not the renewal of another."""
        return self.usable & (self.opening_row == np.arange(len(self.cells)))

    def spans(self) -> pd.DataFrame:
        """The usable rows' labels, with their `start` and `end` in seconds."""
        return self.labels.assign(start=self.lent.local, end=self.back.local)[self.usable]

    def set_aside(self, reason: str, rows: Any) -> None:
        """A row keeps the first reason that it is given."""
        self.reason[self.usable & rows] = reason
        self.usable &= ~np.asarray(rows)

    def set_aside_faulty_starts(self) -> None:
        for fault in ("missing", "partial", "unreadable"):
            self.set_aside(f"{fault} start date", self.lent.fault == fault)
        self.set_aside("unreadable start time", self.lent.fault == "unreadable time")
        # A return at midnight is probably a plain date, which may fall on the day of the loan.
        same_day = (self.back.local % DAY == 0) & (days_between(self.lent, self.back) == 0)
        backwards = seconds_between(self.lent, self.back) < 0
        self.set_aside("returned before it was lent", backwards & ~(self.dated & same_day))

    def merge_repeats(self) -> None:
        """Of rows with one customer, item, copy and start, keep that with the earliest return."""
        rows = self.spans().dropna(subset="item").sort_values("end", kind="stable")
        repeats = rows.index[rows.duplicated(SAME_LOAN)]
        self.set_aside(REPEAT, self.labels.index.isin(repeats))

    def join_renewals(self) -> None:
        """Join a row to one of the same known customer and item that ended as it began.

        Each is renewed at most once, so three clamps borrowed together stay three loans.
        """
        first, last, visit = self.opening_row, self.opening_row.copy(), VISIT[self.period]
        rows = self.spans()[["customer", "item", "start", "end"]]
        rows = rows.dropna(subset=["customer", "item"])
        rows = rows[rows.duplicated(["customer", "item"], keep=False)].sort_values(["start", "end"])
        ending: dict[Any, list[tuple[int, float, float]]] = defaultdict(list)
        for row, customer, item, start, end in rows.itertuples():
            ended = ending[customer, item, start // visit]
            for place, (earlier, its_start, its_end) in enumerate(ended):
                # Two copies that go out and come back within one visit are out side by side.
                if its_start // visit < start // visit or its_end <= start:
                    first[row] = first[earlier]
                    last[first[row]] = row
                    self.renewed[earlier] = True
                    del ended[place]
                    break
            if not np.isnan(end):
                ending[customer, item, end // visit].append((row, start, end))
        self.lent, self.back = self.lent.take(first), self.back.take(last[first])

    def measure(self, cutoff: Moments | None) -> None:
        """Find each loan's duration, or its age if it is still out at `cutoff`."""
        span = self._periods_until(self.back)
        what = "end date" if self.dated else "duration"
        self.duration = np.maximum(np.ceil(span), 1)
        # A renewed row has a sound return of its own; the fault is in its loan's last row.
        unknown_end = self.back.fault != ""
        if cutoff is not None:
            unknown_end &= self.back.fault != "missing"
        self.set_aside(RENEWED, self.renewed & unknown_end)
        self.set_aside("unreadable end time", self.back.fault == "unreadable time")
        for fault in ("partial", "unreadable"):
            self.set_aside(f"{fault} {what}", self.back.fault == fault)
        if cutoff is None:
            self.set_aside(f"missing {what}", self.back.fault == "missing")
            return
        age = self._periods_until(cutoff)
        self.still_out = (self.back.fault == "missing") | (span > age)
        self.duration = np.where(self.still_out, np.floor(age), self.duration)
        self.set_aside(TOO_LATE, age < 0)

    def _periods_until(self, moment: Moments) -> Floats:
        if self.dated and SECONDS[self.period] >= DAY:
            return DAY * days_between(self.lent, moment) / SECONDS[self.period]
        return seconds_between(self.lent, moment) / SECONDS[self.period]

    def fill_groups(self) -> None:
        """Take a missing group from the customer's other rows."""
        labels = self.labels
        hers = labels.groupby("customer", observed=True)["group"].transform("last")
        labels["group"] = labels["group"].fillna(hers)
        # Removing a customer's id often removes her group too, and her loan must still count.
        removed = labels["customer"].isna() & ("customer" in self.cells)
        self.set_aside("missing group", (labels["group"].isna() & ~removed).to_numpy())

    def loans(self) -> Loans:
        columns = self.labels.drop(columns="copy").items()
        labels = {role: np.asarray(column, dtype=object) for role, column in columns}
        table = pd.DataFrame(
            {
                "customer": labels.pop("customer") if "customer" in self.cells else None,
                "start": self.lent.dates(),
                "end": np.where(self.still_out, np.datetime64("NaT", "s"), self.back.dates()),
                "duration": np.nan_to_num(self.duration).astype(np.int64),
                "still_out": self.still_out,
                **{role: labels[role] for role in ("group", "item") if role in labels},
            }
        )
        if "item" in table:
            table["renewals"] = np.bincount(self.opening_row, minlength=len(table)) - 1
        unusable = self.cells[~self.usable].assign(reason=self.reason[~self.usable].astype(str))
        return Loans(table.set_axis(self.cells.index)[self.is_loan], unusable, self.period)
