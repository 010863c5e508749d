"""Logs that could be misread in silence, refused or falsely accused. All are invented."""

import io
from datetime import datetime
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from rentalbook import LoanLogWarning, read_loans

LOGS = Path(__file__).parent / "logs"
SIX_LOANS = [5, 19, 3, 9, 4, 16]

pytestmark = pytest.mark.filterwarnings("error")


def lengths(source, *columns, **options):
    return read_loans(source, *columns, **options).table["duration"].tolist()


def ordinary(loans=200, year=2024, days=365):
    """Twenty customers' loans of ten items, in no order."""
    rng = np.random.default_rng(0)
    start = pd.Timestamp(year, 1, 1) + pd.to_timedelta(rng.integers(0, days, loans), unit="D")
    kept = rng.geometric(0.1, loans)
    log = {"customer": rng.integers(0, 20, loans), "item": rng.integers(0, 10, loans)}
    return pd.DataFrame(log).assign(
        start=start, end=start + pd.to_timedelta(kept, unit="D"), days=kept
    )


def spelt(log, form):
    return log.assign(start=log["start"].dt.strftime(form), end=log["end"].dt.strftime(form))


def workbook(*rows, merged=()):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    book.save(file)
    return io.BytesIO(file.getvalue())


@pytest.mark.parametrize("dayfirst", [None, True, False])
def test_a_workbook_in_which_day_and_month_were_swapped(dayfirst):
    with pytest.raises(ValueError, match=r"swapped day and month.*'14/01/2024'"):
        read_loans(LOGS / "half_swapped.xlsx", dayfirst=dayfirst)


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y"])
def test_swapped_dates_in_either_order_and_after_saving_as_text(form):
    def as_opened(day):
        return datetime(day.year, day.day, day.month) if day.day <= 12 else day.strftime(form)

    log = ordinary()
    log["start"] = pd.Series([as_opened(day) for day in log["start"]], dtype=object)
    for source in (log, io.StringIO(log.to_csv())):
        with pytest.raises(ValueError, match="swapped day and month"):
            read_loans(source, duration="days")


def test_dates_that_are_only_written_in_two_ways():
    log = ordinary()
    mixed = pd.concat([log[:100].astype(object), spelt(log[100:], "%d/%m/%Y")])
    assert lengths(mixed) == log["days"].tolist()


@pytest.mark.parametrize("dayfirst", [None, True, False])
def test_a_two_digit_year_that_comes_first(dayfirst):
    with pytest.raises(ValueError, match="year seems to come first") as caught:
        read_loans(LOGS / "year_first.csv", dayfirst=dayfirst)
    assert "dayfirst" not in str(caught.value)


@pytest.mark.parametrize("ending", [{}, {"duration": "days"}])
@pytest.mark.parametrize(("year", "days"), [(1998, 900), (2011, 365), (2024, 30), (2015, 3650)])
def test_a_two_digit_year_is_found_at_either_end(year, days, ending):
    log = ordinary(year=year, days=days).sort_values("start")
    for form in ("%y/%m/%d", "%y-%b-%d", "%y.%m.%d 10:30"):
        with pytest.raises(ValueError, match="year seems to come first"):
            read_loans(spelt(log, form), dayfirst=True, **ending)
    for form, dayfirst in (("%d/%m/%y", True), ("%m/%d/%y", None), ("%d-%b-%y", None)):
        table = read_loans(spelt(log, form), dayfirst=dayfirst, **ending).table
        assert table["start"].tolist() == log["start"].tolist()


def test_mixed_orders_are_not_settled_by_an_option():
    log = pd.concat([spelt(ordinary(), "%d/%m/%Y"), spelt(ordinary(20), "%m/%d/%Y")])
    with pytest.raises(ValueError, match="mix day first") as caught:
        read_loans(log)
    assert "dayfirst=" not in str(caught.value)
    with pytest.warns(LoanLogWarning, match="may have been misread"):
        read_loans(log, duration="days", dayfirst=True)


@pytest.mark.parametrize(("name", "period"), [("duracion_dias", "week"), ("minutos", "day")])
def test_a_unit_that_is_not_named_in_english(name, period):
    with pytest.warns(LoanLogWarning, match=f"assumed to be {period}s.*duration_unit="):
        read_loans(LOGS / "spanish_units.csv", "socio", "fecha", duration=name, period=period)
    days = {"duration": "duracion_dias", "duration_unit": "day"}
    assert lengths(LOGS / "spanish_units.csv", "socio", "fecha", **days) == SIX_LOANS


@pytest.mark.parametrize("name", ["length", "months", "MilliSeconds", "min_days"])
def test_a_name_that_gives_no_one_unit(name):
    with pytest.warns(LoanLogWarning, match="assumed to be days"):
        read_loans(ordinary().rename(columns={"days": name}), duration=name)


def test_due_dates():
    with pytest.warns(LoanLogWarning, match="due date: it is named 'Due Date'.*exactly 14 days"):
        read_loans(LOGS / "due_dates.csv", "Student", "Date Borrowed", "Due Date")
    for name in ("date_due", "DueDate", "Expected return"):
        with pytest.warns(LoanLogWarning, match="looks like a due date"):
            read_loans(ordinary().rename(columns={"end": name}), end=name)
    assert len(read_loans(ordinary().rename(columns={"end": "rendue"}), end="rendue")) == 200


@pytest.mark.parametrize(("allowed", "period"), [("21D", "day"), ("21D", "week"), ("3h", "hour")])
def test_nearly_every_loan_has_one_length(allowed, period):
    log = ordinary()
    log.loc[10:, "end"] = log["start"] + pd.Timedelta(allowed)
    with pytest.warns(LoanLogWarning, match="due date: 9.% of the loans last exactly"):
        read_loans(log, period=period)


