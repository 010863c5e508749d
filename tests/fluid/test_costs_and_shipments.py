import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from reference import assert_feasible, dense_optimum, one_run
from strategies import first_page, systems_with_costs_and_shipments

import rentalbook as rb

BOTH = first_page(300, costs=(1, 2), shipments={10: 100})


@pytest.mark.parametrize(
    ("system", "cost"),
    [
        (first_page(480, costs=(1, 2)), 3464.578),
        (first_page(480, costs=(2, 1)), 2722.535),
        (first_page(300, shipments={10: 100}), 8048.128),
        (first_page(300), 11752.382),
    ],
)
def test_the_optimum_matches_a_separate_implementation(system, cost):
    assert rb.solve(system).total_cost == pytest.approx(cost, abs=1e-3)


@given(systems_with_costs_and_shipments())
def test_the_optimum_is_feasible_certified_and_followed(system):
    plan = rb.solve(system)
    assert_feasible(plan)
    assert plan.lower_bound <= plan.total_cost <= plan.lower_bound * (1 + 1e-6) + 1e-8
    dense = dense_optimum(system, plan.last_denial + 40)
    assert plan.total_cost == pytest.approx(dense, rel=1e-5, abs=1e-5)
    followers = [rb.FollowPlan(plan), rb.FollowPrices(plan)]
    assert (rb.compare(system, followers)["percent_over_optimal"] < 1e-3).all()


@given(systems_with_costs_and_shipments())
def test_no_rule_is_infeasible_or_cheaper_than_the_optimum(system):
    assert_feasible(rb.evaluate(system, rb.FCFS()))
    compared = rb.compare(system)
    assert compared["percent_over_optimal"].min() >= 0
    assert compared.loc["optimal", "total_delay"] == pytest.approx(rb.solve(system).total_delay)


@pytest.mark.parametrize("unit", [1e-9, 3, 1e9])
def test_the_unit_of_cost_changes_no_decision(unit):
    plain, priced = rb.solve(first_page(300)), rb.solve(first_page(300, costs=(unit, unit)))
    np.testing.assert_allclose(priced.denied, plain.denied, atol=1e-6)
    assert priced.copy_value == pytest.approx(unit * plain.copy_value)
    assert priced.lower_bound == pytest.approx(unit * plain.lower_bound)
    assert rb.FollowPrices(priced).instructions().equals(rb.FollowPrices(plain).instructions())


def test_a_very_dear_class_gets_full_priority():
    plan = rb.solve(first_page(480, costs=(1, 1e6)))
    full = rb.evaluate(first_page(480), rb.FullPriority("slow"))
    assert plan.total_delay == pytest.approx(full.total_delay, rel=1e-5)


def test_copy_value_is_in_units_of_cost():
    more = BOTH.with_copies(300.001)
    for run in (rb.solve, lambda system: rb.evaluate(system, rb.FCFS())):
        saved = run(BOTH).total_cost - run(more).total_cost
        assert run(BOTH).copy_value == pytest.approx(saved / 0.001, rel=1e-3)


def test_simulation_agrees_with_single_customers():
    club, rng = BOTH.scaled(0.01), np.random.default_rng(0)
    literal = [one_run(club, None, rng) for _ in range(600)]
    costs = np.array([run["fast"] + 2 * run["slow"] for run in literal])
    runs = rb.simulate(club, rb.FCFS(), runs=10_000, seed=0)
    assert runs.total_cost == pytest.approx(costs.mean(), abs=4.5 * costs.std() / 600**0.5)
    assert runs.cost_per_run.mean() == pytest.approx(runs.total_cost)
    assert runs.peak_in_use.max() == 4


