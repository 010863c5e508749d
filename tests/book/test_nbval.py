"""That nbval fails a chapter when the library is wrong, and not when only the dice have changed."""

import re

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from nbval_sampling import agree
from running import another_stream, stored, under_nbval

import rentalbook as rb
from rentalbook import paper
from rentalbook.display import estimate

WRONG_MEAN = """
from rentalbook import Plan
right = Plan.mean_delay.fget
Plan.mean_delay = property(lambda plan: 1.01 * right(plan))
"""
MIRRORED_LINES = """
from rentalbook import plots
curves = plots.curves
plots.curves = lambda frame, *rest, **options: curves(
    frame[::-1].set_axis(frame.index), *rest, **options
)
"""
BIASED_SIMULATION = """
from rentalbook.finite.simulation import Simulation
right = Simulation.__init__
Simulation.__init__ = lambda self, system, name, delays, *rest: right(
    self, system, name, 1.03 * delays, *rest
)
"""
ODD_SETTINGS = """
%config InlineBackend.figure_formats = ["svg", "retina"]
%config InlineBackend.close_figures = False
%config InlineBackend.print_figure_kwargs = {"facecolor": "black"}
%config InlineBackend.rc = {"font.family": "No Such Font", "text.color": "white"}
"""
SAMPLE = """
import matplotlib.pyplot as plt
import pandas as pd
import rentalbook as rb
from IPython.display import Markdown
from rentalbook import display, paper, plots
plots.use_style()
system = paper.geometric_system(0.5, 0.125, 20, 20, 10)
plan, runs = rb.solve(system), rb.simulate(system, rb.FCFS(), runs=40_000, seed=0)
shown = display.estimate(runs.total_delay, runs.standard_error)
---
plots.requests(plan, 12)
plt.show()
---
plots.stock(plan, 12)
plt.show()
---
print(shown)
---
Markdown(f"The delay is {shown}.")
---
display.table({"delay": [shown]})
---
plots.sampled(plt.bar(["FCFS"], [runs.total_delay]), runs.standard_error)
plt.show()
---
plots.curves(pd.DataFrame({"FCFS": [3.0, 1.0, 0.5]}))
plt.show()
"""
BARS, AREAS, SIMULATED, LINES = {2}, {3}, {4, 5, 6, 7}, {8}


@pytest.fixture(scope="module")
def sample():
    cells = [nbformat.v4.new_code_cell(source.strip()) for source in SAMPLE.split("---")]
    return NotebookClient(nbformat.v4.new_notebook(cells=cells)).execute()


def differing_cells(notebooks, change, folder, *options):
    """The cells, counted from 1, whose outputs differ. None may crash."""
    result = under_nbval(notebooks, change, folder, *options)
    differing = re.findall(r"Cell (\d+): Cell outputs differ", result.stdout)
    assert "caused an exception" not in result.stdout, result.stdout
    assert result.returncode == bool(differing), result.stdout + result.stderr
    return set(map(int, differing))


def test_plain_pytest_compares_within_sampling_error(pytestconfig):
    assert pytestconfig.pluginmanager.has_plugin("nbval_sampling")


def test_another_stream_and_odd_settings_fail_nothing(sample, tmp_path):
    """`make stress` tries other streams on every chapter."""
    assert differing_cells({"sample": sample}, another_stream(1) + ODD_SETTINGS, tmp_path) == set()


def test_another_stream_changes_a_simulation(monkeypatch):
    system = paper.geometric_system(0.5, 0.125, 20, 20, 10)
    before = rb.simulate(system, rb.FCFS(), runs=20, seed=0).total_delay
    monkeypatch.setattr(np.random, "default_rng", np.random.default_rng)
    exec(another_stream(1), {})
    assert rb.simulate(system, rb.FCFS(), runs=20, seed=0).total_delay != before


def test_faults_fail_bars_areas_lines_and_every_form_of_estimate(sample, tmp_path):
    wrong_flows = (
        "from rentalbook import Plan\n"
        "asked = Plan.requests.fget\n"
        "Plan.requests = property(lambda plan: 1.01 * asked(plan))"
    )
    change = another_stream(1) + BIASED_SIMULATION + MIRRORED_LINES + wrong_flows
    differing = differing_cells({"sample": sample}, change, tmp_path)
    assert differing == BARS | AREAS | SIMULATED | LINES


@pytest.mark.parametrize(
    ("name", "fault", "sign"),
    [
        ("intro", WRONG_MEAN, "delay"),
        ("asymptotics", BIASED_SIMULATION, "±"),
    ],
    ids=["a mean 1% high", "a simulation 3% high"],
)
def test_a_fault_in_the_library_fails_a_chapter(name, fault, sign, tmp_path):
    notebooks = stored(name)
    (position,) = differing_cells(notebooks, fault, tmp_path, "--exitfirst")
    code = [cell for cell in notebooks[name].cells if cell.cell_type == "code"]
    assert sign in str(code[position - 1].outputs), "another cell failed first: is it out of date?"


@pytest.mark.parametrize(
    ("old", "new", "same"),
    [
        ("is 12.3 ± 0.4%.", "is 12.9 ± 0.5%.", True),
        ("a   999.9 ± 0.4", "a 1,000.2 ± 0.4", True),
        ("<td>-0.1 ± 0.4</td>", "<td>0.3 ± 0.4</td>", True),
        ("0.00 ± 0.00", "0.01 ± 0.01", True),
        ("12.3 ± 0.4", "14.3 ± 0.4", False),
        ("12.3 ± 0.4", "-12.3 ± 0.4", False),
        ("12.3 ± 0.4", "12.3 ± 4.0", False),
        ("12.3 ± 0.4", "12.3", False),
        ("12.3 ± 0.4", "∞ ± –", False),
        ("12.3 ± 0.4 of 7.01", "12.3 ± 0.4 of 7.02", False),
        ("fast 1.0 ± 0.1, slow 2.0 ± 0.1", "fast 2.0 ± 0.1, slow 1.0 ± 0.1", False),
        ("a b", "a  b", False),
    ],
)
def test_only_estimates_are_forgiven(old, new, same):
    assert agree(old, new) == agree(new, old) == same


def test_honest_estimates_from_skewed_runs_raise_no_false_alarm():
    runs = np.random.RandomState(0).exponential(size=(2, 5000, 100))
    means, errors = runs.mean(axis=2), runs.std(axis=2, ddof=1) / 10
    old, new = (map(estimate, m, e, [4] * len(m)) for m, e in zip(means, errors, strict=True))
    assert all(map(agree, old, new))
