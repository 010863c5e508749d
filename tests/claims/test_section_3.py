"""The index's rows for Section 3. A test cannot take a limit; it can watch an error shrink."""

import math
from dataclasses import replace
from functools import partial
from itertools import permutations, product

import numpy as np
import pytest
from ledger import TOLERANCE, checks, close, refutes

from rentalbook import (
    FCFS,
    CustomerClass,
    Duration,
    FollowPlan,
    GreedyPriority,
    RentalSystem,
    evaluate,
    simulate,
    solve,
    solve_exact,
)
from rentalbook.model.rules import serve_in_order
from rentalbook.paper import deterministic_system, geometric_system

IRREGULAR = [
    CustomerClass("fast", 1, Duration.from_pmf([0.5, 0.25, 0.25])),
    CustomerClass("slow", 1, Duration.from_pmf([0.25, 0, 0, 0, 0, 0.75])),
]
SYSTEMS = [deterministic_system(4, 10), geometric_system(0.5, 0.25), RentalSystem(IRREGULAR, 0.5)]
GREEDY = [FCFS(), GreedyPriority("fast"), GreedyPriority("slow")]


def flow_error(limit, runs, n):
    total = 0.0
    for flow in ("accepted", "denied", "in_use"):
        fluid = getattr(limit, flow)
        finite = getattr(runs, flow).reindex(fluid.index, fill_value=0)
        total += (finite / n - fluid).abs().to_numpy().sum()
    return total


def delay_error(limit, runs, n):
    return (runs.per_run / n - limit.total_delay).abs().mean()


def shrinks(error, limit, policy_for):
    """Whether `error` falls tenfold as n goes from 1e4 to 1e8. `policy_for(n)` is the policy.

    Sampling error alone would shrink a hundredfold, whatever the random numbers; a wrong limit
    would leave the error where it was.
    """
    small, large = (
        error(limit, simulate(limit.system.scaled(n), policy_for(n), runs=20, seed=0), n)
        for n in (10**4, 10**8)
    )
    return large < small / 10


def greedy_policies_converge(error):
    return all(
        shrinks(error, evaluate(system, policy), lambda n, policy=policy: policy)
        for system, policy in product(SYSTEMS, GREEDY)
    )


@pytest.mark.parametrize("share", [0.05, 0.3, 1])
def test_lending_whenever_possible_denies_on_no_more_days_than_the_proof_allows(share):
    for system, policy in product(SYSTEMS, GREEDY):
        plan = evaluate(system.with_copies(share * system.copies), policy)
        copy_days = sum(each.size * each.duration.mean for each in system.classes)
        denying = plan.denied.sum(axis="columns") > TOLERANCE
        assert 0 < denying.sum() <= copy_days / plan.system.copies


def covered(state):
    return state.on_hand >= sum(state.waiting.values())


def with_condition_a(policy):
    return lambda state: state.requests if covered(state) else policy(state)


def stingy(share, days):
    """A policy that lends only `share` of what FCFS would, for the first `days` days."""

    def policy(state):
        part = share if state.period <= days else 1
        return {name: part * count for name, count in FCFS()(state).items()}

    return policy


@checks("Restricting the policies")
def test_imposing_condition_a_serves_nobody_later():
    gains = []
    for system, share, days in product(SYSTEMS, (0.3, 0.9), (3, 60)):
        policy = stingy(share, days)
        free, bound = (evaluate(system, each) for each in (policy, with_condition_a(policy)))
        ahead = bound.accepted.sub(free.accepted, fill_value=0).cumsum()
        assert ahead.to_numpy().min() >= -TOLERANCE
        gains.append(free.total_delay - bound.total_delay)
    assert max(gains) > TOLERANCE


def by_parity(state):
    """Serve the fast first if their requests are even in number, and otherwise the slow."""
    even = state.requests["fast"] % 2 == 0
    fast_first, slow_first = (GreedyPriority(name)(state) for name in ("fast", "slow"))
    return {name: np.where(even, fast_first[name], slow_first[name]) for name in state.requests}


