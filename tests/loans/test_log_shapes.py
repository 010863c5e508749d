"""The shapes that real exports take, each with its right value. The logs are invented."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import rentalbook as rb
from rentalbook.loans import LoanLogWarning, _files, fit_classes, read_loans

LOGS = Path(__file__).parent / "logs"
MANUAL = Path(__file__).resolve().parents[2] / "chapters" / "api.md"
YEAR = (LOGS / "year1.csv").read_bytes()

# Several logs here give every loan one length, to keep them simple.
pytestmark = pytest.mark.filterwarnings("error", "ignore:.*looks like a due date")


def read(source, **options):
    source = LOGS / source if isinstance(source, str) else source
    return read_loans(source, **{"customer": "member", "start": "out", "end": "back"} | options)


def lengths(source, **options):
    return read(source, **options).table["duration"].tolist()


def rows(*spans):
    """One member's rows for one item, from (out, back) as "day" or "day time" in March."""
    cells = [[each and f"2031-03-{each}" for each in span] for span in spans]
    return pd.DataFrame(cells, columns=["out", "back"]).assign(member="m", item="clamp")


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def workbook(*table):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in table:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def test_renewals_are_joined_only_where_the_item_is_known():
    loans = read("renewals.csv", item="item")
    assert loans.table[["duration", "renewals"]].to_numpy().tolist() == [[21, 2]] * 4
    assert re.search(r"rows read +12\nrenewals joined +8\nloans used +4", repr(loans))
    with pytest.warns(LoanLogWarning, match="'renewal'.*item="):
        assert lengths("renewals.csv") == [7] * 12


def test_a_count_of_renewals_is_no_warning():
    assert lengths(rows(("01", "15"), ("20", "27")).assign(renewals=[1, 0])) == [14, 7]


@pytest.mark.parametrize(
    ("spans", "expected"),
    [
        ([("08", "15"), ("01", "08")], [14]),
        ([("01", "08"), ("09", "15")], [6, 7]),
        ([("01", "08"), ("08", "08"), ("08", "15")], [14]),
        ([("01", "08")] * 3 + [("08", "15")] * 2, [7, 14, 14]),
        ([("01", "08")] + [("08", "15")] * 2, [7, 14]),
        ([("01 10:00", "01 15:00")] * 2, [1, 1]),
        ([("01 10:00", "08 10:01"), ("08 10:00", "15 09:00")], [14]),
    ],
)
def test_each_row_renews_at_most_one_other(spans, expected):
    assert sorted(lengths(rows(*spans), item="item")) == expected


@pytest.mark.parametrize("other", [{"item": ["a", "b"]}, {"member": ["a", "b"]}, {"item": None}])
def test_the_next_loan_is_not_a_renewal(other):
    assert lengths(rows(("01", "08"), ("08", "15")).assign(**other), item="item") == [7, 7]


def test_two_rides_in_a_day_are_not_a_renewal():
    rides = rows(("01 08:00", "01 08:20"), ("01 17:00", "01 17:30"), ("01 17:30", "01 17:40"))
    assert lengths(rides, item="item", period="minute") == [20, 40]


def test_a_renewed_loan_that_is_still_out_has_not_ended():
    log = rows(("01", "03"), ("05", "12"), ("12", ""))
    table = read(log, item="item", as_of="2031-03-25").table
    assert table[["duration", "still_out"]].to_numpy().tolist() == [[2, False], [20, True]]
    with pytest.warns(LoanLogWarning):
        assert read(log, item="item").reasons == {
            "missing end date": 1,
            "renewed by an unusable row": 1,
        }


@pytest.mark.parametrize("period", ["week", "day", "hour"])
def test_short_loans_ask_for_a_shorter_period(period):
    with pytest.warns(LoanLogWarning, match="period='minute'"):
        assert lengths("short_loans.csv", period=period) == [1] * 8


def test_short_loans_in_minutes():
    loans = read("short_loans.csv", period="minute")
    with pytest.warns(LoanLogWarning, match="cannot be checked"):
        assert fit_classes(loans).summary["mean"].tolist() == [10, 50]


@pytest.mark.parametrize(
    ("span", "period", "advice"),
    [
        (("01", "03"), "week", "period='day'"),
        (("01 09:00", "01 14:00"), "day", "period='hour'"),
        (("01", "01"), "day", "times of day"),
    ],
)
def test_the_period_suggested_is_no_shorter_than_needed(span, period, advice):
    with pytest.warns(LoanLogWarning, match=advice):
        read(rows(*[span] * 5), period=period)


def test_dates_and_times_in_separate_columns():
    columns = {"start": ["out date", "out time"], "end": ("back date", "back time")}
    assert lengths("date_and_time.csv", period="hour", **columns) == [1, 10, 1, 10]


