"""What library systems do to a log: removed ids, repeated rows and titles that are always out."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rentalbook as rb

LOGS = Path(__file__).parent / "logs"
DATA = Path(__file__).resolve().parents[3] / "shared" / "data"
TITLE = "Glass Orchard"
KOHA = {"customer": "borrowernumber", "start": "issuedate", "end": "returndate", "item": "title"}
ALMA = {"start": ["Loan Date", "Loan Time"], "end": ["Return Date", "Return Time"], "item": "Title"}
NO_IDS = {"customer": None, "start": "cout", "end": "cin", "item": "title"}

# Several logs here give every loan one length, to keep them simple.
pytestmark = pytest.mark.filterwarnings("error", "ignore:.*looks like a due date")


def outcome(loans):
    """The loans, the title's customers and peak, and the order."""
    classes = rb.fit_classes(loans, groups=1, like=TITLE)
    order = rb.copies_needed(rb.RentalSystem(classes, 1), 3, rb.FCFS(), runs=200, seed=0)
    return len(loans), classes[0].size, loans.in_use(TITLE).max(), order


def frame(*loans):
    """From (customer, item, day lent, days kept)."""
    log = pd.DataFrame(loans, columns=["customer", "item", "day", "days"])
    start = pd.Timestamp("2031-01-01") + pd.to_timedelta(log["day"], unit="D")
    return log.assign(start=start, end=start + pd.to_timedelta(log["days"], unit="D"))


def town(customers=60, visits=10):
    """Half keep a loan for about 4 days and half for about 20, and no title is lent twice."""
    rng, who = np.random.default_rng(0), np.repeat(np.arange(customers), visits)
    days = 1 + rng.poisson(np.where(who % 2, 19, 3))
    lent = rng.integers(0, 365, who.size)
    return frame(*zip(who.astype(str), range(who.size), lent, days, strict=True))


@pytest.mark.parametrize(
    ("name", "columns", "nobody"),
    [
        ("koha_anonymous.csv", KOHA, "51"),
        ("alma_anonymised.xlsx", ALMA | {"customer": "Primary Identifier"}, "None"),
        ("alma_anonymised.xlsx", ALMA | {"customer": "Patron Id"}, -1),
    ],
)
def test_an_id_that_cannot_be_one_person_is_named(name, columns, nobody):
    with pytest.warns(rb.LoanLogWarning, match=f"anonymous='{nobody}'"):
        rb.read_loans(LOGS / name, **columns)
    loans = rb.read_loans(LOGS / name, **columns, anonymous=nobody)
    assert outcome(loans) == (20, 12, 4, 5)
    assert rb.fit_classes(loans, 1, customers=1)[0].duration.mean == pytest.approx(11.85)


@pytest.mark.parametrize("name", ["koha_anonymous_truth.csv", "koha_blank_ids.csv"])
def test_blank_ids_give_the_order_that_the_true_ones_do(name):
    assert outcome(rb.read_loans(LOGS / name, **KOHA)) == (20, 12, 4, 5)


@pytest.mark.parametrize("item", ["item", None])
def test_several_shared_ids_where_no_title_is_lent_twice(item):
    log = town(300)
    log.loc[::3, "customer"], log.loc[1::3, "customer"] = "900", "901"
    with pytest.warns(rb.LoanLogWarning, match="anonymous='90[01]'") as caught:
        rb.read_loans(log, item=item)
    assert len(caught) == 2
    assert rb.read_loans(log, item=item, anonymous=[900, "901"]).table["customer"].count() == 1000


@pytest.mark.parametrize(
    "habit",
    [
        [(f"book {day}", day, 14) for day in range(300)],
        [(f"book {day} {n}", day, 20) for day in range(0, 300, 21) for n in range(30)],
        [("clamp", day, 12) for day in range(0, 300, 10) for _ in range(4)],
    ],
    ids=["a book a day", "a teacher", "a joiner"],
)
def test_a_heavy_borrower_is_one_person(habit):
    log = pd.concat([town(), frame(*[("keen", *each) for each in habit])])
    assert "anonymous" not in repr(rb.read_loans(log, item="item"))


