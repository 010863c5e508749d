"""Section 4 in examples: the counterexamples, Lemmas 2 and 3, and who is denied."""

from fractions import Fraction
from itertools import combinations, pairwise, product

import pytest
from ledger import TOLERANCE, checks, close, refutes

from rentalbook import FCFS, GreedyPriority, evaluate, solve
from rentalbook.deterministic import optimal_plan
from rentalbook.paper import deterministic_system

FAST_SIZES = (0.5, 0.65, 1, 1.35, 2)
"""N_f in the paper's Figures 1-5."""


def plans(m_f, m_s, n_f, n_s):
    """Good and bad plans for one system, the optimum first, each with its Theta and beta."""
    system = deterministic_system(m_f, m_s, n_f, n_s)
    policies = FCFS(), GreedyPriority("fast"), GreedyPriority("slow")
    for plan in (solve(system), *(evaluate(system, policy) for policy in policies)):
        yield plan, plan.accepted["slow"].loc[:m_f].sum(), system.copies - plan.in_use[m_f]


@checks("Priority to the slow")
def test_no_plan_without_a_late_denial_serves_more_slow_customers_than_the_optimum():
    for (m_f, m_s), n_f in product(combinations(range(1, 6), 2), (0.65, 1, 1.35)):
        (_, best, _), *others = plans(m_f, m_s, n_f, 1)
        assert all(theta <= best + TOLERANCE or p.last_denial > m_f for p, theta, _ in others)


@checks("Lemma 2")
def test_lemma_2_bounds_every_plan_and_is_met_by_those_it_names():
    for m_f, m_s, size in ((3, 5, 30), (4, 10, 40), (2, 6, 6)):
        for plan, theta, beta in plans(m_f, m_s, size, size):
            bound = m_f * (size - plan.system.copies) + size * m_f - theta * (m_s - m_f)
            tight = plan.last_denial <= m_f and close(beta, 0)
            assert close(plan.total_delay, bound) if tight else plan.total_delay > bound


@checks("Lemma 3")
def test_lemma_3_bounds_every_plan():
    for m_f, m_s, n_f, n_s in ((2, 3, 2, 6), (3, 4, 6, 20)):
        withheld = optimal_plan(deterministic_system(m_f, m_s, n_f, n_s)).beta
        for plan, theta, beta in plans(m_f, m_s, n_f, n_s):
            bound = m_f * (n_f + beta - plan.system.copies + theta) + n_s * m_f - m_s * theta
            assert plan.total_delay >= bound + m_s * max(withheld - beta, 0) - TOLERANCE


ONE_OF_EACH_CASE = [(2, 3, 12, 6, 12), (1, 2, 4, 2, 4), (1, 4, 4, 4, 4)]


def with_idle_copies(arguments, idle):
    """The paper's plan, but with `idle` fewer loans to fast customers on day 1."""
    system, m_f = deterministic_system(*arguments), arguments[0]
    best = optimal_plan(system)

    def policy(state):
        if state.period > m_f:
            return state.requests
        loans = best.accepted.loc[state.period]
        return {"fast": loans["fast"] - idle * (state.period == 1), "slow": loans["slow"]}

    return evaluate(system, policy)


@refutes("Proposition 4", "Proposition 5", "Proposition 6")
def test_a_plan_with_an_idle_copy_meets_the_printed_conditions_and_is_not_optimal():
    for arguments in ONE_OF_EACH_CASE:
        plan = with_idle_copies(arguments, 1)
        assert plan.total_delay > solve(plan.system).total_delay + TOLERANCE


@checks("Proposition 4", "Proposition 5", "Proposition 6")
def test_such_a_plan_is_optimal_exactly_when_every_copy_is_out():
    for arguments, idle in product(ONE_OF_EACH_CASE, (0, 1)):
        plan = with_idle_copies(arguments, idle)
        optimal = close(plan.total_delay, solve(plan.system).total_delay)
        assert optimal == close(plan.in_use[arguments[0]], plan.system.copies)


