"""Other settings for the chapter on whole customers."""

_CLUB = """
fast = rb.CustomerClass("fast", {}, rb.Duration.geometric({}))
slow = rb.CustomerClass("slow", {}, rb.Duration.geometric({}))
club = rb.RentalSystem([fast, slow], copies={})
"""
_EVERYTHING = """
day = rb.Duration.deterministic
fast = rb.CustomerClass("fast", 4, day(1), delay_cost={cost})
slow = rb.CustomerClass("slow", 3, day(3), first_request=day(1), delay_cost=2 * {cost})
club = rb.RentalSystem([fast, slow], {copies}, {shipments})
"""

RUNS = {
    "costs, shipments, timing, fixed durations": _EVERYTHING.format(
        cost=3, copies=2, shipments={2: 1}
    )
}
MORE = {
    "one copy": _CLUB.format(3, 1, 2, 0.5, 1),
    "the paper's Figure 6": (
        "from rentalbook import paper\nclub = paper.deterministic_system(6, 10, 100, 100)"
    ),
    "tiny, equal classes, ample stock": _CLUB.format(2, 0.5, 3, 0.5, 5),
    "no fluid shortage": "club = club.with_copies(16)",
    "larger": _CLUB.format(30, 1 / 2, 18, 1 / 8, 12),
}
REFUSED = {
    "too large": "club = club.scaled(50)",
    "part of a copy": "club = club.with_copies(2.5)",
    "a long shortage": "club = club.scaled(5).with_copies(1)",
}
SWEEP = _CLUB.format(
    "rng.randint(1, 12)",
    "rng.uniform(0.2, 1)",
    "rng.randint(1, 12)",
    "rng.uniform(0.08, 0.5)",
    "rng.randint(1, 12)",
)

HOLDS = """
# Five standard errors, and a little for delays too rare to be seen.
cost, margin = means[goal], 5 * means["standard_error"] + 0.005
assert plan.total_cost / club.population - margin["bound"] <= cost["bound"]
assert (cost + margin + margin["bound"] >= cost["bound"]).filter(regex="^(?!list)").all()
assert exact["exact optimum"] <= min(exact.values()) + 1e-9
if small == club:
    assert cost["bound"] - margin["bound"] <= exact["exact optimum"]
    assert (cost + margin >= exact["exact optimum"]).filter(regex="^(?!bound|list)").all()
    for name in "FCFS", "follow prices":
        assert abs(cost[name] - exact[name]) <= margin[name]
assert stocks == sorted(set(stocks), reverse=True)
all_luck, error = luck["substitutes"]["with those above"]
assert abs(all_luck - exact["follow prices"]) <= 5 * error + 0.005

from itertools import product
from math import comb, prod

# The Bellman equation as printed, by value iteration.
def draws(counts, chances=(1 / 2, 1 / 4)):
    for drawn in product(*(range(n + 1) for n in counts)):
        terms = zip(counts, drawn, chances, strict=True)
        yield (
            drawn,
            prod(comb(n, k) * p**k * (1 - p) ** (n - k) for n, k, p in terms),
        )


def best_next(w, left, D):
    return min(
        J[(w[0] - x, w[1] - y), (left[0] + x, left[1] + y)]
        for x, y in product(range(D[0] + 1), range(D[1] + 1))
        if sum(left) + x + y <= 1
    )


J = dict.fromkeys(product(product(range(3), range(2)), [(0, 0), (1, 0), (0, 1)]), 0)
for _ in range(100):
    for w, o in J:
        J[w, o] = any(w) * sum(
            a * b * (sum(w) + best_next(w, (o[0] - B[0], o[1] - B[1]), D))
            for (B, a), (D, b) in product(draws(o), draws(w))
        )
tiny = paper.geometric_system(1 / 2, 1 / 4, 2, 1, copies=1)
assert np.isclose(
    J[(2, 1), (0, 0)] - 2 * 2 - 1 * 4, rb.solve_exact(tiny).total_delay
)
"""
FAULTS = {"costs are left out": ('goal = f"total_{measure}"', 'goal = "total_delay"')}
