"""Changes that alter nothing real, and so may alter no total, under every policy."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import durations, systems_with_costs_and_shipments

import rentalbook as rb
from rentalbook import Duration, paper


@st.composite
def twins(draw):
    """Two or three classes that differ only in name and size."""
    duration, first_request = draw(durations), draw(st.none() | durations)
    sizes = draw(st.lists(st.integers(1, 12), min_size=2, max_size=3))
    classes = [
        rb.CustomerClass(name, size, duration, first_request)
        for name, size in zip("abc", sizes, strict=False)
    ]
    return rb.RentalSystem(classes, draw(st.integers(1, sum(sizes) // 2)))


def merged(system):
    return replace(system, classes=[replace(system["a"], size=system.population)])


def assert_alike(one, other):
    error = (one.standard_error**2 + other.standard_error**2) ** 0.5
    assert one.total_delay == pytest.approx(other.total_delay, abs=4.5 * error + 1e-9)


@settings(max_examples=30)
@given(twins(), st.integers(0, 4))
def test_a_priority_among_identical_classes_changes_no_total_on_a_list(system, pickup):
    one_list = rb.KeepList(pickup)
    fluid = rb.evaluate(merged(system), one_list).total_delay
    runs = rb.simulate(merged(system), one_list, runs=300, seed=0)
    for policy in one_list, rb.KeepList(pickup, "a"), rb.KeepList(pickup, "b"):
        assert rb.evaluate(system, policy).total_delay == pytest.approx(fluid, abs=1e-7)
        assert_alike(rb.simulate(system, policy, runs=300, seed=1), runs)


@settings(max_examples=20)
@given(twins())
def test_nor_does_it_without_a_list(system):
    plan, runs = rb.solve(merged(system)), rb.simulate(merged(system), rb.FCFS(), 200, seed=0)
    assert rb.solve(system).total_delay == pytest.approx(plan.total_delay, rel=2e-6, abs=1e-7)
    fluid = rb.evaluate(merged(system), rb.FCFS()).total_delay
    for policy in rb.FCFS(), rb.GreedyPriority("a"), rb.GreedyPriority("b"):
        assert rb.evaluate(system, policy).total_delay == pytest.approx(fluid, abs=1e-7)
        assert_alike(rb.simulate(system, policy, runs=200, seed=1), runs)


@pytest.mark.parametrize("duration", [Duration.geometric(1 / 3), Duration.deterministic(4)])
def test_planning_again_sees_through_a_split_into_identical_classes(duration):
    system = rb.RentalSystem([rb.CustomerClass(name, 8, duration) for name in "ab"], copies=5)
    assert_alike(*(rb.simulate(each, rb.Replan(), 150, 0) for each in (system, merged(system))))
    split, whole = (rb.compare(each, [], runs=300, seed=0) for each in (system, merged(system)))
    error = 4.5 * (split["standard_error"] + whole["standard_error"]).iloc[0]
    assert split.iat[0, 0] == pytest.approx(whole.iat[0, 0], abs=error)


def test_exact_results_see_through_it_too():
    system = paper.geometric_system(0.4, 0.4, 2, 3, copies=2)
    one_class = paper.geometric_system(0.4, 0.4, 5, 0, copies=2)
    expected = rb.solve_exact(one_class).total_delay
    assert rb.solve_exact(system).total_delay == pytest.approx(expected)
    for policy in rb.FCFS(), rb.GreedyPriority("fast"), rb.GreedyPriority("slow"):
        assert rb.evaluate_exact(system, policy).total_delay == pytest.approx(expected)


def fluid_costs(system, order):
    plan = rb.solve(system)
    policies = [rb.FCFS(), rb.GreedyPriority(*order), rb.FollowPlan(plan), rb.FollowPrices(plan)]
    policies += [rb.KeepList(2), rb.KeepList(2, order)]
    return [plan.total_cost, *(rb.evaluate(system, each).total_cost for each in policies)]


@settings(max_examples=20)
@given(systems_with_costs_and_shipments())
def test_the_order_of_the_classes_and_a_class_of_nobody_change_no_total(system):
    nobody = rb.CustomerClass("nobody", 0, Duration.deterministic(2))
    other = replace(system, classes=[nobody, *reversed(system.classes)])
    expected = fluid_costs(system, system.names)
    assert fluid_costs(other, system.names) == pytest.approx(expected, rel=1e-5, abs=1e-6)
