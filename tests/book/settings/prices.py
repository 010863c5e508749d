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
    "fixed durations, scarce": "system = rb.paper.deterministic_system(3, 12, 1000, 1000, 300)",
    "a price long after the last denial": (
        "system = rb.paper.deterministic_system(4, 11, 99, 99, copies=99)"
    ),
    "equal classes": "system = rb.paper.geometric_system(0.25, 0.25, 50, 50, copies=20)",
    "tiny": "system = rb.paper.geometric_system(0.5, 0.1, 1e-6, 1e-6, copies=3e-7)",
    "huge": "system = rb.paper.geometric_system(0.5, 0.1, 1e9, 1e9, copies=3e8)",
    "a long shortage": "system = system.with_copies(40)",
    "one class": "system = rb.RentalSystem([slow], copies=200)",
    "three classes": (
        "third = rb.CustomerClass('erratic', 500, rb.Duration.from_samples([1, 1, 20]))\n"
        "system = rb.RentalSystem([fast, slow, third], copies=480)"
    ),
}
SWEEP = "system = random_system(rng)"

HOLDS = """
import pathlib, re
from scipy.linalg import block_diag, toeplitz
from scipy.optimize import linprog

def dual(system, T):
    # The dual as the text writes it, up to day T: its value, and its prices.

    def ahead(weights):
        return np.triu(toeplitz(weights))

    classes, one = system.classes, np.eye(T)
    rent = np.vstack([ahead(c.duration.survival(T)) for c in classes])
    later = [ahead([0, *c.duration.pmf(T)[:-1]]) for c in classes]
    wait = block_diag(*(one - each for each in later))
    gains = [*(c.size * c.arrival.pmf(T) for c in classes), -system.stock(T)]
    found = linprog(
        -np.concatenate(gains) / system.population,
        A_ub=np.block([[np.eye(len(rent)), -rent], [wait, 0 * rent]]),
        b_ub=np.repeat([0] * len(classes) + [c.denial_cost for c in classes], T),
        bounds=[(None, None)] * len(rent) + [(0, None)] * T,
    )
    return -found.fun * system.population, found.x[-T:]

assert np.allclose(dual(large.system, 14)[1], large.prices.head(14), atol=1e-4)
pages = [pathlib.Path(f"{name}.md").read_text("utf-8") for name in ("asymptotics", "prices")]
original, repeated = (re.search("(?sm)^def program.*?^    return.*?$", page)[0] for page in pages)
assert repeated == original, "the page says that it repeats `program` unchanged"
close = {"rtol": 1e-5, "atol": 1e-7 * system.population}
assert np.isclose(dual(system, last)[0], plan.total_cost, **close)
assert np.isclose(rb.price_bound(system, daily)[0], plan.total_cost, **close)
one_more = rb.solve(system.with_copies(system.copies + 1))
saved = plan.total_cost - one_more.total_cost
assert saved <= plan.copy_value + 1e-5 * plan.total_cost + 1e-9
assert saved >= one_more.copy_value - 1e-5 * plan.total_cost - 1e-9
denied = plan.denied.reindex(daily.index) > 1e-6 * system.population
assert not (denied & (savings > 1e-3)).any(axis=None), "a denied customer would save by borrowing"
"""
FAULTS = {
    "the plan drops shipments": (
        "plan = rb.solve(system)",
        "plan = rb.solve(rb.RentalSystem(system.classes, system.copies))",
    ),
}
