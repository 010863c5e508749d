"""The remarks on the simple rules in Sections 4.3.1, 5.1 and 6, and Table 1.

Several say that a rule does "well". The index states the reading that each test gives to that.
"""

from functools import cache

import pandas as pd
from ledger import TOLERANCE, checks, refutes

from rentalbook import FullPriority, GreedyPriority, compare, evaluate, paper

FAST, SLOW = ["full fast", "greedy fast"], ["full slow", "greedy slow"]

CERTIFIED = 1e-4
"""The percentage to which the solver certifies an optimum."""
TIE = 10 * CERTIFIED
"""Errors within this many percentage points are a tie."""

table_1 = cache(paper.table1)


@cache
def errors_at(*durations):
    """Each rule's percentage over the optimum at N_f = N_s = C = 1: a row for each (m_f, m_s)."""
    rows = {m: compare(paper.deterministic_system(*m)).percent_over_optimal for m in durations}
    return pd.DataFrame(rows).T.drop(columns="optimal")


def figure_6():
    return errors_at(*((m_f, 10) for m_f in range(1, 11)))


def greedy_gains(errors):
    """By how much each greedy rule beats its full counterpart, in each system."""
    return pd.concat([errors[full] - errors[greedy] for full, greedy in (FAST, SLOW)])


@checks("Remark 1 of 4.3.1")
def test_the_fast_rules_have_no_bound_on_their_error():
    errors = errors_at((1, 10), (1, 100))[FAST]
    assert (errors.iloc[1] > 10 * errors.iloc[0]).all()


@checks("Remark 2 of 4.3.1")
def test_the_slow_rules_have_smaller_worst_errors_than_the_fast():
    worst = figure_6().max()
    assert worst[SLOW].max() < worst[FAST].min()


@checks("Remark 2, continued")
def test_full_slow_is_never_worse_than_full_fast():
    assert (figure_6()["full slow"] < figure_6()["full fast"] + TIE).all()


@refutes("Remark 2, continued")
def test_the_full_rules_tie_from_five_days_on():
    gaps = (figure_6()["full slow"] - figure_6()["full fast"]).abs()
    assert [m_f for m_f, _ in gaps.index[gaps < TIE]] == [5, 6, 7, 8, 9, 10]


@checks("Remark 2, concluded")
def test_the_worst_error_of_full_slow_is_forty_to_one_figure():
    assert round(figure_6()["full slow"].max(), 1) == 36.4


@checks("Remark 3 of 4.3.1")
def test_fcfs_is_never_alone_the_worst_nor_twice_the_optimum():
    fcfs, rivals = figure_6()["FCFS"], figure_6().drop(columns="FCFS")
    assert (fcfs < 100).all() and (fcfs < rivals.max(axis="columns") + TIE).all()


@checks("Remark 4 of 4.3.1")
def test_every_error_shrinks_as_the_durations_meet():
    errors = errors_at((9, 10), (49, 50))
    assert (errors.iloc[1] < errors.iloc[0] / 4).all()


@checks("Greedy against full")
def test_a_greedy_rule_beats_its_full_counterpart_in_over_half_of_figure_6():
    assert (greedy_gains(figure_6()) > TIE).mean() > 0.5


def idles(policy):
    """Whether, in some system of Figure 6, `policy` denies a request with copies on the shelf."""
    plans = (evaluate(paper.deterministic_system(m_f, 10), policy) for m_f in range(1, 11))
    return any(
        ((plan.denied.sum(axis="columns") > TOLERANCE) & (plan.in_use < 1 - TOLERANCE)).any()
        for plan in plans
    )


@checks("The analogy with preemption")
def test_only_the_full_rules_hold_copies_back():
    for name in ("fast", "slow"):
        assert idles(FullPriority(name)) and not idles(GreedyPriority(name))


@checks("Table 1")
def test_every_cell_of_table_1_is_near_the_printed_one():
    assert ((table_1() - paper.printed_table1()).abs() < 0.02).all(axis=None)


def geometric_errors():
    return table_1().drop(columns="optimal")


def beaten():
    errors = geometric_errors()
    return errors.sub(errors.min(axis="columns"), axis="index") > TIE


@checks("Remark 1 of 5.1")
def test_every_rule_is_beaten_somewhere():
    assert beaten().any().all()


def suits(rules, rivals, good_at, bad_at):
    """Whether each rule beats its rivals' worst at one p_f, and is at its own worst at another."""
    errors = geometric_errors()
    worst_there = errors.loc[good_at].max()
    return all(
        worst_there[rule] < worst_there[rivals].min()
        and errors[rule].idxmax() == (bad_at, bad_at / 4)
        for rule in rules
    )


@checks("Remark 2 of 5.1")
def test_the_fast_rules_suit_long_loans():
    assert suits(FAST, SLOW, good_at=0.25, bad_at=1.0)


@checks("Remark 3 of 5.1")
def test_the_slow_rules_suit_short_loans():
    assert suits(SLOW, FAST, good_at=1.0, bad_at=0.25)


@checks("Remark 4 of 5.1")
def test_greedy_rules_beat_full_ones_more_often_than_they_lose():
    gains = greedy_gains(geometric_errors())
    assert (gains > TIE).sum() > (gains < -TIE).sum()


@refutes("Remark 4 of 5.1")
def test_greedy_rules_mostly_tie_with_full_ones_and_lose_once():
    gains = greedy_gains(geometric_errors())
    assert ((gains > TIE).sum(), (gains.abs() <= TIE).sum()) == (8, 23)
    assert gains.index[gains < -TIE].tolist() == [(0.25, 0.0625)]


@checks("Remark 5 of 5.1")
def test_fcfs_has_the_smallest_worst_error_and_seldom_wins():
    alone_best = ~beaten()["FCFS"] & beaten().drop(columns="FCFS").all(axis="columns")
    assert geometric_errors().max().idxmin() == "FCFS"
    assert 0 < alone_best.mean() < 0.5


@checks("A mixed priority again")
def test_the_geometric_optimum_mostly_beats_every_plain_priority():
    best_priority = geometric_errors()[FAST + SLOW].min(axis="columns")
    assert (best_priority > CERTIFIED).sum() == 13


@refutes("A mixed priority again")
def test_plain_priority_to_the_slow_is_optimal_in_three_rows():
    errors = geometric_errors()["greedy slow"]
    assert errors.index[errors < CERTIFIED].tolist() == [(0.75, 0.1875), (1, 0.25), (1, 0.5)]


@refutes("Priority to the slow")
def test_with_geometric_durations_the_optimum_can_be_far_nearer_the_fast():
    second_row = geometric_errors().iloc[1]
    assert second_row[["greedy fast", "greedy slow"]].round().tolist() == [1, 44]
