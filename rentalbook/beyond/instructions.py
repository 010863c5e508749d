"""What `FollowPrices` tells the desk: one period's instruction, and the table of them all."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from .._tables import ReadableFrame
from ..model.policy import Counts, State


class Instruction(NamedTuple):
    first: tuple[tuple[str, float], ...]
    """Classes to serve in order from the whole shelf, each up to a limit."""
    then: tuple[str, ...] = ()
    """Classes to serve after that, from the copies beyond `keep_back`."""
    keep_back: float = 0

    def loans(self, state: State) -> Counts:
        loans: dict[str, Any] = {name: 0 * count for name, count in state.requests.items()}
        shelf = state.on_hand
        steps = [(name, limit, 0.0) for name, limit in self.first]
        for name, limit, kept in steps + [(name, math.inf, self.keep_back) for name in self.then]:
            spare = np.maximum(shelf - kept, 0) if kept else shelf
            lent = np.minimum(state.requests[name] - loans[name], spare)
            lent = lent if limit == math.inf else np.minimum(lent, limit)
            loans[name], shelf = loans[name] + lent, shelf - lent
        return loans

    def shortened(self) -> Instruction:
        """The same decisions in fewest words, so that periods which act alike read alike."""
        first = [(name, limit) for name, limit in self.first if limit]
        then = list(self.then)
        # With nothing kept back, a class's second helping can join its first, if they are adjacent.
        while then and not self.keep_back and then[0] not in dict(first[:-1]):
            name = then.pop(0)
            first = [*(step for step in first if step[0] != name), (name, math.inf)]
        return Instruction(tuple(first), tuple(then), self.keep_back if then else 0)


class InstructionTable(ReadableFrame):
    footnote = (
        "Serve the classes under “serve first” in turn, while copies last. Serve those under "
        "“then” only from copies beyond “keep back”, and deny the rest. But whenever the shelf "
        "covers everyone who has not had the title, deny nobody."
    )

    def _readable(self) -> pd.DataFrame:
        # Cell by cell, since `fillna` and `replace` warn about mixed columns in pandas 2.
        shown = self.astype(object)
        if "to" in shown:
            shown["to"] = ["the end" if pd.isna(last) else last for last in shown["to"]]
        for column in shown.columns.intersection(["serve first", "then"]):
            shown[column] = [classes or "–" for classes in shown[column]]
        if "from" not in shown:
            return shown
        return shown.set_index("from").rename_axis(index=None, columns="from")


def as_table(by_period: Sequence[Instruction]) -> pd.DataFrame:
    """A row for each run of periods with one instruction. The last holds for ever."""
    rows, start = [], 1
    for instruction, run in groupby(by_period):
        end = start + len(list(run)) - 1
        first = ", ".join(
            name if limit == math.inf else f"{name} (up to {limit:.10g})"
            for name, limit in instruction.first
        )
        last = end if end < len(by_period) else None
        rows.append((start, last, first, ", ".join(instruction.then), instruction.keep_back))
        start = end + 1
    table = pd.DataFrame(rows, columns=["from", "to", "serve first", "then", "keep back"])
    return InstructionTable(table.astype({"to": "Int64"}))