def sides_of_29(m_f, m_s, n_f, n_s, last):
    """Both sides of (29) for the paper's plan, with the second sum ending on day `last`."""
    plan = optimal_plan(deterministic_system(m_f, m_s, n_f, n_s))
    x, y = (
        plan.accepted[name].reindex(range(1, m_s + 1), fill_value=0) for name in ("fast", "slow")
    )
    spare = (x.shift(m_f) - x - y).loc[m_s - m_f + 1 : last]
    early, lam_f, lam_s = m_s - 2 * m_f, Fraction(n_f, m_f), Fraction(n_s, m_s)
    surplus = early * (3 * lam_s - lam_f) / 4
    left = x.loc[m_f + 1 : m_s - m_f].sum() + spare.sum()
    return left, float(early * (lam_f - lam_s) / 2 + 2 * surplus)


@refutes("Equation (29)")
def test_the_printed_sides_of_29_differ():
    assert sides_of_29(3, 7, 15, 21, last=7) == pytest.approx((1, 3))


@checks("Equation (29)")
def test_29_holds_when_its_second_sum_ends_on_day_2_m_f():
    for m_f, m_s, n_f, n_s in ((3, 7, 15, 21), (4, 10, 40, 40), (5, 11, 9, 10), (7, 17, 1, 1)):
        assert close(*sides_of_29(m_f, m_s, n_f, n_s, last=2 * m_f))


OVERDRAWN = deterministic_system(2, 6, 6, 6, 6)


@refutes("The plan of Case III")
def test_the_printed_case_iii_lends_seven_of_six_copies():
    assert optimal_plan(OVERDRAWN, as_printed=True).in_use.max() == 7


@checks("The plan of Case III")
def test_the_repaired_case_iii_fits_the_stock():
    assert optimal_plan(OVERDRAWN, as_printed=False).in_use.max() <= OVERDRAWN.copies + TOLERANCE


def formula_counts_the_fast_denials(n_f, corrected):
    system = deterministic_system(2, 3, n_f, 6)
    plan = optimal_plan(system)
    lent = system.copies - plan.theta - (plan.beta if corrected else 0)
    return close(n_f - min(lent, n_f), solve(system).denied["fast"].sum())


@refutes("The share of fast customers denied")
def test_the_printed_formula_misses_the_copies_withheld():
    assert not formula_counts_the_fast_denials(2, corrected=False)


@checks("The share of fast customers denied")
def test_the_corrected_formula_agrees_with_the_linear_program():
    assert all(formula_counts_the_fast_denials(n_f, corrected=True) for n_f in (2, 6, 12))


def slow_denials():
    """The curves of Figures 1-5: rho_s at each m_f below m_s = 24."""
    return [
        [optimal_plan(deterministic_system(m_f, 24, n_f)).rho_slow for m_f in range(1, 24)]
        for n_f in FAST_SIZES
    ]


def peaks_at(values, peak):
    """Whether `values` never fall before position `peak`, and never rise after it."""
    return all(
        before <= after if position < peak else before >= after
        for position, (before, after) in enumerate(pairwise(values))
    )


@checks("The peak")
def test_slow_denials_peak_where_the_fast_duration_is_half_the_slow():
    curves = slow_denials()
    assert all(peaks_at(curve, 11) for curve in curves)
    assert max(curves[2]) == 1 / 4


@checks("Unequal classes")
def test_slow_denials_fall_as_the_sizes_part():
    curves = slow_denials()
    assert all(peaks_at(sizes, 2) for sizes in zip(*curves, strict=True))
    peaks = [max(curve) for curve in curves]
    assert peaks[0] == peaks[4] == 0 < min(peaks[1:4])


@checks("Nearly equal durations")
def test_almost_all_fast_customers_are_denied_if_they_are_no_more_than_the_slow():
    for n_f in FAST_SIZES[:3]:
        assert optimal_plan(deterministic_system(199, 200, n_f)).rho_fast > 0.99


@refutes("Nearly equal durations")
def test_only_half_the_fast_are_denied_if_they_are_twice_as_many():
    plan = optimal_plan(deterministic_system(199, 200, n_fast=2))
    assert plan.rho_fast == pytest.approx(1 / 2, abs=0.01)
