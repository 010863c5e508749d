"""Every check of the index must notice a corrupted construction, formula or result."""

from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import pytest
import test_lemmas_4_to_6 as lemmas
import test_section_3 as limits
import test_section_4 as examples
import test_sections_1_and_2 as opening
import test_simple_rules as remarks
from test_ledger import marked

import rentalbook as rb
from rentalbook import deterministic


def instead(replacement):
    return lambda original: replacement


def fewer_loans(construct, fast=1.0, slow=1.0):
    def corrupted(*arguments):
        case, x, y = construct(*arguments)
        return case, [fast * lent for lent in x], [slow * lent for lent in y]

    return corrupted


def stocked(factor):
    """Give a function the wrong number of copies."""

    def corrupt(function):
        return lambda system, *rest, **options: function(
            system.with_copies(factor * system.copies), *rest, **options
        )

    return corrupt


def misreporting(change):
    """Make a function's plans report `change(total_delay)`."""

    def corrupt(function):
        def corrupted(*arguments):
            plan = function(*arguments)
            kept = ("system", "accepted", "denied", "in_use", "last_denial")
            facts = {name: getattr(plan, name) for name in kept}
            return SimpleNamespace(**facts, total_delay=change(plan.total_delay))

        return corrupted

    return corrupt


def by_mean_alone(solve):
    def corrupted(system):
        geometric = [
            replace(each, duration=rb.Duration.geometric(1 / each.duration.mean))
            for each in system.classes
        ]
        return solve(rb.RentalSystem(geometric, system.copies))

    return corrupted


def overstating_the_fluid(solve):
    """Systems whose first requests are still unknown get a tenth too few copies."""
    return lambda system: (solve if system["slow"].first_request else stocked(0.9)(solve))(system)


def stalling_for(base):
    return lambda stalling_delay: lambda n, stall: stalling_delay(n, base**n)


def always(as_printed):
    return lambda optimal_plan: lambda system, **_: optimal_plan(system, as_printed=as_printed)


def ending_on(day):
    return lambda sides: lambda m_f, m_s, *sizes, last: sides(m_f, m_s, *sizes, day(m_f, m_s))


def figure_6_with(change):
    return remarks, "errors_at", lambda errors_at: lambda *pairs: change(errors_at(*pairs))


def table_1_with(change):
    return remarks, "table_1", lambda table_1: lambda: change(table_1())


def swapping(first, second):
    def other(name):
        return name.replace(first, second) if first in name else name.replace(second, first)

    return lambda errors: errors.rename(columns=other)


understated, doubled = misreporting(lambda delay: delay - 0.01), misreporting(lambda d: 2 * d)
fast_first = instead(partial(rb.evaluate, policy=rb.GreedyPriority("fast")))
tenth_of_m = instead(lambda *_, m=lemmas.longest_remainder, **first: m(*_, **first) / 10)

