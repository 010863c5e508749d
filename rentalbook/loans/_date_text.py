"""The ways that one date or time of day is written.

pandas and dateutil complete partial dates and swap day and month to make a date fit, both
without a word, so neither is trusted with the text.
"""

import math
import re
import unicodedata
from collections.abc import Callable
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

Fault = Literal["missing", "partial", "unreadable", "unreadable time"]
Words = tuple[str, ...]
MonthReader = Callable[[Words], int | None]
"""Gives the month that a date's words name: 0 if they name none, None if they make no sense."""

PLAUSIBLE_YEARS = range(1700, 2200)
NO_DATE = {"", "\\n", "null", "(null)", "na", "<na>", "n/a", "#n/a", "nan", "nat", "none"}
QUOTES = "=\"'“”„«» \N{LEFT SINGLE QUOTATION MARK}\N{RIGHT SINGLE QUOTATION MARK}"
WORD = re.compile(r"[^\d\s/.,\-–'’،\u200e\u200f]+")
MONTHS = "january february march april may june july august september october november december"
MONTH_NUMBERS = {
    name[:letters]: number for number, name in enumerate(MONTHS.split(), 1) for letters in (3, 4, 9)
}
FILLER = re.compile(r"(mon|tue|wed|thu|fri|sat|sun)[a-z]*|st|nd|rd|th|of|at|t|[年月日년월일]")
CLOCK = re.compile(
    r"(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)?\s*(?:([AaPp])\.?\s?[Mm]\b\.?)?"
    r"\s*(Z|UTC|GMT|[A-Z]{2,3}T\b)?\s*(?:([+-])(\d\d?):?(\d\d)?\b)?(?:\s*[\[(].*)?"
)
COMPACT = re.compile(r"(\d{8})[T ]?(\d\d)(\d\d)(\d\d)(Z|[+-]\d+)?")
# Oracle, Db2 and some locales write 21.05.00 for 21:05:00.
DOTTED = re.compile(r"(\d+[-./]\w+[-./]\d+)[ -](\d\d?)\.(\d\d)(?:\.(\d\d))?(.*)")
EXCEL_SERIAL = re.compile(r"\d{5}([.,]\d+)?")
LEADING_DATE = re.compile(
    r"""(?:
        \d{8}                                                     # 20240131
      | \D* \d{4} [\W年년]+ \d\d? \s?[-/.月월]\s? \d\d? [日일]?   # 2024-01-31
      | \D* \d{4} \W+ [^\W\d]+ \W+ \d\d?                          # 2024. január 31
      | \D* \d\d? (?P<mark> [-/.]\s? ) \d\d? (?P=mark) \d\d       # 31/01/24
      | \D* \d\d? \D+ (?: \d\d? \D+ )? \d{4}                      # 31 janv. 2024, 1/31/2024
      | \D* \d\d? \W+ [^\W\d]{3,} \W+ \d\d                        # 31-Jan-24
    ) (?= [.,]?\s | \.?$ | [-,_Tt]\d | (?<=[日일]) )""",
    re.VERBOSE,
)
ANOTHER_DATE = re.compile(r"\d{4}[-/.]\d\d?[-/.]|[-/.]\d\d?[-/.]\d{4}|\d/\d+/\d")
UNIX_TIME = re.compile(r"(1\d{9})(\d{3}|\.\d+)?")


class Written(NamedTuple):
    """A full date. If `swappable`, it was read month first and may be day first."""

    year: int
    month: int
    day: int
    swappable: bool = False
    short_year: bool = False

    def resolve(self, dayfirst: bool) -> date | None:
        month, day = self.month, self.day
        if self.swappable and dayfirst:
            month, day = day, month
        try:
            return date(self.year, month, day)
        except ValueError:
            return None


def split_clock(text: str) -> tuple[str, float, float]:
    """The date's text, the seconds since midnight, and the UTC offset in seconds or NaN."""
    text = text.strip(QUOTES)
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text)
    if ":" not in text:
        text = _with_colons(text)
    cut = text.find(":") - 2
    clock = _clock(text[cut:]) if cut > 0 else None
    if not clock:
        return text, 0.0, math.nan
    rest_of_date, seconds, offset = clock
    return text[:cut] + rest_of_date, seconds, offset


def leading_date(text: str) -> str:
    """The full date that `text` opens with, whatever time follows it; or else all of `text`."""
    found = LEADING_DATE.match(text)
    if not found:
        return text
    rest = text[found.end() :]
    could_be_time = re.search(r"\w", rest) and not ANOTHER_DATE.search(rest)
    return found[0] if could_be_time else text


