"""Other settings for the chapter on who is denied."""

CHANGED = """
from dataclasses import replace
fast, slow = system.classes
system = replace(system, {})
"""
RUNS = {
    "costs, shipments, timing": CHANGED.format(
        "classes=[replace(fast, delay_cost=5),"
        " replace(slow, first_request=rb.Duration.from_samples([1, 4, 9]))],"
        " copies=30, shipments={3: 10}"
    ),
}
MORE = {
    "costs alone": CHANGED.format("classes=[replace(fast, delay_cost=5), slow]"),
    "scarce stock": "system = system.with_copies(12)",
    "ample stock": "system = system.with_copies(80)",
    "equal durations": "system = deterministic_system(10, 10)",
    "no fast customers": "system = deterministic_system(4, 10, n_fast=0)",
    "random durations": "system = rb.paper.geometric_system(0.5, 0.125)",
}
SWEEP = "system = random_system(rng)"
HOLDS = """
totals, extra = shown[f"total {measure}"], shown[f"extra {measure} (%)"]
assert_allclose(totals["optimal"], rb.solve(system).total_cost, rtol=1e-4)
assert_allclose(totals, totals["optimal"] * (1 + extra / 100), rtol=1e-4)
assert (extra >= 0).all()
"""
SAME = {
    "a shipment on day 1, and every delay cost doubled": (
        "",
        CHANGED.format(
            "classes=[replace(fast, delay_cost=2), replace(slow, delay_cost=2)],"
            " copies=system.copies / 2, shipments={1: system.copies / 2}"
        ),
        "shown.iloc[:, -1].to_numpy()",
    ),
}
FAULTS = {
    "with costs, a delay shown beside a percentage of cost": (
        'f"total_{measure}"',
        '"total_delay"',
    ),
}
