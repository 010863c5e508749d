"""The proofs: that they succeed, that they can fail, and that they are about the library."""

import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise

import pytest
import z3

from rentalbook._book.proofs import cases, details, obligations
from rentalbook._book.proofs.cases import C, Plan, lam_f, lam_s, m_f, m_s
from rentalbook._book.proofs.prover import Answer, prove, prove_case, prove_details
from rentalbook.deterministic import Instance, closed_prices, construct, optimal_plan
from rentalbook.paper import deterministic_system

FIVE = cases.five_cases()
HAIR = z3.Q(1, 10**9)

EVERY_SYSTEM = [*FIVE, "cover"]
NEEDS_FROM_Z3 = {
    "Priority to the slow": EVERY_SYSTEM,
    "The policy in words": EVERY_SYSTEM,
    "Full priority": ["4.2.1", "III", "4.2.3", "theta", "cover"],
    "Theorem 1": ["4.2.1", "gamma"],
    "Lemma 1": ["I", "II", "III", "gamma"],
    "Theorem 2": ["I", "II", "III", "gamma", "cover"],
    "The slow loans": ["theta"],
    "Proposition 4": ["I", "theta", "gamma"],
    "Proposition 5": ["II", "theta", "gamma"],
    "The plan of Case III": ["III", "gamma"],
    "Proposition 6": ["III", "theta", "gamma"],
    "Lemma 3": ["4.2.3", "beta"],
    "Proposition 7": ["4.2.3", "theta"],
    "Theorem 3": ["4.2.3"],
    "The share of fast customers denied": EVERY_SYSTEM,
    "Only ratios matter": EVERY_SYSTEM,
    "Proposition 8": EVERY_SYSTEM,
    "Lemma 7": ["I", "gamma", "busy"],
    "Lemma 8": ["II", "gamma", "busy"],
    "One slow loan too many": ["I", "II", "exchange"],
    "The share of slow customers denied": ["rho_s"],
}
"""The cases and the details on which each row of the index rests."""


def refuted(answers):
    return {name for name, answer in answers.items() if answer is Answer.REFUTED}


@cache
def answers_for(name):
    """z3's answers for one case, or for one of the details."""
    if name in FIVE:
        return list(prove_case(FIVE[name]).values())
    return [prove(details.details()[name])]


@pytest.mark.parametrize("row", NEEDS_FROM_Z3)
def test_z3_proves_what_the_row_needs(row):
    for name in NEEDS_FROM_Z3[row]:
        assert answers_for(name) == [Answer.PROVED] * (7 if name in FIVE else 1), name


def test_some_row_needs_each_case_and_each_detail():
    assert set().union(*NEEDS_FROM_Z3.values()) == {*FIVE, *details.details()}


def test_the_printed_case_iii_only_overdraws():
    assert refuted(prove_case(cases.distant_as_printed())) == {"fits_the_stock"}


def with_more_fast_loans(case, rate):
    return replace(case, plan=Plan(lambda t: case.plan.X(t) + rate * t, case.plan.Y))


@pytest.mark.parametrize("name", FIVE)
def test_a_hair_more_or_less_is_refuted(name):
    def answer(obligation, case):
        return prove(z3.Implies(case.hypothesis, obligation(case)))

    case = FIVE[name]
    more, fewer = with_more_fast_loans(case, HAIR), with_more_fast_loans(case, -HAIR)
    dearer = replace(case, prices=[*case.prices, (m_f, HAIR)])
    assert answer(obligations.fits_the_stock, more) is Answer.REFUTED
    assert answer(obligations.bound_meets_delay, fewer) is Answer.REFUTED
    assert answer(obligations.bound_meets_delay, dearer) is Answer.REFUTED


@pytest.mark.parametrize(
    ("obligation", "change"),
    [
        ("lends_on_request", {"plan": Plan(lambda t: (lam_f + HAIR) * t, lambda t: 0)}),
        ("lends_on_request", {"plan": Plan(lambda t: 0, lambda t: -HAIR * t)}),
        ("nobody_gains_by_waiting", {"prices": [(m_f, m_f + HAIR)]}),
        ("nobody_gains_by_waiting", {"prices": [(m_s, -HAIR)]}),
        ("nobody_gains_by_waiting", {"prices": [(m_s, m_s + HAIR)]}),
        ("late_denials_lose", {"prices": [(m_f, 2 * m_f)]}),
        ("late_denials_lose", {"prices": [(m_s, m_s)]}),
        ("optima_agree", {"prices": [(m_f, m_s)]}),
        ("optima_agree", {"plan": Plan(lambda t: 0, lambda t: 0)}),
        ("at_most_a_quarter", {"plan": Plan(lambda t: 0, lambda t: 0)}),
    ],
)
def test_each_obligation_can_fail(obligation, change):
    assert obligation in refuted(prove_case(replace(FIVE["III"], **change)))


def test_each_detail_can_fail(monkeypatch):
    wrong = {name: with_more_fast_loans(case, -HAIR) for name, case in FIVE.items()}
    wrong["I"] = replace(FIVE["I"], plan=Plan(FIVE["I"].plan.X, lambda t: 0))
    wrong["III"] = replace(FIVE["III"], hypothesis=z3.And(cases.short(), 3 * m_f < m_s))
    monkeypatch.setattr(cases, "five_cases", lambda: wrong)
    assert refuted(prove_details()) == set(details.details())


