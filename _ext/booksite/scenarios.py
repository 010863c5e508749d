"""Every setting of the explorer's controls, solved by rentalbook."""

import itertools
import math
from collections.abc import Iterable
from typing import Any

import rentalbook as rb
from rentalbook import plots
from rentalbook.display import number

MEMBERS = 100
M_SLOW = 10

CONTROLS: dict[str, list[Any]] = {
    "family": ["deterministic", "geometric"],
    "m_fast": list(range(1, M_SLOW)),
    "n_fast": [20, 40, 50, 60, 80],
    "copies": [*range(15, 60, 5), 60, 70, 80],
}
START: dict[str, Any] = {"family": "deterministic", "m_fast": 4, "n_fast": 50, "copies": 50}

CASES = {
    "4.2.1": "Section 4.2.1: the stock is ample.",
    "I": "Section 4.2.2, Case I.",
    "II": "Section 4.2.2, Case II.",
    "III": "Section 4.2.2, Case III.",
    "4.2.3": "Section 4.2.3: slow members ask at least as often as fast ones.",
}


def solve_all() -> dict[str, Any]:
    """What the explorer's script needs. A scenario's key is its settings, joined by commas."""
    scenarios = {
        ",".join(map(str, settings)): scenario(system_for(*settings))
        for settings in itertools.product(*CONTROLS.values())
    }
    start = system_for(*START.values())
    names = [*start.names, *rb.compare(start).index]
    return {
        "controls": CONTROLS,
        "start": START,
        "members": MEMBERS,
        "m_slow": M_SLOW,
        "colours": {name: plots.line_style(name)["color"] for name in names},
        "scenarios": scenarios,
    }


def system_for(family: str, m_fast: int, n_fast: int, copies: int) -> rb.RentalSystem:
    def duration(mean: int) -> rb.Duration:
        if family == "deterministic":
            return rb.Duration.deterministic(mean)
        return rb.Duration.geometric(1 / mean)

    fast = rb.CustomerClass("fast", n_fast, duration(m_fast))
    slow = rb.CustomerClass("slow", MEMBERS - n_fast, duration(M_SLOW))
    return rb.RentalSystem([fast, slow], copies)


def scenario(system: rb.RentalSystem) -> dict[str, Any]:
    plan = rb.solve(system)
    flows = {"accepted": plan.accepted, "denied": plan.denied, "held": plan.in_use_by_class}
    # Geometric rentals never quite end, so stop once nearly everyone has been served.
    served = flows["accepted"].to_numpy().sum(axis=1).cumsum()
    periods = max(int(served.searchsorted(0.95 * MEMBERS)) + 1, plan.last_denial, M_SLOW)
    return {
        "case": section_4_case(system),
        "verdict": verdict(plan),
        "rules": [rule_row(row) for row in rb.compare(system).itertuples()],
        **{
            kind: {name: _rounded(frame[name].to_numpy()[:periods]) for name in system.names}
            for kind, frame in flows.items()
        },
    }


def section_4_case(system: rb.RentalSystem) -> str:
    if not all(each.duration.is_deterministic for each in system.classes):
        return "Section 4 does not apply: durations are random."
    if system.copies < max(each.size for each in system.classes):
        return "Section 4 does not apply: one class alone outnumbers the copies."
    return CASES[rb.deterministic.optimal_plan(system).case]


def verdict(plan: rb.Plan) -> str:
    if not plan.last_denial:
        enough = math.ceil(rb.copies_for_no_delay(plan.system) - 1e-9)
        return f"Nobody is refused with {enough} copies or more. Lower the stock to see a shortage."
    return (
        f"The optimal plan delays a member by {number(plan.mean_delay)} periods on average, "
        f"and refuses nobody after period {plan.last_denial}."
    )


def rule_row(row: Any) -> dict[str, Any]:
    """A row of `compare`, formatted here so that the page rounds as the chapters do."""
    excess = row.percent_over_optimal
    return {
        "name": row.Index,
        "delay": number(row.mean_delay),
        "excess": round(excess, 2) if math.isfinite(excess) else None,
        "label": "too few copies" if row.note else f"+{number(excess, 1)}%",
    }


def _rounded(values: Iterable[float]) -> list[float]:
    return [float(number(value)) or 0 for value in values]