# For each row: the module, the name in it to corrupt, and how.
CHECKS = {
    "The whole distribution": (opening, "solve", by_mean_alone),
    "Priority to the slow": (examples, "solve", fast_first),
    "One copy": (opening, "durations", instead(lambda longest: [(3, 2)])),
    "Two copies": (opening, "solve", stocked(1.01)),
    "Fixed durations are exact": (opening, "evaluate", doubled),
    "Proposition 1": (opening, "printed_excess", instead(list)),
    "The cost": (opening, "evaluate", doubled),
    "Restricting the policies": (limits, "with_condition_a", instead(lambda policy: rb.FCFS())),
    "A convergent subsequence": (limits, "simulate", stocked(1.02)),
    "Proposition 2, part 1": (limits, "simulate", stocked(1.02)),
    "Proposition 2, part 2": (limits, "stalling_delay", stalling_for(4)),
    "Which class goes first": (limits, "quota_policy", instead(lambda *_: rb.FCFS())),
    "Proposition 3, the bound": (limits, "solve", overstating_the_fluid),
    "Proposition 3, the policy": (limits, "FollowPlan", instead(lambda plan: rb.FCFS())),
    "Lemma 2": (examples, "solve", understated),
    "Lemma 3": (examples, "solve", understated),
    "Lemma 4": (lemmas, "simulate", instead(lambda s, _, **how: rb.simulate(s, rb.FCFS(), **how))),
    "Lemma 5": (lemmas, "longest_remainder", tenth_of_m),
    "Lemma 6": (lemmas, "longest_remainder", tenth_of_m),
    "Proposition 4": (examples, "solve", understated),
    "Equation (29)": (examples, "sides_of_29", ending_on(lambda m_f, m_s: m_s)),
    "The plan of Case III": (examples, "optimal_plan", always(as_printed=True)),
    "The share of fast customers denied": (
        deterministic,
        "construct",
        partial(fewer_loans, fast=0.99),
    ),
    "The peak": (deterministic, "construct", partial(fewer_loans, slow=0.5)),
    "Unequal classes": (examples, "optimal_plan", stocked(1.2)),
    "Nearly equal durations": (examples, "optimal_plan", stocked(1.1)),
    "Remark 1 of 4.3.1": figure_6_with(lambda errors: errors.clip(5, 500)),
    "Remark 2 of 4.3.1": figure_6_with(swapping("fast", "slow")),
    "Remark 2, continued": figure_6_with(swapping("fast", "slow")),
    "Remark 2, concluded": figure_6_with(swapping("fast", "slow")),
    "Remark 3 of 4.3.1": figure_6_with(lambda e: e.assign(FCFS=e.max(axis="columns") + 1)),
    "Remark 4 of 4.3.1": figure_6_with(lambda errors: errors.clip(5, 500)),
    "Greedy against full": figure_6_with(swapping("full", "greedy")),
    "The analogy with preemption": (remarks, "FullPriority", instead(rb.GreedyPriority)),
    "Table 1": table_1_with(lambda table: table.assign(FCFS=-1.0)),
    "Remark 1 of 5.1": table_1_with(lambda table: table.assign(FCFS=-1.0)),
    "Remark 2 of 5.1": table_1_with(swapping("fast", "slow")),
    "Remark 3 of 5.1": table_1_with(swapping("fast", "slow")),
    "Remark 4 of 5.1": table_1_with(swapping("full", "greedy")),
    "Remark 5 of 5.1": table_1_with(lambda table: table.assign(FCFS=-1.0)),
    "A mixed priority again": table_1_with(lambda table: table.assign(**{"greedy fast": 0.0})),
}

# These take away what a counterexample relies on.
COUNTEREXAMPLES = {
    "The cost": (opening, "unserved_days", instead(lambda plan: plan.system.rental_time)),
    "A convergent subsequence": (limits, "by_parity", instead(rb.GreedyPriority("fast"))),
    "Proposition 2, part 2": (limits, "stalling_delay", stalling_for(2)),
    "Proposition 3, the policy": (limits, "quota_policy", instead(lambda p, *_: rb.FollowPlan(p))),
    "Proposition 4": (examples, "with_idle_copies", lambda plan: lambda each, _: plan(each, 0)),
    "Equation (29)": (examples, "sides_of_29", ending_on(lambda m_f, m_s: 2 * m_f)),
    "The plan of Case III": (examples, "optimal_plan", always(as_printed=False)),
    "The share of fast customers denied": (examples, "solve", stocked(2)),
    "Priority to the slow": table_1_with(swapping("fast", "slow")),
    "Nearly equal durations": (examples, "optimal_plan", stocked(1.2)),
    "Remark 2, continued": figure_6_with(swapping("full slow", "greedy slow")),
    "Remark 4 of 5.1": table_1_with(swapping("full", "greedy")),
    "A mixed priority again": table_1_with(lambda table: table.clip(lower=0.01)),
}
MUTATIONS = {"checks": CHECKS, "refutes": COUNTEREXAMPLES}


@pytest.mark.parametrize(
    ("kind", "row", "test"),
    [
        pytest.param(kind, getattr(test, kind)[0], test, id=test.__name__)
        for kind in MUTATIONS
        for test in marked(kind)
    ],
)
def test_a_corrupted_result_is_seen(monkeypatch, kind, row, test):
    assert row in MUTATIONS[kind], f"list a fault above that {test.__name__} must notice"
    module, name, corrupt = MUTATIONS[kind][row]
    monkeypatch.setattr(module, name, corrupt(getattr(module, name)))
    with pytest.raises(AssertionError):
        test()
