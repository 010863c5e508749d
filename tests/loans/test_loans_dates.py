"""Dates, periods and loans that are still out."""

import io
from datetime import date

import numpy as np
import pandas as pd
import pytest

from rentalbook.loans import LoanLogWarning, read_loans

pytestmark = pytest.mark.filterwarnings("error")
GOOD = ("2024-01-01", "2024-01-02")


def read(*spans, **options):
    return read_loans(pd.DataFrame(spans, columns=["start", "end"]).assign(customer="A"), **options)


def durations(*spans, **options):
    return read(*spans, **options).table["duration"].tolist()


@pytest.mark.parametrize(
    ("spelling", "time"),
    [
        *[
            (spelling, "00:00")
            for spelling in [
                "2024/1/31",
                "20240131",
                "31.01.2024",
                "1/31/2024",
                "31-JAN-2024",
                "31Jan2024",
                "Wednesday, January 31st, 2024",
                "2024年1月31日",
                "45322",
                "1/31/2024 12:00:00 AM",
            ]
        ],
        ("2024-01-31T21:05:00.123456Z", "21:05"),
        ("2024-01-31 21:05:00-05", "21:05"),
        ("20240131T210500Z", "21:05"),
        ("Jan 31, 2024 at 9:05 p.m.", "21:05"),
        ("1/31/2024 12:05 PM", "12:05"),
        ("Wed Jan 31 21:05:00 CET 2024", "21:05"),
        ("Wed, 31 Jan 2024 21:05:00 +0100", "21:05"),
        ("31.1.2024 21.05", "21:05"),
        ("31-JAN-2024 09.05.00.000000 PM", "21:05"),
        ("2024-01-31-21.05.00.000000", "21:05"),
        ("45322,75", "18:00"),
        ("1706735100", "21:05"),
    ],
)
def test_spellings(spelling, time):
    table = read((spelling, "2024-02-03")).table
    assert table.loc[0, ["start", "duration"]].tolist() == [pd.Timestamp(f"2024-01-31 {time}"), 3]


@pytest.mark.parametrize(
    ("fault", "values"),
    [
        ("partial", ["1923", 1923, "1923-11", "--11-07", "Nov 1923", "11/1923", "1923-11-00"]),
        ("missing", ["", None, "\\N", "NULL", "-", "0000-00-00 00:00:00", "9999-12-31"]),
        ("missing", ["1900-01-01", "1970-01-01", "0001-01-01", "12/31/9999", "4712-12-31"]),
        ("missing", ["00:00:00", "00/01/1900", "1/0/1900"]),
        ("unreadable", ["lost", "today", "2023-02-29", "2024-13-01", "0224-01-05", "192311"]),
        (
            "unreadable",
            [
                "10:30",
                "2024-01 4 pm",
                "2024-01-31 - 2024-02-05",
                "2024-01-1?",
                "2024-01-31 ?",
                True,
                float("inf"),
            ],
        ),
    ],
)
def test_faulty_dates_are_never_mended(fault, values):
    for value in values:
        assert read(GOOD, (value, "2024-06-01")).reasons == {f"{fault} start date": 1}
        assert read(GOOD, ("1920-06-01", value)).reasons == {f"{fault} end date": 1}


def test_a_placeholder_among_its_neighbours_is_a_real_date():
    assert durations(("1970-01-01", "1970-01-09")) == [8]


def test_either_column_settles_the_order_of_both():
    assert durations(("01/02/2024", "13/02/2024")) == [12]
    assert durations(("01/02/2024", "02/13/2024")) == [42]
    assert durations(("01/01/2024", "02/02/2024")) == [32]


def test_ambiguous_order_asks_for_dayfirst():
    span = ("01/02/2024", "03/02/2024")
    with pytest.raises(ValueError, match=r"'01/02/2024'.*dayfirst=True"):
        read(span, ("2024-01-31", "2024-02-01"))
    assert durations(span, dayfirst=True) == [2]
    assert durations(span, dayfirst=False) == [60]


def test_conflicting_order():
    spans = [("13/01/2024", "14/01/2024"), ("01/13/2024", "01/15/2024")]
    with pytest.raises(ValueError, match=r"'13/01/2024'.*'01/13/2024'"):
        read(*spans)
    assert read(*spans, dayfirst=True).reasons == {"unreadable start date": 1}
    with pytest.raises(ValueError, match="pass dayfirst=False"):
        read(spans[1], dayfirst=True)


