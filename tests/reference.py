"""Slow, literal versions of the model, sharing no code with the library's own."""

import heapq
from collections import defaultdict
from types import SimpleNamespace

import numpy as np
from scipy.linalg import block_diag
from scipy.optimize import linprog


def stock(system, periods):
    shipped = [system.shipments.get(period, 0) for period in range(1, periods + 1)]
    return system.copies + np.cumsum(shipped)


def replay(plan):
    """Recursions (16)-(19) on a plan's loans: the requests by class, and the copies out."""
    loans = plan.accepted
    periods = len(loans)
    requests, out = {}, np.zeros(periods)
    for each in plan.system.classes:
        pmf, lent = each.duration.pmf(periods), loans[each.name].to_numpy()
        asking = each.size * each.arrival.pmf(periods)
        returned = np.zeros(periods)
        for k in range(periods - 1):
            asking[k + 1 :] += (asking[k] - lent[k]) * pmf[: periods - k - 1]
            returned[k + 1 :] += lent[k] * pmf[: periods - k - 1]
        requests[each.name] = asking
        out += np.cumsum(lent - returned)
    return requests, out


def assert_feasible(plan):
    system = plan.system
    slack = 1e-9 * system.population
    requests, out = replay(plan)
    assert (out <= stock(system, out.size) + slack).all()
    np.testing.assert_allclose(plan.in_use, out, atol=slack)
    for each in system.classes:
        lent = plan.accepted[each.name].to_numpy()
        assert lent.min() >= 0
        assert (lent <= requests[each.name] + slack).all()
        assert abs(lent.sum() - each.size) <= slack
        np.testing.assert_allclose(plan.requests[each.name], requests[each.name], atol=slack)


def delay_by_clock(plan):
    """The mean period of receipt less that of the first request, times the class's size."""
    loans = plan.accepted
    return sum(
        loans.index.to_numpy() @ loans[each.name] - each.size * each.arrival.mean
        for each in plan.system.classes
    )


def dense_optimum(system, periods, protected=()):
    """Program (21) in the loans, cut at `periods`, with every matrix written out."""
    lags = np.subtract.outer(np.arange(periods), np.arange(periods))
    count = len(system.classes)
    demand_rows, demand, held, cost, constant = [], [], [], [], 0.0
    for position, each in enumerate(system.classes):
        back = np.where(lags > 0, each.duration.pmf(periods)[lags - 1], 0)
        # denied = first + back @ denied - lent
        spread = np.linalg.inv(np.eye(periods) - back)
        unserved = spread @ (each.size * each.arrival.pmf(periods))
        row = np.kron(np.eye(count)[position], spread)
        for sign in (1, -1) if each.name in protected else (1,):
            demand_rows.append(sign * row)
            demand.append(sign * unserved)
        held.append(np.where(lags >= 0, each.duration.survival(periods)[lags], 0))
        cost.append(-each.delay_cost * each.duration.mean * spread.sum(axis=0))
        constant += each.delay_cost * each.duration.mean * unserved.sum()
    best = linprog(
        np.concatenate(cost),
        A_ub=np.vstack([*demand_rows, np.hstack(held)]),
        b_ub=np.concatenate([*demand, stock(system, periods)]),
    )
    assert best.success
    return best.fun + constant


def one_run(system, order, rng):
    """Equations (1)-(7), customer by customer; `order` is a priority list, or None for FCFS."""

    def draw(duration):
        return 1 + int(np.searchsorted(cumulative[duration], rng.random()))

    cumulative = {d: d.pmf().cumsum() for c in system.classes for d in (c.duration, c.arrival)}
    customers = [each for each in system.classes for _ in range(round(each.size))]
    first_request = [draw(each.arrival) for each in customers]
    next_return = list(first_request)
    received, on_hand, period = {}, round(system.copies), 0
    while len(received) < len(customers):
        period += 1
        returning = [i for i, due in enumerate(next_return) if due == period]
        on_hand += system.shipments.get(period, 0)
        on_hand += sum(i in received for i in returning)
        asking = [i for i in returning if i not in received]
        rng.shuffle(asking)
        if order:
            asking.sort(key=lambda i: order.index(customers[i].name))
        for i in asking:
            next_return[i] = period + draw(customers[i].duration)
            if on_hand:
                on_hand -= 1
                received[i] = period
    delays = dict.fromkeys(system.names, 0)
    for i, each in enumerate(customers):
        delays[each.name] += received[i] - first_request[i]
    return delays


def asking_again(system, lend, rng, oldest_first=False):
    """Each class's delays, customer by customer.

    `lend(period, shelf, asking, away, unasked, out)` gives the loans by class name. It is shown
    the number who ask, the ages of the substitutes, the number yet to ask and the loans' ages.
    """
    customers = [
        SimpleNamespace(of=each, first=first, due=first, began=None, served=None)
        for each in system.classes
        for first in _draws(each.arrival, round(each.size), rng)
    ]
    period, shelf = 0, round(system.copies)
    while any(c.served is None for c in customers):
        period += 1
        shelf += round(system.shipments.get(period, 0))
        asking, away, out = ({name: [] for name in system.names} for _ in range(3))
        unasked = dict.fromkeys(system.names, 0)
        for c in customers:
            if c.served is not None:
                shelf += c.due == period
                out[c.of.name] += [period - c.began] * (c.due > period)
            elif c.due == period:
                asking[c.of.name].append(c)
            elif c.began is None:
                unasked[c.of.name] += 1
            else:
                away[c.of.name].append(period - c.began)
        counts = {name: len(them) for name, them in asking.items()}
        if not any(counts.values()):
            continue
        for name, loans in lend(period, shelf, counts, away, unasked, out).items():
            queue = sorted(asking[name], key=lambda c: (oldest_first * c.first, rng.random()))
            for place, c in enumerate(queue):
                c.began, c.due = period, period + _draws(c.of.duration, 1, rng)[0]
                if place < loans:
                    c.served, shelf = period, shelf - 1
    return {
        name: np.array([c.served - c.first for c in customers if c.of.name == name])
        for name in system.names
    }