def test_stocking_varies_the_opening_stock():
    enough = rb.copies_for_no_delay(BOTH)
    assert rb.solve(BOTH.with_copies(enough)).total_delay == pytest.approx(0, abs=1e-6)
    assert rb.solve(BOTH.with_copies(0.999 * enough)).total_delay > 0
    early = first_page(1, shipments={2: 100})
    assert rb.copies_for_no_delay(early) == pytest.approx(enough - 100)
    needed = rb.copies_needed(BOTH, 3)
    assert rb.solve(BOTH.with_copies(needed)).mean_delay == pytest.approx(3, rel=1e-5)
    curve = rb.delay_curve(BOTH, [200, 300], rb.FollowPrices(rb.solve(BOTH.scaled(0.1))))
    assert curve.loc[300, "total_cost"] == pytest.approx(rb.solve(BOTH).total_cost)


def test_a_shipment_may_be_all_that_is_needed():
    system = first_page(1, shipments={2: 2000})
    assert rb.copies_needed(system, 5) == 0
    assert rb.copies_needed(system, 5, rb.FCFS(), runs=10, seed=0) == 0
    assert rb.solve(system.with_copies(0)).total_delay == pytest.approx(2000)


def test_a_shipment_rescues_a_stock_that_would_take_too_long():
    system = first_page(0.01, shipments={5: 500})
    assert rb.solve(system).last_denial < 100
    assert rb.simulate(system.rounded(), rb.FCFS(), runs=5, seed=0).mean_delay < 10


def test_systems_with_shipments_scale_compare_and_pickle():
    assert BOTH.scaled(2).shipments == {10: 200}
    assert BOTH.with_copies(1).shipments == {10: 100}
    assert BOTH.scaled(0.015).rounded().stock(10)[[0, -1]].tolist() == [5, 6]
    assert pickle.loads(pickle.dumps(BOTH)) == BOTH != replace(BOTH, shipments={})
    assert len({BOTH, BOTH.scaled(1)}) == 1


@pytest.mark.parametrize("cost", [0, -1, np.nan, np.inf, "2", None])
def test_a_bad_cost_is_named(cost):
    with pytest.raises((TypeError, ValueError), match="delay_cost of class 'slow'"):
        first_page(300, costs=(1, cost))


@pytest.mark.parametrize(
    "shipments", [{10: -1}, {2.5: 1}, {0: 1}, {"10": 1}, {3: "x"}, {3: np.nan}, [(10, 100)], 100]
)
def test_a_bad_shipment_is_named(shipments):
    with pytest.raises((TypeError, ValueError), match="shipments"):
        first_page(300, shipments=shipments)


@pytest.mark.parametrize(
    ("system", "cause"),
    [
        (first_page(500, costs=(1, 2)), "delay_cost"),
        (first_page(500, (1, 1), {2: 500}), "shipments"),
    ],
)
def test_exact_results_refuse_what_they_cannot_honour(system, cause):
    for exact in (rb.solve_exact, lambda each: rb.evaluate_exact(each, rb.FCFS())):
        with pytest.raises(ValueError, match=cause):
            exact(system.scaled(0.002))


def test_a_fraction_of_a_copy_cannot_be_shipped_to_whole_customers():
    with pytest.raises(ValueError, match=r"shipments\[3\] is 0.5.*rounded\(\)"):
        rb.simulate(first_page(300, shipments={3: 0.5}), rb.FCFS())


def test_the_least_stock_is_found_where_more_copies_can_mean_more_delay():
    fast = rb.CustomerClass("fast", 1000, rb.Duration.deterministic(4), delay_cost=3)
    slow = rb.CustomerClass("slow", 1000, rb.Duration.deterministic(10))
    system = rb.RentalSystem([fast, slow], 1000)
    assert rb.solve(system).mean_delay > 1.88
    needed = rb.copies_needed(system, 1.88)
    assert needed <= 875
    assert rb.solve(system.with_copies(needed)).mean_delay <= 1.88 + 1e-9


def test_a_huge_shipment_does_not_blur_the_value_of_the_first_copy():
    def values(shipped):
        system = first_page(0, shipments={20: shipped})
        return rb.solve(system).copy_value, rb.evaluate(system, rb.FCFS()).copy_value

    assert values(1e9) == pytest.approx(values(2000), rel=1e-4)
