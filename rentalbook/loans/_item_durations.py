"""Whether a comparable item is kept for a time of its own, and its durations if so.

The item's mean loan is compared with what chance would give, were each of its visits a draw from
the pooled duration of that customer's class. Drawing allows for a long tail, as a t-test would not.
"""

import math

import numpy as np
import pandas as pd

from .._checks import Floats
from ..model.durations import Duration
from ._dates import SECONDS, VISIT
from ._notes import Doubt, doubt_if
from ._warning_signs import FEWEST_TO_JUDGE, MANY_LOST

CLEAR_FACTOR = 1.2
"""A smaller ratio between the item's mean and the pooled one changes an order too little."""

FAR_FACTOR = 3
"""From this ratio on, pooling for want of evidence is a warning."""

BY_CHANCE = 0.005
"""The share of draws, in each direction, whose mean may be as far out as the item's."""

DRAWS, MOST_VISITS = 2_000, 1_000
"""Past so many visits, an evenly spaced sample of them is judged."""


def durations_for(
    item: str,
    table: pd.DataFrame,
    pooled: dict[str, Duration],
    ranked: bool,
    period: str,
    notes: list[str],
) -> dict[str, Duration] | None:
    """Each class's duration for `item`, fastest first, or None if the `pooled` ones will do."""
    its_loans = table[table["item"] == item]
    visits = _visits(its_loans, pooled, period)
    pooling = f"Durations pool all items: {item!r} {_compared(visits, period)}"
    ratio = visits["length"].mean() / visits["pooled"].mean()
    far_apart = not 1 / FAR_FACTOR < ratio < FAR_FACTOR
    if len(visits) < FEWEST_TO_JUDGE:
        note = f"{pooling}, but it was borrowed on fewer than {FEWEST_TO_JUDGE} visits."
        notes.append(doubt_if(far_apart, note))
        return None

    other_loans = visits["customer"].map(table["customer"][table["item"] != item].value_counts())
    classed_apart = (other_loans >= FEWEST_TO_JUDGE) | (not ranked)
    evidence = _evidence(visits, pooled, classed_apart)
    if evidence is None:
        notes.append(doubt_if(far_apart, f"{pooling}, and its loans show no clear difference."))
        return None
    if _only_seems_shorter(evidence, table, pooled, period):
        doubt = (
            f"{pooling}, but its loans are so recent that longer ones could not have ended. "
            "Include the loans that are still out, and pass as_of=."
        )
        notes.append(Doubt(doubt))
        return None

    among = "" if evidence is visits else f"in the class {evidence['class'].iloc[0]!r}, "
    notes.append(
        f"Durations are the item's own: {among}{item!r} {_compared(evidence, period)}, which is a "
        "clear difference."
    )
    return _own_durations(its_loans, visits, pooled, ranked, notes)


def expected_lengths(loans: pd.DataFrame, duration: Duration) -> Floats:
    """The durations, a loan still out counting as the mean of those that outlast its age."""
    lengths, still_out = np.array(loans["duration"], dtype=float), loans["still_out"].to_numpy()
    survival = duration.survival()
    remaining = np.cumsum(survival[::-1])[::-1] / survival
    lengths[still_out] += remaining[lengths[still_out].astype(int)]
    return lengths


def _visits(its_loans: pd.DataFrame, pooled: dict[str, Duration], period: str) -> pd.DataFrame:
    """A row for each visit, since copies taken together mostly come back together."""
    parts = []
    for name, loans in its_loans.groupby("class", observed=True):
        duration = pooled[str(name)]
        parts.append(loans.assign(length=expected_lengths(loans, duration), pooled=duration.mean))
    loans = pd.concat(parts)
    loans["start"] = loans["start"].dt.floor(f"{VISIT[period]}s")
    visits = loans.groupby(["class", "start", "customer"], observed=True)[["length", "pooled"]]
    return visits.mean().reset_index().sort_values(["class", "start", "length"])


def _compared(visits: pd.DataFrame, period: str) -> str:
    return (
        f"is kept for {visits['length'].mean():.1f} {period}s on average, against "
        f"{visits['pooled'].mean():.1f} for its customers' classes"
    )


def _evidence(
    visits: pd.DataFrame, pooled: dict[str, Duration], classed_apart: pd.Series
) -> pd.DataFrame | None:
    """The visits that clearly differ, if any: all together, or else those of one class.

    One class may keep the item longer and another less long, so that the mean hides both.
    `classed_apart` marks the visits whose own length did little to decide their class.
    """
    if _differ(visits, pooled, BY_CHANCE):
        return visits
    for _, theirs in visits[classed_apart].groupby("class", observed=True):
        enough = len(pooled) > 1 and len(theirs) >= FEWEST_TO_JUDGE
        if enough and _differ(theirs, pooled, BY_CHANCE / len(pooled)):
            return theirs
    return None