def test_empty_hypotheses_prove_nothing():
    assert prove(z3.Implies(m_f > m_s, C > 0)) is Answer.EMPTY
    assert prove(z3.And(C > 0, z3.Implies(C > 2, z3.Implies(C < 1, C > 0)))) is Answer.EMPTY
    nowhere = replace(FIVE["III"], hypothesis=C < 0)
    assert set(prove_case(nowhere).values()) == {Answer.EMPTY}


@pytest.mark.parametrize("answers", [[z3.unknown], [z3.sat, z3.unknown]])
def test_running_out_of_time_proves_nothing(monkeypatch, answers):
    limits, remaining = [], iter(answers)
    monkeypatch.setattr(z3.Solver, "set", lambda self, timeout: limits.append(timeout))
    monkeypatch.setattr(z3.Solver, "check", lambda self: next(remaining))
    assert prove(C > 0, seconds=2) is Answer.UNDECIDED
    assert set(limits) == {2000}


def test_the_time_limit_must_be_positive():
    with pytest.raises(ValueError, match="seconds"):
        prove(C > 0, seconds=0)


def with_midpoints(values):
    return sorted({*values, *((low + high) / 2 for low, high in pairwise(sorted(values)))})


def instances():
    """Systems on and between the boundaries of the cases, in units other than the proofs'."""
    for short, long in [*combinations(range(1, 5), 2), (2, 5), (3, 5), (2, 6), (3, 7), (3, 8)]:
        n_s = Fraction(3 * long)
        for n_f in {Fraction(rate * short) for rate in (2, 3, 4, 9, 10)} | {n_s}:
            least = max(n_f, n_s)
            stocks = {least, least + Fraction(1, 3), max(least, n_f + 3 * short)}
            for copies in with_midpoints(stocks):
                yield Instance(n_f, n_s, short, long, copies)


def evaluator(instance):
    """A function that gives a formula's exact value for `instance`, at a period."""
    n_s, long = instance.n_s, instance.m_s
    values = Fraction(instance.m_f, long), instance.fast_rate * long / n_s, instance.copies / n_s
    known = list(zip((m_f, lam_f, C), map(z3.RealVal, values), strict=True))

    def value(formula, period=0):
        found = z3.simplify(z3.substitute(formula, *known, (obligations.t, z3.Q(period, long))))
        return z3.is_true(found) if z3.is_bool(found) else found.as_fraction()

    return value


def test_the_formulas_proved_are_the_ones_that_the_library_computes():
    plans = {(name, False): case.plan for name, case in FIVE.items()}
    plans["III", True] = cases.distant_as_printed().plan
    t = obligations.t
    curves = {key: (p.X(t), p.Y(t), p.k(t), p.delay()) for key, p in plans.items()}
    seen, tried = set(), 0
    for instance in instances():
        n_f, n_s, short, long, copies = instance
        value, tried = evaluator(instance), tried + 1
        (name,) = (name for name, case in FIVE.items() if value(case.hypothesis))

        prices = {}
        for period, price in FIVE[name].prices:
            period = long * value(period)
            prices[period] = prices.get(period, 0) + long * value(price)
        assert {j: p for j, p in prices.items() if p} == closed_prices(instance)
        seen.add((name, len(closed_prices(instance))))

        for as_printed in {False, name == "III"}:
            X, Y, k, delay = curves[name, as_printed]
            case, x, y = construct(instance, as_printed)
            assert case == name
            for j in range(short + 1):
                assert (n_s * value(X, j), n_s * value(Y, j)) == (sum(x[:j]), sum(y[:j]))
            system = deterministic_system(short, long, float(n_f), float(n_s), float(copies))
            plan = optimal_plan(system, as_printed=as_printed)
            out = plan.in_use.head(short + long)
            assert [float(n_s * value(k, j)) for j in out.index] == pytest.approx(out.tolist())
            assert plan.lower_bound == pytest.approx(float(n_s * long * value(delay)))
    assert tried >= 200
    assert seen == {
        *[("4.2.1", 0), ("I", 1), ("I", 2), ("II", 1), ("II", 2), ("II", 3)],
        *[("III", 1), ("4.2.3", 0), ("4.2.3", 1)],
    }


def test_the_surplus_left_over_in_the_proof_of_proposition_5():
    surplus = (m_s - 2 * m_f) * (3 * lam_s - lam_f) / 4
    left = surplus - (lam_f - lam_s) / 2 * (3 * m_f - m_s)
    assert prove(4 * m_f * left == (cases.N_s - 4 * cases.N_f) * m_f + cases.N_f * m_s) == "proved"


def test_only_the_proofs_need_z3():
    script = (
        "import sys; sys.modules['z3'] = None; import rentalbook.paper as p, rentalbook as rb; "
        "print(rb.deterministic.optimal_plan(p.deterministic_system(1, 2)).lower_bound); "
        "import rentalbook._book.proofs"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout.strip() == "0.75"
    assert "pip install z3-solver" in done.stderr.splitlines()[-1]