def written_out_program(system, requests, room, impatience=0.0):
    """The least cost and the first period's loans, given the requests and the copies not out."""
    periods, count = len(room), len(system.classes)
    lags = np.subtract.outer(np.arange(periods), np.arange(periods))
    back = [np.where(lags > 0, c.duration.pmf(periods)[lags - 1], 0) for c in system.classes]
    held = [np.where(lags >= 0, c.duration.survival(periods)[lags], 0) for c in system.classes]
    one, nothing = np.eye(count * periods), np.zeros((periods, count * periods))
    ranks = [[system.c_mu_order.index(name) / count] for name in system.names]
    costs = np.array([[c.delay_cost * c.duration.mean] for c in system.classes])
    costs = costs * (1 + impatience / np.sqrt(1 + np.arange(periods) + ranks))
    best = linprog(
        np.append(np.zeros(count * periods), costs),
        A_ub=np.hstack([*held, nothing]),
        b_ub=room,
        A_eq=np.hstack([one, one - block_diag(*back)]),
        b_eq=np.concatenate(requests),
        options={"dual_feasibility_tolerance": 1e-10},
    )
    assert best.success
    return best.fun, best.x[: count * periods : periods]


def replanning(system, periods):
    """A `lend` for `asking_again` that plans `periods` ahead, one customer's chances at a time."""

    def ending(duration, age):
        """The chances of ending 0, 1, 2, ... periods from now."""
        later = duration.pmf(age + periods - 1)[age:] / duration.survival(age + 1)[age]
        return np.append(0, later)

    def lend(period, shelf, asking, away, unasked, out):
        if shelf >= sum(asking[n] + len(away[n]) + unasked[n] for n in system.names):
            return asking
        requests, room = [], stock(system, period + periods - 1)[period - 1 :]
        for each in system.classes:
            expected = asking[each.name] * np.eye(periods)[0]
            expected += sum(ending(each.duration, age) for age in away[each.name])
            expected += sum(ending(each.arrival, period) for _ in range(unasked[each.name]))
            requests.append(expected)
            room = room - sum(1 - ending(each.duration, age).cumsum() for age in out[each.name])
        planned = written_out_program(system, requests, room, impatience=1e-4)[1].round(6)
        loans = np.floor(planned)
        while loans.sum() < np.floor(planned.sum() + 0.5):
            loans[np.argmax(planned - loans)] += 1
        return dict(zip(system.names, loans.astype(int), strict=True))

    return lend


def _draws(duration, count, rng):
    return (1 + np.searchsorted(duration.pmf().cumsum(), rng.random(count))).tolist()


def waits_following(plan, name, scale, oldest_first, rng):
    """Each customer's delay when `scale` times the class is refused in the plan's proportions."""
    each = plan.system[name]
    refused = (plan.denied[name] / plan.requests[name]).fillna(0)
    asking, waits = defaultdict(list), []
    for first in _draws(each.arrival, round(scale * each.size), rng):
        asking[first].append(first)
    while asking:
        firsts = asking.pop(period := min(asking))
        rng.shuffle(firsts)
        if oldest_first:
            firsts.sort()
        served = len(firsts) - round(len(firsts) * refused.get(period, 0))
        waits += [period - first for first in firsts[:served]]
        again = firsts[served:]
        for first, length in zip(again, _draws(each.duration, len(again), rng), strict=True):
            asking[period + length].append(first)
    return np.array(waits)


def waits_on_a_list(system, pickup, rng, order=None):
    """Each class's delays on a hold queue, customer by customer."""
    newcomers, back = defaultdict(list), defaultdict(int, system.shipments)
    for each in system.classes:
        size = round(each.size)
        lengths = _draws(each.duration, size, rng)
        for first, length in zip(_draws(each.arrival, size, rng), lengths, strict=True):
            rank = order.index(each.name) if order else 0
            newcomers[first].append((rank, first, rng.random(), each.name, length))
    queue, on_hand, period = [], round(system.copies), 0
    waits = {name: [] for name in system.names}

    def lend(customer, start):
        _, first, _, name, length = customer
        back[start + length] += 1
        waits[name].append(start - first)

    while newcomers or queue:
        period += 1
        on_hand += round(back[period])
        set_aside = min(len(queue), on_hand)
        on_hand -= set_aside
        for customer in sorted(newcomers.pop(period, ())):
            if on_hand:
                on_hand -= 1
                lend(customer, period)
            else:
                heapq.heappush(queue, customer)
        for _ in range(set_aside):
            lend(heapq.heappop(queue), period + pickup)
    return {name: np.array(found) for name, found in waits.items()}


def assert_same_delays(simulation, literal):
    """Each class's mean agrees with that of the `literal` runs, within their sampling error."""
    for name, delay in simulation.delay_by_class.items():
        totals = [run[name].sum() for run in literal]
        assert abs(delay - np.mean(totals)) <= 4.5 * np.std(totals) / len(totals) ** 0.5


def assert_same_distribution(shares, waits, within):
    """The largest difference between the two cumulative distributions is small."""
    seen = np.searchsorted(np.sort(waits), shares.index, side="right") / len(waits)
    assert np.abs(seen - shares.cumsum()).max() < within
