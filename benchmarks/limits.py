"""Time `Replan` and the bound just inside their limits, to see that the estimates are honest.

Run `python -m benchmarks.limits`. It plays a tenth of the runs that each system is allowed, and
scales the processor time up; `--share 1` plays them all. It fails if a call would take more than
half as long again as the limit says.
"""

import argparse
import math
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import rentalbook as rb
from rentalbook import shakespeare
from rentalbook.beyond.planning_limits import MAX_ESTIMATED_SECONDS, workload
from rentalbook.beyond.replan import ReplanSimulator

DURATIONS = {
    "fixed": [rb.Duration.deterministic(mean) for mean in (14, 30)],
    "three fixed": [rb.Duration.deterministic(mean) for mean in (17, 40, 93)],
    "nearly fixed": [rb.Duration.from_samples([m - 1, m, m, m + 1]) for m in (7, 14, 21, 28)],
    "geometric": [rb.Duration.geometric(1 / mean) for mean in (14, 30)],
    "Paris": [each.duration for each in shakespeare.classes()],
}


def system(durations: str, shortage: int) -> rb.RentalSystem:
    """Classes of 600, with the stock that keeps the shelf empty for about `shortage` periods."""
    classes = [rb.CustomerClass(str(k), 600, each) for k, each in enumerate(DURATIONS[durations])]
    return rb.RentalSystem(classes, math.ceil(rb.RentalSystem(classes, 1).rental_time / shortage))


def seconds(work: Callable[[], Any]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def replan_times(durations: str, share: float) -> Iterator[tuple[str, float]]:
    for shortage in 100, 600:
        shop = system(durations, shortage)
        most = ReplanSimulator(shop, rb.Replan()).most_runs
        runs = math.ceil(share * most)
        taken = seconds(partial(rb.simulate, shop, rb.Replan(), runs, seed=0))
        yield f"Replan, shortage of {shortage}, {most:,} runs", taken * most / runs


def bound_times(durations: str) -> Iterator[tuple[str, float]]:
    """The bound is timed whole, on the longest of these shortages that it accepts."""
    for shortage in 4500, 3000, 2000, 1000:
        shop = system(durations, shortage)
        try:
            is_accepted = workload(shop).most_draws() >= 100_000 / shortage
        except rb.LimitError:
            continue
        if is_accepted:
            yield (
                f"bound, shortage of {shortage}",
                seconds(partial(rb.compare, shop, [], runs=2000)),
            )
            return


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--share", type=float, default=0.1, help="of the allowed runs to play")
    parser.add_argument("--durations", nargs="+", choices=DURATIONS, default=list(DURATIONS))
    options = parser.parse_args()
    longest = 0.0
    for durations in options.durations:
        for times in replan_times(durations, options.share), bound_times(durations):
            for work, taken in times:
                print(f"{durations:13}{work:45}{taken / 60:5.1f} minutes", flush=True)
                longest = max(longest, taken)
    if longest > 1.5 * MAX_ESTIMATED_SECONDS:
        sys.exit("Raise the estimates in rentalbook/beyond/planning_limits.py.")


if __name__ == "__main__":
    main()