def test_a_blank_time_is_not_midnight():
    log = rows(("01", "03"), ("02", "04")).assign(time=["09:00", None])
    assert lengths(log, start=["out", "time"]) == [2, 2]
    assert read(log, start=["out", "time"], period="hour").reasons == {"unreadable start time": 1}


@pytest.mark.parametrize("day", [datetime(2031, 3, 1), "1 Mar 2031", 47908, 20310301])
@pytest.mark.parametrize(
    "clock", [time(18), "6:00 PM", "18.00", 0.75, timedelta(hours=18), datetime(1900, 1, 1, 18)]
)
def test_a_spreadsheets_dates_and_times(day, clock):
    table = [["member", "day", "time", "back"], ["m", day, clock, "2031-03-01 18:45"]]
    for source in (io.BytesIO(workbook(*table)), pd.DataFrame(table[1:], columns=table[0])):
        assert lengths(source, start=["day", "time"], period="minute") == [45]


def test_many_open_loans_point_to_as_of():
    with pytest.warns(LoanLogWarning, match="4 of 10 loans.*as_of="):
        read("many_open.csv")
    (everyone,) = fit_classes(read("many_open.csv", as_of="2031-06-30"), groups=1)
    assert everyone.duration.mean == pytest.approx(48.8)


def test_cancelled_bookings_are_noticed_and_can_be_left_out():
    with pytest.warns(LoanLogWarning, match=r"leave_out=\{'state': \['cancelled'\]\}"):
        read("cancelled.csv", as_of="2031-06-30")
    loans = read("cancelled.csv", as_of="2031-06-30", leave_out={"State": ["Cancelled", "lost"]})
    assert loans.table["duration"].tolist() == [2] * 4
    assert loans.reasons == {"named in leave_out": 2}
    assert "No row has 'lost'" in repr(loans)


def test_a_flag_for_cancelled_bookings():
    log = rows(("01", "03"), ("05", "12"), ("06", "12")).assign(is_canceled=[False, True, True])
    with pytest.warns(LoanLogWarning, match=r"look cancelled \(2\)"):
        read(log)
    assert lengths(log, leave_out={"is_canceled": True}) == [2]


def test_a_log_with_no_ids():
    loans = read("no_customer.csv", customer=None, group="type")
    classes = fit_classes(loans, customers=30)
    assert [(c.name, c.size, c.duration.mean) for c in classes] == [
        ("member", 15, 2),
        ("casual", 15, 9),
    ]
    with pytest.raises(ValueError, match=r"no customer ids.*customers="):
        fit_classes(loans)
    with pytest.raises(ValueError, match="cannot be ranked"):
        fit_classes(loans, groups=2, customers=30)
    (everyone,) = fit_classes(read("no_customer.csv", customer=None), customers=30)
    assert (everyone.size, everyone.duration.mean) == (30, 5.5)


def test_a_column_of_durations():
    assert lengths("duration.csv", end=None, duration="days") == [7, 14] * 3
    assert lengths("duration.csv", end=None, duration="days", period="week") == [1, 2] * 3
    with pytest.raises(ValueError, match="duration="):
        read("duration.csv", end="days")
    with pytest.raises(ValueError, match="not both"):
        read("duration.csv", duration="days")


@pytest.mark.parametrize(
    ("name", "cells", "options"),
    [
        ("length", [90, 1200], {"duration_unit": "minute"}),
        ("DurationSec", ["5,400.0", "72,000.0"], {}),
        ("mins", ["\N{FULLWIDTH DIGIT NINE}0", "1\N{NO-BREAK SPACE}200"], {}),
        ("hours_out", ["1,5", "20"], {}),
        ("seconds", [1.5, 20], {"duration_unit": "hour"}),
        ("admin time", ["1:30:00", "20 hours"], {}),
        ("length", pd.to_timedelta([90, 1200], unit="min"), {}),
    ],
)
def test_units_and_spellings_of_durations(name, cells, options):
    log = pd.DataFrame({"member": "m", "out": "2031-03-01 09:00", name: cells})
    assert lengths(log, end=None, duration=name, period="minute", **options) == [90, 1200]


def test_faulty_durations():
    log = pd.DataFrame(
        {"customer": "m", "start": "2031-03-01", "days": [3] * 4 + ["", "x", -1, "inf"]}
    )
    assert read_loans(log, duration="days").reasons == {
        "unreadable duration": 2,
        "missing duration": 1,
        "returned before it was lent": 1,
    }
    with pytest.raises(ValueError, match="'1,200' is ambiguous"):
        read_loans(log.assign(days="1,200"), duration="days")


