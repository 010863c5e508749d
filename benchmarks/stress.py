"""Push seeded random systems, far from the usual, through `solve` and `compare`.

Each must give a feasible, certified plan, or a refusal that names a limit.
"""

import argparse
import re
import time
import warnings
from multiprocessing import Pool

import numpy as np
import pandas as pd
from scipy.signal import fftconvolve

import rentalbook as rb


def _log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def random_duration(rng: np.random.Generator, common_period: int) -> rb.Duration:
    kind = rng.choice(["geometric", "deterministic", "gaps", "lattice", "tail", "dense"])
    if kind == "geometric":
        return rb.Duration.geometric(min(_log_uniform(rng, 1e-3, 1.5), 1))
    longest = round(_log_uniform(rng, 1, 60))
    if kind == "deterministic":
        return rb.Duration.deterministic(longest)
    weights = rng.random(longest)
    if kind == "gaps":
        weights[:-1] *= rng.random(longest - 1) < 0.25
    elif kind == "lattice":
        weights = np.kron(weights[:8], np.eye(common_period)[-1])
    elif kind == "tail":
        weights = np.concatenate([weights, np.zeros(rng.integers(500)), [1e-12 * weights.sum()]])
    return rb.Duration.from_pmf(weights / weights.sum())


def random_system(seed: int) -> rb.RentalSystem:
    rng = np.random.default_rng(seed)
    count, common_period = rng.choice([1, 2, 2, 2, 3, 4]), int(rng.integers(2, 8))
    spread = rng.choice([3, 3, 1e6])
    smallest = _log_uniform(rng, 1e-6, 1e9 / spread)
    sizes = [smallest * spread ** rng.choice([0, 1, rng.random()]) for _ in range(count)]
    classes = [
        rb.CustomerClass(f"class {rank}", size, random_duration(rng, common_period))
        for rank, size in enumerate(sizes)
    ]
    system = rb.RentalSystem(classes, sum(sizes) * _log_uniform(rng, 1e-3, 2))
    if rng.random() < 0.25:
        # On a knife edge, or a hair from it: just enough for everyone, or for one class.
        served = classes[: rng.choice([1, count])]
        edge = rb.copies_for_no_delay(rb.RentalSystem(served, 1))
        edge *= 1 + rng.choice([0, 0, 1e-12, -1e-12, 1e-9, -1e-9, -1e-6])
        system = system.with_copies(max(edge, 1e-3 * system.population))
    return system


def faults(system: rb.RentalSystem) -> list[str]:
    """What is wrong with the answers, judged by the recursions written as convolutions."""
    plan, compared = rb.solve(system), rb.compare(system)
    accepted, denied = plan.accepted, plan.denied
    periods, in_use, found = len(accepted), 0, []
    for each in system.classes:
        lent, refused = accepted[each.name].to_numpy(), denied[each.name].to_numpy()
        again = fftconvolve(np.append(0, refused), each.duration.pmf(periods))[:periods]
        asking = each.size * each.arrival.pmf(periods) + again
        in_use += fftconvolve(lent, each.duration.survival(periods))[:periods]
        if min(lent.min(), refused.min()) < 0:
            found.append("a negative flow")
        if not np.abs(asking - lent - refused).max() <= 1e-9 * each.size:
            found.append("requests do not balance")
        if not abs(lent.sum() - each.size) <= 1e-8 * each.size:
            found.append("customers are not conserved")
    # The library's stated floor for a delay so small that it is mostly rounding.
    noise = 1e-11 * system.population * system.slowest_mean
    slack = max(1e-6 * plan.total_delay, noise)
    delays = compared["total_delay"]
    checks = {
        "the stock is overdrawn": np.max(in_use) <= system.copies * (1 + 1e-9),
        "not certified": 0 <= plan.total_delay - plan.lower_bound <= slack,
        "solve and compare differ": abs(delays["optimal"] - plan.total_delay) <= 2 * slack,
        "a rule beats the bound": delays.min() >= plan.lower_bound - slack,
        "a row is missing": (delays.isna() == compared["note"].astype(bool)).all(),
    }
    return found + [fault for fault, passed in checks.items() if not passed]


def trial(seed: int) -> tuple[int, str, float]:
    warnings.simplefilter("error")
    start = time.process_time()
    try:
        found = faults(random_system(seed))
        outcome = f"FAULT: {', '.join(found)}" if found else "certified"
    except Exception as error:
        limit = re.search(r"limit of [\d,]+(?: periods| seconds)?", str(error))
        refused = limit and isinstance(error, ValueError)
        outcome = f"refused: {limit[0]}" if limit and refused else f"FAULT: {error!r}"
    return seed, outcome, time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--systems", type=int, default=2000)
    parser.add_argument("--first-seed", type=int, default=0)
    options = parser.parse_args()
    trials = []
    with Pool() as pool:
        seeds = range(options.first_seed, options.first_seed + options.systems)
        for seed, outcome, seconds in pool.imap_unordered(trial, seeds):
            trials.append((outcome, seconds))
            if outcome.startswith("FAULT") or seconds > 10:
                print(f"seed {seed}: {outcome} ({seconds:.0f} s)", flush=True)
    results = pd.DataFrame(trials, columns=["outcome", "seconds"])
    summary = results.groupby("outcome")["seconds"].describe(percentiles=[0.5, 0.99])
    print(summary[["count", "50%", "99%", "max"]].to_string(float_format="{:.2f}".format))
    raise SystemExit(int(results["outcome"].str.startswith("FAULT").any()))


if __name__ == "__main__":
    main()