def test_two_digit_years_are_not_read_silently():
    loans = read(("12/30/99", "2-Jan-00"))
    assert loans.table["duration"].tolist() == [3]
    assert "1969 to 2068" in repr(loans)
    with pytest.warns(LoanLogWarning, match="1969 to 2068"):
        read(("12/20/67", "12/30/67"))
    with pytest.warns(LoanLogWarning, match="as coming last"):
        read(("24/01/23", "24/02/23"), dayfirst=True)
    with pytest.raises(ValueError, match="needs four digits"):
        read(("24-01-30", "24-02-02"))


@pytest.mark.parametrize(
    ("start", "end", "hours", "days", "weeks"),
    [
        ("2024-01-01 09:00", "2024-01-01 09:00", 1, 1, 1),
        ("2024-01-01 23:00", "2024-01-03 01:01", 27, 2, 1),
        ("2024-01-01 01:00", "2024-01-08 23:00", 190, 7, 1),
        ("2024-01-01", "2024-01-09", 192, 8, 2),
        ("2024-01-01 15:00", "2024-01-01", 1, 1, 1),
        ("2024-03-30T00:30+01:00", "2024-04-02T00:30+02:00", 71, 3, 1),
        ("2024-10-27T02:45+02:00", "2024-10-27T02:15+01:00", 1, 1, 1),
        ("2024-01-01T09:00+09:00", "2024-01-03T20:00Z", 68, 3, 1),
    ],
)
def test_periods(start, end, hours, days, weeks):
    found = [durations((start, end), period=period)[0] for period in ("hour", "day", "week")]
    assert found == [hours, days, weeks]


def test_a_return_before_the_loan():
    loans = read(GOOD, GOOD, ("2024-01-02", "2024-01-01"), ("2024-01-02 10:00", "2024-01-02 09:00"))
    assert loans.reasons == {"returned before it was lent": 2}


@pytest.mark.parametrize("zone", [None, "Europe/Paris", "America/St_Johns"])
def test_random_timestamps_agree_with_the_standard_library(zone):
    seconds = np.sort(np.random.default_rng(0).integers(1.70e9, 1.73e9, (200, 2)))
    start, end = (pd.to_datetime(each, unit="s", utc=True).tz_convert(zone) for each in seconds.T)
    frame = pd.DataFrame({"customer": 1, "start": start, "end": end})
    days = [max((b.date() - a.date()).days, 1) for a, b in zip(start, end, strict=True)]
    hours = np.ceil(np.diff(seconds).ravel() / 3600).tolist()
    for period, expected in (("day", days), ("hour", hours)):
        for source in (frame, frame.astype(object), io.StringIO(frame.to_csv())):
            assert read_loans(source, period=period).table["duration"].tolist() == expected


@pytest.mark.parametrize("as_of", ["2024-01-10", date(2024, 1, 10), pd.Timestamp("2024-01-10")])
def test_as_of_shows_the_log_as_it_stood(as_of):
    loans = read(
        ("2024-01-01", "2024-01-10 18:00"),
        ("2024-01-02", "2024-01-11"),
        ("2024-01-03", "9999-12-31"),
        ("2024-01-10 12:00", None),
        ("2024-01-11", None),
        ("2024-01-01", "2024-01"),
        as_of=as_of,
    )
    assert loans.table["duration"].tolist() == [9, 8, 7, 0]
    assert loans.table["still_out"].tolist() == [False, True, True, True]
    assert loans.table["end"].isna().tolist() == [False, True, True, True]
    assert loans.reasons == {"lent after as_of": 1, "partial end date": 1}


@pytest.mark.parametrize(("period", "last"), [("day", 1), ("week", 1), ("hour", 0)])
def test_a_loan_still_out_ends_strictly_later_than_its_age(period, last):
    starts = pd.date_range("2024-01-01", "2024-01-20", freq="7h")
    as_of = pd.Timestamp("2024-01-20 12:00")
    spans = [(start, as_of + pd.Timedelta(days=last, seconds=1)) for start in starts]
    ages = durations(*spans, period=period, as_of=as_of)
    assert [age + 1 for age in ages] == durations(*spans, period=period)
