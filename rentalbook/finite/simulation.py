"""Many runs of the finite system, which estimate the paper's V in (8)."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Protocol

import numpy as np
from tqdm import tqdm

from .._checks import Floats
from .._progress import progress_bar
from ..model.dispatch import own_way, rule_for, shortcut_for
from ..model.guards import StallGuard, ask
from ..model.policy import Policy, Rule, label
from ..model.system import RentalSystem
from .arguments import check_stock, check_whole, checked_runs, checked_seed
from .counting import add_by_period
from .recording import Recording
from .results import Simulation
from .shop import Shop, shops
from .simulated_waits import replayed_waits


def simulate(
    system: RentalSystem, policy: Policy | Rule, runs: int = 1000, seed: int | None = None
) -> Simulation:
    """Run the finite system, with whole customers and random durations, many times.

    Counts are drawn rather than customers, so for most policies the cost hardly depends on the
    population.

    Parameters
    ----------
    system
        The customers and the stock, in whole numbers; see `RentalSystem.rounded`.
    policy
        A built-in policy, or a function from a `State` to the loans by class name.
    runs
        How many independent launches to play.
    seed
        The same seed gives the same runs. By default, each call gives new ones.

    Examples
    --------
    >>> from rentalbook import FCFS, CustomerClass, Duration
    >>> everyone = CustomerClass("everyone", 3, Duration.deterministic(1))
    >>> simulate(RentalSystem([everyone], copies=1), FCFS(), runs=5, seed=0).total_delay
    3.0
    """
    runs, seed = checked_runs(runs), checked_seed(seed)
    check_whole(system)
    check_stock(system)
    simulator = simulator_for(system, policy)
    simulator.refuse_past_limits(runs)
    with simulating(1) as bar:
        return simulator.simulate(runs, seed, bar)


def simulating(jobs: int) -> tqdm:
    """A bar for work done in fractions of a job, with room for their rounding errors."""
    return progress_bar(jobs + 1e-6, "simulating")


class Simulator(Protocol):
    """One policy's way of being run in one system. Making one is quick, and checks the policy."""

    def refuse_past_limits(self, runs: int) -> None:
        """Raise a `LimitError` now, if these runs would be too much work."""

    def simulate(self, runs: int, seed: int, bar: tqdm) -> Simulation:
        """Play the runs, and move `bar` on by one."""


def simulator_for(system: RentalSystem, policy: Policy | Rule) -> Simulator:
    own_simulator = own_way(policy, "_simulator")
    return own_simulator(system) if own_simulator else InCounts(system, policy)


class InCounts:
    """The usual `Simulator`: a `Shop` that asks the policy's rule in each period."""

    def __init__(self, system: RentalSystem, policy: Policy | Rule) -> None:
        self.system, self.policy = system, policy
        self.rule = rule_for(system, policy)
        self.shortcut = shortcut_for(system, policy)

    @property
    def denies_nobody_if_covered(self) -> bool:
        """Whether a run that needs only its delay may stop once the shelf covers the unserved."""
        return self.shortcut is not None

    def refuse_past_limits(self, runs: int) -> None:
        """Counts have no limits of their own."""

    def batches(
        self, runs: int, rng: np.random.Generator, bar: tqdm
    ) -> Iterator[tuple[Shop, Rule]]:
        """Each batch of runs, with the function that applies the policy to it."""
        for shop in shops(self.system, runs, rng):
            if self.shortcut:
                yield shop, self.rule
            else:
                yield shop, partial(ask, self.rule, guard=StallGuard(self.system))

    def simulate(self, runs: int, seed: int, bar: tqdm) -> Simulation:
        system, rng = self.system, np.random.default_rng(seed)
        # To find the waits later, a policy with no memory can simply be asked again.
        recording = None if self.shortcut else Recording()
        delays, peaks = [], []
        paths: Floats = np.zeros((3, len(system.classes), 0))
        for shop, rule in self.batches(runs, rng, bar):
            played = recording.watch(rule, rng) if recording else rule
            batch_paths, batch_peaks = _play(shop, played, bar, runs)
            paths = add_by_period(paths, batch_paths)
            peaks.append(batch_peaks)
            delays.append(shop.delays)
        denials = int(paths[1].sum())
        waits = partial(replayed_waits, system, recording or self.policy, runs, seed, denials)
        return Simulation(
            system, label(self.policy), np.hstack(delays), paths / runs, np.hstack(peaks), waits
        )


def _play(shop: Shop, rule: Rule, bar: tqdm, runs: int) -> tuple[Floats, Floats]:
    """A batch's total loans, denials and copies out, by class and period; and each run's peak."""
    names = shop.system.names
    customers_in_all_runs = runs * shop.system.population or 1
    totals, peaks = [], np.zeros(shop.runs)
    for period in shop.periods(rule):
        in_use = {name: shop.title[name].total for name in names}
        peaks = np.maximum(peaks, sum(in_use.values()))
        flows = period.loans, period.denied, in_use
        totals.append([[flow[name].sum() for name in names] for flow in flows])
        bar.update(period.total_loans / customers_in_all_runs)
    return np.stack(totals, axis=-1, dtype=float), peaks
