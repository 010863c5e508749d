"""Where each policy loses with whole customers: the trials that the chapter `finite` cites.

Run `python -m benchmarks.policies`, and add `--all` to see every system. It measures delays, not
speed, and fails if the chapter's table differs from what it finds by more than sampling error.
"""

import argparse
import itertools
import random
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from tqdm import tqdm

import rentalbook as rb

CHAPTER = Path(__file__).resolve().parent.parent / "chapters" / "finite.md"

DURATIONS = {
    "geometric": lambda mean: rb.Duration.geometric(1 / mean),
    "spread": lambda mean: rb.Duration.from_samples(range(mean - mean // 2, mean + mean // 2 + 1)),
    "erratic": lambda mean: rb.Duration.from_samples([1, 2 * mean - 1]),
    "fixed": rb.Duration.deterministic,
}
RUNS = {20: 2000, 200: 500, 2000: 200}
"""By the number of customers. Small systems are noisier, and need more."""

STOCKS = (0.4, 0.5, 0.6, 0.7, 0.8, 0.9)
"""As shares of the stock at which the fluid has no delay."""

TINY_SIZES = [(1, 1), (2, 2), (1, 4), (4, 1), (4, 4)]
TINY_MEANS = [(1, 4), (2, 13), (4, 7)]
TINY_RUNS = 1000

LISTS = {f"list {pickup}": rb.KeepList(pickup) for pickup in (0, 1, 2)}
LISTS["fast first 1"] = rb.KeepList(1, priority="fast")
NO_LIST = ["FCFS", "greedy fast", "greedy slow", "follow plan", "follow prices", "replan"]


def system(kind: str, customers: int, stock: float) -> rb.RentalSystem:
    """Two classes whose means and shares are drawn at random, from a seed of their own."""
    rng = random.Random(f"{kind} {customers} {stock}")
    slow_mean = rng.randint(6, 12)
    fast_mean = rng.randint(1, slow_mean - 2)
    n_fast = round(customers * rng.uniform(0.25, 0.75))
    classes = [
        rb.CustomerClass("fast", n_fast, DURATIONS[kind](fast_mean)),
        rb.CustomerClass("slow", customers - n_fast, DURATIONS[kind](slow_mean)),
    ]
    enough = rb.copies_for_no_delay(rb.RentalSystem(classes, 1))
    return rb.RentalSystem(classes, stock * enough).rounded()


def tiny_clubs() -> Iterator[tuple[str, rb.RentalSystem]]:
    """One or two copies for 2 to 8 customers, where rounding matters most."""
    kinds = [("geometric", None), ("fixed", None), ("fixed", rb.Duration.deterministic(1))]
    for (kind, first), sizes, means, copies in itertools.product(
        kinds, TINY_SIZES, TINY_MEANS, (1, 2)
    ):
        classes = [
            rb.CustomerClass(name, size, DURATIONS[kind](mean), first_request=first)
            for name, size, mean in zip(("fast", "slow"), sizes, means, strict=True)
        ]
        if copies < sum(sizes):
            yield f"{kind}, all on day 1" if first else kind, rb.RentalSystem(classes, copies)


def trial(shop: rb.RentalSystem, runs: int) -> pd.Series:
    """Each delay, and the largest standard error, in percent above the best with no list."""
    plan, greedy = rb.solve(shop), map(rb.GreedyPriority, shop.names)
    policies = [rb.FCFS(), *greedy, rb.FollowPlan(plan), rb.FollowPrices(plan), rb.Replan()]
    found = rb.compare(shop, {str(each): each for each in policies} | LISTS, runs=runs, seed=0)
    best = found.loc[NO_LIST, "total_delay"].min()
    excess = found["total_delay"] - best
    excess["error"] = found.loc[NO_LIST, "standard_error"].max()
    return 100 * excess / best


def sweep() -> pd.DataFrame:
    rows = {}
    for kind, customers, stock in tqdm(list(itertools.product(DURATIONS, RUNS, STOCKS))):
        shop = system(kind, customers, stock)
        rows[kind, customers, stock, mean_durations(shop)] = trial(shop, RUNS[customers])
    return pd.DataFrame(rows).T.rename_axis(["durations", "customers", "stock", "means"])


def tiny_sweep() -> pd.DataFrame:
    rows = {}
    for kind, shop in tqdm(list(tiny_clubs())):
        sizes = "+".join(f"{each.size:g}" for each in shop.classes)
        rows[kind, sizes, shop.copies, mean_durations(shop)] = trial(shop, TINY_RUNS)
    return pd.DataFrame(rows).T.rename_axis(["durations", "customers", "copies", "means"])


def mean_durations(shop: rb.RentalSystem) -> str:
    return "/".join(f"{each.duration.mean:g}" for each in shop.classes)


def report(found: pd.DataFrame) -> None:
    best_over_bound = 100 * (100 / (100 + found["bound"]) - 1)
    losses = found[[*NO_LIST, "error"]].assign(**{"best over bound": best_over_bound})
    print("The most that each policy is above the best with no list, in percent:")
    print(losses.groupby(["durations", "customers"], sort=False).max().round().to_string())
    print("\nThe systems in which a list beats the best with no list, by pickup time:")
    wins = (found[list(LISTS)] < 0).groupby("durations", sort=False).sum()
    print(wins.to_string(), f"\nof {len(found) // len(DURATIONS)} in each row")
    saved = 100 * (1 - (100 + found["fast first 1"]) / (100 + found["list 1"]))
    print("\nWhat serving the fast first saves on one list, in percent:")
    print(saved.groupby("durations", sort=False).agg(["min", "median", "max"]).round().to_string())


def report_tiny(tiny: pd.DataFrame) -> None:
    print(f"\nThe most that each policy is above the best in {len(tiny)} tiny clubs, in percent:")
    print(tiny[[*NO_LIST, "error"]].groupby("copies").max().round().to_string())


def disagreements(columns: dict[str, pd.DataFrame]) -> list[str]:
    """The cells of the chapter's table that the trials, grouped by column, do not bear out."""
    text, wrong = CHAPTER.read_text(encoding="utf-8"), []
    for policy in NO_LIST:
        (row,) = re.findall(rf"^\| {policy} \|([\d |]+)\|$", text, re.MULTILINE)
        for (kind, found), printed in zip(columns.items(), row.split("|"), strict=True):
            worst = found.loc[found[policy].idxmax()]
            # Three standard errors in that system, and the table's rounding.
            if abs(int(printed) - worst[policy]) > 3 * worst["error"] + 0.5:
                wrong.append(f"{policy}, {kind}: {worst[policy]:.0f}, not {int(printed)}")
    return wrong


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="print every system")
    options = parser.parse_args()
    found, tiny = sweep(), tiny_sweep()
    if options.all:
        for each in found, tiny:
            print(each.round(1).to_string(), end="\n\n")
    report(found)
    report_tiny(tiny)
    wrong = disagreements({kind: found.loc[kind] for kind in DURATIONS} | {"tiny": tiny})
    if wrong:
        sys.exit("\n".join([f"Bring the table in {CHAPTER.name} up to date:", *wrong]))


if __name__ == "__main__":
    main()
