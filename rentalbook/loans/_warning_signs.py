"""Signs that a log which was read without fault does not mean what it seems to."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from ._columns import texts_of, words_in
from ._dates import DAY, HOUR, SECONDS, VISIT, days_between, seconds_between
from ._notes import Doubt, doubt_if, place_of
from ._record import Loans
from ._rows import ON_REQUEST, RENEWED, SAME_LOAN, Log

MANY_LOST = 0.1
"""The share of rows from which leaving them out is a warning."""

SOME_ROUNDING, MUCH_ROUNDING = 1.1, 4 / 3
"""If whole periods lengthen the mean loan by these factors, there is a note, or a warning."""

FEWEST_TO_JUDGE = 5

ONE_LENGTH, FEWEST_OF_ONE_LENGTH = 0.9, 20
"""This share of at least this many loans, all of one length, suggests due dates."""

DUE = {"due", "duedate", "datedue", "deadline", "expected", "expiry", "expires", "expiration"}

NOBODY = re.compile(r"(?i)\W*(-1|none|anon|anonym\D*|unknown|deleted|removed|redacted|guest)\W*")


def signs_in_rows(rows: pd.DataFrame, log: Log) -> Iterator[str]:
    """The signs in the `spans` of the rows that were used, before renewals were joined."""
    if rows.empty:
        return
    if SECONDS[log.period] < DAY and not log.timed:
        yield "The log has no times of day, so loans run from midnight to midnight."
    yield from _shared_ids(rows, VISIT[log.period])
    if "item" in rows:
        yield from _repeated_rows(rows.dropna(subset="item"), log.cells.index, VISIT[log.period])
    if "item" in rows or "customer" in log.cells:
        yield from _unknown_customers(rows[rows["customer"].isna()])


def signs_in_loans(loans: Loans, log: Log, end_name: object) -> Iterator[str]:
    """Raises an error if no row is usable."""
    yield from _few_usable(loans, int(log.usable.sum()))
    renewals = int(log.usable.sum() - len(loans))
    if renewals:
        yield (
            f"Joined as renewals: {renewals:,} rows that began as the same customer's loan of "
            "the same item ended."
        )
    yield from _unreturned(loans)
    yield from _due_dates(log, end_name)
    yield from _rounding(log)
    yield from _far_longer(loans)
    if loans.table.index.names == ["file", "line"]:
        yield from _overlapping_files(loans.table.dropna(subset="customer"))


def _shared_ids(rows: pd.DataFrame, visit: int) -> Iterator[str]:
    """An id that says it is nobody's, or is far the busiest and does what one person does not."""
    counts = rows["customer"].value_counts()
    signs = dict.fromkeys(filter(NOBODY.fullmatch, counts.index[counts > 1]), "is not a name")
    # With one id and no items, nothing depends on whose a loan is.
    if len(counts) > 1 or "item" in rows:
        usual = counts.iloc[3] if len(counts) > 3 else 1
        for name in counts.index[counts >= 3 * usual][:3]:
            hers = rows[rows["customer"] == name].dropna(subset="end")
            hers = hers.assign(start=hers["start"] // visit, end=hers["end"] // visit)
            sign = _several_copies(hers)
            if not sign and counts[name] >= 10 * usual:
                sign = _crowd(hers)
            if sign:
                signs[name] = sign
    for name, sign in signs.items():
        yield Doubt(
            f"The id {name!r}, on {counts[name]:,} of {len(rows):,} rows, {sign}. If it stands for "
            f"customers whose identity was removed, pass anonymous={name!r}; otherwise they count "
            "as one customer, and the order will be too small."
        )


def _several_copies(rows: pd.DataFrame) -> str | None:
    if "item" not in rows:
        return None
    rows = rows.dropna(subset="item").drop_duplicates(["item", "start"])
    # Lay the items end to end in time, so that one count serves for all.
    shift = rows["item"].cat.codes.astype(float) * (rows["end"].max() - rows["start"].min() + 2)
    most = _most_out(rows[["start", "end"]].add(shift, axis=0))
    return f"had {most} copies of one item out at once, from separate visits" if most > 2 else None


def _crowd(rows: pd.DataFrame) -> str | None:
    most, visits = _most_out(rows), _most_out(rows.drop_duplicates("start"))
    return f"had {most:,} loans out at once" if most >= 25 and visits >= FEWEST_TO_JUDGE else None


def _most_out(rows: pd.DataFrame) -> int:
    starts, ends = np.sort(rows["start"]), np.sort(rows["end"])
    lent = np.arange(1, len(rows) + 1)
    returned = ends.searchsorted(starts, "right")
    return int((lent - returned).max(initial=0))


def _repeated_rows(rows: pd.DataFrame, index: pd.Index, visit: int) -> Iterator[str]:
    """Copies taken together share a start too, but are few, and mostly come back together."""
    repeat = rows.duplicated(SAME_LOAN)
    if repeat.sum() < 3:
        return
    back_together = rows.assign(end=rows["end"] // visit).duplicated([*SAME_LOAN, "end"])
    apart = repeat & ~back_together
    by_item = apart.groupby(rows["item"], observed=True).agg(["sum", "mean"])
    serious = ((by_item["sum"] >= FEWEST_TO_JUDGE) & (by_item["mean"] > 1 / 3)).any()
    if serious or repeat.mean() > 1 / 4:
        # On one day, or at a time that every row has, many may well borrow one title.
        yield doubt_if(
            (rows["start"] % DAY).nunique() > 1,
            f"Rows that share an item and a start time with an earlier row ({repeat.sum():,}, such "
            f"as {place_of(index, rows.index[repeat][0])}) were counted as loans, which is right "
            "if they are separate copies. Only if they are one loan, with a row for each scan, "
            "pass merge_repeats=True, which drops them and keeps its earliest return.",
        )


def _unknown_customers(rows: pd.DataFrame) -> Iterator[str]:
    if rows.empty:
        return
    note = f"Rows with no known customer ({len(rows):,}) count as one customer each."
    at_once = 0
    if "item" in rows:
        note += " They are never joined as renewals, since the next loan may be a stranger's."
        timed = rows[rows["start"] % DAY > 0].dropna(subset="item")
        begun, ended = ([timed["item"], timed[when] // 60] for when in ("start", "end"))
        at_once = (is_among(begun, ended) & (timed["end"] // 60 != timed["start"] // 60)).sum()
    serious = at_once >= max(2, MANY_LOST * len(rows))
    if serious:
        note += (
            f" Yet {at_once:,} began in the minute that another of the same item ended. If those "
            "are renewals, loans look shorter than they were; give each loan's rows one customer."
        )
    yield doubt_if(serious, note)


def is_among(keys: list[pd.Series], others: list[pd.Series]) -> np.ndarray:
    return pd.MultiIndex.from_arrays(keys).isin(pd.MultiIndex.from_arrays(others))


def _few_usable(loans: Loans, usable: int) -> Iterator[str]:
    rows = usable + len(loans.unusable)
    if not rows:
        raise ValueError("source has no rows; it needs one for each loan")
    faulty = loans.unusable[~loans.unusable["reason"].isin(ON_REQUEST)]
    if usable >= max(len(faulty), 1):
        return
    counts = ", ".join(f"{why}: {count:,}" for why, count in loans.reasons.items())
    if "end" in faulty and (pd.to_numeric(texts_of(faulty["end"]), errors="coerce") < 1000).any():
        counts += "; if the end column holds durations, name it with duration= instead"
    if not usable:
        first = loans.unusable.iloc[0]
        needs = "full dates, such as 2024-01-31"
        if first["reason"].endswith("time"):
            needs = f"times such as 16:05 to be counted in {loans.period}s"
        raise ValueError(
            f"source has no usable loan ({counts}); a loan needs {needs}, "
            f"but the first row has {first.drop('reason').to_dict()!r:.300}"
        )
    yield Doubt(f"Beware: only {usable:,} of the log's {rows:,} rows are usable ({counts}).")


def _unreturned(loans: Loans) -> Iterator[str]:
    reasons = loans.reasons
    left_out = reasons.get("missing end date") or reasons.get("missing duration")
    if not left_out:
        return
    faulty = ~loans.unusable["reason"].isin([*ON_REQUEST, RENEWED])
    total = len(loans) + faulty.sum()
    yield doubt_if(
        left_out >= max(2, MANY_LOST * total),
        f"Left out for having no return: {left_out:,} of {total:,} loans. If they "
        "are still out, that understates durations; pass as_of= with the date of the export.",
    )


def _due_dates(log: Log, name: object) -> Iterator[str]:
    """A due date shows in its column's name, or in nearly every loan having one length."""
    ended = log.is_loan & ~log.still_out
    if SECONDS[log.period] >= DAY:
        lengths, unit = days_between(log.lent, log.back)[ended], "day"
    else:
        lengths, unit = seconds_between(log.lent, log.back)[ended] // 60, "minute"
    signs = []
    if log.dated and DUE.intersection(words_in(name)):
        signs.append(f"it is named {name!r}")
    if len(lengths) >= FEWEST_OF_ONE_LENGTH:
        usual = np.median(lengths)
        share = np.mean(lengths == usual)
        # Loans for the day, or overnight, really do have one length.
        if share >= ONE_LENGTH and usual > 1:
            signs.append(f"{share:.0%} of the loans last exactly {usual:,.0f} {unit}s")
    if signs:
        column = (
            "end looks like a due date" if log.dated else "duration looks like the time allowed"
        )
        yield Doubt(
            f"The {column}: {', and '.join(signs)}. If so, these are not the times for which "
            "loans were kept; give the actual returns."
        )


def _rounding(log: Log) -> Iterator[str]:
    ended, period = log.is_loan & ~log.still_out, log.period
    seconds = seconds_between(log.lent, log.back)[ended].clip(0 if log.timed else DAY / 2)
    if period == "minute" or len(seconds) < FEWEST_TO_JUDGE or not seconds.any():
        return
    factor = log.duration[ended].sum() * SECONDS[period] / seconds.sum()
    if factor <= SOME_ROUNDING:
        return
    in_hours = np.ceil(seconds / HOUR).sum() * HOUR / seconds.sum()
    better = "hour" if period != "hour" and in_hours <= SOME_ROUNDING else "minute"
    if period == "week" and np.median(seconds) >= DAY:
        better = "day"
    fault = (
        f"Counting in whole {period}s makes the loans look about {factor:.1f} times as long as "
        "they were"
    )
    advice = f"period={better!r}"
    if not log.timed and better != "day":
        # Without times of day, nobody can say how long these loans were.
        fault = (
            f"Loans that came back on the same day ({np.sum(seconds < DAY):,} of "
            f"{len(seconds):,}) count as a whole {period} each"
        )
        advice = "period='hour' and the times of day, if you have them"
    yield doubt_if(factor > MUCH_ROUNDING, f"{fault}; pass {advice}.")


def _far_longer(loans: Loans) -> Iterator[str]:
    """A few loans five times as long as all the rest. A real tail has no such gap."""
    durations = loans.table["duration"].to_numpy()
    # An item that is merely overdue is no slip of the pen.
    overdue = loans.table["still_out"].to_numpy() & (durations < 365)
    durations = np.where(overdue, 0, durations)
    few = max(3, len(durations) // 100)
    few = min(few, int(np.count_nonzero(durations)) - FEWEST_TO_JUDGE)
    top = np.sort(durations)[::-1][: max(few, 0) + 1]
    very_long = top[:-1] >= max(10 * loans.table["duration"].median(), 50)
    gaps = np.flatnonzero(very_long & (top[:-1] >= 5 * top[1:]))
    if gaps.size:
        rows = np.flatnonzero(durations >= top[gaps[-1]])
        places = ", ".join(f"{place_of(loans.table.index, r)} ({durations[r]:,})" for r in rows[:5])
        yield Doubt(
            f"Loans far longer than all the others ({len(rows):,}) were kept: {places}. No other "
            f"lasts more than {top[gaps[-1] + 1]:,} {loans.period}s. One mistyped year can decide "
            "the order, so check their dates."
        )


def _overlapping_files(table: pd.DataFrame) -> Iterator[str]:
    keys = [name for name in ("customer", "item", "start") if name in table]
    each_file = table[keys].assign(file=table.index.get_level_values("file")).drop_duplicates()
    repeated = each_file.duplicated(keys)
    if repeated.any():
        yield Doubt(
            f"Loans that seem to be in an earlier file too ({repeated.sum():,}, such as "
            f"{place_of(each_file.index, repeated.argmax())}) were counted twice; use exports that "
            "do not overlap."
        )
