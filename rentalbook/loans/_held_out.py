"""The held-out check: do classes formed on earlier loans still differ on later ones?

`split_by_mean` forms the classes, both for the fit and, on the earlier loans alone, for the check.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ._notes import Doubt

FEWEST_TO_CHECK = 5
"""The customers with held-out loans that a class needs for its mean to have a standard error."""

VISITS_COMPARED = 10
"""Fewer would waste loans; more would let a closure or a season pass for a habit."""

NO_IDS = (
    "With no ids, each loan counts as a customer, and the gap is not checked on held-out loans."
)


@dataclass(frozen=True)
class HeldOutGap:
    """How much longer the slowest class kept its later loans than the fastest, in periods.

    Loans are compared only with others that began at about the same time.
    """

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
    quantiles = np.quantile(means, (steps + 1) / groups, method="lower")
    cuts = np.searchsorted(distinct, quantiles)
    # Many ties can put two cuts together, or one at the top; no class may be left empty.
    cuts = np.maximum.accumulate(cuts - steps) + steps
    cuts = np.minimum(cuts, distinct.size - groups + steps)
    return pd.Series(np.searchsorted(distinct[cuts], means), index=means.index)


def check_held_out(
    loans: pd.DataFrame, means: pd.Series, by_column: bool, period: str, notes: list[str]
) -> tuple[pd.Series, HeldOutGap | None]:
    """Each class's mean on held-out loans, and the gap there. `means` are the fitted ones."""
    earlier, later = _earlier_and_later(loans, period)
    label = earlier.groupby("customer")["class"].first().astype(str)
    if not by_column:
        ranks = split_by_mean(earlier, len(means))
        label = label.iloc[:0] if ranks is None else ranks.map(dict(enumerate(means.index)))
    later_means, gap, dated = _measure_later(earlier, later, label, means.max() - means.min())
    if len(means) > 1:
        notes.append(_verdict(gap, dated, period) if loans["known"].any() else NO_IDS)
    return later_means, gap


def _verdict(gap: HeldOutGap | None, dated: bool, period: str) -> str:
    measured = "the two classes seldom borrowed at the same time"
    if gap is not None:
        measured = (
            f"the slowest class keeps a loan {gap.gap:z.2f} {period}s longer than the fastest "
            f"does at the same time (95% interval {gap.low:z.2f} to {gap.high:z.2f})"
        )
    if dated:
        return Doubt(
            "A loan's duration seems to depend on its date (a closure, a season or a change of "
            f"policy) more than on the customer: on held-out loans, {measured}. Leave out the "
            "unusual dates, or consider groups=1."
        )
    if gap is None:
        return Doubt(
            "The gap between the classes cannot be checked on held-out loans and may be noise: "
            f"the fastest and the slowest each need {FEWEST_TO_CHECK} customers who borrowed on "
            "two or more visits."
        )
    if gap.is_noise:
        return Doubt(
            f"The gap between the classes may be only noise: on held-out loans, {measured}. "
            "Consider groups=1."
        )
    return f"On held-out loans {gap.share:.0%} of the gap survives: {measured}."


def _earlier_and_later(loans: pd.DataFrame, period: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Halve each customer's visits, leaving out those who came only once.

    Items borrowed together tend to come back together, so a visit is never divided: that
    would make any customer look consistent.
    """
    visit = loans["start"].dt.floor("D" if period in ("day", "week") else "h")
    loans = loans.assign(visit=visit)
    number = visit.groupby(loans["customer"]).rank(method="dense")
    visits = number.groupby(loans["customer"]).transform("max")
    later = number > (visits + 1) // 2
    return loans[~later & (visits > 1)], loans[later]


def _measure_later(
    earlier: pd.DataFrame, later: pd.DataFrame, label: pd.Series, fitted_gap: float
) -> tuple[pd.Series, HeldOutGap | None, bool]:
    """Each class's mean on the later loans, and the gap there between fastest and slowest.

    The last result says whether most of the gap between those means is due to the loans' dates.
    """
    if label.empty or later.empty:
        return pd.Series(dtype=float), None, False
    later_label = later["customer"].map(label)
    means = later["length"].groupby(later_label).mean()
    # The later loans must have no say in which classes are compared.
    ranked = earlier["length"].groupby(earlier["customer"].map(label)).mean().sort_values()
    pair = later.assign(slow=later_label == ranked.index[-1])
    pair = pair[later_label.isin(ranked.index[[0, -1]])]
    plain = _measure_gap(pair.assign(spell=0), fitted_gap)
    if plain is None:
        return means, None, False
    gap = _measure_gap(pair.assign(spell=_spells(pair)), fitted_gap)
    shrinks = gap is None or (gap.gap < plain.gap / 2 and gap.high < plain.gap)
    return means, gap, shrinks and not plain.is_noise


def _spells(loans: pd.DataFrame) -> pd.Series:
    """Number equal spells of time, each long enough for some ten visits while business is usual."""
    seconds = (loans["visit"] - loans["visit"].min()).dt.total_seconds()
    moments = np.unique(seconds)
    visits = len(loans.drop_duplicates(["customer", "visit"]))
    usual_step = np.median(np.diff(moments)) if moments.size > 1 else 1.0
    steps_in_spell = math.ceil(VISITS_COMPARED * moments.size / visits)
    return seconds // (usual_step * steps_in_spell)


def _measure_gap(loans: pd.DataFrame, fitted_gap: float) -> HeldOutGap | None:
    """Compare the classes within each spell, or give None if either has too few customers."""
    loans = loans[loans.groupby("spell")["slow"].transform("nunique") == 2]
    own = loans.groupby(["slow", "customer", "spell"])["length"].agg(["count", "sum"])
    own = own.unstack("slow", fill_value=0).astype(float)
    customers = loans.groupby("slow")["customer"].nunique().to_numpy()
    if customers.size < 2 or customers.min() < FEWEST_TO_CHECK:
        return None
    whole = _evidence(own.groupby("spell").sum()).sum()
    gap = float(whole["difference"] / whole["weight"])

    # A jackknife over customers, since one customer's loans are not independent.
    totals = own.groupby("spell").transform("sum")
    change_without_her = _evidence(totals - own) - _evidence(totals)
    without = whole + change_without_her.groupby("customer").sum()
    gaps = without["difference"] / without["weight"]
    is_slow = loans.groupby("customer")["slow"].first()
    variances = (customers - 1) * gaps.groupby(is_slow).var(ddof=0).to_numpy()
    margin = 0.0
    if variances.sum() > (1e-9 * gap) ** 2:
        from scipy.special import stdtrit  # Slow to import, and needed only here.

        welch_freedom = variances.sum() ** 2 / (variances**2 / (customers - 1)).sum()
        margin = float(stdtrit(welch_freedom, 0.975) * math.sqrt(variances.sum()))
    return HeldOutGap(gap, gap - margin, gap + margin, gap / fitted_gap if fitted_gap else 0.0)


def _evidence(spells: pd.DataFrame) -> pd.DataFrame:
    """Each spell's least-squares weight, and that times its slow mean less its fast mean."""
    fast, slow = spells["count", False], spells["count", True]
    difference = fast * spells["sum", True] - slow * spells["sum", False]
    return pd.DataFrame({"weight": fast * slow, "difference": difference}).div(fast + slow, axis=0)