@pytest.mark.parametrize("name", ["korean_times.csv", "16_00_pm.csv", "full_width.csv"])
def test_logs_with_unusual_times(name):
    assert lengths(LOGS / name) == SIX_LOANS


@pytest.mark.parametrize(
    "day",
    [
        "2024-01-31",
        "31.01.2024",
        "1/31/24",
        "20240131",
        "2024年1月31日",
        "2024. Jan. 31.",
        "Jan 31, 2024",
    ],
)
@pytest.mark.parametrize(
    "time", ["下午4:05", "16時05分", "à 16h05", "16.05 Uhr", "4pm", "1605", "25:00", "noon"]
)
def test_a_time_that_cannot_be_read_matters_only_where_hours_count(day, time):
    log = pd.DataFrame({"customer": "A", "start": [f"{day} {time}"], "end": "2024-02-09"})
    assert (lengths(log), lengths(log, period="week")) == ([9], [2])
    with pytest.raises(ValueError, match=r"unreadable start time: 1.*needs times such as"):
        read_loans(log, period="hour")


def test_an_afternoon_in_another_language_is_not_taken_for_the_morning():
    log = pd.DataFrame({"customer": "A", "start": ["3 janv. 2024 9:05", "2024-01-03 오전 9:05"]})
    log["end"] = ["4 févr. 2024 à 16h", "2024-01-03 오후 4:00"]
    assert lengths(log) == [32, 1]


def test_another_calendar_is_named_by_its_year():
    with pytest.raises(ValueError, match="year 2567 of '03/01/2567'"):
        read_loans(LOGS / "buddhist_era.csv")
    for year in (113, 1402):
        log = pd.DataFrame({"customer": "A", "start": [f"{year}/01/03"], "end": f"{year}/01/09"})
        with pytest.raises(ValueError, match=f"year {year} .*another calendar"):
            read_loans(log)


def test_a_merged_cell_holds_for_each_of_its_rows():
    table = read_loans(LOGS / "merged_customer.xlsx").table
    assert table["customer"].value_counts().tolist() == [3, 3, 3, 3]
    rows = [["customer", "start", "end"], ["a", "2024-01-01", "2024-01-05"], []]
    rows.append([None, "2024-02-01", "2024-02-03"])
    loans = read_loans(workbook(*rows, merged=["A2:A3", "B2:B3", "C2:C3"]))
    assert (len(loans), loans.reasons, loans.table["customer"].count()) == (2, {}, 1)


def test_a_header_in_two_rows():
    assert lengths(LOGS / "two_row_header.xlsx", "Card", "Out", "Back") == SIX_LOANS
    text = "Card,Date,\n,Out,Back\na,2024-01-03,2024-01-08\n"
    with pytest.raises(ValueError, match="spans two rows, 1 and 2"):
        read_loans(io.StringIO(text), "Card", "Out", "Back")


def test_a_workbook_that_counts_from_1904():
    table = read_loans(LOGS / "serials_1904.xlsx").table
    assert table["duration"].tolist() == SIX_LOANS
    assert table["start"].min() == datetime(2024, 1, 3)


@pytest.mark.parametrize("merge", [False, True])
def test_a_class_set_is_not_one_loan(merge):
    loans = read_loans(LOGS / "class_set.csv", None, item="item", merge_repeats=merge)
    assert len(loans) == 52
    assert "merge_repeats" not in repr(loans)


def test_a_class_set_with_no_barcodes_that_comes_back_together():
    log = pd.read_csv(LOGS / "class_set.csv").drop(columns="barcode")
    assert "merge_repeats" not in repr(read_loans(log, None, item="item"))


def test_renewals_of_a_loan_that_is_still_out():
    with pytest.warns(LoanLogWarning, match="no return: 2 of 6 loans"):
        loans = read_loans(LOGS / "open_renewals.csv", item="item")
    renewed, missing = "renewed by an unusable row", "missing end date"
    assert loans.unusable["reason"].to_dict() == {2: renewed, 3: renewed, 4: missing, 7: missing}
    assert "no known customer" not in repr(loans)
    loans = read_loans(LOGS / "open_renewals.csv", item="item", as_of="2024-01-31")
    assert (len(loans), loans.table["still_out"].sum(), loans.reasons) == (6, 2, {})


def test_renewals_that_lie_within_their_own_rows():
    assert lengths(LOGS / "renewal_count.csv") == [2, 7, 2, 8, 2, 3]


def test_a_count_of_renewals_where_customers_often_return_and_borrow_together():
    log = ordinary(2000).assign(auto_renew="f")
    assert len(read_loans(log.assign(renewals=log["days"] // 14))) == 2000


def test_loans_that_came_back_on_the_day_have_no_known_length():
    with pytest.warns(LoanLogWarning, match=r"on the same day \(6 of 6\)") as caught:
        read_loans(LOGS / "same_day.csv")
    assert "times as long" not in str(caught[0].message)


@pytest.mark.parametrize(
    "column",
    [
        {"status": "Not cancelled"},
        {"status": "uncancelled"},
        {"status": "cancellation_refused"},
        {"Patron status": "Cancelled"},
        {"cancelled_at": "0000-00-00 00:00:00"},
        {"cancelled_at": datetime(1900, 1, 1)},
    ],
)
def test_real_loans_are_not_called_cancelled(column):
    assert len(read_loans(ordinary().assign(**column))) == 200
