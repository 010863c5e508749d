"""What a competent reader would write without rentalbook: CVXPY, plain NumPy and SimPy.

The peers read their inputs from a `RentalSystem`, and use nothing else of the library.
"""

import math
from collections.abc import Generator, Sequence
from random import Random
from typing import Any

import cvxpy as cp
import numpy as np
import simpy
from scipy import sparse

from rentalbook import CustomerClass, RentalSystem


def lagged(kernel: np.ndarray, lag: int) -> Any:
    """The sparse matrix that convolves a series with `kernel`, `lag` periods later."""
    periods = kernel.size
    used = np.flatnonzero(kernel[: periods - lag] > 1e-12)
    if not used.size:
        return sparse.csr_array((periods, periods))
    return sparse.diags_array(list(kernel[used]), offsets=-used - lag, shape=(periods, periods))


def program(system: RentalSystem, horizon: int, copies: Any, protected: str = "") -> cp.Problem:
    """Program (21) over `horizon` periods; `copies` may be a CVXPY parameter."""
    delay, in_use, constraints = 0, 0, []
    for each in system.classes:
        lent, denied = cp.Variable(horizon, nonneg=True), cp.Variable(horizon, nonneg=True)
        coming_back = lagged(each.duration.pmf(horizon), 1) @ denied
        constraints.append(lent + denied == each.size * each.arrival.pmf(horizon) + coming_back)
        if each.name == protected:
            constraints.append(denied == 0)
        in_use += lagged(each.duration.survival(horizon), 0) @ lent
        delay += each.duration.mean * cp.sum(denied)
    return cp.Problem(cp.Minimize(delay), [*constraints, in_use <= copies])


def optimum(system: RentalSystem, horizon: int, protected: str = "") -> float:
    return float(program(system, horizon, system.copies, protected).solve(solver=cp.HIGHS))


def curve(system: RentalSystem, horizon: int, stocks: Sequence[float]) -> list[float]:
    copies = cp.Parameter(nonneg=True)
    problem, delays = program(system, horizon, copies), []
    for stock in stocks:
        copies.value = stock
        delays.append(float(problem.solve(solver=cp.HIGHS)))
    return delays


def rule(system: RentalSystem, horizon: int, first: int | None) -> float:
    """Two classes under greedy priority to class number `first`, or under FCFS if it is None."""
    pmf = np.array([each.duration.pmf(horizon) for each in system.classes])
    requests = np.array([each.size * each.arrival.pmf(horizon) for each in system.classes])
    means = np.array([each.duration.mean for each in system.classes])
    returns, on_hand, delay = np.zeros(horizon), system.copies, 0.0
    for period in range(horizon):
        on_hand += returns[period]
        asking = requests[:, period]
        if asking.sum() <= on_hand:
            lent = asking
        elif first is None:
            lent = asking * on_hand / asking.sum()
        else:
            lent = np.full(2, min(asking[first], on_hand))
            lent[1 - first] = on_hand - lent[first]
        on_hand -= lent.sum()
        delay += means @ (asking - lent)
        later = pmf[:, : horizon - period - 1]
        returns[period + 1 :] += lent @ later
        requests[:, period + 1 :] += (asking - lent)[:, None] * later
    return float(delay)


def table_row(system: RentalSystem, horizon: int) -> list[float]:
    """The optimum and the paper's five rules, in the order of Table 1."""
    delays = [optimum(system, horizon)]
    for position, name in enumerate(system.names):
        delays += [optimum(system, horizon, name), rule(system, horizon, position)]
    return [*delays, rule(system, horizon, None)]


def fcfs_run(system: RentalSystem, seed: int) -> float:
    """One run's total delay with geometric durations, and a SimPy process for each customer."""
    env, random = simpy.Environment(), Random(seed)
    on_hand, delay = round(system.copies), 0

    def customer(customers: CustomerClass) -> Generator[Any, None, None]:
        nonlocal on_hand, delay
        rate = _rate(customers)
        # Copies come back on the hour, and requests follow at random moments within it.
        period = first = _geometric(rate, random)
        while True:
            yield env.timeout(period + 0.1 + 0.8 * random.random() - env.now)
            if on_hand:
                break
            period += _geometric(rate, random)
        on_hand -= 1
        delay += period - first
        yield env.timeout(period + _geometric(rate, random) - env.now)
        on_hand += 1

    for each in system.classes:
        for _ in range(round(each.size)):
            env.process(customer(each))
    env.run()
    return delay


