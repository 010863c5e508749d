"""Every chapter under other settings, and that the rerun notices what a reader would."""

from dataclasses import replace

import numpy as np
import pytest
from refresh import paired_chapters
from remembering import remembered
from rerun import trials
from running import ChapterError, run_cells

import rentalbook as rb
from rentalbook.chapter import SettingError
from rentalbook.paper import geometric_system

REFUSAL = "from rentalbook import chapter\nchapter.require(False, 'needs two classes')"


@pytest.mark.parametrize(
    ("name", "check", "arguments"),
    [
        pytest.param(name, check, arguments, id=f"{name}: {title}")
        for name in paired_chapters()
        for title, check, arguments in trials(name)
    ],
)
def test_a_chapter_is_right_or_refuses_at_once(name, check, arguments):
    assert check(name, *arguments)


@pytest.mark.parametrize(
    ("cell", "complaint"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("import numpy\nnumpy.log(0.0);", "RuntimeWarning"),
        ("float('nan')", "nonsense"),
        ("print('∞ ± –')", "nonsense"),
        ("from IPython.display import Markdown\nMarkdown('It saves –% of it.')", "nonsense"),
        ("import sys\nprint('careful', file=sys.stderr)", "stderr"),
        ("import matplotlib.pyplot as plt\nplt.plot([0, 0])\nplt.yscale('log')", "log-scaled"),
        (REFUSAL, "SettingError"),
    ],
)
def test_a_late_fault_is_caught(cell, complaint):
    with pytest.raises(ChapterError, match=f"cell 2 failed.*{complaint}"):
        run_cells(["", "", cell])


def test_the_set_up_cell_may_refuse():
    with pytest.raises(SettingError, match="needs two classes"):
        run_cells(["", REFUSAL, "1 / 0"])


def test_only_the_very_same_call_is_answered_from_memory():
    class OwnPolicy(rb.FCFS):
        pass

    calls = []
    ask = remembered(lambda *given: calls.append(given) or [len(calls)], {})
    system = geometric_system(0.5, 0.125)
    fast, slow = system.classes
    changes = [{"delay_cost": 2}, {"first_request": slow.duration}, {"duration": slow.duration}]
    different = [
        system,
        replace(system, shipments={2: 1}),
        replace(system, shipments={3: 1}),
        *(replace(system, classes=[replace(fast, **change), slow]) for change in changes),
        *(rb.GreedyPriority("fast"), rb.GreedyPriority("slow"), rb.FullPriority("slow")),
        *[OwnPolicy(), np.random.default_rng(0)] * 2,
    ]
    for argument in different:
        ask(argument).clear()
    assert ask(geometric_system(0.5, 0.125)) == [1]
    assert len(calls) == len(different)
