"""A pytest plugin: nbval compares each "a ± b" within sampling error, and all else exactly.

NumPy does not promise the same random numbers from one version to the next, so a stored
estimate and a fresh one are treated as independent. Each margin b is two standard errors.
"""

import copy
import math
import re
from functools import partial

from nbval.plugin import IPyNbCell

LIMIT = 5
"""Standard errors of the difference. A normal error passes this once in 1.7 million."""

MARGIN_RATIO = 3
"""How far the margins may differ. Without a limit, a fault could hide behind its own noise."""

PATIENCE = 300
"""Seconds to wait for a kernel or its output. nbval's waits are too short for a busy machine."""

_NUMBER = r"\d+(?:,\d{3})*(?:\.\d+)?"
_ESTIMATE = re.compile(rf"(-?{_NUMBER}) ± ({_NUMBER})")


def agree(stored, fresh):
    """Whether two outputs differ by no more than sampling error in their estimates."""
    old, new = _ESTIMATE.findall(stored), _ESTIMATE.findall(fresh)
    if not old or len(old) != len(new):
        return stored == fresh
    return _wording(stored) == _wording(fresh) and all(map(_close, old, new))


def _wording(text):
    # An estimate that gains a digit moves the padding of a whole table.
    return _ESTIMATE.sub("±", text).split()


def _close(old, new):
    (a, a_rounding), (b, b_rounding) = _read(old[0]), _read(new[0])
    margins = [_read(old[1]), _read(new[1])]
    widest = [margin + rounding for margin, rounding in margins]
    narrowest = [margin - rounding for margin, rounding in margins]
    allowed = LIMIT * math.hypot(*widest) / 2 + a_rounding + b_rounding
    return abs(a - b) <= allowed and max(narrowest) <= MARGIN_RATIO * min(widest)


def _read(number):
    """The value, and the most that rounding can have moved it."""
    return float(number.replace(",", "")), 0.5 * 10.0 ** -len(number.partition(".")[2])


def _compare(exactly, fresh_outputs, stored_outputs, **options):
    """Put the stored text in place of fresh text that agrees with it, and leave nbval the rest."""
    fresh_outputs = copy.deepcopy(fresh_outputs)
    for fresh, stored in zip(fresh_outputs, stored_outputs, strict=False):
        new, old = fresh.get("data", fresh), stored.get("data", stored)
        for form in new:
            if form.startswith("text") and form in old and agree(old[form], new[form]):
                new[form] = old[form]
    return exactly(fresh_outputs, stored_outputs, **options)


def pytest_configure(config):
    config.option.nbval_kernel_startup_timeout = PATIENCE


def pytest_itemcollected(item):
    if isinstance(item, IPyNbCell):
        item.output_timeout = PATIENCE
        item.compare_outputs = partial(_compare, item.compare_outputs)
