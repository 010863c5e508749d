"""Other settings for the chapter."""

RUNS = {
    "timing from holds": """
holds = ["2025-02-20", "2025-03-01 17:30", "2025-03-03", "2025-03-03"] * 5
launch, pickup, runs = "2025-03-01", 0, 50
""",
    "a file with no ids": """
import io
log = example_log().assign(Kind=lambda log: ["$5 to $10", "<b>"] * (len(log) // 2) + ["<b>"])
path = io.BytesIO(log.to_csv(sep=";").encode("utf-16"))
columns |= {"customer": None, "group": "Kind"}
runs = 50
""",
}
MORE = {
    "holds alone": "holds = ['2025-03-02'] * 9; like, launch, runs = None, '2025-03-01', 50",
    "an item with durations of its own": """
path = path[(path["Game"] != like) | ~path.duplicated(["Card", "Game"])].copy()
path.loc[path["Game"] == like, "Returned"] = path["Checked out"]
runs = 50
""",
    "one customer": "like, customers, runs = None, 1, 50",
    "a slow pickup": "pickup, target, runs = 30, 1, 100",
    "steady demand": "like, runs = 'chess', 200",
    "a crowd": "customers, runs = 10_000, 30",
    "any wait will do": "target, runs = 10_000, 50",
    "hours": "columns['period'] = 'hour'; like, customers, runs = None, 20, 30",
}
REFUSED = {
    "no demand": "like = None",
    "no items": "del columns['item']",
    "holds with no launch": "holds = ['2025-03-01']",
    "half a day's pickup": "pickup = 0.5",
}
HOLDS = """
assert (orders["expected"], list_orders["expected"]) == (order, list_order)
for name, copies in needed.items():
    assert means[name][copies] <= target
    assert np.isclose(outcomes[name, copies].mean_delay, means[name][copies])
    # Markov's inequality.
    assert long_waits[name, copies] <= 20 * means[name][copies]
if len(holds) and loans.period == "day":
    assert system.population == len(holds)
    (assumed,) = [note for note in classes.notes if note.startswith("Assumed")]
    assert "as the holds were placed" in assumed
    days = [max((pd.Timestamp(each) - pd.Timestamp(launch)).days, 0) + 1 for each in holds]
    assert np.allclose([each.arrival.mean for each in system.classes], np.mean(days))
"""
FAULTS = {
    "the timing of the holds is dropped": ("first_request=timing", "first_request=None"),
}
SWEEP = """
like = rng.choice([None, "Harbour Lights", "Go"])
customers = rng.choice([None, rng.randint(1, 500)])
target, runs = rng.uniform(0.1, 20), 50
pickup = rng.randint(0, 7)
"""
