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
REFUSED = {
    "nobody": "system = paper.geometric_system(0.5, 0.125, 0, 0, copies=1)",
    "a long shortage": "system = paper.deterministic_system(4, 10, copies=0.1)",
}
SWEEP = "system = random_system(rng)"

HOLDS = """
for n, row in losses.items():
    least, least_error = row["unavoidable"]
    assert least >= -1e-6 * n
    for loss, loss_error in row.values():
        assert loss >= least - 5 * (loss_error + least_error) - 1e-6 * n
assert cost["bound"] >= rb.solve(shop).total_cost * (1 - 1e-5) - 5 * error["bound"]
"""
FAULTS = {
    "costs are left out": ('found.get("total_cost", found["total_delay"])', 'found["total_delay"]')
}
