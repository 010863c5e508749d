"""Other settings for the explorer's notebook."""

RUNS = {
    "fixed durations": "family, copies = 'deterministic', 50",
    "ample stock": "copies = 100",
}
MORE = {
    "equal classes": "m_fast = m_slow = 5",
    "fast is the slower": "m_fast, m_slow = 10, 3",
    "one day": "m_fast = 1",
    "one class": "n_slow, copies = 0, 10",
    "tiny": "n_fast, n_slow, copies = 2, 1, 1",
    "large": "n_fast, n_slow, copies = 5e6, 5e6, 2e6",
}
REFUSED = {
    "unknown family": "family = 'uniform'",
    "part of a day": "family, m_fast = 'deterministic', 2.5",
}
SWEEP = """
family = rng.choice(["geometric", "deterministic"])
m_fast, m_slow = rng.randint(1, 12), rng.randint(1, 30)
n_fast, n_slow = rng.randint(1, 1000), rng.randint(1, 1000)
copies = rng.uniform(0.05, 1) * (n_fast + n_slow)
"""

HOLDS = """
plan = rb.solve(system)
assert not (compared["mean_delay"] < plan.mean_delay * (1 - 1e-5)).any()
assert abs(compared.at["optimal", "mean_delay"] - plan.mean_delay) <= 1e-5 * plan.mean_delay
assert abs(fast.duration.mean - m_fast) + abs(slow.duration.mean - m_slow) < 1e-6
"""