def test_bad_uses_of_the_options():
    with pytest.warns(rb.LoanLogWarning, match="No row has the id '510'"):
        rb.read_loans(town(), anonymous=510)
    with pytest.raises(ValueError, match="customer="):
        rb.read_loans(town(), customer=None, anonymous="51")
    with pytest.raises(TypeError, match="an id or a list"):
        rb.read_loans(town(), anonymous=True)
    with pytest.raises(ValueError, match="needs item="):
        rb.read_loans(town(), merge_repeats=True)


@pytest.mark.parametrize("group", [None, "kind"])
def test_unknown_customers_neither_widen_nor_close_the_gap(group):
    log = town(100)
    log["kind"] = np.where(log["customer"].astype(int) % 2, "slow", "fast")
    whole = rb.fit_classes(rb.read_loans(log, group=group))
    log.loc[::2, ["customer", "kind"]] = None
    classes = rb.fit_classes(rb.read_loans(log, group=group))
    assert classes.summary["mean"].tolist() == pytest.approx(whole.summary["mean"], rel=0.02)
    assert classes.summary[["customers", "loans"]].sum().tolist() == [100 + 500, 1000]
    assert len(classes.membership) == 100
    assert "Unknown customers (500) were shared" in repr(classes)
    assert classes == rb.fit_classes(rb.read_loans(log[::-1], group=group))


def test_unknown_customers_are_not_ranked_on_their_one_loan():
    log = town(100).assign(days=np.random.default_rng(0).geometric(0.1, 1000))
    log = pd.concat([log, log.assign(customer=None)])
    known, both = (rb.read_loans(each, duration="days") for each in (log[:1000], log))
    with pytest.warns(rb.LoanLogWarning, match="only noise"):
        means = [rb.fit_classes(each).summary["mean"].tolist() for each in (known, both)]
    assert means[1] == pytest.approx(means[0], rel=0.05)


def test_a_row_for_each_scan():
    with pytest.warns(rb.LoanLogWarning, match="an item and a start time.*line 3.*merge_repeats"):
        rb.read_loans(LOGS / "repeated_checkins.csv", **NO_IDS)
    loans = rb.read_loans(LOGS / "repeated_checkins.csv", **NO_IDS, merge_repeats=True)
    assert outcome(loans) == (8, 8, 4, 4)
    assert loans.reasons == {"repeat of another row": 16}


def test_one_title_with_repeated_rows_in_a_large_log_with_ids():
    scans = [(who, TITLE, who + who / 24, days) for who in range(8) for days in (12, 10)]
    log = pd.concat([town(), frame(*scans)])
    with pytest.warns(rb.LoanLogWarning, match="merge_repeats"):
        rb.read_loans(log, item="item")
    merged = rb.read_loans(log, item="item", merge_repeats=True)
    assert merged.of(TITLE)["duration"].tolist() == [10] * 8


def test_renewals_with_no_customer_are_not_joined_and_that_is_said():
    with pytest.warns(rb.LoanLogWarning, match="never joined.*5 began in the minute"):
        loans = rb.read_loans(
            LOGS / "evergreen_aged.csv", None, "xact_start", "checkin_time", item="target_copy"
        )
    assert loans.table["duration"].tolist() == [21, 14] * 5


def test_marked_renewals_that_begin_a_day_late():
    log = frame(*[(who, TITLE, day, 13) for who in range(4) for day in (0, 14)])
    with pytest.warns(rb.LoanLogWarning, match="'renewal'.*joined only if"):
        rb.read_loans(log.assign(renewal=log["day"] > 0), item="item")


def test_a_non_breaking_space_does_not_make_two_titles():
    loans = rb.read_loans(LOGS / "nbsp_title.csv", "member", "out", "back", item="title")
    assert rb.fit_classes(loans, 1, like=TITLE)[0].size == 8


@pytest.mark.parametrize(
    "other",
    ["Café  8½", "Café\t8½\0", "Cafe\u0301\u20098½", "\u200eCafé 8½\u200b", "\uff23afé\u30008½"],
)
def test_spaces_and_unicode_forms(other):
    loans = rb.read_loans(frame((1, other, 0, 5), (2, "Café 8½", 1, 5)), item="item")
    assert loans.of(other)["item"].tolist() == ["Café 8½"] * 2


