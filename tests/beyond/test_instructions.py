import re

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from strategies import first_page, systems_with_costs_and_shipments

import rentalbook as rb


def clerk(table):
    """A rule that knows nothing but the table and its footnote."""

    def rule(state):
        row = table[table["from"] <= state.period].iloc[-1]
        assert pd.isna(row["to"]) or state.period <= row["to"]
        loans, shelf = dict.fromkeys(state.requests, 0), state.on_hand
        for column, kept in (("serve first", 0), ("then", row["keep back"])):
            for name, limit in re.findall(r"(\w+)(?: \(up to (.*?)\))?", row[column]):
                wanted = np.minimum(state.requests[name] - loans[name], float(limit or "inf"))
                lent = np.clip(shelf - kept, 0, wanted)
                loans[name], shelf = loans[name] + lent, shelf - lent
        covered = state.on_hand >= sum(state.waiting.values())
        return {name: np.where(covered, state.requests[name], loans[name]) for name in loans}

    return rule


@settings(max_examples=25)
@given(systems_with_costs_and_shipments())
def test_following_the_table_gives_the_policys_decisions(system):
    policy, club = rb.FollowPrices(rb.solve(system)), system.scaled(2).rounded()
    ours, theirs = (
        rb.simulate(club, rule, runs=20, seed=0)
        for rule in (policy, clerk(policy.instructions(club)))
    )
    assert ours.accepted.equals(theirs.accepted)
    assert ours.per_run.equals(theirs.per_run)


def test_the_fractional_table_gives_the_fluid_plan():
    plan = rb.solve(first_page(300).scaled(0.001))
    followed = rb.evaluate(plan.system, clerk(rb.FollowPrices(plan).instructions(whole=False)))
    assert followed.total_delay == pytest.approx(plan.total_delay)


@pytest.mark.parametrize("copies", [150, 300, 480, 5000])
def test_the_table_is_short_and_covers_every_period(copies):
    table = rb.FollowPrices(rb.solve(first_page(copies))).instructions()
    assert len(table) <= 10
    assert table["from"].tolist() == [1, *(table["to"].iloc[:-1] + 1)]
    assert pd.isna(table["to"].iloc[-1])


def test_class_names_stay_text():
    members = rb.CustomerClass("<b>", 4, rb.Duration.deterministic(2))
    table = rb.FollowPrices(rb.solve(rb.RentalSystem([members], 1))).instructions()
    assert "&lt;b&gt;" in table._repr_html_()
    assert (
        "<b>" not in table._repr_html_() + rb.compare(rb.RentalSystem([members], 1))._repr_html_()
    )


@pytest.mark.filterwarnings("error")
def test_open_ends_and_empty_cells_show_without_a_warning():
    members = rb.CustomerClass("members", 4, rb.Duration.deterministic(2))
    table = rb.FollowPrices(rb.solve(rb.RentalSystem([members], 1))).instructions()
    cells = re.findall(r"<td>(.*?)</td>", table._repr_html_())
    assert cells == ["1", "members (up to 1)", "members", "1", "the end", "members", "–", "0"]
