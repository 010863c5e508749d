import numpy as np
import pytest
from clubs import CLUBS, EVERYTHING, GEOMETRIC
from reference import assert_same_delays, assert_same_distribution, waits_on_a_list
from strategies import first_page

import rentalbook as rb
from rentalbook import paper
from rentalbook.beyond.lists import whole_list


@pytest.mark.parametrize(("pickup", "priority"), [(0, None), (2, None), (1, "slow")])
@pytest.mark.parametrize("club", CLUBS)
def test_the_list_agrees_with_a_customer_by_customer_one(club, pickup, priority):
    system, rng = CLUBS[club], np.random.default_rng(0)
    order = priority and rb.GreedyPriority(priority).order(system)
    literal = [waits_on_a_list(system, pickup, rng, order) for _ in range(800)]
    runs = rb.simulate(system, rb.KeepList(pickup, priority), runs=5000, seed=0)
    assert_same_delays(runs, literal)
    for name, shares in runs.wait_distribution().items():
        assert_same_distribution(shares, np.concatenate([run[name] for run in literal]), 0.04)


@pytest.mark.parametrize(
    ("n", "copies", "means"), [(10, 5, [1.53, 2.50, 3.46]), (100, 48, [1.02, 2.17, 3.44])]
)
def test_mean_delays_match_a_separate_implementation(n, copies, means):
    system = paper.geometric_system(1 / 3, 1 / 12, n, n, copies=copies)
    runs = [rb.simulate(system, rb.KeepList(p), runs=100_000 // n, seed=0) for p in range(3)]
    assert [each.mean_delay for each in runs] == pytest.approx(means, abs=0.1)


@pytest.mark.parametrize("priority", [None, ["slow", "fast"]])
def test_the_fluid_is_that_of_waiting_list_and_many_customers_approach_it(priority):
    system, policy = first_page(300, (1, 4), {10: 100}), rb.KeepList(2, priority)
    fluid = rb.evaluate(system, policy)
    assert fluid.delay_by_class == rb.waiting_list(system, 2, priority=priority).delay_by_class
    runs = rb.simulate(system.scaled(25), policy, runs=8, seed=0)
    assert runs.total_cost / 25 == pytest.approx(fluid.total_cost, rel=0.02)


@pytest.mark.parametrize(
    ("copies", "one_list", "fast_first"), [(10, 2.10, 1.73), (11, 1.29, 1.08), (12, 0.77, 0.66)]
)
def test_the_club_of_40_matches_a_separate_implementation(copies, one_list, fast_first):
    club = paper.geometric_system(1 / 3, 1 / 12, 20, 20, copies)
    found = [rb.simulate(club, rb.KeepList(1, each), 8000, seed=0) for each in (None, "fast")]
    assert [each.mean_delay for each in found] == pytest.approx([one_list, fast_first], abs=0.06)


def test_a_favoured_newcomer_waits_for_the_pickup_of_a_copy_that_was_set_aside():
    day = rb.Duration.deterministic
    early = rb.CustomerClass("early", 2, day(1), first_request=day(1))
    late = rb.CustomerClass("late", 1, day(1), first_request=day(2))
    system, policy = rb.RentalSystem([early, late], copies=1), rb.KeepList(2, "late")
    # The copy is set aside on day 2, lent to her on day 4, set aside on day 5, and lent on day 7.
    expected = {"early": 6, "late": 2}
    assert rb.simulate(system, policy, runs=1).delay_by_class == expected
    assert rb.evaluate(system, policy).delay_by_class == expected


def test_a_run_worked_by_hand():
    members = rb.CustomerClass("members", 3, rb.Duration.deterministic(1))
    run = rb.simulate(rb.RentalSystem([members], 1), rb.KeepList(2), runs=1)
    assert run.accepted["members"].tolist() == [1, 0, 0, 1, 0, 0, 1, 0]
    assert run.denied["members"].tolist() == [2, 0, 0, 0, 0, 0, 0, 0]
    assert run.in_use.tolist() == [1, 1, 1, 1, 1, 1, 1, 0]
    assert (3 * run.wait_distribution()["members"]).tolist() == [1, 0, 0, 1, 0, 0, 1]


@pytest.mark.parametrize("copies", [0, 100])
def test_the_peak_is_that_of_the_copies_in_use(copies):
    for seed in range(10):
        run = rb.simulate(EVERYTHING.with_copies(copies), rb.KeepList(1), runs=1, seed=seed)
        assert run.peak_in_use[0] == run.in_use.max() <= copies + 5


def test_batches_add_up(monkeypatch):
    monkeypatch.setattr(whole_list, "MAX_INDIVIDUALS", 50)
    runs = rb.simulate(EVERYTHING, rb.KeepList(1, "late"), runs=20, seed=0)
    shares, sizes = runs.wait_distribution(), [5, 6, 3]
    assert len(runs.per_run) == len(runs.peak_in_use) == 20
    assert runs.accepted.sum().tolist() == pytest.approx(sizes)
    assert (shares.index @ shares * sizes).to_dict() == pytest.approx(runs.delay_by_class)


@pytest.mark.parametrize("sizes", [(0, 4), (0, 0)])
@pytest.mark.parametrize("policy", [rb.KeepList(1), rb.KeepList(1, "fast"), rb.Replan()], ids=str)
def test_a_class_may_be_empty(policy, sizes):
    system = paper.geometric_system(0.5, 0.25, *sizes, copies=1)
    runs = rb.simulate(system, policy, runs=5, seed=0)
    assert runs.accepted.sum().tolist() == pytest.approx(sizes)
    assert runs.wait_distribution().loc[0, "fast"] == 1
    assert rb.compare(system, [policy], runs=5, seed=0)["total_delay"].iloc[1] == runs.total_delay


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: rb.KeepList(1, []), ValueError, "at least one class"),
        (lambda: rb.KeepList(1, 3), TypeError, "class name"),
        (lambda: rb.simulate(GEOMETRIC, rb.KeepList(1, "quick")), ValueError, "unknown class"),
        (lambda: rb.evaluate_exact(GEOMETRIC, rb.KeepList()), TypeError, "order of requests"),
        (lambda: rb.FollowPlan(rb.evaluate(GEOMETRIC, rb.KeepList())), TypeError, "no plan"),
        (lambda: rb.FollowPrices(rb.waiting_list(GEOMETRIC)), TypeError, "no plan"),
        (lambda: rb.simulate(GEOMETRIC.scaled(1e6), rb.KeepList(), 1), rb.LimitError, "2,000,000"),
        (lambda: rb.simulate(GEOMETRIC.scaled(1e5), rb.KeepList()), rb.LimitError, "times runs"),
        (
            lambda: rb.simulate(GEOMETRIC.scaled(9).with_copies(1), rb.KeepList(20_000), 1),
            rb.LimitError,
            "100,000 periods",
        ),
    ],
)
def test_what_cannot_be_done_is_refused_with_the_reason(call, error, cause):
    with pytest.raises(error, match=cause):
        call()
