import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import assert_same_distribution, waits_on_a_list
from strategies import first_page, systems_with_costs_and_shipments

import rentalbook as rb
from rentalbook import paper, shakespeare


@pytest.mark.parametrize(
    ("system", "means"),
    [
        (first_page(300), [6.4849, 9.6216, 12.7223, 15.7895]),
        (first_page(480), [0.9415, 2.1313, 3.4353, 4.8036]),
        (rb.RentalSystem(shakespeare.classes(), 60), [17.658, 21.177, 24.702, 28.233]),
    ],
)
def test_mean_delays_match_a_separate_implementation(system, means):
    found = [rb.waiting_list(system, pickup).mean_delay for pickup in range(4)]
    assert found == pytest.approx(means, abs=6e-4)


@pytest.mark.parametrize(("pickup", "order"), [(0, None), (2, None), (1, ["slow", "fast"])])
@pytest.mark.parametrize(
    "system",
    [first_page(300, shipments={10: 100}), paper.deterministic_system(4, 10, 1000, 1000, 400)],
)
def test_single_customers_wait_as_predicted(system, pickup, order):
    found = rb.waiting_list(system, pickup, priority=order)
    rng = np.random.default_rng(0)
    runs = [waits_on_a_list(system.scaled(8), pickup, rng, order) for _ in range(10)]
    for name, shares in found.wait_distribution().items():
        assert_same_distribution(shares, np.concatenate([run[name] for run in runs]), within=0.04)
        means = [run[name].mean() for run in runs]
        # Sampling error, and a little for what a finite system loses to the fluid.
        margin = 5 * np.std(means, ddof=1) / len(runs) ** 0.5 + 0.005 * np.mean(means)
        assert found.delay_by_class[name] / 1000 == pytest.approx(np.mean(means), abs=margin)


@given(systems_with_costs_and_shipments(), st.integers(0, 3))
def test_everyone_is_served_and_only_proportions_matter(system, pickup):
    found = rb.waiting_list(system, pickup)
    shares = found.wait_distribution()
    np.testing.assert_allclose(shares.sum(), 1)
    assert not shares.loc[1:pickup].to_numpy().any()
    sizes = [each.size * each.delay_cost for each in system.classes]
    assert shares.index @ shares @ sizes == pytest.approx(found.total_cost, abs=1e-8)
    assert rb.waiting_list(system.scaled(1e6), pickup).mean_delay == pytest.approx(found.mean_delay)


def test_with_ample_stock_nobody_joins_the_list():
    system = first_page(rb.copies_for_no_delay(first_page(1)))
    assert rb.waiting_list(system, pickup=5).total_delay == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"pickup": -1}, "pickup"),
        ({"pickup": 1.5}, "pickup"),
        ({"pickup": 10**9}, "limit"),
        ({"priority": "quick"}, "unknown class name 'quick'"),
        ({"system": first_page(0.01)}, "limit of 20,000 periods"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        rb.waiting_list(**{"system": first_page(300)} | arguments)
