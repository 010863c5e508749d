"""The book's figures. Each function draws on `ax`, or on new axes, and returns them."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch, StepPatch
from matplotlib.ticker import MaxNLocator

from .. import _period_name
from .._checks import brief, whole_number
from ..display import number
from .estimates import sampled
from .style import class_colours, line_style, use_style

if TYPE_CHECKING:
    from ..fluid.plan import Plan

__all__ = [
    "class_colours",
    "curves",
    "legend",
    "line_style",
    "plan",
    "requests",
    "sampled",
    "stock",
    "use_style",
]

_MOST_BARS, _MOST_SIDE_BY_SIDE = 150, 4
_LINE = 50  # The characters that fit across a figure.


def legend(ax: Axes, handles: Sequence[Any] | None = None, columns: int = 3) -> Axes:
    """Put a legend under the figure, where it hides no data. It replaces any earlier one.

    Parameters
    ----------
    ax
        Any axes of the figure.
    handles
        The labelled lines or patches to list. By default, those on `ax`.
    columns
        The most columns to use.
    """
    figure: Any = ax.figure
    figure.legends.clear()
    handles = ax.get_legend_handles_labels()[0] if handles is None else handles
    labels = [_literal(handle.get_label()) for handle in handles]
    if not figure.get_constrained_layout():
        ax.legend(handles, labels)
        return ax
    # Long names get fewer columns, rather than running off the page.
    for count in range(columns, 0, -1):
        drawn = figure.legend(handles, labels, loc="outside lower center", ncols=count)
        if count == 1 or drawn.get_window_extent().width <= figure.bbox.width:
            break
        drawn.remove()
    return ax


def plan(plan: Plan, periods: int | None = None, ax: Axes | None = None) -> Axes:
    """A whole plan: `requests` above, and `stock` below. Returns the upper axes.

    Parameters
    ----------
    plan
        A fluid plan, such as `solve` or `evaluate` returns.
    periods
        How many periods to draw. By default, enough for every denial and nearly every loan.
    ax
        Axes whose place the two panels share. By default, a new figure.
    """
    periods = _periods_shown(plan, periods)
    upper = ax or plt.subplots(figsize=(6, 4.4), layout="constrained")[1]
    lower = _split(upper)
    stock(plan, periods, lower)
    lower_legend = lower.get_legend()
    if lower_legend:
        lower_legend.remove()
    requests(plan, periods, upper).set_xlabel("")
    upper.tick_params(labelbottom=False)
    upper.set_title(_title(plan))

    key: list[Any] = []
    for name, colour in class_colours(plan.system).items():
        key.append(Patch(color=colour, label=textwrap.fill(name, _LINE)))
    if plan.last_denial:
        key.append(Patch(label="denied", **_hatched("grey")))
    legend(upper, [*key, *lower.lines], columns=4)
    if ax is None:
        figure: Any = upper.figure
        legend_inches = figure.legends[0].get_window_extent().height / figure.dpi
        figure.set_figheight(4.2 + legend_inches)
    return upper


def requests(plan: Plan, periods: int | None = None, ax: Axes | None = None) -> Axes:
    """Each period's requests by class: solid where accepted, hatched where denied.

    The classes stand side by side, or are stacked if their bars would be too thin to see.

    Parameters
    ----------
    plan
        A fluid plan, such as `solve` or `evaluate` returns.
    periods
        How many periods to draw. By default, enough for every denial and nearly every loan.
    ax
        The axes to draw on. By default, new ones.
    """
    ax, shown = _period_axes(plan, periods, ax)
    colours = class_colours(plan.system)
    accepted = plan.accepted.reindex(shown, fill_value=0)
    denied = plan.denied.reindex(shown, fill_value=0)
    solid: dict[str, dict[str, Any]] = {}
    hollow: dict[str, dict[str, Any]] = {}
    for name, colour in colours.items():
        solid[name] = {"label": f"{name}, accepted", "facecolor": colour}
        hollow[name] = {"label": f"{name}, denied", **_hatched(colour)}

    bar_count = len(shown) * len(colours)
    if len(colours) > _MOST_SIDE_BY_SIDE or bar_count > _MOST_BARS:
        below = [(accepted[name], solid[name]) for name in reversed(colours)]
        above = [(denied[name], hollow[name]) for name in reversed(colours)]
        _stack(ax, shown, below + above)
    else:
        width = 0.84 / len(colours)
        for rank, name in enumerate(colours):
            at = shown + width * (rank + 0.5) - 0.42
            ax.bar(at, accepted[name], width, **solid[name])
            ax.bar(at, denied[name], width, bottom=accepted[name], linewidth=0, **hollow[name])
    ax.use_sticky_edges = False
    ax.set_ylim(bottom=0)
    ax.set_ylabel("requests")
    handles = [Patch(**style[name]) for name in colours for style in (solid, hollow)]
    return legend(ax, handles, columns=min(len(colours), 2))


def stock(plan: Plan, periods: int | None = None, ax: Axes | None = None) -> Axes:
    """The copies that each class holds in each period, under a line that marks the stock.

    Parameters
    ----------
    plan
        A fluid plan, such as `solve` or `evaluate` returns.
    periods
        How many periods to draw. By default, enough for every denial and nearly every loan.
    ax
        The axes to draw on. By default, new ones.
    """
    ax, shown = _period_axes(plan, periods, ax)
    in_use = plan.in_use_by_class.reindex(shown, fill_value=0)
    layers = [
        (in_use[name], {"label": f"held by {name}", "facecolor": colour})
        for name, colour in reversed(class_colours(plan.system).items())
    ]
    areas = _stack(ax, shown, layers)
    style = {"color": plt.rcParams["text.color"], "linewidth": 1, "label": "stock"}
    if plan.system.shipments:
        owned = plan.system.stock(len(shown))
        at_edges = np.append(owned, owned[-1])
        (line,) = ax.step(_edges(shown), at_edges, where="post", **style)
    else:
        line = ax.axhline(plan.system.copies, **style)
    most_owned = np.max(line.get_ydata())
    most_out = in_use.sum(axis="columns").max()
    ax.set_ylim(0, 1.08 * max(most_owned, most_out))
    ax.set_ylabel("copies out")
    return legend(ax, [*areas[::-1], line])


def curves(frame: pd.DataFrame, ax: Axes | None = None, markers: bool = False) -> Axes:
    """One line for each column, such as a policy's delay, against the index.

    Parameters
    ----------
    frame
        The values. A column named for a policy gets that policy's look.
    ax
        The axes to draw on. By default, new ones.
    markers
        Whether to mark each point.
    """
    ax = ax or plt.subplots()[1]
    lines = []
    for name in frame:
        lines += ax.plot(frame[name], **line_style(str(name), markers))
    ax.set_xlabel(_literal(frame.index.name or ""))
    return legend(ax, lines)


def _title(plan: Plan) -> str:
    outcome = "nobody waits"
    if plan.last_denial:
        digits = 2 if plan.mean_delay > 0.1 else 4
        outcome = f"mean delay {number(plan.mean_delay, digits)} {_period_name.current}s"
    return _literal(textwrap.fill(f"{plan.name}: {outcome}", _LINE))


def _periods_shown(plan: Plan, periods: int | None) -> int:
    """`periods`, or by default enough to show every denial and nearly every loan."""
    if not hasattr(plan, "denials"):
        raise TypeError(f"plan must be a Plan, such as solve(system), not {brief(plan)}")
    if periods is None:
        served = plan.accepted.sum(axis="columns").cumsum()
        nearly_all_served = int(served.searchsorted(0.97 * plan.system.population))
        periods = max(nearly_all_served, plan.last_denial) + 1
    return whole_number("periods", periods)


def _period_axes(plan: Plan, periods: int | None, ax: Axes | None) -> tuple[Axes, pd.RangeIndex]:
    periods = _periods_shown(plan, periods)
    ax = ax or plt.subplots()[1]
    ax.set(xlabel=_literal(_period_name.current), xlim=(0.4, periods + 0.6))
    ax.xaxis.set_major_locator(MaxNLocator(8, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    return ax, pd.RangeIndex(1, periods + 1)


def _split(ax: Axes) -> Axes:
    """Give the lower part of `ax`'s place to new axes."""
    place = ax.get_subplotspec()
    if place:
        rows = place.subgridspec(2, 1, height_ratios=(3, 2))
        ax.set_subplotspec(rows[0])
        return ax.figure.add_subplot(rows[1], sharex=ax)
    lower, _, upper = ax.get_position().splity(0.38, 0.43)
    ax.set_position(upper)
    return ax.figure.add_axes(lower.bounds, sharex=ax)


def _stack(ax: Axes, shown: pd.RangeIndex, layers: Sequence[tuple[pd.Series, Any]]) -> list[Patch]:
    below: Any = np.zeros(len(shown))
    edges = _edges(shown)
    areas: list[Patch] = []
    for heights, style in layers:
        top = below + heights.to_numpy()
        areas.append(StepPatch(top, edges, baseline=below, fill=True, linewidth=0, **style))
        # Axes.stairs finds the limits one segment at a time, which takes seconds on a long plan.
        ax.add_artist(areas[-1])
        below = top
    ax.update_datalim([(edges[0], 0), (edges[-1], below.max())])
    ax.autoscale_view()
    return areas


def _edges(shown: pd.RangeIndex) -> np.ndarray:
    return np.append(shown, shown[-1] + 1) - 0.5


def _hatched(colour: str) -> dict[str, Any]:
    return {"facecolor": plt.rcParams["axes.facecolor"], "edgecolor": colour, "hatch": "/////"}


def _literal(text: object) -> str:
    """Keep Matplotlib from reading a name with dollar signs as mathematics."""
    return str(text).replace("$", r"\$")
