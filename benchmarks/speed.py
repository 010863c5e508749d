"""Time rentalbook beside its peers in one run, and check that the answers agree."""

import time
from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import rentalbook as rb
from rentalbook import paper, shakespeare

from . import peers

LEAST_SECONDS = 5
"""Quick work is repeated for this long, since a shared machine has slow spells of some seconds."""


class Race(NamedTuple):
    work: str
    seconds: float
    peer_seconds: float
    target: float


def timed(work: Callable[[], Any], repeats: int) -> tuple[float, Any]:
    """The least time over at least `repeats` calls, and the answer."""
    times: list[float] = []
    while len(times) < repeats or sum(times) < LEAST_SECONDS:
        start = time.perf_counter()
        answer = work()
        times.append(time.perf_counter() - start)
    return min(times), answer


def agree(ours: Any, theirs: Any) -> bool:
    return np.allclose(ours, theirs, rtol=1e-6, atol=1e-7)


def check_alike(ours: rb.Simulation, delays: Any) -> None:
    """Stop unless the mean of a peer's `delays` is ours, to within sampling error."""
    error = ours.per_run.std() * np.sqrt(1 / len(delays) + 1 / len(ours.per_run))
    if abs(np.mean(delays) - ours.total_delay) > 4 * error:
        raise SystemExit(f"the simulations differ: {ours.total_delay} and {np.mean(delays)}")


def shortest_horizon(peer: Callable[[int], Any], answer: Any) -> int:
    """The smallest power of two at which the peer reaches our answer. This is not timed."""
    for power in range(13):
        if agree(answer, peer(2**power)):
            return 2**power
    raise SystemExit(f"the peer never reached our answer, {answer}")


def table_1() -> Race:
    systems = list(paper.table1_systems().values())
    answers = [rb.compare(system)["total_delay"] for system in systems]
    horizons = [
        shortest_horizon(partial(peers.table_row, system), answer)
        for system, answer in zip(systems, answers, strict=True)
    ]
    peer_seconds, _ = timed(lambda: list(map(peers.table_row, systems, horizons)), 5)
    return Race("Table 1, all 96 cells", timed(paper.table1, 5)[0], peer_seconds, 3)


def case_study(copies: int) -> Race:
    system = rb.RentalSystem(shakespeare.classes(), copies)
    seconds, plan = timed(partial(rb.solve, system), 5)
    horizon = shortest_horizon(partial(peers.optimum, system), plan.total_delay)
    peer_seconds, _ = timed(partial(peers.optimum, system, horizon), 3)
    return Race(f"case study, {copies} copies", seconds, peer_seconds, 3)


def delay_curve() -> Race:
    system = rb.RentalSystem(shakespeare.classes(), 30)
    stocks = np.linspace(30, rb.copies_for_no_delay(system), 50).tolist()
    seconds, curve = timed(partial(rb.delay_curve, system, stocks), 3)
    horizon = shortest_horizon(partial(peers.optimum, system), curve["total_delay"].iloc[0])
    peer_seconds, theirs = timed(partial(peers.curve, system, horizon, stocks), 1)
    if not agree(curve["total_delay"], theirs):
        raise SystemExit("the delay curves differ")
    return Race("50-point delay curve, from 30 copies", seconds, peer_seconds, 10)


def simulation() -> Race:
    system = paper.geometric_system(0.5, 0.125).scaled(50_000)
    seconds, runs = timed(partial(rb.simulate, system, rb.FCFS(), runs=1000, seed=0), 5)
    theirs = [timed(partial(peers.fcfs_run, system, seed), 1) for seed in range(5)]
    times, delays = np.transpose(theirs)
    check_alike(runs, delays)
    return Race("one FCFS run, 100,000 customers", seconds / 1000, times.min(), 10_000)


def paris_order() -> Race:
    """The peer is the same bisection on `simulate`, which plays every run to its end."""
    system, target, fcfs = rb.RentalSystem(shakespeare.classes(), 1), 7, rb.FCFS()

    def will_do(copies: int) -> bool:
        return rb.simulate(system.with_copies(copies), fcfs, 2000, seed=0).mean_delay <= target

    seconds, ours = timed(partial(rb.copies_needed, system, target, fcfs, runs=2000, seed=0), 3)
    stocks = range(round(system.population) + 1)
    peer_seconds, theirs = timed(partial(bisect_left, stocks, True, lo=1, key=will_do), 1)
    if ours != theirs:
        raise SystemExit(f"the orders differ: {ours} and {theirs}")
    return Race("the Paris order, 2,000 runs", seconds, peer_seconds, 5)


def waiting_list() -> Race:
    system, runs = paper.geometric_system(1 / 3, 1 / 12, 30, 30, copies=14), 2000
    seconds, ours = timed(partial(rb.simulate, system, rb.KeepList(2), runs, seed=0), 5)
    peer_seconds, delays = timed(lambda: [peers.list_run(system, 2, s) for s in range(runs)], 3)
    check_alike(ours, delays)
    return Race("a waiting list, 60 customers, 2,000 runs", seconds, peer_seconds, 30)


def replan() -> Race:
    system, runs = paper.deterministic_system(4, 10, 100, 100, 100), 200
    seconds, ours = timed(partial(rb.simulate, system, rb.Replan(), runs, seed=0), 3)
    peer_seconds, delays = timed(partial(peers.replan_runs, system, 16, runs, seed=1), 1)
    check_alike(ours, delays)
    return Race("Replan, 200 customers, 200 runs", seconds, peer_seconds, 5)


def replan_in_a_long_shortage() -> Race:
    system = paper.deterministic_system(14, 30, 300, 300, copies=20)
    seconds, ours = timed(partial(rb.simulate, system, rb.Replan(), runs=1, seed=0), 2)
    peer_seconds, (theirs,) = timed(partial(peers.replan_runs, system, 700, runs=1, seed=1), 1)
    # One run has no standard error, but runs of this system differ by about 1%.
    if abs(theirs / ours.total_delay - 1) > 0.04:
        raise SystemExit(f"the simulations differ: {ours.total_delay} and {theirs}")
    return Race("Replan, 600 customers, 20 copies, one run", seconds, peer_seconds, 5)


def races() -> Iterator[Race]:
    yield table_1()
    yield from map(case_study, (60, 30, 15))
    yield delay_curve()
    yield simulation()
    yield paris_order()
    yield waiting_list()
    yield replan()
    yield replan_in_a_long_shortage()


def main() -> None:
    results = pd.DataFrame(races()).set_index("work")
    results["times faster"] = results["peer_seconds"] / results["seconds"]
    results["met"] = results["times faster"] >= results["target"]
    print(results.to_string(float_format="{:.3g}".format, index_names=False))


if __name__ == "__main__":
    main()
