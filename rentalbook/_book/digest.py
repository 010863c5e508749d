"""A series of any length as a few numbers that change if it is scaled, shifted or reordered."""

from __future__ import annotations

import math

import numpy as np

from .._checks import Floats
from ..display import estimate, number

_LISTED = 6
"""A series up to this long is given in full."""

_DIGITS = 4


def digest(values: Floats, logarithmic: bool = False, beside: float = 0.0) -> str:
    """The values, or the means of their fifths and a mean that weights each by its position.

    Parameters
    ----------
    values
        The series.
    logarithmic
        Whether it is drawn on a logarithmic axis.
    beside
        The size of its neighbours. Anything far smaller is taken for rounding noise.

    Examples
    --------
    >>> digest(np.array([0.1 + 0.2, 1e-17, 2 / 3]))
    '0.3, 0, 0.6667'
    >>> digest(np.arange(1.0, 21))
    '1 to 20 in 19 steps'
    >>> digest(np.arange(10.0) ** 2)
    '10 values, fifths 0.5, 6.5, 20.5, 42.5, 72.5, late-weighted 42'
    """
    if logarithmic and values.size and (values > 0).all():
        if values.size > _LISTED:
            return f"10 to the power of {digest(np.log10(values), beside=1e4)}"
        return ", ".join(_rounded(each, each) for each in values)
    finite = np.isfinite(values)
    size = np.abs(values[finite]).max(initial=0)
    least = 1e-4 * max(beside, 1e-3)
    scale = max(size, least)
    if values.size <= _LISTED:
        return ", ".join(_rounded(each, scale) for each in values) or "none"
    if finite.all() and _is_evenly_spaced(values, 1e-6 * scale):
        first = _rounded(values[0], scale)
        last = _rounded(values[-1], scale)
        if first == last:
            return f"{values.size} values of {first}"
        return f"{first} to {last} in {values.size - 1} steps"
    means = _means(np.where(finite, values, 0))
    scale = max(np.abs(means).max(), 1e-3 * size, least)
    return _sentence(finite, [_rounded(mean, scale) for mean in means])


def sampled_digest(values: Floats, standard_errors: Floats) -> str:
    """Like `digest`, with a margin on each number.

    A mean is given the mean of the standard errors, which bounds its own however the points
    are correlated.
    """
    finite = np.isfinite(values) & np.isfinite(standard_errors)
    values = np.where(finite, values, 0)
    errors = np.where(finite, standard_errors, 0)
    if values.size > _LISTED:
        values, errors = _means(values), _means(errors)
    # No finer than a tenth of the widest margin: a rare event's own error is badly estimated.
    widest_margin = 2 * errors.max(initial=0)
    largest = np.abs(values).max(initial=0)
    scale = widest_margin or 1e-2 * largest or 1.0
    places = max(1 - math.floor(math.log10(scale)), 0)
    shown = [estimate(*pair, places) for pair in zip(values, errors, strict=True)]
    if finite.size > _LISTED:
        return _sentence(finite, shown)
    return ", ".join(each if known else "–" for each, known in zip(shown, finite, strict=True))


def _is_evenly_spaced(values: Floats, tolerance: float) -> bool:
    even = np.linspace(values[0], values[-1], values.size)
    return bool(np.abs(values - even).max() <= tolerance)


def _means(values: Floats) -> Floats:
    late = np.average(values, weights=np.arange(1, values.size + 1))
    fifths = [part.mean() for part in np.array_split(values, 5)]
    return np.array([*fifths, late])


def _sentence(finite: np.ndarray, means: list[str]) -> str:
    gaps = "" if finite.all() else f" ({np.count_nonzero(~finite)} missing)"
    return f"{finite.size} values{gaps}, fifths {', '.join(means[:-1])}, late-weighted {means[-1]}"


def _rounded(value: float, scale: float) -> str:
    """`value` to the decimals that give `scale` four digits, unmoved by noise at a boundary."""
    if not math.isfinite(value):
        return number(value)
    exponent = math.floor(math.log10(scale) + 1e-6)
    places = max(_DIGITS - 1 - exponent, 0)
    shown = number(round(float(value), places + 3), places).replace(",", "")
    return shown.rstrip("0").rstrip(".") if places else shown
