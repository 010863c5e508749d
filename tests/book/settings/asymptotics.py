"""Other settings for the fluid limit."""

_SYSTEM = """
fast = rb.CustomerClass("fast", {0}, rb.Duration.{1})
slow = rb.CustomerClass("slow", {0}, rb.Duration.{2})
system = rb.RentalSystem([fast, slow], copies={3})
"""

_COSTS_AND_TIMING = """
fast = rb.CustomerClass("fast", 1000, rb.Duration.deterministic(3), delay_cost={0})
early = rb.Duration.from_samples([1, 2, 3, 4])
slow = rb.CustomerClass("slow", 1000, rb.Duration.deterministic(7), early, delay_cost={1})
"""

RUNS = {
    "costs, shipments, timing": _COSTS_AND_TIMING.format(1, 3)
    + "system = rb.RentalSystem([fast, slow], 600, shipments={3: 600})",
}
MORE = {
    "shipments": "system = rb.RentalSystem([fast, slow], copies=0.3, shipments={3: 0.3})",
    "fixed durations": _SYSTEM.format(1000, "deterministic(3)", "deterministic(10)", 400),
    "a price long after the last denial": (
        _SYSTEM.format(1, "deterministic(4)", "deterministic(11)", 1)
    ),
    "no shortage": "system = system.with_copies(0.8)",
    "scarce": "system = system.with_copies(0.25)",
    "one priority is optimal": "system = system.with_copies(0.62)",
    "equal classes, tiny": _SYSTEM.format(1e-6, "geometric(0.25)", "geometric(0.25)", 3e-7),
    "large": _SYSTEM.format(1e9, "from_samples([1, 7])", "geometric(0.1)", 5e8),
}
REFUSED = {
    "one class": "system = rb.RentalSystem([fast], copies=0.2)",
    "endless shortage": "system = system.with_copies(0.005)",
}
SWEEP = "system = random_system(rng); fast, slow = system.classes"

HOLDS = """
assert np.isclose(written_out, optimum, rtol=1e-5, atol=1e-7)
assert (trapped["lower"] <= optimum * (1 + 1e-5) + 1e-7).all()
assert (trapped["upper"] >= optimum * (1 - 1e-5) - 1e-7).all()
assert fair >= optimum * (1 - 1e-5) - 1e-7
assert np.isclose(lp.val(mean["fast"]), lp.val(mean["slow"]), rtol=1e-5, atol=1e-6)
# The two forms of the delay agree: by the unserved, as in (20), and by denials.
unserved = example.population - best.accepted.sum(axis="columns").cumsum()
before_asking = sum(c.size * c.arrival.mean for c in example.classes)
assert np.isclose(example.population + unserved.sum() - before_asking, best.total_delay)
for name, fluid_plan in limits.items():
    fluid_cost = fluid_plan.total_cost / system.population
    assert fluid_cost >= optimum * (1 - 1e-5)
    assert np.isclose(means[name][-1], fluid_cost, rtol=0.02, atol=0.02)
"""
SAME = {
    "a shipment on day 1, and every cost doubled": (
        _COSTS_AND_TIMING.format(1, 1) + "system = rb.RentalSystem([fast, slow], 1500)",
        _COSTS_AND_TIMING.format(2, 2) + "system = rb.RentalSystem([fast, slow], 500, {1: 1000})",
        "[flows.head(3), np.divide([written_out, fair], fast.delay_cost)]",
    ),
}
FAULTS = {"the program drops shipments": ("out <= stock[j]", "out <= system.copies")}
