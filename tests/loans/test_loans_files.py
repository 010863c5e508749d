"""Exports of one small log, as different programs write it, must all read alike."""

import io
from datetime import date, datetime

import numpy as np
import openpyxl
import pandas as pd
import pytest

from rentalbook.loans import LoanLogWarning, read_loans

CLEAN = """customer,start,end
007,2024-01-30,2024-02-02
Zoë,2024-02-01,2024-02-15
7,2024-03-01,2024-03-01
NA,2024-03-02,2024-03-04
"""
EXPECTED = [("007", 3), ("Zoë", 14), ("7", 1), ("NA", 2)]


def pairs(loans):
    return list(zip(loans.table["customer"].fillna("?"), loans.table["duration"], strict=True))


def workbook(**sheets):
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        page = book.create_sheet(name)
        for row in rows:
            page.append(row)
    file = io.BytesIO()
    book.save(file)
    file.seek(0)
    return file


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("separator", ",;\t|")
def test_encodings_and_separators(tmp_path, encoding, separator):
    path = tmp_path / "loans.csv"
    path.write_bytes(CLEAN.replace(",", separator).encode(encoding))
    loans = read_loans(path)
    assert pairs(loans) == EXPECTED
    assert ("cp1252" in repr(loans)) == (encoding == "cp1252")


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\n\n,,\n"),
        CLEAN.replace("\n", ",,\n").replace("end,,", "end"),
        CLEAN.replace("end", "end,note,note"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("\n7,", "\n7.0,"),
        CLEAN.replace("ë", "e\N{COMBINING DIAERESIS}"),
        CLEAN.replace("customer,start,end", " Customer,START ,End"),
        CLEAN.replace("end", "end,note").replace("02-02", '02-02,"torn, ""badly""\non page 3"'),
        "Loans; all branches, 2024\ncustomer\n\n" + CLEAN,
        "sep=~\n" + CLEAN.replace(",", "~"),
        '"' + CLEAN.strip().replace(",", '";"').replace("\n", '"\n"') + '"',
    ],
)
def test_layouts(text):
    loans = read_loans(io.StringIO(text))
    assert pairs(loans) == EXPECTED
    assert loans.reasons == {}


def test_one_stray_byte_does_not_garble_the_rest():
    loans = read_loans(io.BytesIO(CLEAN.encode() + "Zoë,2024-04-01,2024-04-06".encode("cp1252")))
    assert pairs(loans) == [*EXPECTED, ("Zoë", 5)]


def test_a_named_encoding_is_used_or_refused():
    content = CLEAN.replace("Zoë", "Зоя").encode("cp1251")
    assert pairs(read_loans(io.BytesIO(content), encoding="cp1251"))[1] == ("Зоя", 14)
    for wrong in ("utf-8", "no such"):
        with pytest.raises(ValueError, match=f"encoding '{wrong}'"):
            read_loans(io.BytesIO(content), encoding=wrong)


def test_unusable_rows_keep_their_line_values_and_reason():
    body = 'Doe, J,2024-01-01,2024-01-02\n"A\nB",2024-01,2024-02-01\n\\N,2024-01-01,\nTotal\n'
    loans = read_loans(io.StringIO("Report\n\n" + CLEAN + body))
    assert loans.table.index.tolist() == [4, 5, 6, 7]
    assert loans.unusable["reason"].to_dict() == {
        8: "more cells than the header",
        9: "partial start date",
        11: "missing end date",
        12: "missing start date",
    }
    assert loans.unusable.loc[9, "start"] == "2024-01"
    assert "above the header: 2 " in repr(loans)


@pytest.mark.parametrize("later", ["7,", '"7",'])
def test_a_stray_quote_does_not_swallow_rows(later):
    text = CLEAN.replace("Zoë", '"Zoë').replace("\n7,", "\n" + later)
    with pytest.raises(ValueError, match=r"line 3.*quotation mark"):
        read_loans(io.StringIO(text))


def test_workbook_with_date_cells_serials_and_text():
    rows = [
        ["Loans"],
        [],
        ["Customer", "Start", "End"],
        ["007", date(2024, 1, 30), datetime(2024, 2, 2, 9, 30)],
        ["Zoë", 45323, "2024-02-15"],
        [7, 45352.25, 45352.75],
        ["NA", 20240302, date(2024, 3, 4)],
        ["Ben", 1923, date(1923, 11, 7)],
    ]
    loans = read_loans(workbook(cover=[["About"]], loans=rows))
    assert pairs(loans) == EXPECTED
    assert loans.unusable["reason"].to_dict() == {8: "partial start date"}


