"""Hard programs: `solve` beside plain HiGHS, and what a wider `gap` buys on the slowest systems.

HiGHS's HiPO method needs `highspy-extras` at exactly highspy's version; `make bench` sees to it.
"""

from functools import partial
from typing import Any

import highspy
import numpy as np
import pandas as pd
from scipy import sparse

import rentalbook as rb

from .growth import narrow_system
from .peers import lagged
from .speed import agree, timed
from .stress import random_system

SLOWEST_SEEDS = (1135, 1384, 1479, 1550, 1816)


def fixed_rentals() -> rb.RentalSystem:
    sizes = {40: 1000, 93: 1000, 17: 500}
    classes = [rb.CustomerClass(str(m), n, rb.Duration.deterministic(m)) for m, n in sizes.items()]
    return rb.RentalSystem(classes, 40)


def plain_highs(system: rb.RentalSystem, horizon: int, method: str, seconds: float) -> float:
    """Program (21) in its sparse form, with HiGHS's defaults. NaN if time runs out."""
    classes, same = system.classes, sparse.eye_array(horizon)
    out_and_back = [same - lagged(each.duration.pmf(horizon), 1) for each in classes]
    on_hand = same - sparse.eye_array(horizon, k=-1)
    demand = [sparse.eye_array(len(classes) * horizon), sparse.block_diag(out_and_back), None]
    matrix = sparse.block_array([demand, [sparse.hstack(out_and_back), None, on_hand]]).tocsc()
    first = [each.size * each.arrival.pmf(horizon) for each in classes]
    totals = np.concatenate([*first, [system.copies], np.zeros(horizon - 1)])

    program = highspy.HighsLp()
    program.num_row_, program.num_col_ = matrix.shape
    means = [each.duration.mean for each in classes]
    program.col_cost_ = np.repeat([*np.zeros(len(classes)), *means, 0], horizon)
    program.col_lower_ = np.zeros(matrix.shape[1])
    program.col_upper_ = np.full(matrix.shape[1], np.inf)
    program.row_lower_ = program.row_upper_ = totals
    columns = program.a_matrix_
    columns.start_, columns.index_, columns.value_ = matrix.indptr, matrix.indices, matrix.data

    solver = highspy.Highs()
    options: dict[str, Any] = {"output_flag": False, "solver": method, "run_crossover": "off"}
    for name, value in (options | {"time_limit": seconds}).items():
        if solver.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise SystemExit(f"this HiGHS refuses {name}={value!r}; run `make bench`")
    solver.passModel(program)
    solver.run()
    solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return solver.getObjectiveValue() if solved else np.nan


def race(system: rb.RentalSystem, repeats: int) -> dict[str, object]:
    """The peer is given the horizon, and each of its methods as long as the best so far took."""
    seconds, plan = timed(partial(rb.solve, system), repeats)
    horizon = int(plan.prices.index[plan.prices > 1e-9].max()) + 1
    best, winner = 120.0, "none"
    for method in ("hipo", "ipx", "simplex"):
        peer = partial(plain_highs, system, horizon, method, best)
        taken, delay = timed(peer, repeats)
        if not np.isnan(delay) and not agree(plan.total_delay, delay):
            raise SystemExit(f"the optima differ: {plan.total_delay} and {delay}")
        if not np.isnan(delay) and taken < best:
            best, winner = taken, method
    ratio = best / seconds
    row = {"seconds": seconds, "peer": winner, "peer_seconds": best, "times faster": ratio}
    return row | {"met": ratio >= 1}


def within_one_percent(seed: int) -> dict[str, float]:
    seconds, plan = timed(partial(rb.solve, random_system(seed), gap=1e-2), 3)
    return {"seconds": seconds, "certified gap": 1 - plan.lower_bound / plan.total_delay}


def main() -> None:
    races = {
        "fixed durations of 17, 40 and 93 periods": race(fixed_rentals(), 3),
        "ten nearly fixed classes": race(narrow_system(10), 1),
    }
    loose = {f"stress seed {seed}, gap=0.01": within_one_percent(seed) for seed in SLOWEST_SEEDS}
    for rows in (races, loose):
        print(pd.DataFrame.from_dict(rows, orient="index").to_string(float_format="{:.3g}".format))


if __name__ == "__main__":
    main()
