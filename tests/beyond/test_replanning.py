from functools import partial
from itertools import islice

import highspy
import numpy as np
import pytest
from clubs import CLUBS, EVERYTHING, GEOMETRIC
from reference import asking_again, replanning

import rentalbook as rb
from rentalbook import paper, shakespeare
from rentalbook.beyond import replan
from rentalbook.beyond.individuals import DatedRentals
from rentalbook.beyond.outlook import Desk
from rentalbook.beyond.repeated_program import RepeatedProgram
from rentalbook.finite.shop import Shop


def by_age(ages):
    return {name: np.bincount(each, minlength=1)[:, None] for name, each in ages.items()}


@pytest.mark.parametrize("club", CLUBS)
def test_each_decision_is_that_of_a_customer_by_customer_version(club, monkeypatch):
    monkeypatch.setattr(replan, "FEW_COPIES", 0)
    system, rng = CLUBS[club], np.random.default_rng(0)
    literal, agreed, held_back = replanning(system, 40), [], 0

    def lend(period, shelf, asking, away, unasked, out):
        nonlocal held_back
        unserved = {name: asking[name] + len(away[name]) + unasked[name] for name in asking}
        in_use = {name: len(ages) for name, ages in out.items()}
        counts = [
            {n: np.array([c]) for n, c in each.items()} for each in (asking, unserved, in_use)
        ]
        state = rb.State(period, counts[0], np.array([shelf]), *counts[1:])
        found = planner.decide(Desk(state, by_age(out), by_age(away)))
        loans = literal(period, shelf, asking, away, unasked, out)
        agreed.append(all(found[name] == loans[name] for name in loans))
        held_back += sum(loans.values()) < min(shelf, sum(asking.values()))
        return loans

    for _ in range(6):
        planner = replan.Planner(system, 40, tick=lambda: None)
        asking_again(system, lend, rng)
    assert all(agreed)
    assert held_back or club == "geometric"


def test_the_ages_that_it_is_shown_are_those_of_the_loans():
    rng, slow = np.random.default_rng(0), EVERYTHING["slow"]
    loans, started = DatedRentals(slow, 2, rng), np.array([100_000, 3])
    for period in range(1, 13):
        loans.end(period)
        seen = loans.by_age(period)
        assert seen.sum(axis=0).tolist() == loans.total.tolist()
        loans.start(period, started)
    assert seen[:, 0] / started[0] == pytest.approx([0, *slow.duration.survival()[1:]], abs=0.01)


def test_it_cannot_see_when_a_loan_will_end():
    """Two shops share a past. In one, whatever is out will end at once; in the other, never."""

    def decision(due_in):
        shop = Shop(EVERYTHING.scaled(4), 30, np.random.default_rng(0), DatedRentals)
        rule = partial(replan.Planner(shop.system, 40, tick=lambda: None).rule, shop)

        def rewriting_the_future(state):
            for loans in (*shop.title.values(), *shop.substitutes.values()):
                calendar = getattr(loans.undated, "_calendar", None)
                if state.period == 4 and calendar is not None:
                    loans._ledger[2] = 4 + due_in
                    calendar[:] = 0
                    calendar[(4 + due_in) % len(calendar)] = loans.total
            return rule(state)

        *_, period = islice(shop.periods(rewriting_the_future), 4)
        return np.array([*period.loans.values(), *period.denied.values()])

    assert np.array_equal(decision(1), decision(1000))
    assert decision(1)[:3].any()
    assert decision(1)[3:].any()


@pytest.mark.parametrize(
    ("arguments", "expected"), [((6, 10, 100, 100, 100), 450.0), ((4, 10, 100, 100, 100), 252.0)]
)
def test_it_loses_far_less_than_following_prices(arguments, expected):
    system = paper.deterministic_system(*arguments)
    policies = [rb.Replan(), rb.FollowPrices(rb.solve(system))]
    table = rb.compare(system, policies, runs=500, seed=0)
    _, replanned, prices = table["percent_over_optimal"]
    assert replanned < prices / 4
    error = table.loc["replan", "standard_error"]
    assert table.loc["replan", "total_delay"] == pytest.approx(expected, abs=4 * error)


