"""compare, delay_curve and copies_needed with runs."""

from dataclasses import replace

import numpy as np
import pytest
from reference import stock, written_out_program

import rentalbook as rb
from rentalbook import Duration, paper
from rentalbook.beyond import bound, leaping
from rentalbook.finite import draws, shop

CLUB = paper.geometric_system(0.5, 0.2, 5, 5, copies=3)
EVERYTHING = rb.RentalSystem(
    [
        rb.CustomerClass("slow", 8, Duration.from_pmf({2: 0.3, 5: 0.69, 12: 0.01}), delay_cost=3),
        rb.CustomerClass("fast", 9, Duration.geometric(0.5), Duration.from_pmf([0.5, 0, 0.5])),
    ],
    copies=3,
    shipments={4: 3},
)


def shut_on_odd_periods(state):
    return {name: loans * (1 - state.period % 2) for name, loans in rb.FCFS()(state).items()}


def test_the_default_rows_and_the_columns():
    table = rb.compare(CLUB, runs=50, seed=0)
    assert " | ".join(table.index) == (
        "bound | FCFS | greedy fast | greedy slow | follow plan | follow prices"
    )
    assert " ".join(table) == "total_delay mean_delay standard_error percent_over_optimal note"
    assert "a list is not subject" in table.loc["bound", "note"]
    assert table.equals(rb.compare(CLUB, runs=50, seed=0))


@pytest.mark.parametrize("calendar", [2, 4096])
def test_stopping_early_changes_no_delay(calendar, monkeypatch):
    monkeypatch.setattr(draws, "_SMALL_CALENDAR", calendar)
    policies = [rb.FCFS(), rb.FollowPlan(rb.solve(EVERYTHING)), rb.KeepList(1), shut_on_odd_periods]
    for runs in (1, 2, 3, 200):
        rows = rb.compare(EVERYTHING, policies, runs=runs, seed=runs)
        whole = [rb.simulate(EVERYTHING, policy, runs, seed=runs) for policy in policies]
        assert rows["total_cost"].tolist()[1:] == [each.total_cost for each in whole]
    assert rows["standard_error"].tolist()[1:] == [each.cost_per_run.sem() for each in whole]
    over = 100 * (rows["total_cost"] / rows.loc["bound", "total_cost"] - 1)
    assert rows["percent_over_optimal"].tolist() == pytest.approx(over.tolist())


def test_a_readers_rule_is_followed_however_full_the_shelf():
    assert rb.delay_curve(CLUB, [50], shut_on_odd_periods, runs=20, seed=0)["mean_delay"][50] > 1


@pytest.mark.parametrize("system", [CLUB, EVERYTHING], ids=["plain", "everything"])
def test_the_bound_is_the_mean_optimum_with_first_requests_known(system):
    rng, optima = np.random.default_rng(0), []
    for _ in range(80):
        pmfs = [each.arrival.pmf(200) for each in system.classes]
        counts = [
            rng.multinomial(c.size, p)[:35] for c, p in zip(system.classes, pmfs, strict=True)
        ]
        optima.append(written_out_program(system, counts, stock(system, 35))[0])
    costs = rb.compare(system, runs=500, seed=0)[
        "total_cost" if system.has_costs else "total_delay"
    ]
    assert costs["bound"] == pytest.approx(np.mean(optima), abs=4 * np.std(optima) / 80**0.5)
    assert rb.solve(system).total_cost < costs["bound"] < costs.drop("bound").min()


@pytest.mark.parametrize(
    ("arguments", "expected"), [((6, 10, 100, 100, 100), 442.5), ((4, 10, 65, 100, 100), 26.6)]
)
def test_the_bound_matches_a_separate_implementation(arguments, expected):
    table = rb.compare(paper.deterministic_system(*arguments), [], runs=1000, seed=0)
    assert table.loc["bound", "total_delay"] == pytest.approx(expected, abs=1.2)


def test_the_bound_is_exact_if_first_requests_are_certain():
    classes = [replace(c, first_request=Duration.deterministic(2)) for c in EVERYTHING.classes]
    system = replace(EVERYTHING, classes=classes)
    row = rb.compare(system, [], runs=5, seed=0).loc["bound"]
    assert row["total_cost"] == pytest.approx(rb.solve(system).total_cost)
    assert row["standard_error"] == pytest.approx(0, abs=1e-6)