def list_run(system: RentalSystem, pickup: int, seed: int) -> float:
    """One run's total delay with geometric durations, and a SimPy resource as the waiting list."""
    env, random = simpy.Environment(), Random(seed)
    copies, delay = simpy.Resource(env, round(system.copies)), 0

    def customer(rate: float) -> Generator[Any, None, None]:
        nonlocal delay
        first = _geometric(rate, random)
        yield env.timeout(first + 0.1 + 0.8 * random.random())
        with copies.request() as turn:
            yield turn
            called = int(env.now + 0.05)
            start = first if called == first else called + pickup
            delay += start - first
            yield env.timeout(start + _geometric(rate, random) - env.now)

    for each in system.classes:
        rate = _rate(each)
        for _ in range(round(each.size)):
            env.process(customer(rate))
    env.run()
    return delay


def _rate(customers: CustomerClass) -> float:
    return -math.log1p(-1 / customers.duration.mean)


def _geometric(rate: float, random: Random) -> int:
    return 1 + int(random.expovariate(rate))


def replan_runs(system: RentalSystem, horizon: int, runs: int, seed: int) -> list[float]:
    """Each run's total delay with fixed durations, solving a CVXPY problem with parameters.

    Like ours, it solves only when someone asks, a copy is in, and the shelf may yet run short.
    """
    durations, rng = [each.duration.longest for each in system.classes], np.random.default_rng(seed)
    shape = (len(durations), horizon)
    expected, room = cp.Parameter(shape), cp.Parameter(horizon)
    lent, denied = cp.Variable(shape, nonneg=True), cp.Variable(shape, nonneg=True)
    in_use, constraints = 0, []
    for row, each in enumerate(system.classes):
        coming_back = lagged(each.duration.pmf(horizon), 1) @ denied[row]
        constraints.append(lent[row] + denied[row] == expected[row] + coming_back)
        in_use += lagged(each.duration.survival(horizon), 0) @ lent[row]
    lend_soonest = 1 + 1e-4 / np.arange(1, horizon + 1)
    problem = cp.Problem(
        cp.Minimize(durations @ denied @ lend_soonest), [*constraints, in_use <= room]
    )

    def run() -> float:
        firsts = np.array([each.arrival.pmf(20 * horizon) for each in system.classes])
        unasked = np.array([round(each.size) for each in system.classes])
        again, free = np.zeros(firsts.shape), np.full(firsts.shape[1], system.copies)
        unserved, now, delay = system.population, 0, 0.0
        while unserved > free[now]:
            chances = firsts[:, now:] / firsts[:, now:].sum(axis=1, keepdims=True).clip(min=1e-12)
            newcomers = rng.binomial(unasked, chances[:, 0].clip(max=1))
            unasked = unasked - newcomers
            later = chances[:, 1:horizon] / (1 - chances[:, :1]).clip(min=1e-12)
            requests = again[:, now : now + horizon] + np.c_[newcomers, unasked[:, None] * later]
            loans = np.zeros(len(durations))
            if requests[:, 0].any() and free[now]:
                expected.value, room.value = requests, free[now : now + horizon]
                problem.solve(solver=cp.HIGHS)
                planned = np.asarray(lent.value)[:, 0].round(6)
                loans = np.floor(planned)
                loans[np.argsort(loans - planned)[: int(planned.sum() + 0.5 - loans.sum())]] += 1
            for row, duration in enumerate(durations):
                free[now : now + duration] -= loans[row]
                again[row, now + duration] += requests[row, 0] - loans[row]
            delay += durations @ (requests[:, 0] - loans)
            unserved, now = unserved - loans.sum(), now + 1
        return delay

    return [run() for _ in range(runs)]
