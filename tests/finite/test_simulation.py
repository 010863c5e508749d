import numpy as np
import pandas as pd
import pytest
from reference import one_run

import rentalbook as rb
from rentalbook import Duration, draws, paper

CLUB = paper.geometric_system(0.5, 0.125, 4, 4, copies=2)
SHAPES = {
    "geometric": [Duration.geometric(0.6), Duration.geometric(0.3)],
    "deterministic": [Duration.deterministic(2), Duration.deterministic(5)],
    "irregular": [
        Duration.from_pmf([0.6, 0, 0.4]),
        Duration.from_pmf([0.1, 0.2, 0, 0, 0.3, 0, 0, 0.4]),
        Duration.from_samples([2, 2, 6]),
    ],
}


@pytest.mark.parametrize("order", [None, ["b", "a", "c"]], ids=["FCFS", "greedy"])
@pytest.mark.parametrize("shape", SHAPES)
def test_counts_agree_with_a_customer_by_customer_simulation(shape, order):
    classes = [rb.CustomerClass(n, 5, d) for n, d in zip("abc", SHAPES[shape], strict=False)]
    system = rb.RentalSystem(classes, copies=4)
    rng = np.random.default_rng(1)
    literal = pd.DataFrame([one_run(system, order, rng) for _ in range(1200)])
    policy = rb.GreedyPriority("b", "a") if order else rb.FCFS()
    runs = rb.simulate(system, policy, runs=12_000, seed=2)
    for name, delay in runs.delay_by_class.items():
        assert delay == pytest.approx(literal[name].mean(), abs=4 * literal[name].sem())
    assert runs.per_run.std() == pytest.approx(literal.sum(axis="columns").std(), rel=0.1)


def test_rentals_too_long_for_the_calendar_keep_their_lengths(monkeypatch):
    monkeypatch.setattr(draws, "_SMALL_CALENDAR", 2)
    members = rb.CustomerClass("members", 2, Duration.from_pmf({1: 0.96, 9: 0.02, 14: 0.02}))
    assert draws.calendar_length(members) == 2
    runs = 200_000
    rentals = draws.TimedRentals(members, runs, np.random.default_rng(0))
    rentals.start(0, np.ones(runs, dtype=int))
    ended = [rentals.end(period).mean() for period in range(1, 15)]
    assert ended == pytest.approx(members.duration.pmf(), abs=0.002)
    assert not rentals.total.any()


def test_a_rule_may_call_a_greedy_priority():
    greedy = rb.GreedyPriority("slow")
    own, built_in = (rb.simulate(CLUB, rule, 50, 0) for rule in (lambda s: greedy(s), greedy))
    assert own.per_run.equals(built_in.per_run)


def test_a_seed_reproduces_the_runs():
    first, again, other = (rb.simulate(CLUB, rb.FCFS(), 50, seed).per_run for seed in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


def test_paths_conserve_customers_and_copies():
    runs = rb.simulate(CLUB, rb.FCFS(), runs=1, seed=0)
    assert runs.accepted.sum().tolist() == [4, 4]
    assert (runs.in_use.max(), runs.in_use.iloc[-1]) == (2, 0)


@pytest.mark.parametrize("follower", [rb.FollowPlan, rb.FollowPrices])
@pytest.mark.parametrize(
    "system", [paper.geometric_system(0.5, 0.125), paper.deterministic_system(4, 10, copies=0.7)]
)
def test_ten_million_customers_cost_the_fluid_optimum(system, follower):
    plan = rb.solve(system)
    runs = rb.simulate(system.scaled(5_000_000), follower(plan), runs=50, seed=0)
    assert runs.mean_delay == pytest.approx(plan.mean_delay, rel=0.005)


def test_following_a_plan_finishes_when_its_quotas_round_to_nothing():
    system = paper.geometric_system(0.25, 0.0625, 1, 1, copies=1)
    runs = rb.simulate(system, rb.FollowPlan(rb.solve(system.with_copies(0.1))), 200, seed=0)
    assert runs.accepted.sum().tolist() == pytest.approx([1, 1])


@pytest.mark.parametrize("row", paper.table1_systems())
def test_prices_are_no_worse_than_the_plan_or_fcfs_at_a_hundred(row):
    system = paper.table1_systems()[row].scaled(100)
    system = system.with_copies(round(system.copies))
    plan = rb.solve(system)
    prices = rb.simulate(system, rb.FollowPrices(plan), runs=1000, seed=0)
    for rival in (rb.FollowPlan(plan), rb.FCFS()):
        runs = rb.simulate(system, rival, runs=1000, seed=1)
        error = np.hypot(prices.standard_error, runs.standard_error)
        assert prices.total_delay <= runs.total_delay + 3 * error


def test_the_interval_never_goes_below_zero():
    runs = rb.simulate(paper.geometric_system(1 / 3, 1 / 12, 20, 20, 19), rb.KeepList(1), 100, 0)
    assert 0 < runs.total_delay < 1.96 * runs.standard_error
    assert runs.confidence_interval[0] == 0


def test_the_interval_covers_the_exact_answer_about_95_times_in_100():
    system = paper.geometric_system(1, 0.6, 3, 3, copies=2)
    exact = rb.evaluate_exact(system, rb.FCFS()).total_delay
    intervals = [rb.simulate(system, rb.FCFS(), 100, s).confidence_interval for s in range(300)]
    assert 0.9 < np.mean([low < exact < high for low, high in intervals]) < 0.99


@pytest.mark.parametrize(
    ("system", "policy", "options", "cause"),
    [
        (CLUB.scaled(1.1), rb.FCFS(), {}, "whole numbers"),
        (CLUB.scaled(1e9), rb.FCFS(), {}, "limit of 500,000,000"),
        (CLUB.scaled(1e6).with_copies(1), rb.FCFS(), {}, "limit of 100,000"),
        (CLUB, rb.FCFS(), {"runs": 0}, "runs"),
        (CLUB, rb.FCFS(), {"seed": -1}, "seed"),
        (CLUB, rb.FullPriority("slow"), {}, "GreedyPriority"),
        (CLUB, lambda state: state.requests, {}, "overdraws"),
        (CLUB, lambda state: {"fast": min(state.on_hand, 1), "slow": 0}, {}, "np.minimum"),
        (CLUB, rb.solve(CLUB), {}, r"FollowPlan\(plan\).* not Plan: optimal$"),
        (CLUB, lambda state: {"fast": 0, "slow": 0}, {"runs": 2}, "never finishes"),
        (CLUB, lambda state: {"fast": 0}, {}, "the classes are"),
        (CLUB, lambda state: {"fast": -1, "slow": 0}, {}, "from 0 up to"),
        (CLUB, lambda state: {"fast": state.requests["fast"] / 8, "slow": 0}, {}, "whole numbers"),
    ],
)
def test_bad_input_names_its_cause(system, policy, options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        rb.simulate(system, policy, **({"seed": 0} | options))
