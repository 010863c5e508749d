"""Standard errors, attached to what was drawn from a simulation."""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np
from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.container import BarContainer, ErrorbarContainer
from matplotlib.lines import Line2D
from matplotlib.patches import StepPatch
from numpy.typing import ArrayLike

MARK = "rentalbook_standard_error"
"""The attribute in which a marked artist keeps its standard errors."""

_Artist = TypeVar("_Artist")


def sampled(artist: _Artist, standard_error: ArrayLike) -> _Artist:
    """Mark something drawn as simulated, and return it.

    The picture is unchanged. The figure's text form gives these values with their margins, so
    that a test can compare them within sampling error.

    Parameters
    ----------
    artist
        What `plot`, `bar`, `errorbar`, `stairs`, `scatter` or `fill_between` returned.
    standard_error
        One number, or one for each point.
    """
    drawn: Any = artist
    if type(drawn) is list and len(drawn) == 1:
        (drawn,) = drawn
    points = _points(drawn)
    errors = np.ravel(standard_error).astype(float)
    if errors.size not in (1, points):
        raise ValueError(
            f"standard_error must be one number, or one for each of the {points} points, "
            f"not {errors.size}"
        )
    if (errors < 0).any():
        raise ValueError(f"standard_error must be zero or more, not {errors[errors < 0][0]}")
    setattr(drawn, MARK, errors)
    return artist


def _points(drawn: Any) -> int:
    match drawn:
        case Line2D():
            return np.size(drawn.get_ydata())
        case BarContainer():
            return len(drawn)
        case ErrorbarContainer(lines=(line, _, whiskers)):
            return len(whiskers[0].get_paths()) if line is None else _points(line)
        case StepPatch():
            return np.size(drawn.get_data()[0])
        case PathCollection():
            return np.size(drawn.get_offsets(), axis=0)
        case PolyCollection():
            # A band's outline passes each point twice, and has three more corners to close it.
            return sum((len(outline) - 3) // 2 for outline in drawn.get_paths())
    raise TypeError(
        "artist must be one line, or one set of bars, error bars, stairs, points or a band, "
        f"not {type(drawn).__name__}"
    )
