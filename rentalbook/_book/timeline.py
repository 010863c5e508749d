"""Plans drawn day by day, with their prices and the quantities of Section 4 marked on them."""

from __future__ import annotations

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from .. import plots
from ..deterministic import Construction
from ..fluid.optimum import OptimalPlan
from ..fluid.plan import Plan
from ..fluid.prices import TIE

PRICED = "#D5C6F0"
"""The shade behind a period that has a price: violet, since yellows go brown in the dark theme."""
PRICE = "#A78FDC"
"""The same hue, strong enough to plot the prices themselves."""

_COUNTABLE = 16
"""The most periods, or requests in a period, that can each be given a mark of their own."""
_HATCH = "////"
_PRICE_ROW, _CEILING = 1.16, 1.3
"""Heights on the chart of copies, as multiples of the stock."""


def timeline(plan: Construction | OptimalPlan) -> tuple[Axes, Axes]:
    """Requests above and copies out below. Periods with a price are shaded."""
    m_f, m_s = _durations(plan)
    served = plan.accepted.sum(axis="columns").cumsum()
    last_loan = int(served.searchsorted(0.999 * served.max())) + 1
    periods = max(last_loan, 2 * m_f, m_s) + 1
    _, (top, bottom) = plt.subplots(2, sharex=True, figsize=(5.8, 4.5), height_ratios=(10, 9))
    plots.stock(plan, periods, bottom)
    rounds(plan, periods, top).set_xlabel("")
    bottom.set_xlabel("day")
    bottom.set_ylabel("copies out", y=0.5 / _CEILING)
    if _has_rounds(plan):
        _end_first_round(bottom, m_f)
    _mark_prices(plan, periods, top, bottom)
    if isinstance(plan, Construction):
        _mark_theta_and_beta(plan, bottom)
    handles = key(plan)
    if plan.prices.max() > TIE:
        handles.append(Patch(color=PRICED, label="priced day"))
    plots.legend(top, handles, columns=4)
    return top, bottom


def rounds(plan: Plan, periods: int, ax: Axes) -> Axes:
    """Requests by period, as blocks if they can be counted, with the first round set apart.

    Parameters
    ----------
    plan
        The plan whose requests are drawn.
    periods
        How many periods to draw.
    ax
        The axes to draw on.
    """
    m_f, m_s = _durations(plan)
    if _is_countable(plan, periods):
        _blocks(plan, periods, ax)
    else:
        plots.requests(plan, periods, ax)
    ax.set(xlabel="day", ylabel="requests")
    named: dict[int, str] = {}
    if _has_rounds(plan):
        _end_first_round(ax, m_f)
        above = ax.get_xaxis_transform()
        ax.text(m_f + 0.5, 1.01, "first round ends", transform=above, ha="center", va="bottom")
        named = {2 * m_f: "$2m_f$", m_s: "$m_s$", m_f: "$m_f$"}
    most_ticks = _COUNTABLE if periods <= _COUNTABLE else 8
    locator = MaxNLocator(most_ticks, integer=True, steps=[1, 2, 5, 10])
    evenly_spaced = [round(day) for day in locator.tick_values(1, periods)]
    days = _apart(sorted(named) + evenly_spaced, periods)
    ax.set_xticks(days, [f"{day}\n{named.get(day, '')}".strip() for day in days])
    return ax


def key(plan: Plan) -> list[Patch]:
    """Legend entries for the classes, and for a denial."""
    colours = plots.class_colours(plan.system)
    denied = Patch(fill=False, color="#555555", hatch=_HATCH, label="denied")
    classes = [Patch(color=colour, label=name) for name, colour in colours.items()]
    return [*classes, denied]


def badge(ax: Axes, x: float, y: float, mark: str) -> None:
    """A mark in a circle, by which the text can name a block.

    Parameters
    ----------
    ax
        The axes to draw on.
    x, y
        The circle's centre.
    mark
        A letter or digit.
    """
    circle = {"boxstyle": "circle,pad=0.12", "facecolor": "white", "linewidth": 1}
    ax.text(x, y, mark, ha="center", va="center", fontsize=10.5, bbox=circle, zorder=5)


def rental_bar(ax: Axes, row: float, day: int, length: int, kind: str, accepted: bool) -> None:
    """One customer's loan, as a bar along the days.

    Parameters
    ----------
    ax
        The axes to draw on.
    row
        The bar's place on the vertical axis.
    day, length
        The loan's first day, and its duration.
    kind
        "fast" or "slow".
    accepted
        Whether the loan is of the title, and not of a substitute.
    """
    look = _look(plots.line_style(kind)["color"], accepted)
    ax.barh(row, length - 0.08, 0.62, left=day - 0.46, **look)


def _look(colour: str, accepted: bool) -> dict[str, Any]:
    fill = {"facecolor": colour} if accepted else {"facecolor": "white", "hatch": _HATCH}
    return fill | {"edgecolor": colour, "linewidth": 0.8}


