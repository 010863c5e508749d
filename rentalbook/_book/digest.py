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

    Anything far smaller than `beside` is taken for rounding noise.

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
    if values.size <= _LISTED:
        return ", ".join(_rounded(each, max(size, least)) for each in values) or "none"
    first, last = (_rounded(each, max(size, least)) for each in values[[0, -1]])
    even = np.linspace(values[0], values[-1], values.size) if finite.all() else np.nan
    if np.abs(values - even).max() <= 1e-6 * max(size, least):
        steps = f"{first} to {last} in {values.size - 1} steps"
        return f"{values.size} values of {first}" if first == last else steps
    means = _means(np.where(finite, values, 0))
    scale = max(np.abs(means).max(), 1e-3 * size, least)
    return _sentence(finite, [_rounded(mean, scale) for mean in means])


def sampled_digest(values: Floats, standard_errors: Floats) -> str:
    """Like `digest`, with a margin on each number.

    A mean is given the mean of the standard errors, which bounds its own however the points
    are correlated.
    """
    finite = np.isfinite(values) & np.isfinite(standard_errors)
    values, errors = np.where(finite, values, 0), np.where(finite, standard_errors, 0)
    if values.size > _LISTED:
        values, errors = _means(values), _means(errors)
    # No finer than a tenth of the widest margin: a rare event's own error is badly estimated.
    scale = 2 * errors.max(initial=0) or 1e-2 * np.abs(values).max(initial=0) or 1.0
    places = max(1 - math.floor(math.log10(scale)), 0)
    shown = [estimate(*pair, places) for pair in zip(values, errors, strict=True)]
    if finite.size > _LISTED:
        return _sentence(finite, shown)
    return ", ".join(each if known else "–" for each, known in zip(shown, finite, strict=True))


def _means(values: Floats) -> Floats:
    late = np.average(values, weights=np.arange(1, values.size + 1))
    return np.array([*(part.mean() for part in np.array_split(values, 5)), late])


def _sentence(finite: np.ndarray, means: list[str]) -> str:
    gaps = "" if finite.all() else f" ({np.count_nonzero(~finite)} missing)"
    return f"{finite.size} values{gaps}, fifths {', '.join(means[:-1])}, late-weighted {means[-1]}"


def _rounded(value: float, scale: float) -> str:
    """`value` to the decimals that give `scale` four digits, unmoved by noise at a boundary."""
    if not math.isfinite(value):
        return number(value)
    places = max(_DIGITS - 1 - math.floor(math.log10(scale) + 1e-6), 0)
    shown = number(round(float(value), places + 3), places).replace(",", "")
    return shown.rstrip("0").rstrip(".") if places else shown
