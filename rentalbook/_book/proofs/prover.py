"""Hand a formula to z3, which proves it by showing that it has no counterexample."""

from __future__ import annotations

from collections.abc import Iterator
from enum import StrEnum

import z3

from ..._checks import positive_number
from .cases import Case, section_4
from .details import details
from .obligations import OBLIGATIONS

SECONDS = 60
"""The default limit for each question put to z3. The hardest takes about one."""

_MOST_MILLISECONDS = 2**32 - 1


class Answer(StrEnum):
    PROVED = "proved"
    REFUTED = "refuted"
    UNDECIDED = "undecided"
    """z3 ran out of time, or gave up."""
    EMPTY = "empty"
    """Nothing meets some hypothesis, so that anything at all would follow from it."""


def prove(statement: z3.BoolRef, seconds: float = SECONDS) -> Answer:
    """Whether a statement is true for all real parameters that meet Section 4's hypotheses.

    Parameters
    ----------
    statement
        A formula in the unknowns of `cases`.
    seconds
        The longest that z3 may spend on one question.
    """
    seconds = positive_number("seconds", seconds)
    for hypotheses, conclusion in _parts([section_4()], statement):
        possible = _satisfiable(hypotheses, seconds)
        if possible != z3.sat:
            return Answer.EMPTY if possible == z3.unsat else Answer.UNDECIDED
        counterexample = _satisfiable([*hypotheses, z3.Not(conclusion)], seconds)
        if counterexample != z3.unsat:
            return Answer.REFUTED if counterexample == z3.sat else Answer.UNDECIDED
    return Answer.PROVED


def prove_case(case: Case, seconds: float = SECONDS) -> dict[str, Answer]:
    """The answer to each obligation of one case.

    Parameters
    ----------
    case
        A plan and its prices, with the hypothesis under which they are claimed optimal.
    seconds
        The longest that z3 may spend on one question.
    """
    return {
        obligation.__name__: prove(z3.Implies(case.hypothesis, obligation(case)), seconds)
        for obligation in OBLIGATIONS
    }


def prove_details(seconds: float = SECONDS) -> dict[str, Answer]:
    """The answer to each of the paper's formulas and lemmas."""
    return {name: prove(statement, seconds) for name, statement in details().items()}


def _parts(
    hypotheses: list[z3.BoolRef], statement: z3.BoolRef
) -> Iterator[tuple[list[z3.BoolRef], z3.BoolRef]]:
    """Each conclusion with all its hypotheses, so that no empty one can hide in a formula."""
    if z3.is_implies(statement):
        yield from _parts([*hypotheses, statement.arg(0)], statement.arg(1))
    elif z3.is_and(statement) and statement.num_args():
        for part in statement.children():
            yield from _parts(hypotheses, part)
    else:
        yield hypotheses, statement


def _satisfiable(formulas: list[z3.BoolRef], seconds: float) -> z3.CheckSatResult:
    # In a fresh context z3's search, and so its speed, does not depend on what it did before.
    context = z3.Context()
    solver = z3.Then("simplify", "elim-term-ite", "qfnra-nlsat", ctx=context).solver()
    milliseconds = max(round(1000 * seconds), 1)
    solver.set(timeout=min(milliseconds, _MOST_MILLISECONDS))
    solver.add(z3.And(formulas).translate(context))
    return solver.check()
