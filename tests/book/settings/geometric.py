"""Other settings for the chapter on geometric durations."""

CHANGED = """
from dataclasses import replace
fast, slow = system.classes
system = replace(system, {})
"""
RUNS = {
    "costs, shipments, timing": CHANGED.format(
        "classes=[replace(fast, delay_cost=3),"
        " replace(slow, first_request=rb.Duration.geometric(0.1))],"
        " copies=0.3, shipments={3: 0.3}"
    ),
}
MORE = {
    "whole customers": "system = paper.geometric_system(1 / 3, 1 / 12, 1000, 1000, copies=600)",
    "no shortage": "system = paper.geometric_system(0.25, 0.25, copies=2)",
    "empty shelf": "system = paper.geometric_system(0.5, 0.1)",
    "no opening stock": CHANGED.format("copies=0, shipments={3: 0.5}"),
    "no full priority": "system = paper.geometric_system(0.25, 0.0625, copies=0.1)",
    "fixed durations": "system = paper.deterministic_system(4, 10)",
}
SWEEP = "system = random_system(rng)"
HOLDS = """
assert plan.system == system
totals = rb.compare(system)["total_cost" if system.has_costs else "total_delay"].dropna()
assert abs(totals["optimal"] - plan.total_cost) <= 1e-4 * plan.total_cost + 1e-8
assert (totals >= plan.total_cost * (1 - 1e-4)).all()
assert (plan.in_use <= stock * (1 + 1e-6)).all()
"""
SAME = {
    "a shipment on day 1, and every delay cost doubled": (
        "",
        CHANGED.format(
            "classes=[replace(fast, delay_cost=2), replace(slow, delay_cost=2)],"
            " copies=system.copies / 2, shipments={1: system.copies / 2}"
        ),
        "[plan.total_delay, held_back]",
    ),
}
FAULTS = {
    "shipments left out of the copies held back": (
        "system.stock(len(plan.in_use))",
        "system.copies",
    ),
}
