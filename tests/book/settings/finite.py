"""Other settings for the chapter on whole customers."""

_CLUB = """
fast = rb.CustomerClass("fast", {}, rb.Duration.geometric({}))
slow = rb.CustomerClass("slow", {}, rb.Duration.geometric({}))
club = rb.RentalSystem([fast, slow], copies={})
"""
_SLOW = 'club = rb.RentalSystem([fast, rb.CustomerClass("slow", 20, {})], copies=10)'

RUNS = {"one copy": _CLUB.format(3, 1, 2, 0.5, 1)}
MORE = {
    "tiny, equal classes, ample stock": _CLUB.format(2, 0.5, 3, 0.5, 5),
    "no fluid shortage": "club = club.with_copies(16)",
    "larger": _CLUB.format(30, 1 / 2, 18, 1 / 8, 12),
}
REFUSED = {
    "too large": "club = club.scaled(50)",
    "part of a copy": "club = club.with_copies(2.5)",
    "fixed durations": _SLOW.format("rb.Duration.deterministic(8)"),
    "costs": _SLOW.format("slow.duration, delay_cost=3"),
    "shipments": "club = rb.RentalSystem(club.classes, 5, {3: 5})",
    "timing": _SLOW.format("slow.duration, rb.Duration.deterministic(1)"),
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
delay, margin = means["total_delay"], 5 * means["standard_error"] + 0.005
optimum = exact["exact optimum"]
assert plan.mean_delay - margin["bound"] <= delay["bound"] <= optimum + margin["bound"]
assert (delay + margin >= optimum).filter(regex="^(?!bound|list)").all()
for name in "FCFS", "follow prices":
    assert abs(delay[name] - exact[name]) <= margin[name] and optimum <= exact[name] + 1e-9
assert len(stocks) == len(set(stocks))
"""
FAULTS = {
    "one copy gives two panels": (
        "sorted({stock, (stock + 1) // 2}, reverse=True)",
        "[stock, (stock + 1) // 2]",
    )
}
