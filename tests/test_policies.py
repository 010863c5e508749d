"""Every built-in policy, present or future: no shortcut changes a result, or is inherited."""

import inspect

import numpy as np
import pytest
from clubs import EVERYTHING, FIXED, GEOMETRIC

import rentalbook as rb
from rentalbook import paper
from rentalbook.beyond import leaping
from rentalbook.model.dispatch import rule_for, shortcut_for
from rentalbook.model.policy import Policy
from rentalbook.model.rules import serve_in_order

EXPORTS = [getattr(rb, name) for name in rb.__all__]
BUILT_IN = [each for each in EXPORTS if inspect.isclass(each) and issubclass(each, Policy)]
CLUB = paper.geometric_system(0.5, 0.25, 3, 3, copies=2)

WAYS = {
    "fluid": lambda system, policy: rb.evaluate(system, policy).total_delay,
    "simulated": lambda system, policy: rb.simulate(system, policy, 30, seed=0).total_delay,
    "searched": lambda system, policy: rb.delay_curve(
        system, [system.copies], policy, runs=30, seed=0
    ).iat[0, 0],
}


def made(kind, system):
    """An instance for `system`. A policy that needs another argument must be given one here."""
    arguments = {"plan": lambda: rb.solve(system), "names": lambda: "slow"}
    parameters = inspect.signature(kind).parameters.values()
    return kind(*(arguments[each.name]() for each in parameters if each.default is each.empty))


def as_a_function(system, policy):
    """The policy with none of its privileges, or None if it is no function of the state."""
    try:
        rule = rule_for(system, policy)
    except TypeError:
        return None
    return lambda state: rule(state)


def keep_a_reserve(state):
    """Lend nothing in every third period up to the thirtieth, however full the shelf."""
    is_open = state.period > 30 or state.period % 3 > 0
    return serve_in_order(state.requests, state.requests, state.on_hand * is_open)


def test_the_policies_are_found():
    assert {rb.FCFS, rb.FollowPrices, rb.KeepList, rb.Replan} < set(BUILT_IN)


@pytest.mark.parametrize("system", [GEOMETRIC, FIXED, EVERYTHING, FIXED.with_copies(20)])
@pytest.mark.parametrize("kind", BUILT_IN)
def test_a_policy_does_as_itself_what_it_does_as_a_plain_function(kind, system):
    policy = made(kind, system)
    function = as_a_function(system, policy)
    if function is None:
        assert shortcut_for(system, policy) is None
        assert hasattr(policy, "_run_in_the_fluid") or hasattr(policy, "_simulator")
        return
    for delay in WAYS.values():
        assert delay(system, policy) == pytest.approx(delay(system, function), abs=1e-8)


@pytest.mark.parametrize("kind", BUILT_IN)
def test_its_exact_delay_is_that_of_the_plain_function(kind):
    policy = made(kind, CLUB)
    function = as_a_function(CLUB, policy)
    if function is None:
        with pytest.raises(TypeError):
            rb.evaluate_exact(CLUB, policy)
        return
    runs = rb.simulate(CLUB, function, 10_000, seed=0)
    exact = rb.evaluate_exact(CLUB, policy).total_delay
    assert exact == pytest.approx(runs.total_delay, abs=4 * runs.standard_error)
    if kind is not rb.FCFS:
        assert exact == pytest.approx(rb.evaluate_exact(CLUB, function).total_delay)


@pytest.mark.parametrize("kind", [each for each in BUILT_IN if "_claim_shortcut" in vars(each)])
def test_a_shortcut_gives_the_order_in_which_the_policy_ends_up_serving(kind):
    policy = made(kind, EVERYTHING)
    shortcut, names = shortcut_for(EVERYTHING, policy), EVERYTHING.names
    requests = dict.fromkeys(names, 2.0)
    state = rb.State(shortcut.after + 1, requests, 3.0, requests, dict.fromkeys(names, 0.0))
    expected = serve_in_order(shortcut.order, requests, 3.0) or dict.fromkeys(names, 1.0)
    assert rule_for(EVERYTHING, policy)(state) == expected


@pytest.mark.parametrize(
    "rewritten",
    [
        {"__call__": lambda self, state: keep_a_reserve(state)},
        {"bind": lambda self, system: keep_a_reserve},
    ],
    ids=["call", "bind"],
)
@pytest.mark.parametrize("kind", [Policy, *BUILT_IN])
def test_a_subclass_is_run_by_its_own_rule(kind, rewritten, monkeypatch):
    monkeypatch.setattr(leaping, "pays", lambda system: True)
    system = paper.geometric_system(0.9, 0.7, 2, 2, copies=4)
    policy = made(type("Cautious", (kind,), rewritten), system)
    for delay in WAYS.values():
        assert delay(system, policy) == delay(system, keep_a_reserve) > 0
    exact = [rb.evaluate_exact(system, each).total_delay for each in (policy, keep_a_reserve)]
    assert exact[0] == exact[1] > 0


@pytest.mark.parametrize("kind", BUILT_IN)
def test_a_subclass_that_only_renames_a_policy_changes_no_delay(kind):
    renamed = made(type("Renamed", (kind,), {"__str__": lambda self: "ours"}), CLUB)
    exactly = lambda system, policy: rb.evaluate_exact(system, policy).total_delay  # noqa: E731
    tried = 0
    for delay in (*WAYS.values(), exactly):
        try:
            expected = delay(CLUB, made(kind, CLUB))
        except TypeError:
            continue
        assert delay(CLUB, renamed) == pytest.approx(expected)
        tried += 1
    assert tried


def test_a_subclass_of_fcfs_is_held_to_the_model():
    class Generous(rb.FCFS):
        def __call__(self, state):
            return state.requests

    for delay in WAYS.values():
        with pytest.raises(ValueError, match="overdraws"):
            delay(GEOMETRIC, Generous())


@pytest.mark.parametrize(
    "plan", [rb.solve(CLUB), rb.evaluate(CLUB, rb.FCFS())], ids=["best", "rule"]
)
def test_a_follower_keeps_its_class_and_arguments_when_it_gets_a_new_plan(plan):
    class Closing(rb.FollowPlan):
        def __init__(self, plan, closes=False):
            super().__init__(plan)
            self.closes = closes

        def bind(self, system):
            return keep_a_reserve if self.closes else super().bind(system)

    found, expected = (
        rb.delay_curve(CLUB, [3, 6], each) for each in (Closing(plan, closes=True), keep_a_reserve)
    )
    assert found.equals(expected)


def in_proportion_or_by_lot(state):
    if state.rng is not None:
        return rb.FCFS()(state)
    share = np.minimum(state.on_hand / np.maximum(sum(state.requests.values()), 1e-9), 1)
    return {name: share * count for name, count in state.requests.items()}


@pytest.mark.parametrize(
    ("call", "rule"),
    [
        (rb.evaluate_exact, in_proportion_or_by_lot),
        (rb.evaluate_exact, lambda state: state.rng.random()),
        (rb.evaluate, lambda state: state.rng.random()),
    ],
)
def test_a_rule_that_draws_lots_is_sent_to_simulate(call, rule):
    with pytest.raises((TypeError, ValueError), match="draws lots needs simulate"):
        call(CLUB, rule)
