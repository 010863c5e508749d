"""Other settings for the chapter on prices."""

_COSTS_AND_TIMING = """
fast = rb.CustomerClass("fast", 1000, rb.Duration.deterministic(4), delay_cost={0})
early = rb.Duration.from_samples([1, 2, 2, 6])
slow = rb.CustomerClass("slow", 1000, rb.Duration.geometric(0.1), early, delay_cost={1})
"""

RUNS = {
    "costs, shipments, timing": _COSTS_AND_TIMING.format(3, 1)
    + "system = rb.RentalSystem([fast, slow], 700, shipments={5: 300})",
}
MORE = {
    "ample stock": "system = system.with_copies(5000)",
    "fixed durations, scarce": "system = deterministic_system(3, 12, 1000, 1000, copies=300)",
    "a price long after the last denial": "system = deterministic_system(4, 11, 99, 99, copies=99)",
    "equal classes": "system = geometric_system(0.25, 0.25, 50, 50, copies=20)",
    "tiny": "system = geometric_system(0.5, 0.1, 1e-6, 1e-6, copies=3e-7)",
    "huge": "system = geometric_system(0.5, 0.1, 1e9, 1e9, copies=3e8)",
    "a long shortage": "system = system.with_copies(40)",
    "one class": "system = rb.RentalSystem([slow], copies=200)",
    "three classes": (
        "third = rb.CustomerClass('erratic', 500, rb.Duration.from_samples([1, 1, 20]))\n"
        "system = rb.RentalSystem([fast, slow, third], copies=480)"
    ),
}
SWEEP = "system = random_system(rng)"

HOLDS = """
close = {"rtol": 1e-5, "atol": 1e-7 * system.population}
assert np.isclose(dual(system, last)[0], plan.total_cost, **close)
assert np.isclose(rb.price_bound(system, daily)[0], plan.total_cost, **close)
assert saved <= plan.copy_value + 1e-5 * plan.total_cost + 1e-9
assert saved >= one_more.copy_value - 1e-5 * plan.total_cost - 1e-9
denied = plan.denied.reindex(daily.index) > 1e-6 * system.population
assert not (denied & (savings > 1e-3)).any(axis=None), "a denied customer would save by borrowing"
"""
FAULTS = {
    "a copy's value in delay, under costs": (
        "plan.total_cost - one_more.total_cost",
        "plan.total_delay - one_more.total_delay",
    ),
}
