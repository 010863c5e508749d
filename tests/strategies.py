"""Hypothesis strategies for small systems."""

import numpy as np
from hypothesis import strategies as st

import rentalbook as rb
from rentalbook import paper

_weights = st.lists(st.integers(0, 5), min_size=1, max_size=8).filter(any)
durations = st.one_of(
    st.integers(1, 8).map(rb.Duration.deterministic),
    st.integers(15, 100).map(lambda percent: rb.Duration.geometric(percent / 100)),
    _weights.map(lambda weights: rb.Duration.from_pmf(np.divide(weights, sum(weights)))),
)


@st.composite
def systems(draw):
    first_requests = st.none() | st.none() | durations
    classes = [
        rb.CustomerClass(name, draw(st.integers(1, 20)), draw(durations), draw(first_requests))
        for name in "abc"[: draw(st.integers(1, 3))]
    ]
    population = sum(each.size for each in classes)
    return rb.RentalSystem(classes, population * draw(st.integers(10, 100)) / 100)


@st.composite
def section_4_systems(draw):
    m_slow = draw(st.integers(1, 14))
    n_fast, n_slow = draw(st.integers(0, 12)), draw(st.integers(1, 12))
    copies = max(n_fast, n_slow) + draw(st.sampled_from([0, 0, 0.5, 1, 3]))
    return paper.deterministic_system(draw(st.integers(1, m_slow)), m_slow, n_fast, n_slow, copies)
