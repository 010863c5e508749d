import pickle
from functools import partial

import numpy as np
import pytest
from clubs import CLUBS, EVERYTHING, GEOMETRIC
from reference import asking_again, assert_same_delays, assert_same_distribution
from strategies import first_page

import rentalbook as rb
from rentalbook.finite import draws, recording, shop


def assert_of_these_runs(runs, oldest_first=False):
    shares = runs.wait_distribution(oldest_first)
    totals = shares.index @ shares * [each.size for each in runs.system.classes]
    assert totals.to_dict() == pytest.approx(runs.delay_by_class)


def in_order(order, period, shelf, asking, *_):
    loans = {}
    for name in order:
        loans[name] = min(asking[name], shelf - sum(loans.values()))
    return loans


def moody(state, lots=np.random.default_rng(0)):  # noqa: B008
    """A rule that draws on the simulation's chance, and on its own."""
    closed = (lots.random(state.on_hand.size) < 0.2) | (state.rng.random(state.on_hand.size) < 0.2)
    return {name: loans * ~closed for name, loans in rb.FCFS()(state).items()}


@pytest.mark.parametrize("oldest_first", [False, True])
@pytest.mark.parametrize("club", CLUBS)
def test_waits_agree_with_a_customer_by_customer_simulation(club, oldest_first):
    system, policy, rng = CLUBS[club], rb.GreedyPriority("slow"), np.random.default_rng(0)
    lend = partial(in_order, policy.order(system))
    literal = [asking_again(system, lend, rng, oldest_first) for _ in range(400)]
    runs = rb.simulate(system, policy, runs=2000, seed=0)
    assert_same_delays(runs, literal)
    for name, shares in runs.wait_distribution(oldest_first).items():
        assert_same_distribution(shares, np.concatenate([run[name] for run in literal]), 0.04)


@pytest.mark.parametrize("oldest_first", [False, True])
def test_many_customers_wait_as_in_the_fluid(oldest_first):
    system = first_page(300)
    fluid = rb.evaluate(system, rb.FCFS()).wait_distribution(oldest_first)
    found = rb.simulate(system.scaled(10), rb.FCFS(), 3, 0).wait_distribution(oldest_first)
    assert (found - fluid).dropna().cumsum().abs().max().max() < 0.015


@pytest.mark.parametrize(
    "policy",
    [rb.FCFS(), rb.FollowPrices(rb.solve(EVERYTHING)), rb.Replan(), rb.KeepList(2), moody],
    ids=rb.policies.label,
)
def test_the_waits_are_those_of_the_runs_themselves(policy, monkeypatch):
    monkeypatch.setattr(shop, "_BATCH_RUNS", 4)
    runs = rb.simulate(EVERYTHING, policy, runs=10, seed=0)
    assert_of_these_runs(runs)
    assert_of_these_runs(runs, oldest_first=True)
    assert runs.wait_distribution().equals(pickle.loads(pickle.dumps(runs)).wait_distribution())


def test_runs_with_no_seed_are_played_again_alike():
    assert_of_these_runs(rb.simulate(EVERYTHING, rb.FCFS(), runs=50))


def test_substitutes_too_long_for_the_calendar_are_followed(monkeypatch):
    monkeypatch.setattr(draws, "_SMALL_CALENDAR", 2)
    members = rb.CustomerClass("members", 4, rb.Duration.from_pmf({1: 0.5, 2: 0.48, 14: 0.02}))
    assert_of_these_runs(rb.simulate(rb.RentalSystem([members], 1), rb.FCFS(), 500, seed=0))


@pytest.mark.parametrize("policy", [rb.FCFS(), moody])
def test_too_many_denials_are_refused(policy):
    runs = rb.simulate(GEOMETRIC.scaled(10_000_000), policy, runs=2, seed=0)
    with pytest.raises(rb.LimitError, match=f"{recording.MAX_DENIALS:,}"):
        runs.wait_distribution()


def test_oldest_first_is_true_or_false():
    with pytest.raises(TypeError, match="oldest_first"):
        rb.simulate(GEOMETRIC, rb.FCFS(), 2).wait_distribution("yes")
