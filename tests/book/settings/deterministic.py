"""Other settings for the chapter on fixed durations."""

CHANGED = """
from dataclasses import replace
fast, slow = system.classes
system = replace(system, {})
"""
RUNS = {
    "costs, shipments, timing": CHANGED.format(
        "classes=[replace(fast, delay_cost=5),"
        " replace(slow, first_request=rb.Duration.deterministic(2))],"
        " copies=5, shipments={4: 4}"
    ),
}
MORE = {
    "scarce stock": "system = deterministic_system(3, 14, 40, 40, copies=12)",
    "equal durations": "system = deterministic_system(10, 10)",
    "middling durations": "system = deterministic_system(4, 10)",
    "distant durations": "system = deterministic_system(3, 14)",
    "ample stock": "system = system.with_copies(50)",
    "no opening stock": CHANGED.format("copies=0, shipments={3: 20}"),
    "no fast customers": "system = deterministic_system(4, 10, n_fast=0)",
    "names the wrong way round": "system = deterministic_system(12, 10)",
    "tiny": "system = deterministic_system(4, 10, 1e-9, 1e-9)",
    "huge": "system = deterministic_system(4, 10, 4e9, 4e9)",
    "long loans": "system = deterministic_system(99, 240)",
    "random durations": "system = rb.paper.geometric_system(0.5, 0.125)",
}
SWEEP = """
m_slow = rng.randint(1, 30)
sizes = rng.randint(1, 1000), rng.randint(1, 1000)
copies = max(sizes) * rng.choice([0.3, 0.9, 1, 1, 1.1, 2])
system = deterministic_system(rng.randint(1, m_slow), m_slow, *sizes, copies)
"""
HOLDS = """
assert plan.system == system
assert_allclose([plan.total_cost, plan.lower_bound], rb.solve(system).total_cost, rtol=1e-4)
assert greedy.system == system and greedy.total_cost >= plan.total_cost * (1 - 1e-4)
"""
SAME = {
    "a shipment on day 1, and every delay cost doubled": (
        "",
        CHANGED.format(
            "classes=[replace(fast, delay_cost=2), replace(slow, delay_cost=2)],"
            " copies=system.copies / 2, shipments={1: system.copies / 2}"
        ),
        "plan.total_delay",
    ),
}
FAULTS = {
    "shipments dropped": ("rb.solve(system)", "rb.solve(rb.RentalSystem(system.classes, 20))"),
}
