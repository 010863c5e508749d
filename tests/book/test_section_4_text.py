"""The formulas as the chapters on Sections 4 and 5 write them, against the solver."""

import itertools
from fractions import Fraction
from typing import NamedTuple

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from scipy.optimize import linprog

import rentalbook as rb
from rentalbook import plots
from rentalbook._book.exchange import SHOP, THETAS, plan_with_theta
from rentalbook._book.ties import fewest_refusals, program
from rentalbook._book.timeline import PRICED, timeline
from rentalbook.paper import deterministic_system, geometric_system


class Text(NamedTuple):
    case: str
    theta: Fraction
    beta: Fraction
    slow_denied: Fraction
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
        denied = Fraction(n_f + n_s, 2) - copies + (1 - r) / 2 * n_s
    else:
        case = "middling"
        theta = copies - fast * (4 * m_f - m_s) / 4 - slow * (3 * m_s - 4 * m_f) / 4
        prices = [(m_f, (m_s + 3 * m_f) / 4), (m_s - m_f, (m_s - m_f) / 4), (m_s, (m_s - m_f) / 2)]
        w = 1 - 1 / (4 * r)
        denied = w * n_f + (1 - w) * n_s - copies + (w - Fraction(1, 4)) * n_s
    if theta >= everyone:
        return Text(case, everyone, 0, 0, one_price)
    return Text(case, theta, 0, denied, prices)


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
    asking = parameters[2] + parameters[3] * m_f / parameters[1]
    assert best.denied.sum().sum() == pytest.approx(asking - system.copies + text.beta, abs=1e-4)
    prices = np.zeros(2 * parameters[1])
    for day, price in text.prices:
        prices[day - 1] += price
    assert rb.price_bound(system, prices)[0] == pytest.approx(best.total_delay, abs=1e-4)


def systems_in(case, prices):
    texts = {each: as_written(*each) for each in SYSTEMS}
    chosen = [
        each for each, text in texts.items() if (text.case, len(text.prices)) == (case, prices)
    ]
    return pytest.mark.parametrize("parameters", chosen, ids=str)


@systems_in("middling", 3)
def test_case_ii_holds_the_copies_counted_on_its_tight_days(parameters):
    m_f, m_s, n_f, n_s, copies = parameters
    fast, slow, early = n_f / m_f, n_s / m_s, m_s - 2 * m_f
    base, surplus = (fast + slow) / 2, early * (3 * slow - fast) / 4
    x_1, x_2, theta = early * base, (m_f - early) * base + surplus, copies - m_f * base - surplus
    counted = [
        [x_1 + x_2, theta],
        [fast * early - x_1 + x_2, theta + slow * early],
        [fast * (m_f - early) - x_2, theta + slow * (m_s - m_f)],
    ]
    held = rb.solve(deterministic_system(*parameters)).in_use_by_class.loc[[m_f, m_s - m_f, m_s]]
    assert held.to_numpy() == pytest.approx(np.array(counted), abs=1e-4)
    assert np.sum(counted, axis=1) == pytest.approx(copies)


@systems_in("middling", 3)
def test_one_slow_loan_too_many_costs_three_fast_denials_less_a_slow_one(parameters):
    system, (m_f, m_s), extra = deterministic_system(*parameters), parameters[:2], 0.01
    costs, matrix, limits = program(system)
    first_round = np.zeros_like(costs).reshape(2, -1)
    first_round[1, :m_f] = 1
    denied = float(as_written(*parameters).slow_denied) - extra
    best = linprog(costs, matrix, limits, first_round.reshape(1, -1), [denied])
    assert (best.fun - linprog(costs, matrix, limits).fun) / extra == pytest.approx(3 * m_f - m_s)


@systems_in("distant", 1)
def test_case_iii_runs_in_two_straight_lines(parameters):
    m_f, m_s, n_f, n_s, copies = parameters
    plan = rb.deterministic.optimal_plan(deterministic_system(*parameters))
    three_rounds = 3 * m_f * n_s / m_s
    ends = [copies, n_f + three_rounds - copies, three_rounds]
    days = np.arange(m_f, 3 * m_f + 1)
    assert plan.in_use[days].tolist() == pytest.approx(np.interp(days, days[::m_f], ends))


@systems_in("many slow", 1)
def test_with_many_slow_customers_the_fast_get_what_is_spare_on_day_m_s(parameters):
    m_f, m_s, n_f, n_s, copies = parameters
    denied = n_f / m_f * (2 * m_f - m_s) - (copies - n_s)
    best = rb.solve(deterministic_system(*parameters))
    assert best.denied.sum().tolist() == pytest.approx([denied, 0], abs=1e-4)


def test_equations_33_and_34_give_the_requests_and_the_delay():
    plan = rb.solve(geometric_system(0.5, 0.25, 2, 3))
    days, delay = np.arange(1, 21), 0
    for each in plan.system.classes:
        p, lent = 1 / each.duration.mean, plan.accepted[each.name].to_numpy()
        asked, chances = plan.requests[each.name].to_numpy()[:20], p * (1 - p) ** (days - 1)
        again = np.convolve(asked - lent[:20], [0, *chances])[:20]
        unserved = each.size - lent.cumsum()
        assert asked == pytest.approx(each.size * chances + again)
        assert asked[1:] == pytest.approx(p * unserved[:19])
        delay += unserved.sum() - each.size * (each.duration.mean - 1)
    assert delay == pytest.approx(plan.total_delay, rel=1e-4)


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
    denied = fewest_refusals(system, "slow", 6)
    assert 60 - copies - 1e-4 <= denied <= best.denied["slow"].head(6).sum() + 1e-3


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


def test_a_long_timeline_has_ticks_all_along_and_room_for_a_shipment():
    classes = deterministic_system(3, 14, 40, 40).classes
    top, bottom = timeline(rb.solve(rb.RentalSystem(classes, 4, {10: 8})))
    plt.close(top.figure)
    first, last = bottom.get_xlim()
    assert np.diff([first, *bottom.get_xticks(), last]).max() < last / 4
    assert bottom.get_yticks().tolist() == [0, 4, 12]


def in_the_dark(colour):
    """What the dark theme's filter, invert(1) hue-rotate(180deg), makes of a colour."""
    rgb = np.array(to_rgb(colour))
    lightness = rgb @ [0.213, 0.715, 0.072]
    return np.clip(rgb + 1 - 2 * lightness, 0, 1)


@pytest.mark.parametrize("seen", [to_rgb, in_the_dark], ids=["light", "dark"])
def test_the_fast_rules_and_a_priced_day_stand_out_in_both_themes(seen):
    def distance(first, second):
        return np.linalg.norm(np.subtract(seen(first), seen(second)))

    full, greedy = (plots.line_style(f"{kind} fast")["color"] for kind in ("full", "greedy"))
    assert distance(full, greedy) > 0.42
    assert distance(PRICED, "white") > 0.25