def _differ(visits: pd.DataFrame, pooled: dict[str, Duration], rarity: float) -> bool:
    """Whether the mean is far from the pooled one, and as far out in under `rarity` of draws."""
    by_chance = _chance_means(visits, pooled)
    mean, expected = visits["length"].mean(), by_chance.mean()
    if mean < expected:
        large, as_far_out = CLEAR_FACTOR * mean <= expected, by_chance <= mean
    else:
        # One lost copy, or one mistyped year, says nothing about the item.
        without_longest = np.sort(visits["length"])[:-1].mean()
        large, as_far_out = without_longest >= CLEAR_FACTOR * expected, by_chance >= mean
    return bool(large and as_far_out.mean() < rarity)


def _only_seems_shorter(
    visits: pd.DataFrame, table: pd.DataFrame, pooled: dict[str, Duration], period: str
) -> bool:
    """A log of finished loans has only the short ones of a recent item, so draw only those."""
    if table["still_out"].any() or visits["length"].mean() > visits["pooled"].mean():
        return False
    last = table["end"].max().ceil(f"{VISIT[period]}s")
    room = np.ceil((last - visits["start"]) / pd.Timedelta(seconds=SECONDS[period]))
    return not _differ(visits.assign(room=room), pooled, BY_CHANCE)


def _chance_means(visits: pd.DataFrame, pooled: dict[str, Duration]) -> Floats:
    """Means of pooled loans drawn for these visits, each no longer than its `room`, if given."""
    random = np.random.default_rng(0)
    step = math.ceil(len(visits) / MOST_VISITS)
    drawn = []
    for name, theirs in visits[::step].groupby("class", observed=True):
        at_most = np.cumsum(pooled[str(name)].pmf())
        room = np.clip(theirs.get("room", np.inf), 1, at_most.size).astype(int)
        chances = random.random((DRAWS, len(theirs))) * at_most[room - 1]
        drawn.append(np.searchsorted(at_most, chances, "right") + 1)
    return np.hstack(drawn).mean(axis=1)


def _own_durations(
    its_loans: pd.DataFrame,
    visits: pd.DataFrame,
    pooled: dict[str, Duration],
    ranked: bool,
    notes: list[str],
) -> dict[str, Duration]:
    """From each class's loans of the item or, if those are few, from everybody's."""
    still_out = its_loans["still_out"]
    oldest = its_loans.sort_values(["duration", "still_out", "class"])["class"].iloc[-1]
    shared = _estimate(its_loans, pooled[oldest])
    enough = visits["class"].value_counts() >= FEWEST_TO_JUDGE
    own = {}
    for name, duration in pooled.items():
        theirs = its_loans[its_loans["class"] == name]
        own[name] = _estimate(theirs, duration) if enough[name] else shared
    fastest_first = sorted(own, key=lambda name: own[name].mean)
    # Otherwise the class named "fast" would be the slower.
    if ranked and fastest_first != list(pooled):
        own, fastest_first = dict.fromkeys(pooled, shared), list(pooled)

    sharing = [name for name in own if own[name] is shared]
    if sharing and len(own) > 1:
        notes.append(
            f"Its loans are too few, or too alike, to give {sharing} durations of their own, so "
            "those are from all its loans."
        )
    longest_ended = np.max(its_loans["duration"][~still_out].to_numpy(), initial=0)
    if shared.survival(longest_ended + 1)[-1] >= MANY_LOST:
        doubt = (
            "Many of its loans are still out and have outlasted all that came back, so its "
            "durations, and the order, may be too small."
        )
        notes.append(Doubt(doubt))
    return {name: own[name] for name in fastest_first}


def _estimate(loans: pd.DataFrame, pooled: Duration) -> Duration:
    """Kaplan-Meier, but a loan that has outlasted all the others goes on as pooled ones do."""
    ended = loans["duration"][~loans["still_out"]]
    ages = loans["duration"][loans["still_out"]]
    if ended.empty:
        seen = Duration.deterministic(ages.max() + 1).pmf()
    else:
        seen = Duration.from_samples(ended, still_out=ages[ages > 0]).pmf()
    if len(seen) == ended.max():
        return Duration.from_pmf(seen)
    # The last of `seen` is the chance of outlasting the oldest loan.
    tail = pooled.pmf()[len(seen) - 1 :]
    return Duration.from_pmf(np.append(seen[:-1], seen[-1] * tail / tail.sum()))
