"""Every limit in the manual's table raises LimitError."""

import ast
from pathlib import Path

import pytest
from scipy import stats

import rentalbook as rb
from rentalbook import paper

SMALL = paper.geometric_system(0.5, 0.25, 4, 4, 2)
PAST_A_LIMIT = {
    "a fixed duration": lambda: rb.Duration.deterministic(1_000_001),
    "a sampled duration": lambda: rb.Duration.from_samples([2_000_000]),
    "a tail": lambda: rb.Duration.from_scipy(stats.pareto(1.1)),
    "a geometric mean": lambda: rb.Duration.geometric(1 / 30_001),
    "the shortage": lambda: rb.solve(SMALL.with_copies(1e-4)),
    "Section 4": lambda: rb.deterministic.optimal_plan(paper.deterministic_system(20_001, 30_000)),
    "the pickup": lambda: rb.waiting_list(SMALL, 20_001),
    "customers": lambda: rb.simulate(SMALL.scaled(1e8), rb.FCFS()),
    "runs": lambda: rb.simulate(SMALL, rb.FCFS(), runs=10_000_001),
    "a run's length": lambda: rb.simulate(SMALL.scaled(1e6).with_copies(1), rb.FCFS()),
    "exact customers": lambda: rb.solve_exact(SMALL.scaled(26)),
    "exact states": lambda: rb.evaluate_exact(SMALL.scaled(25), rb.FCFS()),
}


@pytest.mark.parametrize("what", PAST_A_LIMIT)
def test_a_limit_raises_limit_error(what):
    with pytest.raises(rb.LimitError):
        PAST_A_LIMIT[what]()


def test_no_other_error_speaks_of_a_limit():
    raised = [
        f"{path.name}:{node.lineno}"
        for path in Path(rb.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "ValueError"
        if "limit of" in ast.unparse(node)
    ]
    assert raised == [], "work past a stated limit raises LimitError, not a plain ValueError"
