"""Who waits how long in a simulation: the same runs again, following each customer denied.

A simulation keeps only counts, so that its size costs nothing. Customers of a class are alike, so
lots may be drawn afterwards for which of them each count stands for.
"""

from __future__ import annotations

import numpy as np

from .._checks import Floats, LimitError
from .._progress import progress_bar
from ..model.dispatch import rule_for
from ..model.policy import Policy, Rule
from ..model.system import CustomerClass, RentalSystem
from .counting import one_by_one, places
from .draws import flattened
from .recording import MAX_DENIALS, Recording
from .shop import Period, last_allowed_period, shops


def replayed_waits(
    system: RentalSystem,
    decisions: Policy | Rule | Recording,
    runs: int,
    seed: int,
    denials: int,
    oldest_first: bool,
) -> Floats:
    """The customers of all runs by class and delay. The runs hold this many `denials`."""
    if denials > MAX_DENIALS:
        raise LimitError(
            f"these runs hold {denials:,} denials, past the limit of {MAX_DENIALS:,} for a wait "
            "distribution; simulate fewer runs, or for so many customers use evaluate"
        )
    rng = np.random.default_rng(seed)
    if isinstance(decisions, Recording):
        rule = decisions.replay(rng)
    else:
        rule = rule_for(system, decisions)
    periods = (period for shop in shops(system, runs, rng) for period in shop.periods(rule))

    lots = np.random.default_rng([seed, 1])
    classes = [_Waiting(each, lots, oldest_first) for each in system.classes]
    served = np.zeros((len(classes), last_allowed_period(system)))
    denials_to_come = denials
    with progress_bar(denials, "following the customers") as bar:
        while denials_to_come or any(each.run.size for each in classes):
            period = next(periods)
            for served_by_delay, each in zip(served, classes, strict=True):
                np.add.at(served_by_delay, each.step(period), 1)
            denied = sum(int(counts.sum()) for counts in period.denied.values())
            denials_to_come -= denied
            bar.update(denied)
    everyone = [runs * round(each.size) for each in system.classes]
    served[:, 0] = everyone - served.sum(axis=1)
    return served


class _Waiting:
    """One class's customers who hold a substitute. Its arrays have an entry for each of them."""

    def __init__(
        self, customers: CustomerClass, lots: np.random.Generator, oldest_first: bool
    ) -> None:
        self._name, self._lots, self._oldest_first = customers.name, lots, oldest_first
        self._is_geometric = customers.duration.return_chance is not None
        self.run = np.zeros(0, dtype=np.int64)
        self._first_asked = np.zeros(0, dtype=np.int64)
        self._due = np.zeros(0, dtype=np.int64)

    def step(self, period: Period) -> np.ndarray:
        """Follow one period's counts, and return the delays of those served after a wait."""
        now, newcomers = period.number, period.newcomers[self._name]
        denied = period.denied[self._name]
        returning = period.loans[self._name] + denied - newcomers
        if not returning.any() and not denied.any():
            return np.zeros(0, dtype=np.int64)

        run, first_asked = self._take_back(now, returning)
        waited = now - first_asked

        if self._oldest_first:
            newcomers_denied = np.minimum(newcomers, denied)
            denied_again = self._pick(run, denied - newcomers_denied, rank=waited)
        else:
            newcomers_denied = self._lots.hypergeometric(newcomers, returning, denied)
            denied_again = self._pick(run, denied - newcomers_denied)

        newcomers_run = one_by_one(newcomers_denied)
        self._hand_out_substitutes(
            period,
            run=np.append(run[denied_again], newcomers_run),
            first_asked=np.append(first_asked[denied_again], np.full(newcomers_run.size, now)),
        )
        return waited[~denied_again]

    def _take_back(self, now: int, returning: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Remove those whose substitutes end now, and give their runs and first requests."""
        if self._is_geometric:
            back = self._pick(self.run, returning)
        else:
            back = self._due == now
            self._due = self._due[~back]
        run, first_asked = self.run[back], self._first_asked[back]
        self.run = self.run[~back]
        self._first_asked = self._first_asked[~back]
        return run, first_asked

    def _hand_out_substitutes(
        self, period: Period, run: np.ndarray, first_asked: np.ndarray
    ) -> None:
        """Add those who were denied, and deal them the durations that were drawn in their run."""
        by_run = self._sorted_with_ties_by_lot(run)
        self.run = np.append(self.run, run[by_run])
        self._first_asked = np.append(self._first_asked, first_asked[by_run])
        if not self._is_geometric:
            drawn = flattened(period.substitutes_drawn[self._name])
            drawn_by_run = np.argsort(drawn.run, kind="stable")
            durations = np.repeat(drawn.duration[drawn_by_run], drawn.loans[drawn_by_run])
            self._due = np.append(self._due, period.number + durations)

    def _pick(self, run: np.ndarray, counts: np.ndarray, rank: np.ndarray | int = 0) -> np.ndarray:
        """Mark so many customers in each run: those of least `rank`, and among equals by lot."""
        ranks = np.max(rank, initial=0) + 1
        by_run_and_rank = self._sorted_with_ties_by_lot(run * ranks + rank)
        in_each_run = np.bincount(run, minlength=counts.size)
        start_of_run = in_each_run.cumsum() - in_each_run
        first_in_each_run = start_of_run[one_by_one(counts)] + places(counts)
        marked = np.zeros(run.size, dtype=bool)
        marked[by_run_and_rank[first_in_each_run]] = True
        return marked

    def _sorted_with_ties_by_lot(self, whole_numbers: np.ndarray) -> np.ndarray:
        return np.argsort(whole_numbers + 0.5 * self._lots.random(whole_numbers.size))