@pytest.fixture
def paired(tmp_path, monkeypatch):
    """Runs the manual's recipe, as it is written there, on a table of events."""
    blocks = re.findall(r"```python\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.S)
    (recipe,) = (block for block in blocks if "events.csv" in block)
    monkeypatch.chdir(tmp_path)

    def run(events):
        events.to_csv("events.csv", index=False)
        exec(recipe, names := {"pd": pd, "rb": rb})
        return names["loans"]

    return run


@pytest.mark.parametrize("step", [1, -1])
def test_the_manuals_recipe_pairs_events(paired, step):
    ragged = [
        "m0,i0,return,2031-02-01",  # Lent before the log begins.
        "m1,i1,renew,2031-03-09",
        "m0,i0,loan,2031-04-01",  # Still out.
        *["m1,i1,loan,2031-05-01", "m1,i1,return,2031-05-01"],
        *[",i2,loan,2031-05-01", ",i2,return,2031-05-04"],
    ]
    events = pd.read_csv(io.StringIO((LOGS / "events.csv").read_text() + "\n".join(ragged)))
    loans = paired(events[::step])
    assert sorted(loans.table["duration"]) == [1, 3, 14, 14, 14, 14]
    assert loans.reasons == {"missing end date": 1}


def test_the_manuals_recipe_with_tied_times_in_any_order(paired):
    events = pd.read_csv(LOGS / "folio_newest_first.csv").drop(columns="Object")
    events.columns = ["member", "item", "event", "date"]
    events["event"] = events["event"].map({"Checked out": "loan", "Checked in": "return"})
    for each in (events, events[::-1], events.sample(frac=1, random_state=0)):
        assert paired(each).table["duration"].tolist() == [28] * 5


def test_several_files_and_the_scale_that_they_show():
    loans = read([LOGS / "year1.csv", LOGS / "year2.csv"])
    assert loans.table["duration"].tolist() == [7] * 20
    assert loans.table.index[-1] == (str(LOGS / "year2.csv"), 11)
    shown = repr(fit_classes(loans))
    for part in ("everyone in the log (20 ", "last year had 10 ", "more than 1 loan out"):
        assert part in shown


def test_a_renewal_may_be_in_the_next_file():
    assert lengths([rows(("01", "08")), rows(("08", "15"))], item="item") == [14]


def test_trouble_with_one_of_several_files():
    with pytest.raises(ValueError, match=r"duration\.csv: end is 'back'"):
        read([LOGS / "year1.csv", LOGS / "duration.csv"])
    with pytest.warns(LoanLogWarning, match=r"earlier file too \(10,"):
        read([LOGS / "year1.csv", io.BytesIO(YEAR)])
    with pytest.raises(ValueError, match="empty list"):
        read([])


PACKERS = {
    "gz": gzip.compress,
    "xz": lambda content: lzma.compress(content, preset=0),
    "bz2": bz2.compress,
    "zip": lambda content: zipped(**{"a/log.csv": content, "__MACOSX/a/._log.csv": b"\0"}),
}


@pytest.mark.parametrize("pack", PACKERS.values(), ids=PACKERS)
def test_compressed_files(pack, monkeypatch):
    assert lengths(io.BytesIO(pack(YEAR))) == [7] * 10
    book = workbook(*(line.split(",") for line in YEAR.decode().splitlines()))
    assert lengths(io.BytesIO(pack(book))) == [7] * 10
    with pytest.raises(ValueError, match=r"damaged|not a sound"):
        read(io.BytesIO(pack(YEAR)[:-30]))
    monkeypatch.setattr(_files, "MAX_UNPACKED", len(YEAR) - 1)
    for content in (pack(YEAR), book):
        for source in (io.BytesIO(content), [io.BytesIO(content)]):
            with pytest.raises(rb.LimitError, match="expands past the limit"):
                read(source)


def test_a_zip_of_several_files_names_them():
    with pytest.raises(rb.LimitError, match=r"\['north', 'south'\].*as a list"):
        read(io.BytesIO(zipped(north=YEAR, south=YEAR)))


@pytest.mark.parametrize(
    "content",
    [
        b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)),
        b"SQLite format 3\0" + bytes(500) + b"table",
        b"%PDF-1.7\n1 0 obj",
        np.arange(500, dtype="<i2").tobytes(),
    ],
    ids=["png", "sqlite", "pdf", "numbers"],
)
def test_binary_files_are_called_that(content):
    with pytest.raises(ValueError, match="binary file"):
        read(io.BytesIO(content))


def test_an_unknown_code_page_points_to_encoding():
    names = {"customer": "회원", "start": "대여일", "end": "반납일"}
    with pytest.raises(ValueError, match="encoding="):
        read("cp949.csv", **names)
    assert lengths("cp949.csv", encoding="cp949", **names) == [7] * 4


def test_a_closure_is_not_a_habit():
    with pytest.warns(LoanLogWarning, match="depend on its date .a closure"):
        classes = fit_classes(read("closure.csv"))
    assert classes.held_out is None
    assert "survives" not in repr(classes)
