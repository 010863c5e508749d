"""The linear program (21), over the periods 1, ..., T.

The paper's variables are the loans x(j), with x(j) <= d(j) and no more out than the stock. Give
each slack a name: the denials z(j) = d(j) - x(j), and the copies h(j) left on the shelf. With
(16) for d and (19) for the returns b, the program is

    minimise   the sum over classes and periods of  m z(j)                          (20)

    demand     x(j) + z(j) - sum_{k<j} p_{j-k} z(k)  =  N p^e_j                     each class
    capacity   h(j) - h(j-1) + sum over classes of (x(j) - sum_{k<j} p_{j-k} x(k))  =  new copies

with x, z, h >= 0. The paper's capacity constraint adds up all loans and returns so far. The row
above is its period j less its period j - 1, so the new copies are C in period 1, and then none
but shipments. A denial delays a customer by one loan, of m periods on average, which is why (20)
is a sum of denials; with delay costs it is weighted by c.

The paper also asks that everyone is served in the end. A program cut at T cannot ask that, so
`optimum` continues each plan for ever and checks that the cut changed nothing.
`solver.matrix` turns these constraints into a sparse matrix.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._checks import Floats
from ..model.durations import Duration
from ..model.system import CustomerClass, RentalSystem

_FAINT = 1e-13
"""A duration's far tail is left out of the program, from where its chance is below this times T."""

Series = tuple[str, str]
"""A variable for each period, such as ("accepted", "fast"), which is the paper's x."""

ON_HAND: Series = ("on hand", "")

NOW = np.array([1.0])
CHANGE = np.array([1.0, -1.0])


class Constraint(NamedTuple):
    """One equation for each period j: its terms add up to `totals[j]`."""

    terms: dict[Series, Floats]
    """Each series' coefficients: for its value in period j, in j - 1, in j - 2, and so on."""
    totals: Floats


def objective(system: RentalSystem) -> dict[Series, float]:
    return {("denied", each.name): each.denial_cost for each in system.classes}


def demand_constraint(customers: CustomerClass, horizon: int) -> Constraint:
    terms = {
        ("accepted", customers.name): NOW,
        ("denied", customers.name): _started_less_ending(customers.duration, horizon),
    }
    first_requests = customers.size * customers.arrival.pmf(horizon)
    return Constraint(terms, first_requests)


def capacity_constraint(system: RentalSystem, horizon: int) -> Constraint:
    terms = {ON_HAND: CHANGE}
    for each in system.classes:
        terms["accepted", each.name] = _started_less_ending(each.duration, horizon)
    return Constraint(terms, new_copies(system, horizon))


def new_copies(system: RentalSystem, horizon: int) -> Floats:
    """The opening stock in period 1, and any shipments."""
    return np.diff(system.stock(horizon), prepend=0.0)


def _started_less_ending(duration: Duration, horizon: int) -> Floats:
    """The coefficients 1, -p_1, -p_2, ... of  v(j) - sum_{k<j} p_{j-k} v(k).

    The loans v are of the title if v is x, and of substitutes if v is z.
    """
    survival = duration.survival(min(duration.longest, horizon))
    longest = int(np.count_nonzero(survival > _FAINT * horizon))
    return np.append(1.0, -duration.pmf(longest))[:horizon]