def test_millions_of_customers_cost_the_fluid_optimum():
    runs = rb.simulate(EVERYTHING.scaled(1e6), rb.Replan(), runs=3, seed=0)
    assert runs.total_cost / 1e6 == pytest.approx(rb.solve(EVERYTHING).total_cost, rel=0.003)


@pytest.mark.parametrize("call", [rb.evaluate, rb.evaluate_exact])
def test_it_can_only_be_simulated(call):
    with pytest.raises(TypeError, match="use simulate"):
        call(GEOMETRIC, rb.Replan())


def test_a_lone_copy_is_not_rounded_to_the_slow():
    day = rb.Duration.deterministic
    classes = [rb.CustomerClass(n, 2, day(m), day(1)) for n, m in (("fast", 2), ("slow", 13))]
    # The fast on days 1 and 3, and the slow, who ask every 13 days, on days 14 and 27.
    assert rb.simulate(rb.RentalSystem(classes, 1), rb.Replan(), 1).total_delay == 2 + 13 + 26


def counting(monkeypatch):
    """A list that will gather every program made."""
    programs, make = [], RepeatedProgram.__init__

    def counted(self, *arguments, **options):
        make(self, *arguments, **options)
        programs.append(self)

    monkeypatch.setattr(RepeatedProgram, "__init__", counted)
    return programs


LONG = paper.deterministic_system(7, 15, 80, 80, copies=10)


def test_a_long_shortage_keeps_its_basis_from_period_to_period(monkeypatch):
    programs = counting(monkeypatch)
    rb.simulate(LONG, rb.Replan(), runs=2, seed=0)
    # A cold start takes about a pivot for each of the 600 rows, and there are 200 periods.
    assert sum(each.pivots for each in programs) < 20_000


def test_whose_basis_a_solve_starts_from_changes_no_decision(monkeypatch):
    own = rb.simulate(LONG, rb.Replan(), runs=2, seed=0)
    monkeypatch.setattr(RepeatedProgram, "is_sparse", False)
    assert rb.simulate(LONG, rb.Replan(), runs=2, seed=0).accepted.equals(own.accepted)


def test_the_bound_survives_a_matrix_that_defeats_the_interior_point():
    durations = [rb.Duration.from_samples([m - 1, m, m, m + 1]) for m in (6, 12)]
    system = rb.RentalSystem([rb.CustomerClass(str(d.mean), 600, d) for d in durations], 18)
    bound = rb.compare(system, [], runs=3, seed=0).loc["bound", "total_delay"]
    assert bound == pytest.approx(rb.solve(system).total_delay, rel=0.002)


@pytest.mark.parametrize("policies", [[rb.Replan()], []], ids=["Replan", "the bound"])
def test_no_clock_is_set_and_a_solvers_failure_is_called_one(policies, monkeypatch):
    options, configure = set(), RepeatedProgram.configure
    monkeypatch.setattr(
        RepeatedProgram, "configure", lambda self, **o: options.update(o) or configure(self, **o)
    )
    monkeypatch.setattr(highspy.Highs, "run", lambda self: None)
    with pytest.raises(RuntimeError, match=r"HiGHS failed.*status is 'Not Set'"):
        rb.compare(GEOMETRIC, policies, runs=2, seed=0)
    assert "solver" in options
    assert "time_limit" not in options


def test_the_bound_is_refused_before_any_solve_if_it_would_take_too_long(monkeypatch):
    programs = counting(monkeypatch)
    classes = [rb.CustomerClass(str(m), 100, rb.Duration.geometric(1 / m)) for m in range(2, 14)]
    note = rb.compare(rb.RentalSystem(classes, 2), [], runs=20, seed=0).loc["bound", "note"]
    assert "minutes' work" in note
    assert not programs


def test_too_much_work_is_refused():
    with pytest.raises(rb.LimitError, match="fewer runs"):
        rb.simulate(rb.RentalSystem(shakespeare.classes(), 30), rb.Replan(), runs=2000)


def test_too_long_a_program_is_refused_and_the_bound_says_so():
    system = paper.deterministic_system(2, 6000, 3, 3, copies=5)
    with pytest.raises(rb.LimitError, match="limit of 5,000"):
        rb.simulate(system, rb.Replan(), runs=1)
    table = rb.compare(system, [rb.FCFS()], runs=2, seed=0)
    assert "limit of 5,000" in table.loc["bound", "note"]
    assert table["total_delay"].isna().tolist() == [True, False]
