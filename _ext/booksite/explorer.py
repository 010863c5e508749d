"""Every setting of the explorer's controls, solved by rentalbook."""

import itertools
import json
import math
from collections.abc import Iterable
from typing import Any

import rentalbook as rb
from rentalbook.display import number
from rentalbook.fluid.comparison import paper_rules
from rentalbook.paper import deterministic_system, geometric_system

from .scenarios import advice, defaults, evaluated, flows, rule_row, tallest

DAYS = 30
FAMILIES = {"geometric": "geometric", "deterministic": "fixed"}
FAST_PERCENTS = range(30, 71, 10)
STOCK_PERCENTS = [*range(15, 60, 5), 60, 70, 80]
"""The steps of two sliders, as shares of the customers."""

CASES = {
    "4.2.1": "the case of ample stock",
    "I": "Case I, close durations",
    "II": "Case II, middling durations",
    "III": "Case III, distant durations",
    "4.2.3": "the case of many slow customers",
}


def data() -> dict[str, Any]:
    chapter = defaults("explorer")
    m_slow, customers = chapter["m_slow"], chapter["n_fast"] + chapter["n_slow"]

    def steps(name: str, percents: Iterable[int]) -> list[int]:
        return sorted({chapter[name], *(math.ceil(customers * each / 100) for each in percents)})

    means = sorted({chapter["m_fast"], *range(2, m_slow)})
    controls: dict[str, dict[Any, str]] = {
        "family": FAMILIES,
        "m_fast": {mean: f"{mean} : {m_slow}" for mean in means},
        "n_fast": {n: f"{n} fast, {customers - n} slow" for n in steps("n_fast", FAST_PERCENTS)},
        "copies": {copies: f"{copies} copies" for copies in steps("copies", STOCK_PERCENTS)},
    }
    # Many policies and stocks share a plan, so each plan is stored once and named by its place.
    places: dict[str, int] = {}

    def place(plan: rb.Plan) -> int:
        return places.setdefault(json.dumps(flows(plan, DAYS)), len(places))

    scenarios = {}
    for setting in itertools.product(*controls.values()):
        family, m_fast, n_fast, copies = setting
        best = optimum(family, (m_fast, m_slow), (n_fast, customers - n_fast), copies)
        rules = evaluated(best, {str(rule): rule for rule in paper_rules(best.system)})
        placed = {plan: place(plan) for plan in dict.fromkeys([best, *rules.values()]) if plan}
        scenarios[",".join(map(str, setting))] = {
            "summary": [*advice(rules, best), about(best)],
            "rules": [rule_row(plan, best) for plan in rules.values()],
            "delay": number(best.mean_delay),
            "optimal": placed[best],
            "plans": [plan and placed[plan] for plan in rules.values()],
        }
    plans = list(map(json.loads, places))
    return {
        "controls": {name: list(labels.items()) for name, labels in controls.items()},
        "start": {name: chapter[name] for name in controls},
        "days": DAYS,
        "tallest": tallest(plans),
        "rules": list(rules),
        "scenarios": scenarios,
        "plans": plans,
    }


def optimum(family: str, means: tuple[int, int], sizes: tuple[int, int], copies: int) -> rb.Plan:
    """The optimal plan as the chapters draw it: the paper's own, where it has one."""
    if family == "geometric":
        return rb.solve(geometric_system(1 / means[0], 1 / means[1], *sizes, copies))
    system = deterministic_system(*means, *sizes, copies)
    return rb.deterministic.optimal_plan(system) if copies >= max(sizes) else rb.solve(system)


def about(best: rb.Plan) -> str:
    said = []
    if isinstance(best, rb.deterministic.Construction):
        said.append(f"This is {CASES[best.case]}.")
    if best.last_denial:
        said.append(
            f"At best, customers wait {number(best.mean_delay)} days on average, "
            f"and the last denial is on day {best.last_denial}."
        )
    return " ".join(said)
