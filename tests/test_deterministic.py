"""The closed-form prices of Section 4, and the bound that they give."""

from dataclasses import replace
from itertools import combinations_with_replacement, product

import pandas as pd
import pytest

import rentalbook as rb
from rentalbook import deterministic
from rentalbook.deterministic import optimal_plan
from rentalbook.fluid.prices import price_bound
from rentalbook.paper import deterministic_system


def positive(prices):
    return prices[prices != 0].to_dict()


@pytest.mark.parametrize(
    ("arguments", "case", "prices", "bound"),
    [
        ((2, 6, 6, 6, 8), "4.2.1", {}, 0),
        ((3, 5, 30, 30, 30), "I", {3: 4, 6: 1}, 66),
        ((3, 5, 30, 30, 40), "I", {3: 3}, 24),
        ((4, 10, 40, 40, 40), "II", {4: 5.5, 6: 1.5, 10: 3}, 94),
        ((4, 10, 40, 40, 50), "II", {4: 4}, 24),
        ((1, 2, 4, 4, 4), "II", {1: 1.5, 2: 0.5}, 3),
        ((2, 6, 6, 6, 6), "III", {2: 2}, 4),
        ((2, 3, 2, 6, 6), "4.2.3", {3: 2}, 2),
        ((2, 3, 2, 6, 7), "4.2.3", {}, 0),
        ((3, 3, 6, 3, 6), "I", {3: 3}, 9),
        ((3, 3, 3, 6, 6), "4.2.3", {3: 3}, 9),
        ((2, 5, 0, 5, 5), "4.2.3", {}, 0),
        ((2, 5, 4, 0, 4), "4.2.1", {}, 0),
    ],
)
def test_prices_worked_by_hand(arguments, case, prices, bound):
    plan = optimal_plan(deterministic_system(*arguments))
    assert (plan.case, positive(plan.prices), plan.lower_bound) == (case, prices, bound)


@pytest.mark.parametrize("as_printed", [False, True])
def test_the_bound_meets_the_delay_on_and_between_the_boundaries(as_printed):
    durations = combinations_with_replacement(range(1, 8), 2)
    for (m_f, m_s), fast_rate, spare in product(durations, (0, 1, 2, 3, 6), (0, 0.5, 2)):
        n_f, n_s = fast_rate * m_f, 2 * m_s
        system = deterministic_system(m_f, m_s, n_f, n_s, max(n_f, n_s) + spare)
        plan = optimal_plan(system, as_printed=as_printed)
        assert plan.lower_bound == pytest.approx(plan.total_delay, rel=1e-12, abs=0)
        assert price_bound(system, plan.prices.to_numpy())[0] == pytest.approx(plan.lower_bound)


def test_prices_are_laid_out_like_the_solvers():
    system = deterministic_system(4, 10)
    closed, solved = optimal_plan(system), rb.solve(system)
    assert closed.prices.index.equals(closed.requests.index)
    pd.testing.assert_series_equal(closed.prices.head(20), solved.prices.head(20), atol=1e-6)


def test_the_bound_comes_from_the_prices(monkeypatch):
    monkeypatch.setattr(deterministic, "closed_prices", lambda instance: {4: 6})
    system = deterministic_system(4, 10, 40, 40)
    plan = optimal_plan(system)
    assert (plan.lower_bound, plan.total_delay) == (16, 94)


def test_a_tiny_delay_keeps_its_bound():
    plan = optimal_plan(deterministic_system(1, 4, copies=1.25 - 2**-50))
    assert plan.lower_bound == plan.total_delay == 2**-50


def test_one_class_and_either_order_of_two():
    system = deterministic_system(4, 10)
    swapped = optimal_plan(rb.RentalSystem(system.classes[::-1], 1))
    assert positive(swapped.prices) == positive(optimal_plan(system).prices)
    alone = optimal_plan(rb.RentalSystem(system.classes[:1], 1))
    assert (positive(alone.prices), alone.lower_bound) == ({}, 0)


def test_shipments_and_delay_costs_are_refused():
    fast, slow = deterministic_system(4, 10).classes
    with pytest.raises(ValueError, match=r"has shipments; use rentalbook\.solve"):
        optimal_plan(rb.RentalSystem([fast, slow], 1, shipments={3: 1}))
    with pytest.raises(ValueError, match="delay_cost of 1, but 'slow' has 2"):
        optimal_plan(rb.RentalSystem([fast, replace(slow, delay_cost=2)], 1))


def test_the_printed_case_iii_says_when_it_overdraws():
    system = deterministic_system(2, 6, 6, 6)
    assert "infeasible: it lends 7 copies of 6" in repr(optimal_plan(system, as_printed=True))
    assert "infeasible" not in repr(optimal_plan(system))
