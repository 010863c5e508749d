"""Other settings for the index."""

RUNS = {"another overdraft": "case_iii = deterministic_system(30, 90, 500, 500, 500)"}
MORE = {"no overdraft": "case_iii = deterministic_system(1, 9, 5, 4, 5)"}

_CHANGED = "from dataclasses import replace\nfast, slow = case_iii.classes\ncase_iii = "
REFUSED = {
    "Case I": "case_iii = deterministic_system(3, 5)",
    "costs": _CHANGED + "rb.RentalSystem([replace(fast, delay_cost=2), slow], 6)",
    "shipments": _CHANGED + "replace(case_iii, shipments={3: 1})",
    "timing": _CHANGED + "rb.RentalSystem([replace(fast, first_request=fast.duration), slow], 6)",
}

HOLDS = """
assert repaired.in_use.max() <= 1.000001 * case_iii.copies
for each in (printed, repaired):
    assert abs(each.total_delay / rb.solve(case_iii).total_delay - 1) < 1e-6
"""
FAULTS = {
    "no repair": (
        "repaired = rb.deterministic.optimal_plan(case_iii)",
        "repaired = printed",
    )
}
