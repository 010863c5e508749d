"""Numbers and tables formatted for a page, the same on every platform."""

from __future__ import annotations

import html
import math
from collections.abc import Hashable, Mapping
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any

import pandas as pd

from ._checks import finite_number

__all__ = ["estimate", "number", "table"]


def number(value: float, digits: int = 2) -> str:
    """`value` to `digits` decimals, with halves rounded up and no "-0.00".

    Noise in the last bits is removed first, so that a value on a rounding boundary prints the
    same way whichever solver or processor produced it.

    Parameters
    ----------
    value
        The number. NaN is shown as a dash.
    digits
        The decimals to show.

    Examples
    --------
    >>> number(0.28124999999999994, 4), number(-1e-17), number(9928.717, 0)
    ('0.2813', '0.00', '9,929')
    """
    if not math.isfinite(value):
        return "–" if math.isnan(value) else str(value).replace("inf", "∞")
    clean = Decimal(f"{value:.{digits + 7}f}")
    rounded = clean.quantize(Decimal(1).scaleb(-digits), ROUND_HALF_UP, Context(prec=400))
    return f"{rounded or abs(rounded):,f}"


def estimate(value: float, standard_error: float, digits: int = 2) -> str:
    """A simulated number with a margin of two standard errors, which is about a 95% interval.

    Parameters
    ----------
    value
        The estimate.
    standard_error
        Its standard error.
    digits
        The decimals to show, in both.

    Examples
    --------
    >>> estimate(12.34, 0.21, 1)
    '12.3 ± 0.4'
    """
    value = finite_number("value", value)
    if finite_number("standard_error", standard_error) < 0:
        raise ValueError(f"standard_error must be zero or more, not {standard_error}")
    return f"{number(value, digits)} ± {number(2 * standard_error, digits)}"


class _Table:
    """Shows a DataFrame whole; pandas would elide rows, and wrap text to the console's width."""

    def __init__(self, frame: pd.DataFrame, caption: str | None) -> None:
        self.frame = frame
        self.caption = caption

    def __repr__(self) -> str:
        return "\n".join(filter(None, [self.caption, self.frame.to_string()]))

    def _repr_html_(self) -> str:
        markup = self.frame.to_html(border=0, classes="tex2jax_ignore mathjax_ignore")
        if not self.caption:
            return markup
        opening, rest = markup.split("\n", 1)
        return f"{opening}\n  <caption>{html.escape(self.caption)}</caption>\n{rest}"


def table(
    data: Any, digits: int | Mapping[Hashable, int] = 2, caption: str | None = None
) -> _Table:
    """A table for a page, shown whole, with its floats formatted by `number`.

    Parameters
    ----------
    data
        A DataFrame, or anything that makes one.
    digits
        The decimals to show. A dict gives them by column, and other columns then get two.
    caption
        Plain text, shown with the table.
    """
    frame = pd.DataFrame(data).copy()
    for column in frame:
        places = digits.get(column, 2) if isinstance(digits, Mapping) else digits
        frame[column] = [
            number(cell, places) if isinstance(cell, float) else cell
            for cell in frame[column].tolist()
        ]
    # A name on the row labels would take a header row of its own.
    if frame.index.nlevels == 1 and frame.index.name is not None:
        frame.columns = frame.columns.set_names([*frame.columns.names[:-1], frame.index.name])
        frame.index = frame.index.rename(None)
    return _Table(frame, caption)