def test_a_choice_of_sheets_is_left_to_the_reader():
    rows = [line.split(",") for line in CLEAN.splitlines()]
    with pytest.raises(ValueError, match="sheet="):
        read_loans(workbook(north=rows, south=rows[:2]))
    assert pairs(read_loans(workbook(north=rows, south=rows[:2]), sheet="south")) == EXPECTED[:1]
    with pytest.raises(ValueError, match=r"'north'.*not 'east'"):
        read_loans(workbook(north=rows), sheet="east")


def test_a_dataframe_keeps_its_index_and_whole_number_ids():
    frame = pd.DataFrame(
        {"Member ID": [12, np.nan, 13], 1: "2024-01-01", 2: date(2024, 1, 5)}, index=list("aab")
    )
    before = frame.copy()
    loans = read_loans(frame, "member_id", 1, 2)
    assert pairs(loans) == [("12", 4), ("?", 4), ("13", 4)]
    assert loans.table.index.tolist() == list("aab")
    assert (len(loans), loans.customers) == (3, 2)
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize("index", ["customer", "start", ["customer", "end"]])
@pytest.mark.parametrize("drop", [True, False])
def test_a_column_may_be_in_a_dataframes_index(index, drop):
    frame = pd.read_csv(io.StringIO(CLEAN), keep_default_na=False).set_index(index, drop=drop)
    loans = read_loans(frame)
    assert pairs(loans) == EXPECTED
    assert loans.table.index.equals(frame.index)


@pytest.mark.parametrize("blank", ["NULL", "NaN", "nan", "n/a", "#N/A", "#REF!", "#DIV/0!"])
def test_a_missing_id_is_not_one_busy_customer(blank):
    rows = [f"{name},2024-01-01,2024-01-02\n" for name in (blank, "Nan", "#12")]
    loans = read_loans(io.StringIO(CLEAN + "".join(rows)))
    assert pairs(loans) == [*EXPECTED, ("?", 1), ("Nan", 1), ("#12", 1)]


@pytest.mark.parametrize("barcode", ["2.12345E+13", "2,12345E+13", "2.1234500012e+13"])
def test_ids_rounded_by_a_spreadsheet_are_a_warning(barcode):
    with pytest.warns(LoanLogWarning, match="export that column as text"):
        loans = read_loans(io.StringIO(CLEAN.replace(",", ";").replace("007", barcode)))
    assert barcode in repr(loans)


def test_a_mistyped_year_shows_in_the_summary():
    loans = read_loans(io.StringIO(CLEAN + "A,2024-01-01,2042-01-01"))
    assert "median 3, longest 6,575." in repr(loans)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"customer,start,end\n", "no rows"),
        (b"member;start;end\n", r"customer is 'customer'.*\['member', 'start', 'end'\]"),
        (b"customer,start,end,end\n", "end is 'end', but 2 columns"),
        (b"customer,start,end\nA,soon,later\n", r"no usable loan \(unreadable start.*'soon'"),
        (b"PK\x03\x04 cut short", "not a sound xlsx"),
        (b"\xd0\xcf\x11\xe0", "save it as xlsx or CSV"),
    ],
)
def test_files_that_cannot_be_read(content, message):
    with pytest.raises(ValueError, match=message):
        read_loans(io.BytesIO(content))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"source": 3}, TypeError, "source must be a path"),
        ({"customer": ["a", "b"]}, TypeError, "customer must"),
        ({"end": "start"}, ValueError, "different columns"),
        ({"period": "month"}, ValueError, "period must.*'month'"),
        ({"dayfirst": "yes"}, TypeError, "dayfirst must.*'yes'"),
        ({"as_of": 2024}, TypeError, "as_of must.*2024"),
        ({"as_of": "2024-03"}, ValueError, "as_of must.*'2024-03'"),
        ({"as_of": "03/04/2024"}, ValueError, "as_of must.*'03/04/2024'"),
        ({"sheet": "loans"}, ValueError, "not an xlsx"),
    ],
)
def test_bad_arguments(arguments, error, message):
    with pytest.raises(error, match=message):
        read_loans(**{"source": io.StringIO(CLEAN)} | arguments)


def test_losing_most_of_the_log_is_a_warning():
    with pytest.warns(LoanLogWarning, match="only 4 of the log's 9 rows"):
        read_loans(io.StringIO(CLEAN + "A,2024-01-01,?\n" * 5))
