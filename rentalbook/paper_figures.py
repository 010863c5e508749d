"""The paper's Figures 1-7, recomputed from its descriptions of them (Section 4.3)."""

from __future__ import annotations

from functools import cache

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from . import _period_name, plots
from .deterministic import optimal_plan
from .fluid.comparison import compare_in_the_fluid as compare
from .paper import deterministic_system

__all__ = ["FAST_SIZES", "NUMBERS", "data", "draw", "draw_refusals", "draw_rules"]

NUMBERS = range(1, 8)

FAST_SIZES = {1: 0.5, 2: 0.65, 3: 1, 4: 1.35, 5: 2}
"""N_f in each of Figures 1-5. N_s is 1, and the stock is the larger of the two."""

# Long enough for smooth curves, and a multiple of 6, so that 1/3 and 1/2 are on the grid.
_SMOOTH_M_SLOW = 120

# Words on Figures 6 and 7: the line and the m_f that they point to, and their offset in points.
_NOTES = {
    6: {
        "full fast and greedy fast": ("full fast", 1, (30, -20)),
        "full fast": ("full fast", 2, (24, 14)),
    },
    7: {"full fast and full slow\ncoincide": ("full slow", 8, (4, 14))},
}


def data(number: int) -> pd.DataFrame:
    """What the paper's Figure `number` plots, with a column for each line.

    Figures 1-5 give the percentage of each class that the optimal plan denies, by m_f/m_s.
    Figures 6 and 7 give each simple rule's percentage over the optimum, by m_f, with m_s = 10.

    >>> data(3).loc[0.5].round(6).to_dict()
    {'fast': 25.0, 'slow': 25.0}
    """
    if number not in NUMBERS:
        raise ValueError(f"number must be that of one of the paper's Figures 1-7, not {number!r}")
    if number in FAST_SIZES:
        return _denials(FAST_SIZES[number]).copy()
    shortest = 1 if number == 6 else 5
    return _errors().loc[shortest:].copy()


def draw(number: int, ax: Axes | None = None) -> Axes:
    """Draw one of the paper's figures, and return its axes.

    Parameters
    ----------
    number
        The figure's number, from 1 to 7.
    ax
        The axes to draw on. By default, new ones.
    """
    frame = data(number)
    if number in FAST_SIZES:
        ax = plots.curves(frame, ax)
        _dress_denials(number, frame, ax)
    else:
        ax = plots.curves(frame, ax, markers=True)
        _dress_errors(number, frame, ax)
    return ax


def draw_refusals() -> Figure:
    """Figures 1-5 in one grid, with their key in the sixth place."""
    gaps = {"hspace": 0.1, "wspace": 0.08}
    figure, axes = plt.subplots(3, 2, sharey=True, figsize=(5.6, 6.8), gridspec_kw=gaps)
    *panels, spare = axes.flat
    for number, ax in zip(FAST_SIZES, panels, strict=True):
        draw(number, ax)
    for ax in axes[:, 1]:
        ax.set_ylabel("")
    for ax in panels[:3]:
        ax.set_xlabel("")
    figure.legends.clear()
    spare.set_axis_off()
    labels = [r"fast customers, $\rho_f$", r"slow customers, $\rho_s$"]
    spare.legend(panels[0].lines, labels, loc="center", borderpad=0, labelspacing=1)
    return figure


def draw_rules() -> Figure:
    """Figure 6 above Figure 7."""
    figure, axes = plt.subplots(2, figsize=(5.6, 7.6), gridspec_kw={"hspace": 0.1})
    for number, ax in zip((6, 7), axes, strict=True):
        draw(number, ax)
    return figure


def _dress_denials(number: int, frame: pd.DataFrame, ax: Axes) -> None:
    ax.set_title(rf"$\bf{{Figure\ {number}}}$   $N_f$ = {FAST_SIZES[number]}")
    ax.set(xlabel="duration ratio, $m_f/m_s$", xlim=(0, 1))
    ax.set(ylabel="denied (%)", ylim=(-3, 103), yticks=[0, 25, 50, 75, 100])
    ax.set_xticks([0, 1 / 3, 1 / 2, 1], ["0", "1/3", "1/2", "1"])
    ax.grid(True, axis="x")
    slow = frame["slow"]
    blue = plots.line_style("slow")["color"]
    if slow.any():
        ax.fill_between(slow.index, slow, color=blue, alpha=0.2, linewidth=0)
        peak = float(slow.idxmax()), slow.max()
        ax.scatter(*peak, 25, blue, zorder=3)
        pointer = {"arrowstyle": "-", "color": blue, "linewidth": 0.8}
        # Above the peak where the two lines meet there, and otherwise between them.
        place = (0.5, 55) if number == 3 else (0.78, 16)
        note = f"{peak[1]:.3g}%"
        ax.annotate(note, peak, place, ha="center", color=blue, weight="bold", arrowprops=pointer)


def _dress_errors(number: int, frame: pd.DataFrame, ax: Axes) -> None:
    subject = "the five simple rules" if number == 6 else "the right of Figure 6, enlarged"
    ax.set_title(rf"$\bf{{Figure\ {number}}}$   {subject}")
    ax.set(xlabel=f"fast duration, $m_f$ ({_period_name.current}s)", xticks=frame.index)
    ax.set_ylabel("extra delay (%)")
    # The two full priorities often coincide, so one shows through the gaps in the other.
    lines = {line.get_label(): line for line in ax.lines}
    lines["full fast"].set(linewidth=3.2)
    lines["full slow"].set(linewidth=3.2, linestyle=(0, (2.5, 2)))
    plots.legend(ax)
    for words, (line, m_fast, offset) in _NOTES[number].items():
        point = m_fast, frame[line][m_fast]
        pointer = {"arrowstyle": "-", "color": "#777777", "linewidth": 0.8, "shrinkB": 5}
        ax.annotate(words, point, offset, textcoords="offset points", arrowprops=pointer)
    if number == 6:
        enlarged = Rectangle((4.7, -35), 5.6, 115, color="#e6e6e6", zorder=0)
        ax.add_patch(enlarged)
        ax.text(7.5, 95, "enlarged in Figure 7", ha="center", color="#555555")
    ax.set_yticks([0, 300, 600, 900] if number == 6 else [0, 10, 20, 30, 40])


@cache
def _denials(n_fast: float) -> pd.DataFrame:
    rows = {}
    for m_fast in range(1, _SMOOTH_M_SLOW):
        plan = optimal_plan(deterministic_system(m_fast, _SMOOTH_M_SLOW, n_fast))
        rows[m_fast / _SMOOTH_M_SLOW] = {"fast": plan.rho_fast, "slow": plan.rho_slow}
    return 100 * pd.DataFrame.from_dict(rows, orient="index").rename_axis("m_f/m_s")


@cache
def _errors() -> pd.DataFrame:
    rows = {}
    for m_fast in range(1, 11):
        compared = compare(deterministic_system(m_fast, 10))
        rows[m_fast] = compared["percent_over_optimal"].drop("optimal")
    return pd.DataFrame(rows).T.rename_axis(index="m_f", columns=None)
