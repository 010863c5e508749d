"""Other settings for the chapter on waiting lists, costs, shipments and due dates."""

RUNS = {
    "timing, fixed durations, a long pickup": """
day = rb.Duration.deterministic
fast = rb.CustomerClass("fast", 6, day(2), first_request=day(1))
system = rb.RentalSystem([fast, rb.CustomerClass("slow", 4, day(5))], copies=3)
shipment_day, shipment_size, pickup = 40, 1, 7
""",
}
MORE = {
    "ample stock": "system = system.with_copies(5000); pickup = 0",
    "equal classes": (
        "slow = rb.CustomerClass('slow', 1000, fast.duration)\n"
        "system = rb.RentalSystem([fast, slow], 300)"
    ),
    "huge": "system = system.scaled(1e6)",
}
REFUSED = {
    "one class": "system = rb.RentalSystem([fast], 100)",
    "half a day": "pickup = 0.5",
    "costs": (
        "slow = rb.CustomerClass('slow', 1000, slow.duration, delay_cost=2)\n"
        "system = rb.RentalSystem([fast, slow], 480)"
    ),
    "shipments": "system = rb.RentalSystem(system.classes, 300, {5: 100})",
}
SWEEP = "system = random_system(rng); pickup = rng.randrange(5)"

HOLDS = """
# The list's equations, as the chapter prints them.
def by_the_equations(system, tau, T):
    r = np.array([c.size * c.arrival.pmf(T) for c in system.classes])
    p = np.array([c.duration.pmf(T) for c in system.classes])
    asked = np.pad(r.cumsum(axis=1), ((0, 0), (1, 0)))

    def first(count):
        return np.array([np.interp(count, asked.sum(axis=0), a) for a in asked])

    Q, H, served, delay, b = 0, system.copies, 0, 0, np.zeros(2 * T + tau)
    for j in range(T):
        H += b[j]
        s = min(Q, H)
        x = min(r[:, j].sum(), H - s)
        for count, start in (s, j + 1 + tau), (x, j + 1):
            b[start : start + T] += (first(served + count) - first(served)) @ p
            served += count
        Q, H = Q + r[:, j].sum() - s - x, H - s - x
        delay += Q + tau * s
    return delay


slack = 1e-5 * (plan.total_delay + 1)
assert helped.total_delay - slack <= plan.total_delay <= fcfs.total_delay + slack
assert np.isclose(with_list[list(pickups).index(pickup)], listed.mean_delay)
assert pickups[-1] > pickup
assert np.isclose(by_the_equations(system, pickup, 3000), listed.total_delay, atol=slack)
assert saved <= by_prices + slack / shipment_size
for derived in club, with_cost(2), helped.system:
    assert [c.arrival for c in derived.classes] == [c.arrival for c in system.classes]
"""
FAULTS = {"the chart stops short of a long pickup": ("max(pickup + 1, 4)", "4")}
