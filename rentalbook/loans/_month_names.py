"""Finding the language of a log's month names, where it is not English."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cache
from itertools import combinations
from typing import NamedTuple

from ._date_text import MonthReader, Words, english_month, numbers_and_words
from ._notes import Doubt

MOST_PHRASES = 200
"""Enough for every month with every weekday; it bounds the search if a column is not dates."""

SEVERAL = -1
"""Stands for the month of a word that fits several, as "jui" does in French."""


class Language(NamedTuple):
    months: dict[str, int]
    other_words: set[str]
    """Weekdays, and words such as "de" in "3 de marzo de 2031"."""

    def month(self, words: Words, loosely: bool = True) -> int | None:
        """The month that `words` name, 0 if they are sound but name none, or else None."""
        for first, last in combinations(range(len(words) + 1), 2):
            rest = words[:first] + words[last:]
            is_filler = (
                word in self.other_words or re.fullmatch("[a-z]{1,2}", word) for word in rest
            )
            if all(is_filler) and (month := self._named("".join(words[first:last]), loosely)):
                return month
        return 0 if self.other_words.issuperset(words) else None

    def _named(self, word: str, loosely: bool) -> int | None:
        if word in self.months or len(word) < 3:
            return self.months.get(word)
        # Spreadsheets cut names short, or drop letters: "Mrz" is März.
        found = {month for name, month in self.months.items() if name.startswith(word)}
        if not found and loosely and len(word) == 3:
            letters = ".*".join(map(re.escape, word))
            found = {month for name, month in self.months.items() if re.match(letters, name)}
        return SEVERAL if len(found) > 1 else next(iter(found), None)


def month_reader(texts: Iterable[str], language: str | None, notes: list[str]) -> MonthReader:
    """Read every date in one language, since "mar" is November in a Finnish log."""
    dates = {text.strip(): numbers_and_words(text) for text in texts}
    dates = {t: (n, w) for t, (n, w) in dates.items() if len(n) in (2, 3) and 0 < len(w) < 8}
    example = {words: text for text, (_, words) in dates.items() if words[0][0].isalpha()}
    foreign = [words for words in example if english_month(words) is None]
    if not foreign and language is None:
        return english_month
    counts = Counter(words for _, words in dates.values() if words in example)
    needs_name = {w: len(dates[example[w]][0]) == 2 for w, _ in counts.most_common(MOST_PHRASES)}
    if language is None:
        months = _agreed(_best_readings(needs_name), example)
    else:
        months = _reading(_language(language), needs_name)
    months = {words: month for words, month in months.items() if month != SEVERAL}
    if read := [words for words in foreign if months.get(words)]:
        notes.append(
            f"Month names are not English: {example[read[0]]!r} is in month {months[read[0]]}."
        )
    if lost := [example[w] for w in foreign if w not in months and needs_name.get(w)]:
        doubt = (
            f"Rows with dates such as {lost[:3]} were left out, since their month is not known; "
            "mend them, or name the log's language, as in language='de'."
        )
        notes.append(Doubt(doubt))
    return lambda words: months.get(words, english_month(words))


def _reading(language: Language, needs_name: dict[Words, bool]) -> dict[Words, int]:
    found = {words: language.month(words) for words in needs_name}
    return {w: m for w, m in found.items() if m is not None and bool(m) == needs_name[w]}


def _best_readings(needs_name: dict[Words, bool]) -> dict[str, dict[Words, int]]:
    """By language, the readings that explain the most phrases, and no fewer than English does."""
    from babel import core, languages, localedata  # Slow to load, and seldom needed.

    codes, countries = (
        sorted(localedata.locale_identifiers()),
        core.get_global("territory_languages"),
    )
    official = {code for each in countries for code in languages.get_official_languages(each)}
    # Other languages, and regional names such as Austria's "Jänner", come only if those fail.
    for tried in (sorted(official.intersection(codes)), codes):
        readings = {code: _reading(_language(code), needs_name) for code in tried}
        if any(len(each) == len(needs_name) for each in readings.values()):
            break
    english = {words for words in needs_name if english_month(words) is not None}
    scores = {}
    for code, each in readings.items():
        if len(each) >= len(english) and (gained := set(each) - english):
            strict = [words for words in gained if _language(code).month(words, loosely=False)]
            scores[code] = len(gained), len(strict)
    return {code: readings[code] for code in scores if scores[code] == max(scores.values())}


def _agreed(readings: dict[str, dict[Words, int]], example: dict[Words, str]) -> dict[Words, int]:
    agreed = {}
    for words, text in example.items():
        codes = {each[words]: code for code, each in readings.items() if words in each}
        if len(codes) > 1 and SEVERAL not in codes:
            choices = ", ".join(f"month {m} with language={code!r}" for m, code in codes.items())
            raise ValueError(
                f"languages disagree about {text!r}: {choices}; pass the code of the log's language"
            )
        if codes:
            agreed[words] = min(codes)
    return agreed


@cache
def _language(code: str) -> Language:
    from babel import Locale, UnknownLocaleError

    try:
        locale = Locale.parse(code.replace("-", "_"))
    except (ValueError, UnknownLocaleError):
        raise ValueError(f"language must be a code such as 'de' or 'pt_BR', not {code!r}") from None
    patterns = " ".join(
        map(str, [*locale.date_formats.values(), *locale.datetime_formats.values()])
    )
    others = [re.sub(r"'([^']*)'|[a-zA-Z{}]", r" \1 ", patterns)]
    # Hebrew joins a word to the month's name.
    prefix = "".join(re.findall(r"[^\W\da-zA-Z]+(?=MMM)", patterns)[:1])
    months = {}
    for use in ("format", "stand-alone"):
        for width in ("wide", "abbreviated"):
            others += locale.days[use][width].values()
            for month, name in locale.months[use][width].items():
                numbers, words = numbers_and_words(name)
                if numbers:  # As in Vietnamese "thg 3".
                    others.append(name)
                else:
                    months["".join(words)] = months[prefix + "".join(words)] = month
    return Language(months, set(numbers_and_words(" ".join(others))[1]))
