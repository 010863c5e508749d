"""The states and one-period moves of a finite system with two geometric classes.

A level is the pair (fast, slow) of unserved customers. Within a level, a shelf is a pair
(fast, slow) of copies out. Arrays about a decision are indexed [shelf, fast loans, slow loans].
"""

from __future__ import annotations

import itertools

import numpy as np

from ..._checks import Floats, LimitError
from ...model.durations import Duration
from ...model.guards import ask
from ...model.policy import Counts, Rule, State
from ...model.system import CustomerClass, RentalSystem, whole_counts

MAX_STATES = 500_000
"""The most states, levels times shelves, in an exact calculation."""

MAX_CLASS_SIZE = 100
"""The most customers in a class; a period's possible requests grow with its square."""

Level = tuple[int, int]


class Chain:
    def __init__(self, system: RentalSystem) -> None:
        self.stock = whole_counts(system)[1]
        self.system, self.classes = system, _two_geometric_classes(system)
        self.sizes = fast, slow = round(self.classes[0].size), round(self.classes[1].size)
        copies = min(self.stock, fast + slow)
        if max(self.sizes) > MAX_CLASS_SIZE:
            raise _too_large(f"a class of {max(self.sizes):,} customers", MAX_CLASS_SIZE)
        self._most = min(copies, fast), min(copies, slow)
        pairs = np.indices((self._most[0] + 1, self._most[1] + 1)).reshape(2, -1)
        self._out = pairs[:, pairs.sum(axis=0) <= copies]
        self.shape = (fast + 1, slow + 1, self._out.shape[1])
        states = int(np.prod(self.shape))
        if states > MAX_STATES:
            raise _too_large(f"a state space of {states:,} states", MAX_STATES)

        self.levels: list[Level] = list(itertools.product(range(fast + 1), range(slow + 1)))[1:]
        self._on_hand = self.stock - self._out.sum(axis=0)
        # Padded with -1 so that any loan can be looked up, and an impossible one recognised.
        self._shelf = np.full((2 * self._most[0] + 1, 2 * self._most[1] + 1), -1)
        self._shelf[tuple(self._out)] = np.arange(self.shape[2])
        self._ending = [_binomials(round(c.size), 1 / c.duration.mean) for c in self.classes]
        self.returns = np.ones((self.shape[2],) * 2)
        """The chance that a period's returns lead from one shelf to another."""
        for ending, out in zip(self._ending, self._out, strict=True):
            back = out[:, None] - out
            self.returns *= np.where(back >= 0, ending[out[:, None], back], 0)

    def delay(self, periods_waited: float) -> float:
        """Take off the time to the first requests, which no policy can change."""
        delay = float(periods_waited) - self.system.rental_time
        return delay if delay > 1e-12 * self.system.rental_time else 0.0

    def level_values(self, level: Level, staying: Floats, leaving: Floats) -> Floats:
        """Solve a level, given by shelf the chance of no loan and the value expected from loans."""
        moves = np.eye(self.shape[2]) - self.returns * staying
        return np.linalg.solve(moves, sum(level) + self.returns @ leaving)

    def values_after_loans(self, level: Level, values: Floats, impossible: float) -> Floats:
        target = self._after_loans(level)
        return np.where(target[2] >= 0, values[target], impossible)

    def add_after_loans(self, level: Level, chances: Floats, totals: Floats) -> None:
        np.add.at(totals, self._after_loans(level), chances)

    def capped_requests(self, level: Level) -> Floats:
        """The chances of the requests, counting more than can be served as that many."""
        fast, slow = (
            np.bincount(np.minimum(np.arange(waiting + 1), most), ending[waiting, : waiting + 1])
            for waiting, most, ending in zip(level, self._most, self._ending, strict=True)
        )
        return np.outer(fast, slow).astype(float)

    def loan_chances(
        self, level: Level, rule: Rule, period: int, reached: np.ndarray | None = None
    ) -> Floats:
        """The chances of each pair of loans under `rule`, on the shelves that can be `reached`."""
        requests, shape = self._requests(level), self._decision_shape(level)
        if reached is None:
            reached = self._reachable(level)
        shelf, fast, slow = np.nonzero(reached[:, None, None] & (requests > 0))
        state = State(
            period,
            requests=self._by_name(fast, slow),
            on_hand=self._on_hand[shelf],
            waiting=self._by_name(*(np.full(shelf.size, waiting) for waiting in level)),
            in_use=self._by_name(*self._out[:, shelf]),
        )
        loans = self._pair(ask(rule, state, guard=None))
        outcome = np.ravel_multi_index((shelf, *loans), shape)
        chances = np.bincount(outcome, requests[fast, slow], minlength=int(np.prod(shape)))
        return chances.reshape(shape).astype(float, copy=False)

    def lottery_chances(self, level: Level) -> Floats:
        """The same if a request is denied at random, and another, until the shelf has enough."""
        requests, shape = self._requests(level), self._decision_shape(level)
        chances = np.zeros(shape)
        fast, slow = np.indices(requests.shape)
        asking, left = fast + slow, requests.copy()
        for total in range(asking.max(), -1, -1):
            covered = self._on_hand == total if total < asking.max() else self._on_hand >= total
            chances[covered] = left[: shape[1], : shape[2]]
            excess = np.where(asking == total, left, 0) / max(total, 1)
            left[asking == total] = 0
            left[:-1] += (excess * fast)[1:]
            left[:, :-1] += (excess * slow)[:, 1:]
        return chances

    def best_loans(self, state: State, values: Floats) -> Counts:
        """The loans that lead to the state of least value; on a tie, the most loans."""
        waiting, out, asking = map(self._pair, (state.waiting, state.in_use, state.requests))
        if any(count.dtype.kind != "i" for count in (*waiting, *out, *asking)):
            raise ValueError("the exact optimum needs whole customers; use it with simulate")
        if np.any(state.on_hand + sum(out) != self.stock) or any(
            np.any(count + held > size)
            for count, held, size in zip(waiting, out, self.sizes, strict=True)
        ):
            raise ValueError("this exact optimum was solved for another system")
        best = np.full(waiting[0].shape, np.inf)
        loans = np.zeros((2, *best.shape), dtype=np.int64)
        choices = itertools.product(
            *(range(min(m, a.max()) + 1) for m, a in zip(self._most, asking, strict=True))
        )
        for fast, slow in sorted(choices, key=sum, reverse=True):
            shelf = self._shelf[out[0] + fast, out[1] + slow]
            possible = (fast <= asking[0]) & (slow <= asking[1]) & (shelf >= 0)
            value = np.where(possible, values[waiting[0] - fast, waiting[1] - slow, shelf], np.inf)
            better = value < best * (1 - 1e-12)
            best = np.where(better, value, best)
            loans = np.array([np.where(better, fast, loans[0]), np.where(better, slow, loans[1])])
        return self._by_name(*loans)

    def _requests(self, level: Level) -> Floats:
        """The chances of so many fast and slow requests."""
        fast, slow = (
            ending[unserved, : unserved + 1]
            for ending, unserved in zip(self._ending, level, strict=True)
        )
        return np.outer(fast, slow)

    def _decision_shape(self, level: Level) -> tuple[int, ...]:
        return self.shape[2], *(np.minimum(level, self._most) + 1)

    def _reachable(self, level: Level) -> np.ndarray:
        """Only customers who have been served can hold a copy."""
        return np.all(np.subtract(self.sizes, level) >= self._out.T, axis=1)

    def _after_loans(self, level: Level) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        fast, slow = np.indices((np.minimum(level, self._most) + 1).tolist())
        out = self._out[:, :, None, None]
        return level[0] - fast, level[1] - slow, self._shelf[out[0] + fast, out[1] + slow]

    def _by_name(self, fast: np.ndarray, slow: np.ndarray) -> Counts:
        counts = {self.classes[1].name: slow, self.classes[0].name: fast}
        return {name: counts.get(name, 0 * fast) for name in self.system.names}

    def _pair(self, counts: Counts) -> tuple[np.ndarray, np.ndarray]:
        fast = np.asarray(counts[self.classes[0].name])
        one_class = self.classes[1].name == self.classes[0].name
        return fast, 0 * fast if one_class else np.asarray(counts[self.classes[1].name])


