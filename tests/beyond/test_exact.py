import numpy as np
import pytest

import rentalbook as rb
from rentalbook import paper

CLUB = paper.geometric_system(0.5, 0.125, 4, 4, copies=2)


def keep_one_back(state):
    fast = np.minimum(state.requests["fast"], state.on_hand)
    spare = np.maximum(state.on_hand - fast - (state.period < 6), 0)
    return {"fast": fast, "slow": np.minimum(state.requests["slow"], spare)}


@pytest.mark.parametrize(
    ("system", "optimal", "fcfs", "fluid"),
    [
        (paper.geometric_system(0.5, 0.25, 2, 2, copies=1), 13.854453, 14.339850, 5.59375),
        (CLUB, 24.508714, 25.470767, 6.811737),
    ],
)
def test_values_match_a_separate_implementation(system, optimal, fcfs, fluid):
    assert rb.solve_exact(system).total_delay == pytest.approx(optimal, abs=1e-6)
    assert rb.evaluate_exact(system, rb.FCFS()).total_delay == pytest.approx(fcfs, abs=1e-6)
    assert rb.solve(system).total_delay == pytest.approx(fluid, abs=1e-6)


@pytest.mark.parametrize(
    "policy",
    [
        rb.FCFS(),
        rb.GreedyPriority("slow"),
        rb.FollowPlan(rb.solve(CLUB)),
        rb.FollowPrices(rb.solve(CLUB)),
        keep_one_back,
    ],
    ids=rb.policies.label,
)
def test_simulation_agrees_and_no_rule_beats_the_optimum(policy):
    exact = rb.evaluate_exact(CLUB, policy).total_delay
    runs = rb.simulate(CLUB, policy, runs=20_000, seed=0)
    assert runs.total_delay == pytest.approx(exact, abs=4 * runs.standard_error)
    assert exact > rb.solve_exact(CLUB).total_delay


def test_the_optimal_policy_achieves_the_optimal_value():
    best = rb.solve_exact(CLUB)
    runs = rb.simulate(CLUB, best.policy, runs=20_000, seed=0)
    assert runs.total_delay == pytest.approx(best.total_delay, abs=4 * runs.standard_error)


def test_the_optimal_policy_refuses_a_fluid_or_another_system():
    policy = rb.solve_exact(CLUB).policy
    with pytest.raises(ValueError, match="whole customers"):
        rb.evaluate(CLUB, policy)
    with pytest.raises(ValueError, match="another system"):
        rb.simulate(CLUB.with_copies(3), policy)


def test_one_class_of_daily_renters_takes_turns():
    members = rb.CustomerClass("members", 4, rb.Duration.geometric(1))
    assert rb.solve_exact(rb.RentalSystem([members], 1)).total_delay == pytest.approx(1 + 2 + 3)


def test_a_copy_for_everyone_means_no_delay():
    assert rb.solve_exact(CLUB.with_copies(50)).total_delay == 0


@pytest.mark.parametrize(
    "system", [CLUB.scaled(20), CLUB.scaled(1e6), paper.deterministic_system(2, 3, 2, 2)]
)
def test_what_cannot_be_solved_points_to_simulate(system):
    with pytest.raises(ValueError, match="use simulate"):
        rb.solve_exact(system)
