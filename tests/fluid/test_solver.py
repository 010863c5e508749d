"""The choice of method, the clock, the gap, and what is kept when a limit is reached."""

import itertools
import signal
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import assert_feasible
from strategies import first_page, systems_with_costs_and_shipments

import rentalbook as rb
from benchmarks.stress import random_system
from rentalbook import _progress, paper
from rentalbook.beyond import repeated_program
from rentalbook.fluid import optimum, solver
from rentalbook.fluid.solver import banded, highs, turns

LATTICE = paper.deterministic_system(7, 19, copies=0.1)


def use_only(monkeypatch, method):
    monkeypatch.setattr(solver, "methods_for", lambda program: [method])


def run_clocks(monkeypatch, step):
    """Make every reading of any clock `step` seconds later than the last."""
    readings = itertools.count(0, step)
    for clock in ("thread_time", "process_time", "monotonic", "perf_counter"):
        monkeypatch.setattr(time, clock, lambda: next(readings), raising=False)


@pytest.mark.parametrize("option", [{"no_such_option": 1}, {"solver": "no such solver"}])
def test_an_option_that_highs_rejects_is_an_error(option, monkeypatch):
    monkeypatch.setattr(highs, "_OPTIONS", highs._OPTIONS | option)
    with pytest.raises(RuntimeError, match=f"rejects the option {next(iter(option))}"):
        rb.solve(LATTICE)


@pytest.mark.parametrize("method", [banded.mehrotra, highs.highs_interior_point])
@pytest.mark.parametrize("system", [LATTICE, first_page(300, (1, 2), {10: 100})])
def test_the_interior_point_methods_agree_with_the_simplex_method(system, method, monkeypatch):
    expected = rb.compare(system).iloc[:, :-2].to_numpy()
    use_only(monkeypatch, method)
    assert_feasible(rb.solve(system))
    assert rb.compare(system).iloc[:, -3].tolist() == pytest.approx(
        expected[:, -1], 2e-6, nan_ok=True
    )


def test_guessing_the_turns_finds_the_optimum_of_a_long_shortage(monkeypatch):
    system = LATTICE.with_copies(0.05)
    expected = rb.solve(system).total_delay
    use_only(monkeypatch, turns.in_turns)
    assert rb.solve(system).total_delay == pytest.approx(expected, rel=2e-6)


def test_the_simplex_method_keeps_its_pivots_where_no_other_would_finish(monkeypatch):
    # 108,000 equations in a band 416 wide, but only 131 pivots from the greedy plan.
    monkeypatch.delattr(banded, "mehrotra")
    assert rb.solve(random_system(1384)).total_delay == pytest.approx(46.560152, rel=1e-6)


def test_a_long_sparse_program_gets_its_few_pivots(monkeypatch):
    # 61,000 equations and 93 pivots. The banded method takes over twenty times as long.
    monkeypatch.delattr(banded, "mehrotra")
    assert rb.solve(random_system(8879)).total_delay == pytest.approx(5.368879e10, rel=1e-6)


def test_a_wrong_suggestion_is_not_believed(monkeypatch):
    use_only(monkeypatch, lambda program: [(np.zeros(program.shape), np.ones(program.horizon))])
    with pytest.raises(rb.LimitError, match="no plan could be certified"):
        rb.solve(LATTICE)


def test_a_slow_clock_does_not_change_the_plan(monkeypatch):
    system = paper.deterministic_system(40, 90, 1000, 1000, 300)
    expected, options = rb.solve(system), []
    configure = highs.highspy.Highs.setOptionValue
    monkeypatch.setattr(
        highs.highspy.Highs,
        "setOptionValue",
        lambda self, name, value: options.append(name) or configure(self, name, value),
    )
    monkeypatch.setattr(optimum, "MAX_SECONDS", 1e6)
    run_clocks(monkeypatch, step=5)
    assert rb.solve(system).denied.equals(expected.denied)
    # HiGHS has a clock of its own, which these mocks cannot reach.
    assert "solver" in options
    assert "time_limit" not in options


def test_no_thread_clock_is_needed(monkeypatch):
    expected = rb.solve(LATTICE).total_delay
    monkeypatch.delattr(time, "thread_time")
    assert rb.solve(LATTICE).total_delay == expected


