"""Other settings for the model."""

RUNS = {
    "ample stock, fixed durations": "copies = 4; duration = rb.Duration.deterministic(1)",
    "timing: all ask on day 1": """
members = {name: (3, 1) for name in ("Eve", "Fay", "Gil", "Hal", "Ivy", "$Jo$")}
copies = 2
duration = rb.Duration.geometric(1 / 12)
""",
}
MORE = {"one customer": 'members = {"Eve": (30, 7)}; duration = rb.Duration.deterministic(7)'}
REFUSED = {"no copies": "copies = 0", "no customers": "members = {}"}
SWEEP = """
count = rng.randint(1, 9)
members = {f"customer {i}": (rng.randint(1, 9), rng.randint(1, 9)) for i in range(count)}
copies = rng.randint(1, 5)
duration = random_duration(rng)
"""

HOLDS = """
played = play(members, copies)
held = [(name, day, day + m) for name, day, m, new in played if new]
assert sorted(name for name, _, _ in held) == sorted(members)
assert all(sum(lent <= day < due for _, lent, due in held) <= copies for _, day, _ in held)
denials_cost = sum(m for _, _, m, new in played if not new)
assert denials_cost == sum(day - members[name][1] for name, day, _ in held)
assert np.allclose(seen, chances, atol=0.02)

# Wald's identity: `simulate` measures delay by the clock, and counts denials apart.
shop = rb.RentalSystem([rb.CustomerClass("all", 40, duration)], copies=8)
runs = rb.simulate(shop, rb.FCFS(), runs=4000, seed=0)
by_count = duration.mean * runs.denied["all"].sum()
assert abs(runs.total_delay - by_count) <= 6 * runs.standard_error + 1e-6 * by_count
"""
