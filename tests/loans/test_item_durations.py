"""When the comparable item's own loans set the durations."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import rentalbook as rb

LAPTOPS = Path(__file__).parent / "logs" / "laptop_among_books.csv"
OPENING = pd.Timestamp("2031-01-01")
LAST_DAY = OPENING + pd.Timedelta(days=400)
OWN, POOLED = "Durations are the item's own", "Durations pool all items"

pytestmark = pytest.mark.filterwarnings("error")


def town(days, lent=None, customers=None, seed=0):
    """Even customers keep a book for about 5 days and odd ones for 20. `days` are the title's."""
    rng = np.random.default_rng(seed)
    who = np.repeat(np.arange(80), 12)
    books = {"customer": who, "item": "book", "day": rng.integers(0, 400, who.size)}
    books["days"] = rng.geometric(np.where(who % 2, 1 / 20, 1 / 5))
    title = {"customer": np.arange(len(days)) if customers is None else customers}
    title |= {"item": "title", "days": days, "day": lent or rng.integers(0, 200, len(days))}
    log = pd.concat([pd.DataFrame(books), pd.DataFrame(title)], ignore_index=True)
    log["start"] = OPENING + pd.to_timedelta(log["day"], unit="D")
    log["end"] = log["start"] + pd.to_timedelta(log["days"], unit="D")
    return log.assign(kind=np.where(log["customer"] % 2, "staff", "student"))


def fit(log, groups=None, **options):
    return rb.fit_classes(rb.read_loans(log, item="item", **options), groups, like="title")


def means(classes):
    return {each.name: round(each.duration.mean, 6) for each in classes}


def test_a_laptop_among_books_gets_the_order_of_its_own_rows():
    log = pd.read_csv(LAPTOPS)
    for rows in (log, log[log["item"] == "Laptop"]):
        classes = rb.fit_classes(rb.read_loans(rows, None, item="item"), like="Laptop")
        assert rb.copies_needed(rb.RentalSystem(classes, 1), 3, rb.FCFS(), runs=200, seed=0) == 3
        assert (OWN in repr(classes)) == (rows is log)


@pytest.mark.parametrize("groups", [1, 2, 3])
@pytest.mark.parametrize("days", [[1, 2, 2, 3], [90, 100, 95, 110]], ids=["shorter", "longer"])
def test_either_direction_with_any_number_of_classes(days, groups):
    classes = fit(town(days * 10), groups)
    assert OWN in repr(classes)
    fitted = [each.duration.mean for each in classes]
    assert fitted == sorted(fitted) == classes.summary["mean"].tolist()
    overall = np.average(fitted, weights=[each.size for each in classes])
    assert overall == pytest.approx(np.mean(days), rel=0.02)
    assert classes.summary["loans"].sum() == 40


def test_groups_keep_their_own_durations_and_are_sorted_again():
    classes = fit(town([60, 40] * 10), group="kind")
    assert list(means(classes).items()) == [("staff", 40), ("student", 60)]
    assert list(classes.summary.index) == ["staff", "student"]


def test_a_class_named_fast_is_never_the_slower():
    assert means(fit(town([3, 1] * 20))) == {"fast": 2, "slow": 2}


def test_a_class_with_few_loans_of_the_item_takes_everybodys():
    classes = fit(town([50] * 9 + [150], customers=[*range(0, 18, 2), 1]), group="kind")
    assert means(classes) == {"student": 50, "staff": 60}
    assert classes.summary["customers"].tolist() == [9, 1]


@pytest.mark.parametrize("group", [None, "kind"])
def test_differences_that_cancel_in_the_mean(group):
    assert set(means(fit(town([12] * 60), group=group)).values()) == {12}


@pytest.mark.parametrize("newcomers", [0, 1000], ids=["regulars", "ranked on this loan"])
def test_an_ordinary_item_is_pooled(newcomers):
    for seed in range(3):
        days = np.random.default_rng(seed).geometric([1 / 5, 1 / 20] * 20)
        log = town(days, customers=newcomers + np.arange(40), seed=seed)
        loans = rb.read_loans(log, item="item")
        classes = rb.fit_classes(loans, like="title")
        assert POOLED in repr(classes)
        assert means(classes) == means(rb.fit_classes(loans))


def test_one_lost_copy_is_no_difference():
    with pytest.warns(rb.LoanLogWarning, match="far longer|no clear difference"):
        assert POOLED in repr(fit(town([5, 20] * 10 + [900]), 1))


@pytest.mark.parametrize("copies", [1, 10])
def test_too_few_visits_are_pooled_with_a_warning_if_far_out(copies):
    log = town([90] * 3 * copies, lent=[1, 2, 3] * copies, customers=[1, 2, 3] * copies)
    with pytest.warns(rb.LoanLogWarning, match=f"{POOLED}.*90.0 days.*fewer than 5 visits"):
        fit(log, 1)


def test_a_recent_launch_is_not_taken_for_a_short_loan():
    days = np.random.default_rng(0).geometric([1 / 5, 1 / 20] * 40)
    log = town(days, lent=[390, 392, 394, 396] * 20)
    assert POOLED in repr(fit(log, as_of=LAST_DAY, group="kind"))
    with pytest.warns(rb.LoanLogWarning, match="so recent.*as_of="):
        assert POOLED in repr(fit(log[log["end"] <= LAST_DAY], 1))


def test_loans_still_out_do_not_hide_a_short_item():
    log = town([2] * 40, lent=[*range(0, 370, 10), 399, 399, 399])
    assert means(fit(log, 1, as_of=LAST_DAY)) == {"all": 2}


def test_an_item_that_has_never_come_back():
    log = town([500] * 20, lent=[*range(350, 370)])
    with pytest.warns(rb.LoanLogWarning, match="still out.*may be too small"):
        (everyone,) = fit(log, 1, as_of=LAST_DAY)
    assert everyone.duration.survival(51)[-1] == pytest.approx(1)
    assert everyone.duration.mean > 55
