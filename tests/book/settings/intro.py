"""Other settings for the first page."""

_SYSTEM = """
fast = rb.CustomerClass("fast", {0}, rb.Duration.{1})
slow = rb.CustomerClass("slow", {0}, rb.Duration.{2})
system = rb.RentalSystem([fast, slow], copies={3})
"""
_COSTS = """
from dataclasses import replace
classes = [replace(fast, delay_cost={0}), replace(slow, delay_cost={1})]
system = replace(system, classes=classes)
"""

RUNS = {
    "costs, shipments, timing": """
fast = rb.CustomerClass("fast", 1000, rb.Duration.deterministic(3), delay_cost=3)
slow = rb.CustomerClass("slow", 1000, rb.Duration.deterministic(12), rb.Duration.geometric(0.5))
system = rb.RentalSystem([fast, slow], copies=480, shipments={6: 100})
""",
}
MORE = {
    "costs": _COSTS.format(3, 1),
    "a shipment on day 1": "system = rb.RentalSystem([fast, slow], 0, shipments={1: 400})",
    "fixed durations": _SYSTEM.format(1000, "deterministic(3)", "deterministic(12)", 480),
    "equal classes, ample stock": _SYSTEM.format(1000, "geometric(1/6)", "geometric(1/6)", 2000),
    "tiny": _SYSTEM.format(1e-3, "geometric(1/3)", "geometric(1/12)", 4e-4),
    "large": _SYSTEM.format(1e9, "geometric(1/3)", "geometric(1/12)", 4e8),
    "one policy": 'rules = {"FCFS": rb.FCFS()}',
    "full priority": 'rules["full slow"] = rb.FullPriority("slow")',
}
REFUSED = {
    "nobody": _SYSTEM.format(0, "geometric(1/3)", "geometric(1/12)", 480),
    "unknown class": 'rules = {"keen": rb.GreedyPriority("keen")}',
    "shipments that are enough for all": """
late = rb.CustomerClass("fast", 10, fast.duration, rb.Duration.deterministic(5))
system, rules = rb.RentalSystem([late], 1, {2: 10}), {"FCFS": rb.FCFS()}
""",
}
SWEEP = "system = random_system(rng); fast, slow = system.classes"

HOLDS = """
assert not (extra < -1e-3).any(axis=None), "a policy beats the optimum"
middle = rb.compare(system.with_copies(stocks[15]), rules)["percent_over_optimal"]
assert np.allclose(extra.iloc[15], middle[list(rules)], atol=1e-3, equal_nan=True)
assert np.ptp(ax.get_ylim()) >= 1, "the chart magnifies noise"
assert ("cost" in ax.get_ylabel()) == system.has_costs
assert ("shipments" in ax.get_xlabel()) == bool(system.shipments)
"""
SAME = {
    "every cost doubled": (
        "system = rb.RentalSystem([fast, slow], copies=480, shipments={5: 50})",
        "system = rb.RentalSystem([fast, slow], copies=480, shipments={5: 50})"
        + _COSTS.format(2, 2),
        "[stocks, extra + 1, plan.total_delay]",
    ),
}
FAULTS = {"delays compared under costs": ('[f"total_{measure}"]', '["total_delay"]')}