def _binomials(most: int, p: float) -> Floats:
    """Entry [n, k] is the chance that k of n loans end in a period."""
    table = np.zeros((most + 1, most + 1))
    table[0, 0] = 1
    for n in range(most):
        table[n + 1] = (1 - p) * table[n] + p * np.roll(table[n], 1)
    return table


def _two_geometric_classes(system: RentalSystem) -> list[CustomerClass]:
    if any(system.shipments.values()):
        raise ValueError("exact results need a fixed stock, with no shipments; use simulate")
    if system.has_costs:
        raise ValueError("exact results need a delay_cost of 1 for every class; use simulate")
    classes = [system[name] for name in system.fastest_first if system[name].size]
    if len(classes) > 2:
        raise LimitError(f"exact results need two classes, not {len(classes)}; use simulate")
    for each in classes:
        if each.duration.return_chance is None or each.arrival != each.duration:
            raise ValueError(
                f"exact results need geometric durations and the default first request, which "
                f"class {each.name!r} lacks; use simulate"
            )
    nobody = CustomerClass((classes or system.classes)[0].name, 0, Duration.geometric(1))
    return [*classes, nobody, nobody][:2]


def _too_large(what: str, limit: int) -> LimitError:
    return LimitError(f"{what} is past the limit of {limit:,} for exact results; use simulate")
