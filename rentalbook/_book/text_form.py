"""A figure's data as a few lines of text, which nbval can compare where it cannot see a picture.

Only what was plotted goes in. Limits, automatic ticks and layout vary with Matplotlib's version.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.category import StrCategoryFormatter
from matplotlib.collections import PathCollection, PolyCollection, QuadMesh
from matplotlib.colors import to_hex
from matplotlib.container import BarContainer, Container, ErrorbarContainer
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Polygon, StepPatch
from matplotlib.ticker import FixedFormatter, FixedLocator, FuncFormatter

from .._checks import Floats
from ..plots.estimates import MARK
from .digest import digest, sampled_digest

_AUTOMATIC_LABEL = re.compile(r"(_(child|container)\d+|_nolegend_)?")


@dataclass
class _Series:
    """One plotted thing: `values` along the axis `along`, at `places` on the other."""

    kind: str
    places: Any
    values: Any
    along: str = "y"
    extra: tuple[str, Any] | None = None
    """Further numbers on the axis of the values, with their name."""


def describe(figure: Figure) -> str:
    """The panels of `figure`, and for each the data of everything drawn on it, by label."""
    panels = [ax for outer in figure.axes for ax in (outer, *outer.child_axes)]
    lines = [f"Figure {figure.get_suptitle()}".strip()]
    for ax in panels:
        if isinstance(ax, Axes) and ax.get_visible() and ax.get_label() != "<colorbar>":
            lines += _panel(ax)
    legends = [*figure.legends, *(ax.get_legend() for ax in panels)]
    lines += [f"legend: {_words(legend.get_texts())}" for legend in legends if legend]
    return "\n".join(lines)


def _panel(ax: Axes) -> Iterator[str]:
    titles = [ax.get_title(place) for place in ("left", "center", "right")]
    title = " ".join(filter(None, titles))
    yield f"panel {title!r}" if title else "panel"
    for name, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        notes = list(_axis_notes(axis))
        if notes:
            yield f"  {name} axis: {'; '.join(notes)}"
    drawn = [(artist, _read(artist)) for artist in _artists(ax)]
    exact = [series for artist, series in drawn if not hasattr(artist, MARK)]
    for artist, series in drawn:
        errors = getattr(artist, MARK, None)
        # A series of pure rounding noise shows as zeros beside the others on its axis.
        largest = _largest(exact, series.along)
        yield f"  {series.kind} {_name(artist)}: {_numbers(ax, series, errors, largest)}"
    words = _words(ax.texts)
    if words:
        yield f"  text: {words}"


def _axis_notes(axis: Any) -> Iterator[str]:
    if axis.get_label_text():
        yield repr(axis.get_label_text())
    if axis.get_scale() != "linear":
        yield axis.get_scale()
    if axis.get_inverted():
        yield "reversed"
    ticks = _tick_labels(axis)
    if ticks:
        yield f"ticks {ticks}"


def _largest(drawn: list[_Series], along: str) -> float:
    """The size of the largest finite value on one axis."""
    values = [_floats(series.values) for series in drawn if series.along == along]
    sizes = np.abs(np.concatenate([[0.0], *values]))
    return float(sizes[np.isfinite(sizes)].max())


def _numbers(ax: Axes, series: _Series, errors: Floats | None, largest: float) -> str:
    across = {"x": "y", "y": "x"}.get(series.along, "extent")
    logs = [name for name, axis in (("x", ax.xaxis), ("y", ax.yaxis)) if axis.get_scale() == "log"]
    values = _floats(series.values)
    parts = [f"{across} {digest(_floats(series.places), across in logs)}"]
    if errors is not None:
        errors = np.broadcast_to(errors, values.shape)
        # The extras, such as the lengths of error bars, are as random as the values.
        return "; ".join([*parts, f"{series.along} {sampled_digest(values, errors)}"])
    is_log = series.along in logs
    parts.append(f"{series.along} {digest(values, is_log, largest)}")
    if series.extra:
        name, numbers = series.extra
        parts.append(f"{name} {digest(_floats(numbers), is_log, largest)}")
    return "; ".join(parts)


def _artists(ax: Axes) -> Iterator[Any]:
    groups = [each for each in ax.containers if isinstance(each, BarContainer | ErrorbarContainer)]
    grouped = {id(part) for group in groups for part in group.get_children()}
    for group in groups:
        if any(part.get_visible() and part.axes for part in group.get_children()):
            yield group
    for artist in (*ax.lines, *ax.patches, *ax.collections, *ax.images):
        if artist.get_visible() and id(artist) not in grouped:
            yield artist


def _read(artist: Any) -> _Series:
    if isinstance(artist, Line2D):
        return _Series("line", *np.transpose(artist.get_xydata()))
    if isinstance(artist, BarContainer):
        return _bars(artist)
    if isinstance(artist, ErrorbarContainer):
        return _error_bars(artist)
    if isinstance(artist, StepPatch):
        values, edges, baseline = artist.get_data()
        along = "y" if artist.orientation == "vertical" else "x"
        base = ("from", baseline) if baseline is not None and np.any(baseline) else None
        return _Series("stairs", edges, values, along, base)
    if isinstance(artist, Patch):
        corners = artist.get_patch_transform().transform(artist.get_path().vertices)
        # A shaded span is a Polygon in some versions of Matplotlib and a Rectangle in others.
        is_rectangle = len(set(corners[:, 0])) == len(set(corners[:, 1])) < 3
        if is_rectangle or not isinstance(artist, Polygon):
            corners = np.array([corners.min(axis=0), corners.max(axis=0)])
        return _Series("shape", *corners.T)
    if isinstance(artist, AxesImage | QuadMesh):
        return _image(artist)
    if isinstance(artist, PathCollection):
        shades = artist.get_array()
        x, y = np.transpose(artist.get_offsets())
        return _Series("points", x, y, extra=None if shades is None else ("shade", shades))
    outlines = [path.vertices for path in artist.get_paths()] or [np.empty((0, 2))]
    band = _band(outlines) if isinstance(artist, PolyCollection) else None
    return band or _Series("outline", *np.concatenate(outlines).T)


def _bars(bars: BarContainer) -> _Series:
    boxes = [(*bar.get_xy(), bar.get_width(), bar.get_height()) for bar in bars]
    x, y, across, up = np.reshape(boxes, (-1, 4)).T
    upright = bars.orientation != "horizontal"
    start, base = (x, y) if upright else (y, x)
    width, length = (across, up) if upright else (up, across)
    extra = ("from", base) if base.any() else None
    return _Series("bars", start + width / 2, length, "y" if upright else "x", extra)


def _error_bars(bars: ErrorbarContainer) -> _Series:
    line, _, whiskers = bars.lines
    ends = [np.asarray(path.vertices) for each in whiskers for path in each.get_paths()]
    ends = [pair if len(pair) == 2 else np.full((2, 2), np.nan) for pair in ends]
    points = np.mean(ends, axis=1) if line is None else line.get_xydata()
    x, y = np.transpose(points)
    lengths = ("length", [np.abs(last - first).sum() for first, last in np.array(ends)])
    if bars.has_xerr and not bars.has_yerr:
        return _Series("error bars", y, x, "x", lengths)
    return _Series("error bars", x, y, "y", lengths)


def _band(outlines: list[Any]) -> _Series | None:
    """The area between two curves, whose outline runs out along one and back along the other."""
    if any(len(outline) < 5 or len(outline) % 2 == 0 for outline in outlines):
        return None
    out = np.concatenate([each[1 : len(each) // 2] for each in outlines])
    back = np.concatenate([each[-2 : len(each) // 2 : -1] for each in outlines])
    for place, along in enumerate("yx"):
        if np.array_equal(out[:, place], back[:, place]):
            first, second = out[:, 1 - place], back[:, 1 - place]
            width = ("width", np.abs(second - first))
            return _Series("area", out[:, place], (first + second) / 2, along, width)
    return None


def _image(image: AxesImage | QuadMesh) -> _Series:
    cells: Floats = np.ma.filled(np.ma.asarray(image.get_array(), dtype=float), 0.0)
    if isinstance(image, AxesImage):
        cells = cells[::-1] if image.origin == "upper" else cells
        frame = np.array(image.get_extent())
    else:
        frame = np.asarray(image.get_coordinates())[[0, -1], [0, -1]].T.ravel()
    columns = cells.swapaxes(0, 1) if cells.ndim > 1 else cells
    return _Series("image", frame, cells, "by rows", ("by columns", columns))


def _name(artist: Any) -> str:
    """The label, or failing that the colour, which is then all that tells two series apart."""
    label = str(artist.get_label() or "")
    if not _AUTOMATIC_LABEL.fullmatch(label):
        return repr(label)
    part: Any = artist.get_children()[0] if isinstance(artist, Container) else artist
    if isinstance(part, AxesImage | QuadMesh):
        return "unlabelled"
    if isinstance(part, Line2D):
        return to_hex(part.get_color())
    hollow = part.get_hatch() or not np.any(part.get_facecolor())
    colours = np.reshape(part.get_edgecolor() if hollow else part.get_facecolor(), (-1, 4))
    names = list(dict.fromkeys(to_hex(tuple(colour)) for colour in colours[:3]))
    if part.get_hatch():
        names.append("hatched")
    return " ".join(names) or "unlabelled"


def _tick_labels(axis: Any) -> str:
    """The labels that an author chose, as for the rows of a bar chart."""
    formatter, locator = axis.get_major_formatter(), axis.get_major_locator()
    fixed_places = isinstance(locator, FixedLocator)
    fixed_words = isinstance(formatter, FixedFormatter | FuncFormatter)
    categories = isinstance(formatter, StrCategoryFormatter)
    if categories or (fixed_places and fixed_words):
        labels = formatter.format_ticks(locator())
        return ", ".join(repr(str(label)) for label in labels)
    return ""


def _words(texts: Any) -> str:
    return ", ".join(repr(text.get_text()) for text in texts if text.get_text())


def _floats(values: Any) -> Floats:
    return np.ma.filled(np.ma.asarray(values, dtype=float), np.nan).ravel()
