"""The index's rows for the abstract and Sections 1 and 2."""

from fractions import Fraction
from itertools import combinations, product

import numpy as np
from ledger import checks, close, refutes

from rentalbook import (
    FCFS,
    CustomerClass,
    Duration,
    GreedyPriority,
    RentalSystem,
    evaluate,
    simulate,
    solve,
)
from rentalbook.paper import deterministic_system, table1_systems


def durations(longest):
    return combinations(range(1, longest + 1), 2)


@checks("The whole distribution")
def test_durations_with_one_mean_and_variance_have_different_optima():
    fast = CustomerClass("fast", 1, Duration.deterministic(1))
    for copies in (0.25, 0.5, 0.75):
        first, second = (
            solve(RentalSystem([fast, CustomerClass("slow", 1, Duration.from_pmf(pmf))], copies))
            for pmf in ([1 / 4, 0, 3 / 4], [0, 3 / 4, 0, 1 / 4])
        )
        assert not close(first.total_delay, second.total_delay)


def delay_in_order(loans):
    free = total = 0
    for duration in loans:
        # She asks only at multiples of her own duration.
        served = free + -free % duration
        total, free = total + served, served + duration
    return total


@checks("One copy")
def test_with_one_copy_no_order_beats_the_fast_first():
    for (m_f, m_s), n_f, n_s in product(durations(12), range(1, 5), range(1, 5)):
        places = range(n_f + n_s)
        orders = ([m_f if i in fast else m_s for i in places] for fast in combinations(places, n_f))
        assert delay_in_order([m_f] * n_f + [m_s] * n_s) == min(map(delay_in_order, orders))


@checks("Two copies")
def test_with_two_copies_the_slow_customer_should_have_one():
    at_once = Duration.deterministic(1)
    for m_f, m_s in durations(7):
        fast = CustomerClass("fast", 2, Duration.deterministic(m_f), at_once)
        slow = CustomerClass("slow", 1, Duration.deterministic(m_s), at_once)
        system = RentalSystem([fast, slow], copies=2)
        assert close(evaluate(system, GreedyPriority("fast")).mean_delay, m_s / 3)
        assert close(evaluate(system, GreedyPriority("slow")).mean_delay, m_f / 3)
        assert close(solve(system).mean_delay, m_f / 3)


@checks("Fixed durations are exact")
def test_the_fluid_counts_whole_customers_who_ask_evenly():
    for m_f, m_s in durations(7):
        system = deterministic_system(m_f, m_s, m_f * m_s, m_f * m_s)
        cohorts = [
            CustomerClass(
                f"{each.name} {day}", each.size / m, each.duration, Duration.deterministic(day)
            )
            for each, m in zip(system.classes, (m_f, m_s), strict=True)
            for day in range(1, m + 1)
        ]
        even = RentalSystem(cohorts, system.copies)
        whole = simulate(even, GreedyPriority("fast 1"), runs=1, seed=0)
        assert close(whole.total_delay, evaluate(system, GreedyPriority("fast")).total_delay)


def printed_excess(pmf):
    """P(R = 1), P(R = 2), ..., from the tail that Proposition 1 gives."""
    mean = sum(days * chance for days, chance in enumerate(pmf, start=1))
    tail = [sum(1 - sum(pmf[:s]) for s in range(x, len(pmf))) / mean for x in range(len(pmf) + 1)]
    return [tail[x] - tail[x + 1] for x in range(len(pmf))]


@checks("Proposition 1")
def test_the_excess_distribution_is_stationary_and_is_the_long_run_average():
    sixths = (weights for weights in product(range(7), repeat=4) if sum(weights) == 6)
    for weights in sixths:
        pmf = [Fraction(weight, 6) for weight in weights]
        excess = printed_excess(pmf)
        step = np.eye(len(pmf), k=-1, dtype=int).astype(object)
        step[0] = pmf
        assert list(np.array(excess) @ step) == excess
        power, average = step.astype(float), np.eye(len(pmf))
        for _ in range(24):  # each round doubles the number of days averaged
            average, power = (average + average @ power) / 2, power @ power
        assert np.allclose(average, np.array(excess, dtype=float), rtol=0, atol=1e-6)


def unserved_days(plan):
    """The two sums of (8), (20) and (34)."""
    return (plan.system.population - plan.accepted.sum(axis="columns").cumsum()).sum()


@checks("The cost")
def test_the_corrected_cost_is_one_mean_duration_for_each_denial():
    for system in [*table1_systems().values(), *(deterministic_system(*m) for m in durations(7))]:
        plan = evaluate(system, FCFS())
        constant = sum(each.size * (each.arrival.mean - 1) for each in system.classes)
        by_denials = sum(c.duration.mean * plan.denied[c.name].sum() for c in system.classes)
        assert close(unserved_days(plan) - constant, plan.total_delay)
        assert close(by_denials, plan.total_delay)


@refutes("The cost")
def test_the_printed_cost_can_be_negative():
    plan = evaluate(deterministic_system(1, 2, 1, 2), FCFS())
    constant = sum(each.size * each.duration.mean for each in plan.system.classes)
    assert (unserved_days(plan) - constant, plan.total_delay) == (-4, 0)
