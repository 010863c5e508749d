"""Who will want the new title and when, and the log's own scale to judge that by."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from .._checks import LimitError
from ..model.durations import MAX_DURATION, Duration
from ._dates import SECONDS, VISIT
from ._labels import label_key
from ._notes import Doubt, doubt_if
from ._record import Loans
from ._rows import ON_REQUEST, RENEWED, TOO_LATE
from ._warning_signs import MANY_LOST

NEARLY_ALWAYS = 0.75
"""Of an item's most out at once, the mean share out from which its shelf may have been empty."""

FEWEST_RELENT = 10
"""With fewer loans after each copy's first, a shelf that looks empty gets only a note."""


def sizes_and_timing(
    loans: Loans,
    table: pd.DataFrame,
    durations: dict[str, Duration],
    customers: int | None,
    item: str | None,
    notes: list[str],
) -> tuple[pd.Series, dict[object, Duration]]:
    """Each class's size and first requests. `table` has each loan's `customer` and `class`."""
    if item is not None:
        table = table[table["item"] == item]
    her_class = table.groupby("customer")["class"].first()
    sizes = her_class.value_counts(sort=False)
    if customers is not None:
        sizes = _apportion(customers, sizes)
    notes += [_describe_assumption(sizes.sum(), customers, item), _describe_log(loans)]
    if item is None:
        return sizes, {}
    first = _first_requests(table, loans.period)
    mean_loan = float(np.mean([durations[name].mean for name in her_class]))
    notes += _describe_item(loans, item, table, first, mean_loan)
    notes += [*_unusable_rows_of(loans, item, len(table)), *_other_spellings(loans, item)]
    by_class = first.groupby(her_class, observed=True)
    return sizes, {name: Duration.from_samples(each) for name, each in by_class}


def _apportion(total: int, weights: pd.Series) -> pd.Series:
    """Whole numbers that add up to `total`, by largest remainders."""
    whole, remainder = divmod(total * weights, weights.sum())
    left_over = total - whole.sum()
    return whole + (remainder.rank(method="first", ascending=False) <= left_over)


def _first_requests(its_loans: pd.DataFrame, period: str) -> pd.Series:
    """The period of each customer's first loan of an item, whose own first loan is period 1."""
    first = its_loans.groupby("customer")["start"].min().dt.floor(f"{VISIT[period]}s")
    periods = (first - first.min()) // pd.Timedelta(seconds=SECONDS[period]) + 1
    if periods.max() > MAX_DURATION:
        raise LimitError(
            f"like's first loans are spread over {periods.max():,} {period}s, past the limit of "
            f"{MAX_DURATION:,} periods; read the log with a longer period"
        )
    return periods


def _describe_log(loans: Loans) -> str:
    start = loans.table["start"]
    recent = loans.table[start > start.max() - pd.Timedelta(days=365)]
    active = _count(recent["customer"].nunique(), "customer")
    if recent["customer"].isna().any():
        active = _count(len(recent), "loan")
    days = (start.max().normalize() - start.min().normalize()).days + 1
    return (
        f"The log's loans began over {_count(days, 'day')}, from {start.min():%Y-%m-%d} to "
        f"{start.max():%Y-%m-%d}. Its last year had {active}. "
        f"It never had more than {_count(loans.in_use().max(), 'loan')} out at once."
    )


def _describe_item(
    loans: Loans, item: str, its_loans: pd.DataFrame, first: pd.Series, mean_loan: float
) -> Iterator[str]:
    """What the log shows of an item, given its loans and its `_first_requests`."""
    in_use = loans.in_use(item)
    yield (
        f"{item!r} had {_count(len(its_loans), 'loan')}, and never more than "
        f"{in_use.max():,} out at once. "
        "If its shelf was ever empty, its loans understate its demand."
    )
    extra = len(its_loans) - len(first)
    if extra:
        yield (
            f"The model lends one copy to each customer, once, so it leaves out {extra:,} of "
            "those loans: repeats, and copies taken together."
        )
    early, middle, late = first.quantile([0.25, 0.5, 0.75])
    empty_shelf = _nearly_always_out(item, in_use, its_loans["start"])
    if empty_shelf:
        yield empty_shelf
    # After a launch, first requests are either over within a few loans or die away.
    elif late - early > 2 * mean_loan and middle > first.max() / 4:
        yield (
            "Its demand looks steady, but the model is of a launch. Check any order against "
            "the most that were out at once."
        )


def _nearly_always_out(item: str, in_use: pd.Series, starts: pd.Series) -> str | None:
    """Look from the first loan to each later one, since a queue may clear before the log ends."""
    peak, moments = in_use.max(), in_use.index[1:]
    seconds = (in_use.index - in_use.index[0]).total_seconds().to_numpy()
    time_out = np.cumsum(in_use.to_numpy()[:-1] * np.diff(seconds))
    mean_out = time_out / seconds[1:]
    lent = starts.sort_values().searchsorted(moments, "right")
    enough = moments.isin(starts) & (lent >= max(2 * peak, len(starts) / 3, 5))
    # Unchecked demand would swing by about its square root, well past the peak.
    capped = peak - mean_out < 1.5 * mean_out**0.5
    full = enough & capped & (mean_out >= NEARLY_ALWAYS * peak)
    if not full.any():
        return None
    last = np.flatnonzero(full)[-1]
    return doubt_if(
        lent[last] - peak >= FEWEST_RELENT,
        f"{item!r} was nearly always out ({mean_out[last]:.1f} of {peak:,} on average, until "
        f"{moments[last]:%Y-%m-%d}), so its loan dates show the stock and not the demand, "
        "and the order may be far too small. Take the number of customers and their "
        "first_request from the holds that were placed.",
    )


def _unusable_rows_of(loans: Loans, item: str, usable: int) -> Iterator[str]:
    faulty = loans.unusable[~loans.unusable["reason"].isin([*ON_REQUEST, RENEWED, TOO_LATE])]
    lost = [*map(label_key, faulty["item"])].count(label_key(item))
    if lost:
        yield doubt_if(
            lost >= max(2, MANY_LOST * (lost + usable)),
            f"The demand leaves out {_count(lost, 'loan')} of {item!r}; see loans.unusable.",
        )


def _other_spellings(loans: Loans, item: str) -> Iterator[str]:
    def bare(name: str) -> str:
        return re.sub(r"[\s.,:;/'’-]", "", name).casefold()

    items = loans.table["item"].dropna().unique()
    # Copies numbered 1.11 and 11.1 are not one title.
    alike = [each for each in items if each != item and bare(each) == bare(item)]
    if alike and not re.search(r"\d\W+\d", " and ".join([item, *alike])):
        yield Doubt(
            f"The log also has {alike[:3]}, whose loans are not in the demand for {item!r}; if "
            "they are one title, give them one spelling."
        )


def _describe_assumption(size: int, customers: int | None, item: str | None) -> str:
    who = _count(size, "customer")
    if item is not None:
        number = f"as many as borrowed {item!r} ({who})" if customers is None else who
        return f"Assumed: {number} will want the title, first asking as that item's customers did."
    when = "each asking as soon as her present loan ends"
    if customers is not None:
        return f"Assumed: {who} will want the title at its launch, {when}."
    return (
        f"Assumed: everyone in the log ({who}) will want the title at its launch, {when}. "
        "That is seldom so; pass customers= or like= before you order."
    )


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
