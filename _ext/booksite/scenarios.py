"""What the explorer and the sliders show of a system: its plans, and whom to favour."""

from collections.abc import Iterable, Mapping
from itertools import zip_longest
from pathlib import Path
from typing import Any

import jupytext
import numpy as np

import rentalbook as rb
from rentalbook.display import number

CHAPTERS = Path(__file__).resolve().parents[2] / "chapters"

Flows = dict[str, dict[str, list[float]]]

SAME = 0.005
"""Delays within this share of each other are called the same."""


def defaults(chapter: str) -> dict[str, Any]:
    """The variables of a chapter's first cell, on which its widget starts."""
    cells = jupytext.read(CHAPTERS / f"{chapter}.md").cells
    variables: dict[str, Any] = {}
    exec(next(cell.source for cell in cells if cell.cell_type == "code"), variables)
    return variables


def evaluated(best: rb.Plan, policies: Mapping[str, Any]) -> dict[str, rb.Plan | None]:
    """Each policy's plan for the same system, or None if the stock is too small for it."""
    plans: dict[str, rb.Plan | None] = {}
    for name, policy in policies.items():
        try:
            plans[name] = rb.evaluate(best.system, policy) if best.last_denial else best
        except rb.StockError:
            plans[name] = None
    return plans


def flows(plan: rb.Plan, days: int) -> Flows:
    """Each class's requests, and its share of the stock in per cent, day by day."""
    # In arrays, since the explorer has thousands of plans and pandas would take most of the build.
    requests, denied = (frame.to_numpy()[:days].T for frame in (plan.requests, plan.denied))
    found = {}
    for each, lent, unmet in zip(plan.system.classes, requests - denied, denied, strict=True):
        held = np.convolve(lent, each.duration.survival()[:days])[: len(lent)]
        found[each.name] = {
            "accepted": _compact(lent.tolist(), 2),
            "denied": _compact(unmet.tolist(), 2),
            "held": _compact((100 * held / plan.system.copies).tolist(), 0),
        }
    return found


def tallest(plans: Iterable[Flows]) -> dict[str, float]:
    """Each class's most requests on any day of any plan: the height of its chart."""
    most: dict[str, float] = {}
    for plan in plans:
        for name, bars in plan.items():
            stacks = zip_longest(bars["accepted"], bars["denied"], fillvalue=0)
            most[name] = max([most.get(name, 0), *map(sum, stacks)])
    return most


def rule_row(plan: rb.Plan | None, best: rb.Plan) -> list[Any]:
    """A policy's extra delay in per cent, its label and its mean delay, as chapters round them."""
    if plan is None:
        return [0, "too few copies", "–"]
    if not best.last_denial:
        return [0, "no delay", number(plan.mean_delay)]
    excess = max(100 * (plan.total_delay / best.total_delay - 1), 0)
    return [round(excess, 1), f"+{number(excess, 1)}%", number(plan.mean_delay)]


def advice(rules: Mapping[str, rb.Plan | None], best: rb.Plan) -> list[str]:
    """A headline that names the class with the best priority, and what that priority saves."""
    if not best.last_denial:
        return ["No need to choose.", "There are enough copies for every request."]
    delays = {name: plan.total_delay for name, plan in rules.items() if plan is not None}
    fcfs = delays.pop("FCFS")

    def saving(delay: float) -> str:
        return f"{number(100 * (1 - delay / fcfs), 0)}%"

    least = min(delays.values(), default=fcfs)
    if least > fcfs * (1 - SAME):
        return [
            "Favour neither class.",
            "No simple priority gains even 1% on FCFS. "
            f"The optimal plan saves {saving(best.total_delay)} of its delay.",
        ]
    winners = [name for name, delay in delays.items() if delay <= least * (1 + 1e-6)]
    # A greedy priority needs no foresight, so it wins a tie.
    winner = max(winners, key=lambda name: name.startswith("greedy"))
    favoured = {name.split()[-1] for name in winners}
    return [
        f"Favour {favoured.pop()} customers." if len(favoured) == 1 else "Favour either class.",
        f"“{winner.capitalize()}” saves {saving(least)} of the delay under FCFS. "
        f"The optimal plan saves {saving(best.total_delay)}.",
    ]


def _compact(values: Iterable[float], digits: int) -> list[float]:
    """Rounded, with whole numbers as integers and no zeros at the end, to keep the page light."""
    # The nudge rounds halves up, whatever the noise in their last bits.
    rounded = [round(value + 1e-9, digits) for value in values]
    while rounded and not rounded[-1]:
        rounded.pop()
    return [int(value) if value.is_integer() else value for value in rounded]
