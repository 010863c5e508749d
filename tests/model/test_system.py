"""Rounding a system to whole numbers."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import rentalbook as rb

CLUB = [rb.CustomerClass("all", 40, rb.Duration.geometric(0.2))]


def test_half_of_ten_weekly_copies_is_five():
    weekly = rb.RentalSystem(CLUB, 3, {7 * week: 1 for week in range(1, 11)})
    assert weekly.scaled(0.5).rounded().total_copies == 7


@given(st.floats(0.5, 5), st.dictionaries(st.integers(1, 20), st.floats(0, 3)))
def test_the_stock_stays_within_half_a_copy(copies, shipments):
    system = rb.RentalSystem(CLUB, copies, shipments)
    whole = system.rounded().stock(20)
    assert (whole % 1 == 0).all()
    assert np.abs(whole - system.stock(20)).max() <= 0.5 + 1e-9


def test_a_small_opening_stock_waits_for_the_shipments_that_make_it_whole():
    system = rb.RentalSystem(CLUB, 0.2, {2: 0.2, 3: 0.2})
    assert system.rounded().stock(3).tolist() == [0, 0, 1]
    assert rb.RentalSystem(CLUB, 0.2).rounded().copies == 1
