"""What many runs of the finite system found."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from .._checks import Floats
from ..fluid.waits import as_distribution, check_oldest_first
from ..model.outcome import Outcome, by_period


@dataclass(frozen=True, eq=False, repr=False)
class Sample(Outcome):
    """The delays of many independent runs."""

    _delays: Floats

    @property
    def per_run(self) -> pd.Series:
        """Each run's total delay: the periods from first request to receipt, over all customers."""
        return pd.Series(self._delays.sum(axis=0), name="total delay").rename_axis("run")

    @property
    def cost_per_run(self) -> pd.Series:
        """Each run's total cost: its delays, weighted by `delay_cost`."""
        costs = [each.delay_cost for each in self.system.classes] @ self._delays
        return pd.Series(costs, name="total cost").rename_axis("run")

    @property
    def delay_by_class(self) -> dict[str, float]:
        """Each class's total delay, averaged over the runs."""
        return dict(zip(self.system.names, self._delays.mean(axis=1).tolist(), strict=True))

    @property
    def standard_error(self) -> float:
        """The standard error of `total_delay`; NaN for a single run."""
        return float(self.per_run.sem())

    @property
    def confidence_interval(self) -> tuple[float, float]:
        """A 95% interval for the expected total delay, from Student's t, and never below zero.

        It covers too seldom if few runs have any delay, or a few have most of it. Use enough runs
        for a few dozen of them to count; `per_run` shows how many do.
        """
        from scipy.special import stdtrit

        half_width = float(stdtrit(self._delays.shape[1] - 1, 0.975)) * self.standard_error
        return max(self.total_delay - half_width, 0.0), self.total_delay + half_width


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(Sample):
    """The outcome of many independent runs."""

    _paths: Floats
    _peaks: Floats
    _waits: Floats | Callable[[bool], Floats]

    _heading = "Simulation"

    @property
    def peak_in_use(self) -> pd.Series:
        """The most copies that were out at once in each run."""
        return pd.Series(self._peaks, name="peak in use", dtype="int64").rename_axis("run")

    @property
    def accepted(self) -> pd.DataFrame:
        """Requests accepted, by period and class, averaged over the runs."""
        return by_period(self._paths[0], self.system)

    @property
    def denied(self) -> pd.DataFrame:
        """Requests denied, by period and class, averaged over the runs."""
        return by_period(self._paths[1], self.system)

    @property
    def requests(self) -> pd.DataFrame:
        """Requests, first and repeated, by period and class, averaged over the runs."""
        return self.accepted + self.denied

    @property
    def in_use(self) -> pd.Series:
        """Copies out after each period's loans, averaged over the runs."""
        return by_period(self._paths[2], self.system).sum(axis="columns").rename("in use")

    def wait_distribution(self, oldest_first: bool = False) -> pd.DataFrame:
        """The share of each class that waits 0, 1, 2, ... periods for the title, in these runs.

        Within a class every request has the same chance, or with `oldest_first` those who first
        asked longest ago are served first. The mean is the same either way. The runs are played
        again to find out, which takes a few times as long as they did. A policy that keeps an
        order of its own needs no replay, and ignores `oldest_first`.
        """
        check_oldest_first(oldest_first)
        served = self._waits(oldest_first) if callable(self._waits) else self._waits
        return as_distribution(list(served), self.system)

    def _summary(self) -> dict[str, str]:
        low, high = self.confidence_interval
        return super()._summary() | {
            "runs": f"{self._delays.shape[1]:,}",
            "standard error of the total delay": f"{self.standard_error:.3g}",
            "its 95% interval": f"{low:.6g} to {high:.6g}",
        }
