"""The smallest whole-number counterexamples, found by trying every smaller system."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import product

from . import formulas
from .findings import TOLERANCE
from .instances import Instance, smallest_first
from .scarcity import optima
from .schedule import Schedule, construction

_MOST_CUSTOMERS = 24


def overdraft() -> Instance:
    """A system in which a printed construction is not feasible."""
    return _first(lambda instance: not construction(instance, as_printed=True)[1].feasible)


def wrong_rho_fast() -> Instance:
    """A system in which Section 4.3's formula is not the optimal plan's share of fast refusals."""

    def differs(instance: Instance) -> bool:
        plan = construction(instance)[1]
        return plan.rho_fast != formulas.rho_fast(instance, plan.theta)

    return _first(differs)


def idle_plan(case: str) -> Schedule:
    """A plan in whole copies with Theta = theta* and Delta = 1 that is not optimal."""

    def idle_plans(instance: Instance) -> Iterator[Schedule]:
        found, best = construction(instance)
        if found != case:
            return
        for x, y in product(
            _whole_loans(instance.fast_rate, instance.m_f),
            _whole_loans(instance.slow_rate, instance.m_f),
        ):
            plan = Schedule(instance, x, y)
            if plan.theta == best.theta and plan.delay > best.delay and plan.feasible:
                yield plan

    return next(idle_plans(_first(lambda instance: any(idle_plans(instance)))))


def over_a_quarter() -> Instance:
    """A system one copy short of max(N_f, N_s) in which Proposition 8's bound fails."""

    def one_short(instance: Instance) -> Instance:
        return instance._replace(copies=max(instance.n_f, instance.n_s) - 1)

    return one_short(_first(lambda each: optima(one_short(each)).slow_refused > 1 / 4 + TOLERANCE))


def _whole_loans(requests: Fraction, periods: int) -> Iterator[tuple[Fraction, ...]]:
    return product(map(Fraction, range(int(requests) + 1)), repeat=periods)


def _first(is_counterexample: Callable[[Instance], bool]) -> Instance:
    for instance in smallest_first(_MOST_CUSTOMERS):
        if is_counterexample(instance):
            return instance
    raise LookupError(f"there is no counterexample with up to {_MOST_CUSTOMERS} customers")
