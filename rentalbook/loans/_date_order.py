"""Which of a date's numbers is the day, which the month and which the year."""

from ._date_text import PLAUSIBLE_YEARS, Written


def day_comes_first(dates: dict[str, Written], dayfirst: bool | None, notes: list[str]) -> bool:
    """The order that the log's dates prove, or else `dayfirst`. It is never guessed."""
    only_day, only_month, either = [], [], []
    for text, each in dates.items():
        if not each.swappable or each.month == each.day or each.year not in PLAUSIBLE_YEARS:
            continue
        by_day, by_month = each.resolve(dayfirst=True), each.resolve(dayfirst=False)
        if by_day and by_month:
            either.append(text)
        elif by_day:
            only_day.append(text)
        elif by_month:
            only_month.append(text)

    if dayfirst is not None:
        agree, disagree = (only_day, only_month) if dayfirst else (only_month, only_day)
        if disagree and not agree:
            raise ValueError(
                f"dayfirst is {dayfirst}, but {disagree[0]!r} can only be read the other way "
                f"round; pass dayfirst={not dayfirst}"
            )
        return dayfirst
    if only_day and only_month:
        raise ValueError(
            f"the dates mix day first ({only_day[0]!r}) and month first ({only_month[0]!r}); "
            "mend them, or pass dayfirst=True or dayfirst=False to set the misfits aside"
        )
    # 24/01/31 proves nothing: its year could be at either end.
    proof = only_month or [text for text in only_day if not dates[text].short_year]
    doubtful = either + only_day
    if proof:
        notes.append(f"Dates were read {'day' if only_day else 'month'} first, like {proof[0]!r}.")
    elif doubtful:
        raise ValueError(
            f"the order of dates such as {doubtful[0]!r} is ambiguous; pass dayfirst=True for "
            "day/month/year or dayfirst=False for month/day/year (a year that comes first "
            "needs four digits)"
        )
    return bool(only_day)
