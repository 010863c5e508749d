"""The index's rows for the three lemmas behind Proposition 2."""

from itertools import product

from ledger import TOLERANCE, checks
from test_section_3 import GREEDY, SYSTEMS

from rentalbook import GreedyPriority, evaluate, simulate
from rentalbook.paper import deterministic_system

N = 10**6


def unserved(flows, system):
    """By day and class, after the day's loans."""
    return [each.size for each in system.classes] - flows.accepted.cumsum()


@checks("Lemma 4")
def test_if_the_fluid_never_finishes_large_systems_take_ever_longer():
    """The n-th policy serves no slow customer before day n, so its limit serves none at all."""
    for n in (10, 40, 160):

        def policy(state, n=n):
            loans = GreedyPriority("fast")(state)
            return {**loans, "slow": loans["slow"] * (state.period >= n)}

        system = deterministic_system(1, 2, n, 2 * n, copies=n)
        left = unserved(simulate(system, policy, runs=1, seed=0), system)
        assert (left <= n / 2).all(axis="columns").idxmax() >= n


def longest_remainder(system, first=0):
    """M: the largest E[v - j | v > j], for j from `first` on."""
    means = []
    for each in system.classes:
        longer = each.duration.survival(400)
        means += [longer[j:].sum() / longer[j] for j in range(first, 50) if longer[j] > 0]
    return max(means)


def nearly_done(plan, epsilon):
    """The paper's tau-bar: under epsilon of each class is unserved, and twice that is shelved."""
    few = (unserved(plan, plan.system) < epsilon).all(axis="columns")
    return few.index[few & (plan.system.copies - plan.in_use > 2 * epsilon)][0]


def remainders(flows, system, day):
    """Lemma 5's sum: nobody is denied after `day`, so each remainder ends in a loan."""
    return unserved(flows, system).loc[day:].to_numpy().sum()


def settings():
    for system, policy, epsilon in product(SYSTEMS, GREEDY, (0.11, 0.033)):
        plan = evaluate(system, policy)
        yield system, policy, plan, epsilon, nearly_done(plan, epsilon)


@checks("Lemma 5")
def test_the_last_customers_have_little_of_their_loans_left():
    for system, policy, _, epsilon, day in settings():
        large = system.scaled(N)
        left = remainders(simulate(large, policy, runs=1, seed=0), large, day)
        assert left / N <= 2 * longest_remainder(system) * epsilon


@checks("Lemma 6")
def test_little_of_the_fluid_cost_comes_late():
    for system, _, plan, epsilon, day in settings():
        late = unserved(plan, system).loc[day + 1 :].to_numpy().sum()
        assert late <= 2 * longest_remainder(system, first=1) * epsilon + TOLERANCE


def test_lemma_5_needs_the_bound_at_zero_too():
    """Whoever is denied on day tau-bar itself has a whole loan ahead of her."""
    system, epsilon = deterministic_system(1, 2, copies=1.5), 0.1
    denials = {1: {"fast": 0.09}, 2: {"fast": 0.09, "slow": 0.09}}

    def policy(state):
        denied = denials.get(state.period, {})
        return {name: count - denied.get(name, 0) for name, count in state.requests.items()}

    plan = evaluate(system, policy)
    left = remainders(plan, system, nearly_done(plan, epsilon))
    assert 2 * longest_remainder(system, first=1) * epsilon < left
    assert left <= 2 * longest_remainder(system) * epsilon
