"""The formulas as the deterministic chapter writes them, against the solver."""

import itertools
from fractions import Fraction
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy.optimize import linprog

import rentalbook as rb
from rentalbook._book.exchange import SHOP, THETAS, plan_with_theta
from rentalbook._book.ties import fewest_refusals, program
from rentalbook._book.timeline import timeline
from rentalbook.fluid.prices import price_bound
from rentalbook.paper import deterministic_system


class Text(NamedTuple):
    case: str
    theta: Fraction
    beta: Fraction
    slow_refused: Fraction
    prices: list


def as_written(m_f, m_s, n_f, n_s, copies):
    fast, slow, r = Fraction(n_f, m_f), Fraction(n_s, m_s), Fraction(m_f, m_s)
    everyone, one_price = slow * m_f, [(m_f, m_f)]
    spare = copies - n_f - everyone
    if slow >= fast:
        held_back = (slow - fast) * (m_s - m_f)
        prices = [(m_s, m_f)] if held_back > spare else []
        return Text("many slow", everyone, max(spare, held_back), 0, prices)
    if spare >= 0:
        return Text("ample", everyone, spare, 0, [])
    if 3 * m_f <= m_s:
        return Text("distant", everyone, 0, 0, one_price)
    if 2 * m_f > m_s:
        case, theta = "close", copies - (n_f + slow * (2 * m_s - 3 * m_f)) / 2
        prices = [(m_f, (m_s + m_f) / 2), (2 * m_f, (m_s - m_f) / 2)]
        refused = Fraction(n_f + n_s, 2) - copies + (1 - r) / 2 * n_s
    else:
        surplus = max(0, (m_s - 2 * m_f) * (3 * slow - fast) / 4)
        case, theta = "middling", copies - m_f * (fast + slow) / 2 - surplus
        prices = [(m_f, (m_s + 3 * m_f) / 4), (m_s - m_f, (m_s - m_f) / 4), (m_s, (m_s - m_f) / 2)]
        w = 1 - 1 / (4 * r)
        refused = w * n_f + (1 - w) * n_s - copies + (w - Fraction(1, 4)) * n_s
    if theta >= everyone:
        return Text(case, everyone, 0, 0, one_price)
    return Text(case, theta, 0, refused, prices)


SYSTEMS = [
    (m_f, m_s, n_f, 20, max(n_f, 20) + extra)
    for (m_f, m_s), n_f, extra in itertools.product(
        [(2, 7), (2, 6), (3, 8), (3, 7), (3, 6), (3, 5), (6, 7)], [5, 11, 16, 20, 25, 45], [0, 1]
    )
]


def test_the_systems_reach_every_case_with_every_number_of_prices():
    reached = {(text.case, len(text.prices)) for text in itertools.starmap(as_written, SYSTEMS)}
    assert reached == {
        *[("ample", 0), ("many slow", 0), ("many slow", 1), ("distant", 1)],
        *[("close", 1), ("close", 2), ("middling", 1), ("middling", 3)],
    }


@pytest.mark.parametrize("parameters", SYSTEMS, ids=str)
def test_formulas_describe_the_solvers_plan_and_their_prices_prove_it(parameters):
    text, system, m_f = as_written(*parameters), deterministic_system(*parameters), parameters[0]
    best = rb.solve(system)
    assert best.last_denial <= m_f
    found = (
        best.accepted["slow"].head(m_f).sum(),
        system.copies - best.in_use[m_f],
        best.denied["slow"].sum(),
    )
    assert found == pytest.approx([float(each) for each in text[1:4]], abs=1e-4)
    prices = np.zeros(2 * parameters[1])
    for day, price in text.prices:
        prices[day - 1] += price
    assert price_bound(system, prices)[0] == pytest.approx(best.total_delay, abs=1e-4)


@pytest.mark.parametrize("theta", THETAS)
def test_no_plan_with_the_same_theta_beats_the_one_shown(theta):
    plan = plan_with_theta(theta)
    assert plan.accepted["slow"].head(3).sum() == pytest.approx(theta)
    costs, matrix, limits = program(SHOP)
    early_slow = np.zeros_like(costs).reshape(2, -1)
    early_slow[1, :3] = 1
    best = linprog(costs, matrix, limits, early_slow.reshape(1, -1), [THETAS[-1] - theta])
    assert plan.total_delay == pytest.approx(best.fun)


@pytest.mark.parametrize("theta", [1, 13, 9.5])
def test_a_theta_that_no_trade_reaches_is_refused(theta):
    with pytest.raises(ValueError, match="theta must be one of"):
        plan_with_theta(theta)


@pytest.mark.parametrize(("m_f", "copies"), list(itertools.product([2, 3, 4], [12, 36, 56])))
def test_the_cut_program_for_scarce_stock_is_long_enough(m_f, copies):
    system = deterministic_system(m_f, 6, 60, 60, copies)
    best = rb.solve(system)
    assert linprog(*program(system)).fun == pytest.approx(best.total_delay, rel=1e-5)
    refused = fewest_refusals(system, "slow", 6)
    assert 60 - copies - 1e-4 <= refused <= best.denied["slow"].head(6).sum() + 1e-3


def test_a_timeline_has_a_block_for_each_request_and_marks_theta_beta_and_the_price():
    top, bottom = timeline(rb.deterministic.optimal_plan(deterministic_system(3, 5, 6, 15)))
    plt.close(top.figure)
    assert {bars.get_label(): len(bars) for bars in top.containers} == {
        "fast, accepted": 6,
        "fast, denied": 2,
        "slow, accepted": 15,
        "slow, denied": 0,
    }
    rules = {line.get_label(): line.get_xydata().tolist() for line in bottom.lines}
    assert (rules["theta*"], rules["beta*"]) == ([[3, 0], [3, 9]], [[3, 13], [3, 15]])
    assert (5, "3") in [(text.get_position()[0], text.get_text()) for text in bottom.texts]
