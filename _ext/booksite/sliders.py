"""Every position of the two sliders that stand in the chapters, solved by rentalbook."""

from typing import Any

from matplotlib.ticker import MaxNLocator

import rentalbook as rb
from rentalbook._book import exchange
from rentalbook.display import number

from .scenarios import advice, defaults, evaluated, flows, rule_row, tallest

DAYS = 30


def stock() -> dict[str, Any]:
    """The first page's customers and policies, with more and more copies."""
    chapter = defaults("intro")
    system, policies = chapter["system"], chapter["rules"]
    if set(system.names) != {"fast", "slow"} or system.has_costs or "FCFS" not in policies:
        raise ValueError(
            "the first page's slider compares the delay of the classes 'fast' and 'slow' with "
            "that under 'FCFS'; keep those names in intro.md's first cell, and set no delay_cost"
        )
    enough = rb.copies_for_no_delay(system)
    round_stocks = MaxNLocator(30, steps=[1, 2, 5]).tick_values(0.31 * enough, enough)
    # JavaScript writes 480.0 as 480, and looks a scenario up by what it writes.
    stocks = [f"{copies:g}" for copies in sorted({*round_stocks, system.copies})]
    scenarios: dict[str, dict[str, Any]] = {}
    for copies in stocks:
        best = rb.solve(system.with_copies(float(copies)))
        plans = evaluated(best, policies)
        scenarios[copies] = {
            "summary": advice(plans, best),
            "rules": [rule_row(plan, best) for plan in plans.values()],
            "plan": flows(best, DAYS),
        }
    return {
        "controls": {"copies": [(copies, f"{copies} copies") for copies in scenarios]},
        "start": {"copies": f"{system.copies:g}"},
        "days": DAYS,
        "tallest": tallest(each["plan"] for each in scenarios.values()),
        "rules": list(policies),
        "scenarios": scenarios,
    }


def theta() -> dict[str, Any]:
    """The deterministic chapter's shop, with more and more slow loans in the first round."""
    best = rb.deterministic.optimal_plan(exchange.SHOP)
    m_fast, m_slow = (exchange.SHOP[name].duration.longest for name in ("fast", "slow"))
    plans = {loans: exchange.plan_with_theta(loans) for loans in exchange.THETAS}
    drawn = {loans: flows(plan, 2 * m_slow) for loans, plan in plans.items()}
    return {
        "controls": {"theta": [(loans, f"Θ = {loans}") for loans in plans]},
        "start": {"theta": round(best.theta) + 1},
        "days": 2 * m_slow,
        "tallest": tallest(drawn.values()),
        "m_fast": m_fast,
        "best": best.theta,
        "delays": [(loans, round(plan.total_delay, 6)) for loans, plan in plans.items()],
        "scenarios": {
            loans: {
                "summary": [cost_of(loans, plan, best), denials_in(plan, m_fast)],
                "plan": drawn[loans],
            }
            for loans, plan in plans.items()
        },
    }


def cost_of(loans: int, plan: rb.Plan, best: rb.deterministic.Construction) -> str:
    surplus = round(loans - best.theta)
    if not surplus:
        return "Just right: this is θ*."
    extra = number(plan.total_delay - best.total_delay, 0)
    counted = "One slow loan" if abs(surplus) == 1 else f"{abs(surplus)} slow loans"
    return f"{counted} too {'many' if surplus > 0 else 'few'}: {extra} more days of delay."


def denials_in(plan: rb.Plan, m_fast: int) -> str:
    def counted(denials: Any) -> str:
        counts = [f"{number(n, 0)} {name}" for name, n in denials.sum().items() if n > 1e-9]
        return " and ".join(counts) or "nobody"

    early, late = plan.denied.loc[:m_fast], plan.denied.loc[m_fast + 1 :]
    return (
        f"Denied on days 1–{m_fast}: {counted(early)}. Denied later: {counted(late)}. "
        f"The total delay is {number(plan.total_delay, 0)} days."
    )
