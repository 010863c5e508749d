"""What every result has: each class's delay, and the totals that follow from it."""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from .._checks import Floats
from .system import RentalSystem, per_customer


@dataclass(frozen=True, eq=False, repr=False)
class Outcome:
    """The delay that one way of lending causes."""

    system: RentalSystem
    name: str
    """The policy's name."""

    _heading = "Outcome"

    @property
    def delay_by_class(self) -> dict[str, float]:
        """Each class's total delay, in periods."""
        raise NotImplementedError

    @property
    def total_delay(self) -> float:
        """The periods between first request and receipt, summed over customers: the paper's V."""
        return sum(self.delay_by_class.values())

    @property
    def mean_delay(self) -> float:
        """The delay per customer, in periods."""
        return per_customer(self.total_delay, self.system)

    @property
    def total_cost(self) -> float:
        """Each class's delay times its `delay_cost`, summed. By default it is `total_delay`."""
        delays = self.delay_by_class
        return sum(each.delay_cost * delays[each.name] for each in self.system.classes)

    def _summary(self) -> dict[str, str]:
        """What is printed under the table of delays."""
        return {"total cost": f"{self.total_cost:.6g}"} if self.system.has_costs else {}

    def __repr__(self) -> str:
        totals = self.delay_by_class
        rows = [(totals[c.name], totals[c.name] / (c.size or 1)) for c in self.system.classes]
        delays = pd.DataFrame(
            [*rows, (self.total_delay, self.mean_delay)],
            index=[*self.system.names, "all classes"],
            columns=["total delay", "mean delay"],
        )
        facts = [f"{label}: {value}" for label, value in self._summary().items()]
        table = delays.to_string(float_format="{:.6g}".format)
        return "\n".join([f"{self._heading}: {self.name}", table, *facts])


def by_period(flows: Floats, system: RentalSystem) -> pd.DataFrame:
    """An array of class by period, as a table."""
    periods = pd.RangeIndex(1, flows.shape[1] + 1, name="period")
    return pd.DataFrame(flows.T, index=periods, columns=list(system.names), copy=True)
