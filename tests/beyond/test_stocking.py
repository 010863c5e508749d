import numpy as np
import pytest
from hypothesis import given, settings
from strategies import systems

import rentalbook as rb
from rentalbook import paper
from rentalbook.beyond.replan import ReplanSimulator
from rentalbook.beyond.searches import FluidSearch

SYSTEM = paper.geometric_system(0.5, 0.125).scaled(100)


@settings(max_examples=20)
@given(systems())
def test_the_delay_curve_agrees_with_separate_solves_in_any_order(system):
    stocks = system.population * np.array([0.5, 0.15, 2, 0.16, 0.3, 0.5, 0.31, 0.32, 0.9])
    curve = rb.delay_curve(system, stocks)
    separate = [rb.solve(system.with_copies(stock)).total_delay for stock in stocks]
    assert curve.index.tolist() == stocks.tolist()
    assert curve["total_delay"].tolist() == pytest.approx(separate, rel=2e-6, abs=1e-9)


def test_a_curve_marks_the_stocks_that_cannot_honour_a_full_priority():
    curve = rb.delay_curve(SYSTEM, [40, 60], rb.FullPriority("fast"))
    assert curve["total_delay"].isna().tolist() == [True, False]
    assert curve["note"].tolist() == ["infeasible: needs 50 copies", ""]


@pytest.mark.parametrize("policy", [None, rb.FCFS(), rb.GreedyPriority("slow")])
@pytest.mark.parametrize("target", [0.1, 3.0])
def test_copies_needed_is_enough_and_a_little_less_is_not(policy, target):
    needed = rb.copies_needed(SYSTEM, target, policy)
    enough, short = rb.delay_curve(SYSTEM, [needed, needed * 0.9999], policy)["mean_delay"]
    assert enough <= target * (1 + 1e-6) < short


def test_the_no_delay_stock_is_the_least_that_refuses_nobody():
    stock = rb.copies_for_no_delay(SYSTEM)
    assert stock == rb.copies_needed(SYSTEM, 0) == pytest.approx(71.875)
    enough, short = rb.delay_curve(SYSTEM, [stock, stock * 0.9999], rb.FCFS())["total_delay"]
    assert enough == 0 < short


@pytest.mark.parametrize("follower", [rb.FollowPlan, rb.FollowPrices])
def test_a_follower_gets_a_new_plan_for_each_stock(follower):
    policy = follower(rb.solve(SYSTEM.scaled(0.01)))
    followed, best = (rb.delay_curve(SYSTEM, [25, 65], p)["total_delay"] for p in (policy, None))
    assert followed.tolist() == pytest.approx(best.tolist())
    assert rb.copies_needed(SYSTEM, 0.1, policy) == pytest.approx(rb.copies_needed(SYSTEM, 0.1))


def test_a_full_priority_never_needs_less_than_its_class_does():
    assert rb.copies_needed(SYSTEM, 100, rb.FullPriority("fast")) == 50


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: rb.delay_curve(SYSTEM, [10, 0]), "above zero"),
        (lambda: rb.delay_curve(SYSTEM, 10), "list of numbers"),
        (lambda: rb.copies_needed(SYSTEM, -1), "zero or more"),
        (lambda: rb.copies_needed(SYSTEM, np.nan), "finite"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call()


@pytest.mark.parametrize("policy", [rb.FCFS(), rb.GreedyPriority("slow"), None])
def test_whole_copies_are_the_least_that_meet_the_target_in_simulation(policy):
    club = paper.geometric_system(1 / 7, 1 / 21, 8, 8)
    copies = rb.copies_needed(club, 7, policy, runs=500, seed=0)

    def delay(stock):
        stocked = club.with_copies(stock)
        rule = policy or rb.FollowPrices(rb.solve(stocked))
        return rb.simulate(stocked, rule, runs=500, seed=0).mean_delay

    assert isinstance(copies, int)
    assert delay(copies) <= 7 < delay(copies - 1)
    assert copies > rb.copies_needed(club, 7, policy)


@pytest.mark.parametrize(
    ("size", "arguments", "cause"),
    [
        (8.5, {"runs": 10}, r"system\.rounded\(\)"),
        (8, {"runs": 0}, "runs"),
        (8, {"runs": 10, "seed": -1}, "seed"),
        (8, {"seed": 0}, "runs="),
        (8, {"runs": 10, "policy": rb.FullPriority("slow")}, "GreedyPriority"),
    ],
)
def test_a_bad_request_for_whole_copies_names_its_cause(size, arguments, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        rb.copies_needed(paper.geometric_system(0.5, 0.25, size, 8), 7, **arguments)


@pytest.mark.parametrize("runs", [None, 30])
def test_following_a_full_priority_needs_the_stock_that_honours_it(runs):
    club = paper.geometric_system(1 / 3, 1 / 12, 8, 8, copies=8)
    policy = rb.FollowPlan(rb.evaluate(club, rb.FullPriority("fast")))
    needed = rb.copies_needed(club, 1000, policy, runs=runs, seed=runs)
    assert needed == pytest.approx(4 if runs else 8 * 4 / 9)


def test_whole_copies_are_found_in_a_dip_that_delay_costs_make():
    day = rb.Duration.deterministic
    fast = rb.CustomerClass("fast", 5, day(5), day(1))
    slow = rb.CustomerClass("slow", 9, day(19), day(1), delay_cost=3)
    system = rb.RentalSystem([fast, slow], copies=1)
    curve = rb.delay_curve(system, range(1, 9), runs=20, seed=0)["mean_delay"]
    assert curve.index[curve <= 9.5].tolist() == [6, 8]
    assert rb.copies_needed(system, 9.5, runs=20, seed=0) == 6


def test_a_search_passes_over_a_stock_that_is_past_a_limit(monkeypatch):
    club = paper.geometric_system(1 / 3, 1 / 12, 16, 16)
    needed = rb.copies_needed(club, 1, rb.Replan(), runs=10, seed=0)
    assert 8 < needed < 16, "the search tries 8 copies, which it does not need"

    def allow_from(least):
        most_runs = property(lambda self: 10 if self.system.copies >= least else 1)
        monkeypatch.setattr(ReplanSimulator, "most_runs", most_runs)

    allow_from(9)
    assert rb.copies_needed(club, 1, rb.Replan(), runs=10, seed=0) == needed
    allow_from(14)
    with pytest.raises(rb.LimitError, match=r"14 copies will do, but 13 could not.*fewer runs"):
        rb.copies_needed(club, 1, rb.Replan(), runs=10, seed=0)


def test_so_does_the_fluids():
    def delay(stock):
        if stock < 50:
            raise rb.LimitError("too long a shortage")
        return 70 - stock

    assert FluidSearch(delay, target=10).least(SYSTEM, floor=0) == pytest.approx(60)
    with pytest.raises(rb.LimitError, match="too long"):
        FluidSearch(delay, target=25).least(SYSTEM, floor=0)
