"""Other settings for the conclusion."""

_SHOP = """
day = rb.Duration.deterministic
fast = rb.CustomerClass("fast", 1, day(1), delay_cost=3)
slow = rb.CustomerClass("slow", 1, day(3), first_request=day(1), delay_cost=2)
system = rb.RentalSystem([fast, slow], 0.5, {2: 0.5})
"""

RUNS = {"costs, shipments, timing": _SHOP}
MORE = {
    "ample stock": "system = paper.deterministic_system(2, 5, copies=2)",
    "large, equal classes": "system = paper.geometric_system(0.25, 0.25, 1e9, 1e9)",
}
REFUSED = {"nobody": "system = paper.geometric_system(0.5, 0.125, 0, 0, copies=1)"}
SWEEP = "system = random_system(rng)"

HOLDS = """
assert all(loss >= -5 * error - 1e-6 * n for (n, _), (loss, error) in losses.items())
assert cost["bound"] >= rb.solve(shop).total_cost * (1 - 1e-5) - 5 * error["bound"]
"""
FAULTS = {
    "costs are left out": ('found.get("total_cost", found["total_delay"])', 'found["total_delay"]')
}