def date_alone(text: str) -> str:
    """A cell of a column of dates, without the midnight that a spreadsheet adds."""
    return "" if text.lower() in NO_DATE else split_clock(text)[0].strip()


def time_alone(text: str) -> str:
    """A cell of a column of times, which a spreadsheet may date or store as part of a day."""
    text = text.strip(QUOTES)
    if re.fullmatch(r"0([.,](\d|25|75|\d{3,}))?", text):  # But 0.30 is half past midnight.
        return str(timedelta(seconds=round(float(text.replace(",", ".")) * 86_400)))
    without_colons = re.fullmatch(r"(\d\d?)\.?(\d\d)(?:\.?(\d\d))?", text)
    if without_colons:
        return "{}:{}:{}".format(*without_colons.groups("00"))
    return "" if text.lower() in NO_DATE else re.sub(r"^(\d{4}-\d\d-\d\d|0 days)[ T]", "", text)


def numbers_and_words(text: str) -> tuple[list[str], Words]:
    """The words are in lower case and without accents, which exports often drop."""
    decomposed = unicodedata.normalize("NFKD", text.upper().casefold())
    bare = re.sub("[\u0300-\u036f]", "", decomposed)
    return re.findall(r"\d+", bare), tuple(WORD.findall(unicodedata.normalize("NFC", bare)))


def english_month(words: Words) -> int | None:
    names = [word for word in words if not FILLER.fullmatch(word)]
    return MONTH_NUMBERS.get(" ".join(names)) if names else 0


def read_date(text: str, month_in: MonthReader = english_month) -> Written | Fault:
    """The year, month and day in `text`, or what is wrong with it."""
    text = text.strip().lower()
    if text in NO_DATE or not text.strip("0-/.:—– t"):
        return "missing"
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)t?$", r"\1-\2-\3", text)
    numbers, words = numbers_and_words(text)
    named = month_in(words)
    parts = len(numbers) + bool(named)
    if named is None or not 0 < parts <= 3 or any(len(number) > 4 for number in numbers):
        return "unreadable"
    if parts < 3:
        return "partial"
    year_first = len(numbers[0]) > 2
    year = numbers.pop(0 if year_first else -1)
    if len(year) < 2:
        return "unreadable"
    month, day = named or int(numbers[0]), int(numbers[-1])
    if not month or not day:
        # Excel shows a date of zero as 0 January 1900.
        return "missing" if year == "1900" else "partial"
    short = len(year) == 2
    full_year = with_century(int(year)) if short else int(year)
    return Written(full_year, month, day, swappable=not (named or year_first), short_year=short)


def with_century(two_digits: int) -> int:
    return two_digits + (1900 if two_digits >= 69 else 2000)


def _with_colons(text: str) -> str:
    """Rewrite a moment that has no colon in it with an ordinary time of day."""
    if EXCEL_SERIAL.fullmatch(text):
        seconds = round(float(text.replace(",", ".")) * 86_400)
        return str(datetime(1899, 12, 30) + timedelta(seconds=seconds))
    unix = UNIX_TIME.fullmatch(text)
    if unix:
        return f"{datetime(1970, 1, 1) + timedelta(seconds=int(unix[1]))}Z"
    compact = COMPACT.fullmatch(text)
    if compact:
        return "{} {}:{}:{}{}".format(*compact.groups(""))
    dotted = DOTTED.fullmatch(text)
    if dotted:
        return "{} {}:{}:{}{}".format(*dotted.groups("00"))
    return text


@lru_cache(maxsize=2**18)
def _clock(text: str) -> tuple[str, float, float] | None:
    """The text around a time of day, its seconds and its offset. Times recur, hence the cache."""
    found = CLOCK.search(text)
    if not found:
        return None
    hours, minutes, seconds, half, zone, sign, zone_hours, zone_minutes = found.groups()
    hour, minute, second = int(hours), int(minutes), int(seconds or 0)
    if hour > (12 if half in ("A", "a") else 23) or minute > 59 or second > 59:
        return None
    if half:
        hour = hour % 12 + 12 * (half in "Pp")
    # Names such as CST and IST each mean several zones, so they give no offset.
    offset = 0.0 if zone in ("Z", "UTC", "GMT") else math.nan
    if sign:
        offset = float(f"{sign}{3600 * int(zone_hours) + 60 * int(zone_minutes or 0)}")
    return text.replace(found[0], " "), 3600.0 * hour + 60 * minute + second, offset
