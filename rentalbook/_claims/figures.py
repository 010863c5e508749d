"""Section 4.3: what the text says of Figures 1-5, checked in exact fractions."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from . import formulas
from .constructions import rho_fast_trial
from .findings import Finding, Trial
from .instances import Instance
from .schedule import Schedule, construction

_SIZES = [Fraction(size) for size in ("0.5", "0.65", "1", "1.35", "2")]
_M_S = 24


def check() -> dict[str, Finding]:
    curves = [[_plan(n_f, m_f, _M_S) for m_f in range(1, _M_S)] for n_f in _SIZES]
    slow = [[plan.rho_slow for plan in curve] for curve in curves]
    peaks = [max(curve) for curve in slow]
    as_described = [
        peaks[0] == 0,
        0 < peaks[1] < peaks[2],
        peaks[2] == slow[2][_M_S // 2 - 1] == Fraction(1, 4),
        0 < peaks[3] < peaks[2],
        peaks[4] == 0,
    ]
    return {
        **{
            f"Figure {figure}": Finding.of(_drawn_trial(plan, described) for plan in curve)
            for figure, (curve, described) in enumerate(zip(curves, as_described, strict=True), 1)
        },
        "ratios": Finding.of(_scale_free(plan) for curve in curves for plan in curve),
        "peak": Finding.of(peaks_at(curve, _M_S // 2 - 1) for curve in slow),
        "away from one": Finding.of(peaks_at(sizes, 2) for sizes in zip(*slow, strict=True)),
        "almost all fast": Finding.of(_near_equal_trial(n_f) for n_f in _SIZES),
    }


def _plan(n_f: Fraction, m_f: int, m_s: int, n_s: Fraction = Fraction(1)) -> Schedule:
    return construction(Instance(n_f, n_s, m_f, m_s, max(n_f, n_s)))[1]


def _drawn_trial(plan: Schedule, described: bool) -> Trial:
    """Whether the formulas behind a figure give the optimal plan's refusals at one point."""
    theta = formulas.theta_star(plan.instance, construction(plan.instance)[0])
    slow_right = described and theta == plan.theta
    return Trial(*(slow_right and fast_right for fast_right in rho_fast_trial(plan, theta)))


def _scale_free(plan: Schedule) -> bool:
    n_f, n_s, m_f, m_s, _ = plan.instance
    scaled = _plan(3 * n_f, 2 * m_f, 2 * m_s, 3 * n_s)
    return (scaled.rho_fast, scaled.rho_slow) == (plan.rho_fast, plan.rho_slow)


def peaks_at(values: Sequence[Fraction], peak: int) -> bool:
    """Whether `values` never fall before position `peak`, and never rise after it."""
    return all(
        before <= after if position < peak else before >= after
        for position, (before, after) in enumerate(pairwise(values))
    )


def _near_equal_trial(n_f: Fraction) -> Trial:
    refused, near = _plan(n_f, 999, 1000).rho_fast, Fraction(1, 100)
    return Trial(abs(refused - 1) < near, abs(refused - min(Fraction(1), 1 / n_f)) < near)
