"""The settings under which each chapter is rerun, from settings/NAME.py.

Each is code to run straight after the parameters cell. A file may define:

RUNS     by name, settings that must run to the end; `make test` tries them
MORE     the same, left to `make stress`
REFUSED  by name, settings that the set-up cell must refuse
SWEEP    one setting that draws on `rng`, `random_duration` and `random_system`; `make stress`
         tries it with many seeds, and it may run or be refused

RUNS and REFUSED between them must name "costs", "shipments" and "timing" (of first requests), if
the first cell can express them. These three say what is right, whatever the setting:

HOLDS    code run after the last cell of every rerun, which asserts relations between the
         chapter's variables
SAME     by name, (a setting, another, an expression): the expression, which may give a number,
         an array, a table or a list or dict of them, must agree under the two
FAULTS   by name, (text in a cell, faulty text): with that change, HOLDS or SAME must fail. The
         trials that share a word with the fault's name are tried first, which saves time
"""

import random
import runpy
from pathlib import Path

import rentalbook as rb

FOLDER = Path(__file__).resolve().parent / "settings"

ANY_SYSTEM = {
    "costs, shipments, timing": """
assert "system" in globals(), "with no `system`, a chapter needs a file in tests/book/settings"
from dataclasses import replace
at_once = rb.Duration.deterministic(1)
eager = replace(system.classes[0], delay_cost=2, first_request=at_once)
system = rb.RentalSystem([eager, *system.classes[1:]], system.copies, {3: system.copies / 2})
"""
}
"""What a chapter is rerun with until it has a file of its own."""


def listed(name):
    path = FOLDER / f"{name}.py"
    found = runpy.run_path(str(path)) if path.exists() else {"RUNS": ANY_SYSTEM}
    by_name = {kind: {} for kind in ("RUNS", "MORE", "REFUSED", "SAME", "FAULTS")}
    return by_name | {"SWEEP": None, "HOLDS": ""} | found


def sweep_names(seed):
    return {
        "rng": random.Random(seed),
        "random_duration": random_duration,
        "random_system": random_system,
    }


def random_duration(rng):
    mean = rng.randint(1, 15)
    family = rng.choice(["deterministic", "geometric", "irregular"])
    if family == "deterministic":
        return rb.Duration.deterministic(mean)
    if family == "geometric":
        return rb.Duration.geometric(1 / mean)
    return rb.Duration.from_samples([rng.randint(1, 2 * mean) for _ in range(rng.randint(2, 6))])


def random_system(rng):
    """Classes "fast" and "slow", which may be alike, with a stock from very scarce to ample."""
    durations = sorted([random_duration(rng), random_duration(rng)], key=lambda each: each.mean)
    if rng.random() < 0.1:
        durations[1] = durations[0]
    scale = 10 ** rng.randint(0, 4)
    classes = [
        rb.CustomerClass(name, max(round(scale * rng.uniform(0.2, 1)), 1), duration)
        for name, duration in zip(("fast", "slow"), durations, strict=True)
    ]
    enough = rb.copies_for_no_delay(rb.RentalSystem(classes, 1))
    copies = enough * rng.choice([0.15, 0.4, 0.6, 0.8, 0.95, 1, 1.5])
    return rb.RentalSystem(classes, max(round(copies), 1) if scale > 1 else copies)
