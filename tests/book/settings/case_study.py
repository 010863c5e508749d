"""Other settings for the chapter."""

SMALL = """
from dataclasses import replace
scarce, ample, target = 8, 16, 2
fast, slow = rb.RentalSystem(shakespeare.classes(longest=8), 1).scaled(0.1).classes
"""
RUNS = {
    "costs, shipments, timing": SMALL
    + """
eager = replace(slow, delay_cost=4, first_request=rb.Duration.from_pmf([0.5, 0.5]))
library = rb.RentalSystem([fast, eager], scarce, shipments={5: 6})
""",
}
MORE = {
    "no shortage": """
scarce = ample = 600
target = 0
library = rb.RentalSystem(shakespeare.classes(longest=30), scarce)
""",
    "a shipment": "scarce = 40; library = rb.RentalSystem(library.classes, 40, {14: 30})",
    "other stocks": "scarce, ample, target = 25, 145.5, 30; library = library.with_copies(scarce)",
    "four classes": "library = rb.RentalSystem(shakespeare.classes(4, longest=90), scarce)",
    "a small library": "scarce, ample = 2, 5; library = library.scaled(1 / 30)",
    "one policy": "rules = {'fast only': rb.FullPriority('fast')}",
}
REFUSED = {
    "hardly a copy": "scarce = 1",
    "nothing left to buy": "library = rb.RentalSystem(classes, scarce, {1: 600})",
}
HOLDS = """
assert not (extra < -1e-3).any(axis=None)
least, *followed = list(advice["real"].values())[1:-1]
assert np.allclose(followed[0], least, rtol=1e-4, atol=1e-6)
for each in advice.values():
    assert min(list(each.values())[2:-1]) >= least * (1 - 1e-5)
for model in models.values():
    assert np.array_equal(model.stock(100), library.stock(100))
    for ours, theirs in zip(model.classes, library.classes, strict=True):
        assert replace(ours, duration=theirs.duration) == theirs
"""
SAME = {
    "a shipment on day 1, and every cost doubled": (
        SMALL + "library = rb.RentalSystem([fast, slow], 8)",
        SMALL
        + """
doubled = [replace(each, delay_cost=2) for each in (fast, slow)]
library = rb.RentalSystem(doubled, 5, shipments={1: 3})
""",
        "[pd.DataFrame(advice).iloc[1:-1] / library['fast'].delay_cost,"
        " needed + library.shipped(1)[0]]",
    ),
}
FAULTS = {
    "two models lose the shipments": (
        "= replace(library, classes=classes)",
        "= rb.RentalSystem(classes, library.copies)",
    ),
}
SWEEP = """
from dataclasses import replace
scarce, ample, target = rng.randint(20, 200), rng.randint(20, 600), rng.uniform(0, 40)
fast, slow = shakespeare.classes(longest=rng.choice([1, 7, 60, 365]))
shipments = rng.choice([{}, {rng.randint(1, 30): rng.randint(1, 60)}])
library = rb.RentalSystem([fast, replace(slow, delay_cost=rng.choice([1, 5]))], scarce, shipments)
"""