def test_a_long_solve_shows_progress(monkeypatch):
    bars, make = [], _progress.progress_bar
    monkeypatch.setattr(_progress, "progress_bar", lambda *a, **k: bars.append(a) or make(*a, **k))
    rb.solve(LATTICE)
    monkeypatch.setattr(_progress, "PATIENCE", -1)
    before = len(bars)
    rb.solve(LATTICE)
    assert len(bars) == before + 1
    assert "gap=" in bars[-1][1]


@pytest.mark.parametrize(
    "call",
    [rb.solve, lambda system: rb.compare(system.scaled(100).rounded(), [], runs=2)],
    ids=["solve", "the bound"],
)
def test_ctrl_c_is_not_swallowed_inside_highs(call, monkeypatch):
    """It may strike in highspy's own Python code, where none of ours can catch it."""
    use_only(monkeypatch, highs.highs_interior_point)
    monkeypatch.setattr(repeated_program, "_PIVOTS", 0)
    make, signals = highs._new_solver, []

    def press_ctrl_c(event):
        if not signals:
            signals.append(signal.SIGINT)
            signal.raise_signal(signal.SIGINT)

    def interrupted_solver():
        solver = make()
        solver.cbIpmInterrupt.subscribe(press_ctrl_c)
        return solver

    monkeypatch.setattr(highs, "_new_solver", interrupted_solver)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            call(LATTICE)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, usual)


@pytest.mark.parametrize("step", [100, 25], ids=["at once", "inside HiGHS"])
def test_running_out_of_time_gives_true_bounds_and_names_the_way_out(step, monkeypatch):
    best = rb.solve(LATTICE).total_delay
    run_clocks(monkeypatch, step)
    with pytest.raises(rb.LimitError, match=r"limit of 60 seconds.*between.*gap=") as caught:
        rb.solve(LATTICE)
    assert 0.5 * best < caught.value.lower_bound <= best <= caught.value.upper_bound < 2 * best


def test_compare_keeps_the_rules_when_the_optimum_is_out_of_reach(monkeypatch):
    expected = rb.compare(LATTICE)
    monkeypatch.setattr(optimum, "MAX_SECONDS", -1)
    found = rb.compare(LATTICE)
    assert found["total_delay"].iloc[1:].equals(expected["total_delay"].iloc[1:])
    assert found["percent_over_optimal"].isna().all()
    assert np.isnan(found.loc["optimal", "total_delay"])
    assert f"{expected['total_delay'].iloc[1:].min():.6g}" in found.loc["optimal", "note"]
    assert "gap=" in found.loc["optimal", "note"]


@given(systems_with_costs_and_shipments(), st.sampled_from([0.5, 0.1, 1e-3]))
def test_a_wider_gap_still_brackets_the_optimum(system, gap):
    best, rough = rb.solve(system).total_cost, rb.solve(system, gap=gap)
    assert_feasible(rough)
    slack = 2e-6 * best + 1e-8
    assert rough.lower_bound - slack <= best <= rough.total_cost + slack
    assert rough.total_cost - rough.lower_bound <= gap * rough.total_cost + slack
    assert rb.compare(system, gap=gap)["percent_over_optimal"].min() >= 0


@pytest.mark.parametrize("seed", [1135, 1384, 1479, 1550, 1816])
def test_one_percent_needs_no_solver_on_the_slowest_systems(seed, monkeypatch):
    monkeypatch.delattr(solver, "candidates")
    plan = rb.solve(random_system(seed), gap=1e-2)
    assert 0.99 * plan.total_delay <= plan.lower_bound < plan.total_delay


def test_every_function_that_solves_passes_the_gap_on(monkeypatch):
    system = first_page(20)
    monkeypatch.delattr(solver, "candidates")
    assert rb.evaluate(system, rb.FCFS(), gap=0.2).lower_bound > 0
    assert rb.compare(system, gap=0.2).loc["optimal", "total_delay"] > 0
    assert rb.delay_curve(system, [10, 20], gap=0.2)["total_delay"].is_monotonic_decreasing


@pytest.mark.parametrize("gap", [0, -0.1, 1, np.nan, "1%", None])
def test_a_bad_gap_is_named(gap):
    for call in (rb.solve, rb.compare, lambda system, gap: rb.copies_needed(system, 1, gap=gap)):
        with pytest.raises((TypeError, ValueError), match="gap must"):
            call(LATTICE, gap=gap)
