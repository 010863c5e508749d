"""`price_bound`, as a reader calls it."""

import pandas as pd
import pytest
from strategies import first_page

import rentalbook as rb
from rentalbook import paper

EIGHT = paper.deterministic_system(2, 4, 4, 4, 4)


def test_a_plans_own_prices_prove_its_cost():
    plan = rb.solve(first_page(300, (1, 2), {10: 100}))
    assert rb.price_bound(plan.system, plan.prices)[0] == pytest.approx(plan.total_cost)


@pytest.mark.parametrize(("prices", "bound"), [([], 0), ([0, 2], 4), ((0, 3, 0, 1), 6)])
def test_the_bounds_worked_by_hand(prices, bound):
    assert rb.price_bound(EIGHT, prices)[0] == pytest.approx(bound)


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (([1, -1],), "zero or more"),
        (([float("nan")],), "finite"),
        (({2: 3, 4: 1},), "list of numbers"),
        ((pd.Series({2: 3, 4: 1}),), "periods 1, 2"),
        (([1], ["keen"]), "unknown class name"),
    ],
)
def test_prices_that_prove_nothing_are_refused(arguments, complaint):
    with pytest.raises((TypeError, ValueError), match=complaint):
        rb.price_bound(EIGHT, *arguments)


def test_an_unknown_class_is_refused_even_with_no_prices():
    with pytest.raises(ValueError, match="unknown class name 'quick'"):
        rb.price_bound(paper.deterministic_system(2, 4), [], protected=["quick"])