def first_fast_loans(n):
    """X(1) / n in each of 400 runs of `by_parity`."""
    seen = []

    def watched(state):
        if state.period > 1:
            return GreedyPriority("fast")(state)
        seen.append(by_parity(state))
        return seen[-1]

    simulate(geometric_system(1 / 2, 1 / 8, n, n, n // 2), watched, runs=400, seed=0)
    return np.concatenate([loans["fast"] for loans in seen]) / n


@refutes("A convergent subsequence")
def test_the_first_days_loans_stay_random_however_large_the_system():
    for n in (10**4, 10**8):
        assert 0.35 < (first_fast_loans(n) > 7 / 16).mean() < 0.65


@checks("A convergent subsequence")
def test_each_path_comes_near_one_of_two_fluid_plans():
    system = geometric_system(1 / 2, 1 / 8, copies=1 / 2)
    limits = [evaluate(system, policy).accepted.at[1, "fast"] for policy in GREEDY[1:]]
    assert np.abs(first_fast_loans(10**8)[:, None] - limits).min(axis=1).max() < 1e-3


@checks("Proposition 2, part 1")
def test_the_flows_converge():
    assert greedy_policies_converge(flow_error)


def expectation(system, value):
    """The exact mean of `value` over a whole-number system with m_f = 1 and m_s = 2.

    Chance decides only how many slow customers first ask on day 1. Given that, the fluid
    recursions count whole customers.
    """
    fast, slow = system.classes
    size, total = round(slow.size), 0.0
    for early in range(size + 1):
        known = replace(slow, first_request=Duration.from_pmf([early / size, 1 - early / size]))
        chance = math.comb(size, early) / 2**size
        total += chance * value(RentalSystem([fast, known], system.copies))
    return total


def stalling_delay(n, stall):
    """V/n if, when all 2n slow customers ask on day 1, nobody is served for `stall` days."""

    def delay(system):
        # After an even number of days the same customers ask together again.
        stalled = system["slow"].arrival.longest == 1
        greedy = evaluate(system, GreedyPriority("fast")).total_delay
        return greedy + stalled * stall * system.population

    return expectation(deterministic_system(1, 2, n, 2 * n), delay) / n


@checks("Proposition 2, part 2")
def test_uniformly_integrable_delays_converge():
    assert greedy_policies_converge(delay_error)
    # A stall of 2^n days is mild enough. From n = 2 to 32 sampling error falls fourfold.
    limit = evaluate(deterministic_system(1, 2, 1, 2), GreedyPriority("fast")).total_delay
    small, large = (abs(stalling_delay(n, 2**n) - limit) for n in (2, 32))
    assert large < small / 2


@refutes("Proposition 2, part 2")
def test_a_rare_disaster_keeps_the_expected_delay_from_its_limit():
    assert evaluate(deterministic_system(1, 2, 1, 2), GreedyPriority("fast")).total_delay == 0
    assert all(stalling_delay(n, 4**n) > 3 for n in (2, 32))


@pytest.mark.parametrize("n", [1, 2])
def test_stalling_delay_is_that_of_the_policy_played_out(n):
    def perverse(state):
        nobody_served = sum(state.waiting.values()) == 3 * n
        stalling = state.requests["slow"] == 2 * n if state.period == 1 else nobody_served
        if stalling and state.period <= 4**n:
            assert not covered(state), "the paper's condition (a)"
            return {"fast": 0, "slow": 0}
        return GreedyPriority("fast")(state)

    system = deterministic_system(1, 2, n, 2 * n)
    played = expectation(system, lambda known: evaluate(known, perverse).total_delay) / n
    assert stalling_delay(n, 4**n) == pytest.approx(played)
    assert played - stalling_delay(n, 0) == pytest.approx(3)


def quota_policy(plan, order, last_day, n=1):
    """(22) with condition (a), the classes in `order`, and no quotas after `last_day`."""
    quotas = np.floor(n * plan.accepted.reindex(range(1, last_day + 1), fill_value=0)).astype(int)

    def policy(state):
        wanted = state.requests
        if state.period <= last_day:
            wanted = {
                name: np.where(covered(state), wanted[name], np.minimum(wanted[name], quota))[()]
                for name, quota in quotas.loc[state.period].items()
            }
        return serve_in_order(order, wanted, state.on_hand)

    return policy


@checks("Which class goes first")
def test_the_quotas_reach_the_optimum_in_either_order():
    for plan, order in product(map(solve, SYSTEMS), permutations(["fast", "slow"])):
        assert shrinks(delay_error, plan, partial(quota_policy, plan, order, plan.last_denial))


END_OF_RUSH = 30
"""By this day the quotas are over and every copy is back, so nothing can change any more."""


def left_after_a_rush(policy_for):
    """How many are never served if everyone first asks on day 1."""
    plan = solve(deterministic_system(2, 6, 4, 6))
    at_once = Duration.deterministic(1)
    classes = [replace(each, first_request=at_once) for each in plan.system.classes]
    rush = evaluate(RentalSystem(classes, plan.system.copies), policy_for(plan))
    return plan.system.population - rush.accepted.loc[:END_OF_RUSH].to_numpy().sum()


@refutes("Proposition 3, the policy")
def test_policy_22_leaves_seven_of_ten_unserved():
    assert left_after_a_rush(lambda plan: quota_policy(plan, ["fast", "slow"], END_OF_RUSH)) == 7


@checks("Proposition 3, the policy")
def test_follow_plan_finishes_and_reaches_the_optimum():
    assert close(left_after_a_rush(FollowPlan), 0)
    for plan in map(solve, SYSTEMS):
        assert shrinks(delay_error, plan, lambda n, plan=plan: FollowPlan(plan))


@checks("Proposition 3, the bound")
def test_no_finite_optimum_is_below_the_fluid_one_even_with_foresight():
    for system in (geometric_system(0.5, 0.25, n, n, n // 2) for n in (2, 4)):
        assert solve_exact(system).total_delay >= solve(system).total_delay - TOLERANCE
    for system in (deterministic_system(1, 2, size, size) for size in (2, 16)):
        foreseen = expectation(system, lambda known: solve(known).total_delay)
        assert foreseen >= solve(system).total_delay - TOLERANCE


def test_a_clairvoyant_who_picks_whom_halves_the_fluid_delay():
    n, rng = 400_000, np.random.default_rng(0)
    first, next_loan = rng.choice([1, 1, 2, 3], n), rng.choice([1, 3], n)

    def out(start, day):
        return np.count_nonzero((start <= day) & (day < start + next_loan))

    denied = np.flatnonzero((first == 3) & (next_loan == 1))[: out(first, 3) - 6 * n // 10]
    start = first.copy()
    start[denied] += 1
    next_loan[denied] = 3  # at worst
    assert max(out(start, day) for day in range(1, 8)) <= 0.6 * n
    assert (start - first).mean() == pytest.approx(0.025, abs=0.004)


@pytest.mark.parametrize("seed", [1, 2])
def test_other_random_numbers_give_the_same_verdicts(monkeypatch, seed):
    def reseeded(*arguments, simulate=simulate, **options):
        return simulate(*arguments, **options | {"seed": seed})

    monkeypatch.setitem(globals(), "simulate", reseeded)
    assert greedy_policies_converge(flow_error) and greedy_policies_converge(delay_error)
    test_follow_plan_finishes_and_reaches_the_optimum()