def _is_countable(plan: Plan, periods: int) -> bool:
    """Whether there are two classes of whole customers, few enough to get a block each."""
    flows = np.stack([plan.accepted, plan.denied])
    most_requests = flows.sum(axis=0).max()
    whole = np.abs(flows - flows.round()).max() <= 1e-9 * most_requests
    few = max(most_requests, periods) <= _COUNTABLE
    return bool(whole and few and len(plan.system.classes) == 2)


def _blocks(plan: Plan, periods: int, ax: Axes) -> None:
    for side, (name, colour) in enumerate(plots.class_colours(plan.system).items()):
        lent = plan.accepted[name].round()
        asking = plan.requests[name].head(periods).round()
        blocks = [(day, level) for day, count in asking.items() for level in range(int(count))]
        for accepted, outcome in ((True, "accepted"), (False, "denied")):
            chosen = [(day, level) for day, level in blocks if (level < lent[day]) == accepted]
            days, levels = np.reshape(chosen, (-1, 2)).T
            look: dict[str, Any] = _look(colour, accepted) | {"label": f"{name}, {outcome}"}
            centres = days + 0.44 * side - 0.22
            ax.bar(centres, height=0.84, width=0.36, bottom=levels + 0.08, **look)
    ax.set(xlim=(0.4, periods + 0.6), ylim=(0, plan.requests.max().max() + 0.5))
    ax.locator_params(axis="y", integer=True)
    ax.grid(False)


def _has_rounds(plan: Plan) -> bool:
    """Whether durations are fixed, without which no day ends a first round."""
    return all(each.duration.is_deterministic for each in plan.system.classes)


def _end_first_round(ax: Axes, m_f: int) -> None:
    ax.axvline(m_f + 0.5, color="black", linestyle=":", linewidth=1, label="end of first round")


def _durations(plan: Plan) -> tuple[int, int]:
    means = [round(each.duration.mean) for each in plan.system.classes]
    return min(means), max(means)


def _apart(days: list[int], periods: int) -> list[int]:
    """Those `days` that have room for a label, the first listed taking precedence."""
    kept: list[int] = []
    for day in days:
        has_room = all(abs(day - other) >= periods / _COUNTABLE for other in kept)
        if 1 <= day <= periods and has_room:
            kept.append(day)
    return sorted(kept)


def _mark_prices(plan: Construction | OptimalPlan, periods: int, top: Axes, bottom: Axes) -> None:
    owned = plan.system.stock(periods)
    stock = owned[-1]
    prices = plan.prices.loc[lambda price: price > TIE]
    for ax in (top, bottom):
        for day in prices.index:
            ax.axvspan(day - 0.5, day + 0.5, color=PRICED, linewidth=0, zorder=0)
    bottom.set_ylim(0, _CEILING * stock)
    levels = [0, stock]
    if 0.15 < owned[0] / stock < 0.85:  # The opening stock has room for a tick of its own.
        levels.insert(1, owned[0])
    bottom.set_yticks(levels, [f"{level:.6g}" for level in levels])
    bold: dict[str, Any] = {"va": "center", "weight": "bold"}
    labelled = _apart(list(prices.index), periods)
    # Section 4 has at most three prices. A long run of them is labelled in full or not at all.
    if labelled and len(prices) <= max(len(labelled), 3):
        height = _PRICE_ROW * stock
        margin = bottom.get_yaxis_transform()
        bottom.text(-0.015, height, "price", transform=margin, ha="right", **bold)
        for day in labelled:
            bottom.text(day, height, f"{prices[day]:.4g}", ha="center", **bold)


def _mark_theta_and_beta(plan: Construction, ax: Axes) -> None:
    m_f, _ = _durations(plan)
    stock = plan.system.copies
    rule: dict[str, Any] = {"color": "black", "marker": "_", "markersize": 9}
    # The halo keeps the bracket clear of the bars behind it, in either theme.
    rule["path_effects"] = [withStroke(linewidth=3.5, foreground="white")]
    box = {"boxstyle": "round,pad=0.15", "facecolor": "white", "linewidth": 0}
    label: dict[str, Any] = {"textcoords": "offset points", "va": "center", "bbox": box}
    ax.plot([m_f, m_f], [0, plan.theta], label="theta*", **rule)
    middle = max(plan.theta / 2, stock / 10)
    ax.annotate(rf"$\theta^*$ = {plan.theta:.4g}", (m_f, middle), (9, 0), **label)
    if plan.beta > 1e-9 * stock:
        ax.plot([m_f, m_f], [stock - plan.beta, stock], label="beta*", **rule)
        place = m_f, _PRICE_ROW * stock
        ax.annotate(rf"$\beta^*$ = {plan.beta:.4g}", place, (6, 0), ha="right", **label)
