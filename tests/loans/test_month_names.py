"""Month names in other languages must give what English ones give."""

import subprocess
import sys
from datetime import date
from pathlib import Path

import pandas as pd
import pytest
from babel.dates import format_date

from rentalbook import LoanLogWarning, read_loans

pytestmark = pytest.mark.filterwarnings("error")
YEAR = [date(2031, month, 13) for month in range(1, 13)]


def months(texts, **options):
    log = pd.DataFrame({"customer": "A", "start": texts, "days": 5})
    return read_loans(log, duration="days", **options).table["start"].dt.month.tolist()


def test_a_dutch_log_loses_no_rows():
    loans = read_loans(Path(__file__).parent / "logs" / "dutch_months.csv", "lener", "uit", "terug")
    assert (len(loans), loans.table["duration"].mean()) == (12, 21.5)


@pytest.mark.parametrize("language", ["de", "fr", "es", "pl", "hr", "fi", "ru", "tr", "he", "vi"])
@pytest.mark.parametrize("form", ["d MMM y", "full"])
def test_a_year_in_each_language(language, form):
    texts = [format_date(day, form, language).upper() for day in YEAR]
    assert months(texts) == list(range(1, 13))


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["Feb", "Mrz", "Apr"], [2, 3, 4]),
        (["FEV", "AOUT", "DEC"], [2, 8, 12]),
        (["out", "nov"], [10, 11]),
        (["lok", "mar", "jou"], [10, 11, 12]),
        (["mar", "mrt", "may", "mei"], [3, 3, 5, 5]),
    ],
    ids=["German", "French", "Portuguese", "Finnish", "English and Dutch"],
)
def test_spreadsheets_abbreviations(names, expected):
    assert months([f"13-{name}-2031 14:05" for name in names]) == expected


def test_languages_that_disagree():
    november = ["3 listopada 2031"]
    with pytest.raises(ValueError, match=r"disagree.*10 with language='hr'.*11 with language='pl'"):
        months(november)
    assert months(november, language="hr") == [10]
    assert months([*november, "3 grudnia 2031"]) == [11, 12]
    assert months(["3 mar 2031"], language="fi") == [11]
    with pytest.raises(ValueError, match="a code such as 'de'"):
        months(november, language="Polish")


def test_a_month_that_cannot_be_read_is_a_warning():
    with pytest.warns(LoanLogWarning, match="'3 jui 2031'.*left out"):
        assert months(["3 fév 2031", "3 avr 2031", "3 jui 2031"]) == [2, 4]


def test_an_english_log_loads_neither_babel_nor_scipys_special_functions():
    program = """
import sys, pandas as pd, rentalbook as rb
rb.read_loans(pd.DataFrame({"customer": 1, "start": "3 May 2031", "end": ["9 May 2031", "lost"]}))
assert not {"babel", "scipy.special"} & set(sys.modules)
"""
    assert subprocess.run([sys.executable, "-c", program], timeout=120, check=False).returncode == 0
