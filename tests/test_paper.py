"""The paper's own numbers, and values from a separate implementation."""

from dataclasses import replace

import pytest

import rentalbook as rb
from rentalbook import paper
from rentalbook.display import number


def test_table_1_matches_print_but_for_five_cells():
    computed, printed = paper.table1(), paper.printed_table1()
    assert computed.size == 96
    assert (computed - printed).abs().max().max() < 0.02
    differs = (computed.map(number) != printed.map(number)).stack()
    assert computed.stack()[differs].round(4).to_dict() == {
        (0.75, 0.1875, "full fast"): 255.5556,
        (0.75, 0.1875, "greedy fast"): 255.5556,
        (0.75, 0.375, "full slow"): 7.487,
        (0.75, 0.375, "greedy slow"): 7.487,
        (1.0, 0.99, "FCFS"): 0.0026,
    }


def test_table_1_stocks():
    stocks = {p_fast: system.copies for (p_fast, _), system in paper.table1_systems().items()}
    assert stocks == pytest.approx({0.25: 27 / 64, 0.5: 0.5, 0.75: 0.75, 1: 1})


@pytest.mark.parametrize(
    ("m_fast", "delays"),
    [
        (1, [0.1, 1, 1, 0.1, 0.1, 0.1818]),
        (3, [0.9, 3, 1.6, 0.9, 1.9, 1.3846]),
        (4, [2.35, 4, 3.5, 2.8, 4.2, 4]),
        (6, [4.4, 6, 4.6667, 6, 4.4, 4.5]),
        (9, [8.15, 9, 8.5556, 9, 8.5, 8.5263]),
    ],
)
def test_figures_6_and_7(m_fast, delays):
    compared = rb.compare(paper.deterministic_system(m_fast, 10))
    assert compared["total_delay"].tolist() == pytest.approx(delays, abs=5e-5)


@pytest.mark.parametrize(
    ("arguments", "case", "theta", "beta", "rho_fast", "rho_slow"),
    [
        ((3, 10, 0.5), "4.2.1", 0.3, 0.2, 0, 0),
        ((7, 10), "I", 0.55, 0, 0.55, 0.15),
        ((5, 10), "II", 0.25, 0, 0.25, 0.25),
        ((3, 9), "III", 1 / 3, 0, 1 / 3, 0),
        ((3, 4, 0.5), "4.2.3", 0.75, 1 / 12, 2 / 3, 0),
    ],
)
def test_section_4_cases(arguments, case, theta, beta, rho_fast, rho_slow):
    plan = rb.deterministic.optimal_plan(paper.deterministic_system(*arguments))
    assert (plan.case, plan.delta, with_first_round_of(plan).delta) == (case, 1, 1)
    found = plan.theta, plan.beta, plan.rho_fast, plan.rho_slow
    assert found == pytest.approx((theta, beta, rho_fast, rho_slow))


def with_first_round_of(plan):
    """What the recursions do if they lend as `plan` up to period m_f, and then while they can."""
    m_f, lent = plan.system["fast"].duration.longest, plan.accepted

    def policy(state):
        return lent.loc[state.period].to_dict() if state.period <= m_f else rb.FCFS()(state)

    return replace(plan, denials=rb.evaluate(plan.system, policy).denials.round(12))


@pytest.mark.parametrize(("as_printed", "delta"), [(False, 1), (True, 0)])
def test_delta_is_0_when_a_first_round_forces_a_later_denial(as_printed, delta):
    system = paper.deterministic_system(2, 6, 6, 6)
    plan = rb.deterministic.optimal_plan(system, as_printed=as_printed)
    assert with_first_round_of(plan).delta == delta


def test_case_iii_overdraws_as_printed_and_not_as_repaired():
    system = paper.deterministic_system(2, 6, 6, 6)
    printed = rb.deterministic.optimal_plan(system, as_printed=True)
    assert printed.accepted["fast"].head(4).tolist() == pytest.approx([3, 1, 0, 2])
    assert printed.in_use[5] == pytest.approx(7)
    assert rb.deterministic.optimal_plan(system).in_use.max() == pytest.approx(6)


@pytest.mark.parametrize(
    "system",
    [
        paper.deterministic_system(2, 6, copies=0.9),
        paper.geometric_system(0.5, 0.25, copies=1),
        rb.RentalSystem([rb.CustomerClass(n, 1, rb.Duration.deterministic(2)) for n in "abc"], 2),
    ],
)
def test_outside_section_4_the_error_points_to_solve(system):
    with pytest.raises(ValueError, match="solve"):
        rb.deterministic.optimal_plan(system)
