"""Splitting customers by their mean durations, and checking the split on held-out loans."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import stdtrit

FEWEST_TO_CHECK = 5
"""The customers with held-out loans that a class needs for its mean to have a standard error."""


@dataclass(frozen=True)
class HeldOutGap:
    """How much longer the slowest class kept its later loans than the fastest, in periods."""

    gap: float
    low: float
    high: float
    """With `low`, a 95% confidence interval for `gap`."""
    share: float
    """`gap` as a share of the gap between the fitted classes."""

    @property
    def is_noise(self) -> bool:
        """Whether the later loans are consistent with no gap at all."""
        return self.low <= 0


def split_by_mean(loans: pd.DataFrame, groups: int) -> pd.Series | None:
    """Each customer's class, from 0 for the fastest, or None if too few means are distinct."""
    means = loans.groupby("customer")["length"].mean()
    distinct = np.unique(means)
    if distinct.size < groups:
        return None
    steps = np.arange(groups - 1)
    cuts = np.searchsorted(distinct, np.quantile(means, (steps + 1) / groups, method="lower"))
    # Many ties can put two cuts together, or one at the top; no class may be left empty.
    cuts = np.minimum(np.maximum.accumulate(cuts - steps), distinct.size - groups) + steps
    return pd.Series(np.searchsorted(distinct[cuts], means), index=means.index)


def earlier_and_later(loans: pd.DataFrame, period: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Halve each customer's visits, leaving out those who came only once.

    Items borrowed together tend to come back together, so a visit is never divided: that
    would make any customer look consistent.
    """
    visit = loans["start"].dt.floor("h" if period == "hour" else "D")
    number = visit.groupby(loans["customer"]).rank(method="dense")
    visits = number.groupby(loans["customer"]).transform("max")
    later = number > (visits + 1) // 2
    return loans[~later & (visits > 1)], loans[later]


def measure_later(
    earlier: pd.DataFrame, later: pd.DataFrame, label: pd.Series | None, fitted_gap: float
) -> tuple[pd.Series, HeldOutGap | None]:
    """Each class's mean on the later loans, and the gap there between fastest and slowest."""
    if label is None or later.empty:
        return pd.Series(dtype=float), None
    later_label = later["customer"].map(label)
    means = later["length"].groupby(later_label).mean()
    # The later loans must have no say in which classes are compared.
    ranked = earlier["length"].groupby(earlier["customer"].map(label)).mean().sort_values()
    fast, slow = (later[later_label == key] for key in ranked.index[[0, -1]])
    return means, _measure_gap(fast, slow, fitted_gap) if len(ranked) > 1 else None


def _measure_gap(fast: pd.DataFrame, slow: pd.DataFrame, fitted_gap: float) -> HeldOutGap | None:
    """Compare two classes' later loans, or give None if either has too few customers."""
    customers = np.array([each["customer"].nunique() for each in (fast, slow)])
    if customers.min() < FEWEST_TO_CHECK:
        return None
    gap = float(slow["length"].mean() - fast["length"].mean())
    variances = np.array([_variance_of_mean(fast), _variance_of_mean(slow)])
    margin = 0.0
    if variances.any():
        welch_freedom = variances.sum() ** 2 / (variances**2 / (customers - 1)).sum()
        margin = float(stdtrit(welch_freedom, 0.975) * math.sqrt(variances.sum()))
    return HeldOutGap(gap, gap - margin, gap + margin, gap / fitted_gap if fitted_gap else 0.0)


def _variance_of_mean(loans: pd.DataFrame) -> float:
    """By the jackknife over customers, since one customer's loans are not independent."""
    each = loans.groupby("customer")["length"].agg(["sum", "count"])
    without = each.sum() - each
    return float((len(each) - 1) * np.var(without["sum"] / without["count"]))
