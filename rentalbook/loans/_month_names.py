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

Reading = dict[Words, int]
"""The month that each phrase names in one language, or 0 if it names none."""


class Language(NamedTuple):
    months: dict[str, int]
    other_words: set[str]
    """Weekdays, and words such as "de" in "3 de marzo de 2031"."""

    def month(self, words: Words, loosely: bool = True) -> int | None:
        """The month that `words` name, 0 if they are sound but name none, or else None."""
        for first, last in combinations(range(len(words) + 1), 2):
            name, rest = "".join(words[first:last]), words[:first] + words[last:]
            if all(map(self._is_filler, rest)):
                month = self._named(name, loosely)
                if month:
                    return month
        return 0 if self.other_words.issuperset(words) else None

    def _is_filler(self, word: str) -> bool:
        return word in self.other_words or bool(re.fullmatch("[a-z]{1,2}", word))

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
    counts, example, named = _phrases(texts)
    foreign = [words for words in example if english_month(words) is None]
    if not foreign and language is None:
        return english_month
    needs_name = {words: named[words] for words, _ in counts.most_common(MOST_PHRASES)}
    if language is None:
        months = _agreed(_best_readings(needs_name), example)
    else:
        months = _reading(_language(language), needs_name)
    months = {words: month for words, month in months.items() if month != SEVERAL}

    read = [words for words in foreign if months.get(words)]
    if read:
        notes.append(
            f"Month names are not English: {example[read[0]]!r} is in month {months[read[0]]}."
        )
    return lambda words: months.get(words, english_month(words))


def warn_of_unknown_months(unread: Iterable[str], month_in: MonthReader, notes: list[str]) -> None:
    """Of the texts that could not be read, name those that lack only their month."""
    _, example, needs_name = _phrases(unread)
    lost = [text for words, text in example.items() if needs_name[words] and not month_in(words)]
    if lost:
        doubt = (
            f"Rows with dates such as {lost[:3]} were left out, since their month is not known; "
            "mend them, or name the log's language, as in language='de'."
        )
        notes.append(Doubt(doubt))


def _phrases(texts: Iterable[str]) -> tuple[Counter[Words], dict[Words, str], dict[Words, bool]]:
    """For the words of each date: their count, an example, and whether they must name a month."""
    counts: Counter[Words] = Counter()
    example, needs_name = {}, {}
    for text in dict.fromkeys(map(str.strip, texts)):
        numbers, words = numbers_and_words(text)
        could_be_date = len(numbers) in (2, 3) and 0 < len(words) < 8
        if could_be_date and words[0][0].isalpha():
            counts[words] += 1
            example[words] = text
            needs_name[words] = len(numbers) == 2
    return counts, example, needs_name


def _reading(language: Language, needs_name: dict[Words, bool]) -> Reading:
    """The phrases that `language` explains: it finds a month just where one is needed."""
    reading = {}
    for words, needed in needs_name.items():
        month = language.month(words)
        if month is not None and bool(month) == needed:
            reading[words] = month
    return reading


def _best_readings(needs_name: dict[Words, bool]) -> dict[str, Reading]:
    """By language, the readings that explain the most phrases, and no fewer than English does."""
    readings = _readings_by_language(needs_name)
    english = {words for words in needs_name if english_month(words) is not None}
    scores = {}
    for code, reading in readings.items():
        gained = set(reading) - english
        if not gained or len(reading) < len(english):
            continue
        # A tie goes to the language that needs the fewest guesses at dropped letters.
        spelt_out = [words for words in gained if _language(code).month(words, loosely=False)]
        scores[code] = len(gained), len(spelt_out)
    best = max(scores.values(), default=None)
    return {code: readings[code] for code, score in scores.items() if score == best}


def _readings_by_language(needs_name: dict[Words, bool]) -> dict[str, Reading]:
    """The official languages' readings if one explains every phrase, and otherwise all."""
    from babel import core, languages, localedata  # Slow to load, and seldom needed.

    every_code = set(localedata.locale_identifiers())
    official: set[str] = set()
    for country in core.get_global("territory_languages"):
        official.update(languages.get_official_languages(country))

    def read_in(codes: set[str]) -> dict[str, Reading]:
        return {code: _reading(_language(code), needs_name) for code in sorted(codes)}

    readings = read_in(official & every_code)
    if any(len(reading) == len(needs_name) for reading in readings.values()):
        return readings
    # These include regional names, such as Austria's "Jänner".
    return read_in(every_code)


def _agreed(readings: dict[str, Reading], example: dict[Words, str]) -> Reading:
    """The months on which the languages agree. A disagreement is an error."""
    agreed = {}
    for words, text in example.items():
        code_for = {each[words]: code for code, each in readings.items() if words in each}
        if len(code_for) > 1 and SEVERAL not in code_for:
            choices = [f"month {month} with language={code!r}" for month, code in code_for.items()]
            raise ValueError(
                f"languages disagree about {text!r}: {', '.join(choices)}; "
                "pass the code of the log's language"
            )
        if code_for:
            agreed[words] = min(code_for)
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
