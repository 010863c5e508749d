"""The book's look: its colours and lines, and the settings of Matplotlib and IPython."""

from __future__ import annotations

import sys
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from .. import _period_name
from .._checks import instance_of
from ..model.system import RentalSystem

# Mostly the Okabe-Ito palette, which stays distinct under the common kinds of colour blindness.
_FAST, _SLOW = "#D55E00", "#0072B2"
# The dark theme would turn that palette's amber into a second orange, so brown takes its place.
_BROWN = "#6B2E0A"
_OTHERS = [_BROWN, "#56B4E9", "#009E73", "#CC79A7", "#777777", "#332288", "#999933", "#882255"]

# Widths, dashes and markers all differ, so that lines which coincide can be told apart.
_LINES: dict[str, dict[str, Any]] = {
    "optimal": {"color": "black", "linewidth": 1.2, "linestyle": "-", "marker": "."},
    "full fast": {"color": _BROWN, "linewidth": 4.5, "linestyle": "-", "marker": "s"},
    "greedy fast": {"color": _FAST, "linewidth": 1.8, "linestyle": "--", "marker": "^"},
    "full slow": {"color": "#56B4E9", "linewidth": 4.0, "linestyle": "-", "marker": "D"},
    "greedy slow": {"color": _SLOW, "linewidth": 2.0, "linestyle": ":", "marker": "v"},
    "FCFS": {"color": "#009E73", "linewidth": 1.8, "linestyle": "-.", "marker": "o"},
    "follow plan": {"color": "#CC79A7", "linewidth": 2.0, "linestyle": "--", "marker": "s"},
    "follow prices": {"color": "#332288", "linewidth": 2.0, "linestyle": "-", "marker": "D"},
    "replan": {"color": "#999933", "linewidth": 2.4, "linestyle": "-", "marker": "X"},
    "bound": {"color": "#777777", "linewidth": 1.8, "linestyle": "--", "marker": "."},
    "waiting list": {"color": "#882255", "linewidth": 2.4, "linestyle": (0, (5, 1)), "marker": "P"},
    "fast": {"color": _FAST, "linewidth": 2.0, "linestyle": "--", "marker": "^"},
    "slow": {"color": _SLOW, "linewidth": 2.0, "linestyle": "-", "marker": "v"},
}


def use_style(period: str = "period") -> None:
    """Switch Matplotlib to the book's look: narrow figures whose text survives a phone.

    Earlier settings are dropped. In a notebook, figures become PNG images, and their text form
    becomes a summary of the data drawn. `period` is what charts and printed results are to call a
    period, such as "day".
    """
    instance_of("period", period, str, "'day'")
    _period_name.current = period
    # IPython is no dependency: if nothing has imported it, this is not a notebook.
    ipython = sys.modules.get("IPython")
    shell = ipython.get_ipython() if ipython else None
    if shell:
        _set_up_notebook(shell)
    plt.style.use("default")
    plt.rcParams.update(
        {
            "figure.figsize": (6.0, 3.4),
            "figure.dpi": 130,
            "figure.facecolor": "white",
            "figure.constrained_layout.use": True,
            "font.size": 11.5,
            "axes.titlesize": 11.5,
            "axes.titlelocation": "left",
            "axes.spines.top": False,
            "axes.spines.right": False,
            "axes.axisbelow": True,
            "axes.grid": True,
            "axes.grid.axis": "y",
            "grid.color": "#e6e6e6",
            "legend.frameon": False,
            "legend.fontsize": 11,
            "legend.columnspacing": 1.2,
            "lines.markersize": 5,
        }
    )


def _set_up_notebook(shell: Any) -> None:
    from .._book.text_form import describe

    # The first figure loads the backend, which would undo whatever had been set before it.
    plt.close(plt.figure())
    if "inline" in plt.get_backend():
        from IPython.core.pylabtools import select_figure_formats
        from matplotlib_inline.backend_inline import set_matplotlib_close

        set_matplotlib_close(True)
        select_figure_formats(shell, {"png"}, bbox_inches="tight")
    shell.display_formatter.formatters["text/plain"].for_type(
        Figure, lambda figure, printer, _cycle: printer.text(describe(figure))
    )


def class_colours(system: RentalSystem) -> dict[str, str]:
    """A colour for each class: orange for the fastest, blue for the slowest."""
    names = system.fastest_first
    between = names[1:-1]
    palette = _OTHERS
    if len(between) > len(palette):
        shades = plt.get_cmap("turbo")(np.linspace(0.7, 0.25, len(names) - 1))
        palette = [to_hex(shade) for shade in shades]
    colours = {names[0]: _FAST}
    colours.update(zip(between, palette, strict=False))
    if len(names) > 1:
        colours[names[-1]] = _SLOW
    return colours


def line_style(name: str, markers: bool = False) -> dict[str, Any]:
    """Arguments for `Axes.plot` that draw a line as the book does.

    Parameters
    ----------
    name
        A policy's name, or "fast" or "slow". Any other name gets only its label.
    markers
        Whether to mark each point.
    """
    style = {"label": name} | _LINES.get(name, {})
    marker = style.get("marker", "o") if markers else None
    return style | {"marker": marker}