def test_what_is_missing_from_a_titles_demand_is_said():
    log = frame(*[(who, TITLE, who, 5) for who in range(6)], (9, "Glass orchard /", 0, 5))
    with pytest.warns(rb.LoanLogWarning, match="also has .'Glass orchard /'"):
        rb.fit_classes(rb.read_loans(log, item="item"), 1, like=TITLE)
    log = log[:6].assign(start=["2031-01"] * 2 + ["2031-01-03"] * 4)
    with pytest.warns(rb.LoanLogWarning, match="leaves out 2 loans"):
        rb.fit_classes(rb.read_loans(log, item="item"), 1, like=TITLE)


def test_a_loan_far_longer_than_the_others_is_named_by_its_line():
    with pytest.warns(rb.LoanLogWarning, match=r"line 13 \(73,062\).*more than 18 days"):
        rb.read_loans(LOGS / "year_typo.csv", "patron", "out", "back")
    log = town()
    log.loc[[7, 9], "end"] += pd.Timedelta(days=365)
    with pytest.warns(rb.LoanLogWarning, match="line 9 of source 1.*line 11 of source 1"):
        rb.read_loans([io.StringIO(log.to_csv())])


def test_a_loan_or_a_launch_past_the_limit():
    with pytest.raises(rb.LimitError, match="row 1 lasts 1,008,000 minutes"):
        rb.fit_classes(rb.read_loans(frame((1, "", 0.5, 1), (2, "", 0, 700)), period="minute"))
    log = frame((1, TITLE, 0.5, 1), (2, TITLE, 800, 1))
    with pytest.raises(rb.LimitError, match="first loans are spread"):
        rb.fit_classes(rb.read_loans(log, item="item", period="minute"), like=TITLE)


def test_a_title_that_was_always_out_is_not_steady_demand():
    loans = rb.read_loans(LOGS / "full_shelf_launch.csv", **NO_IDS)
    with pytest.warns(rb.LoanLogWarning, match="nearly always out.*first_request"):
        assert "steady" not in repr(rb.fit_classes(loans, like=TITLE))


def test_a_queue_that_clears_before_the_log_ends():
    queue = [day for day in range(0, 170, 17) for _ in range(4)]
    lent = [*queue, *range(200, 900, 20)]
    loans = rb.read_loans(frame(*[(n, TITLE, d, 14) for n, d in enumerate(lent)]), item="item")
    with pytest.warns(rb.LoanLogWarning, match="nearly always out"):
        rb.fit_classes(loans, 1, like=TITLE)


@pytest.mark.parametrize("rate", [0.1, 1, 20])
def test_steady_demand_with_ample_stock_is_not_an_empty_shelf(rate):
    days = np.random.default_rng(0).uniform(0, 700, int(700 * rate)).astype(int)
    loans = rb.read_loans(frame(*[(n, TITLE, d, 14) for n, d in enumerate(days)]), item="item")
    assert "looks steady" in repr(rb.fit_classes(loans, 1, like=TITLE))


def test_dates_in_quotation_marks():
    loans = rb.read_loans(LOGS / "quoted_dates.csv", "member", "out", "back")
    assert loans.table["duration"].tolist() == [10] * 6


def test_a_file_with_no_header():
    with pytest.raises(ValueError, match=r"seems to have no header.*header=None"):
        rb.read_loans(LOGS / "no_header.csv")
    log = pd.read_csv(LOGS / "no_header.csv", header=None, dtype=str)
    assert rb.read_loans(log, 0, 2, 3).table["duration"].tolist() == list(range(10, 18))


@pytest.mark.skipif(not DATA.exists(), reason="the logs are not distributed with the book")
def test_real_logs_raise_no_false_alarm():
    paris = DATA / "shakespeare_and_company_borrows.csv"
    assert len(rb.read_loans(paris, "member", "start_date", "end_date")) == 19_607
    sakila = DATA / "sakila_rental.tsv", "customer_id", "rental_date", "return_date"
    assert len(rb.read_loans(*sakila, item="inventory_id", as_of="2006-02-15")) == 16_044