def test_doubling_every_cost_changes_no_delay_and_a_first_shipment_is_opening_stock():
    classes = [replace(each, delay_cost=2 * each.delay_cost) for each in EVERYTHING.classes]
    same = rb.RentalSystem(classes, 0, {1: 3, 4: 3})
    policies = [rb.Replan(), rb.KeepList(1)]
    plain, doubled = (rb.compare(each, policies, runs=20, seed=0) for each in (EVERYTHING, same))
    assert doubled["total_delay"].tolist() == pytest.approx(plain["total_delay"].tolist())
    assert doubled["total_cost"].tolist() == pytest.approx((2 * plain["total_cost"]).tolist())


@pytest.mark.parametrize("runs", [None, 300])
def test_a_list_may_beat_the_first_row_and_says_why(runs):
    system = paper.geometric_system(1 / 3, 1 / 12, 100, 100, copies=48)
    row = rb.compare(system, [rb.KeepList(0, "fast")], runs=runs, seed=runs).iloc[1]
    assert row["percent_over_optimal"] < 0
    assert "list" in row["note"]


@pytest.mark.parametrize("runs", [None, 300])
def test_the_order_with_a_list_is_the_least_on_its_curve(runs):
    policy, options = rb.KeepList(2), {"runs": runs, "seed": runs}
    needed = rb.copies_needed(EVERYTHING, 2, policy, **options)
    curve = rb.delay_curve(EVERYTHING, [needed, needed - (1 if runs else 1e-3)], policy, **options)
    assert curve["mean_delay"].iloc[0] <= 2 < curve["mean_delay"].iloc[1]
    assert ("standard_error" in curve) == bool(runs)


def test_a_curve_follows_each_stocks_own_prices_by_default():
    curve = rb.delay_curve(CLUB, [2, 4], runs=100, seed=0)
    for copies, delay in curve["total_delay"].items():
        stocked = CLUB.with_copies(copies)
        assert delay == rb.simulate(stocked, rb.FollowPrices(rb.solve(stocked)), 100, 0).total_delay


def test_leaping_from_request_to_request_agrees_with_counting(monkeypatch):
    monkeypatch.setattr(bound, "MAX_DRAWS", 2)
    plan = rb.solve(EVERYTHING.with_copies(8))
    policies = [rb.FCFS(), rb.GreedyPriority("slow"), rb.FollowPlan(plan), rb.FollowPrices(plan)]
    for system in (EVERYTHING, CLUB):
        found = []
        for pays in (False, True):
            monkeypatch.setattr(leaping, "pays", lambda _, pays=pays: pays)
            found.append(rb.compare(system, policies, runs=4000, seed=0).iloc[1:])
        counted, leapt = found
        total = "total_cost" if system.has_costs else "total_delay"
        assert (leapt[total] != counted[total]).all()
        assert ((leapt[total] - counted[total]).abs() < 5 * counted["standard_error"]).all()


@pytest.mark.parametrize("policy", [rb.FCFS(), rb.KeepList(2), None], ids=str)
def test_one_very_long_loan_is_not_counted_period_by_period(policy, monkeypatch):
    monkeypatch.setattr(shop, "last_allowed_period", lambda _: 1000)
    members = rb.CustomerClass("members", 20, Duration.from_pmf({10: 0.999, 10_000: 0.001}))
    assert 3 < rb.copies_needed(rb.RentalSystem([members], 1), 3, policy, runs=200, seed=0) < 15


def test_a_row_past_a_limit_does_not_lose_the_others():
    table = rb.compare(CLUB.scaled(1e6), [rb.FCFS(), rb.KeepList()], runs=2, seed=0)
    assert table["total_delay"].isna().tolist() == [False, False, True]
    assert "limit" in table["note"].iloc[2]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: rb.compare(CLUB, seed=0), "runs="),
        (lambda: rb.delay_curve(CLUB, [2], seed=0), "runs="),
        (lambda: rb.compare(CLUB, [rb.Replan()]), "runs="),
        (lambda: rb.compare(CLUB, runs=0), "runs"),
        (lambda: rb.compare(CLUB.scaled(1.1), runs=5), "whole numbers"),
        (lambda: rb.delay_curve(CLUB, [2, 2.5], runs=5), "whole numbers"),
        (lambda: rb.compare(CLUB, [rb.FullPriority("slow")], runs=5), "GreedyPriority"),
        (lambda: rb.compare(CLUB.scaled(1e9), runs=5), "limit of 500,000,000"),
        (lambda: rb.compare(CLUB.scaled(1e6), [rb.KeepList()], runs=5), "limit of 2,000,000"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call()
