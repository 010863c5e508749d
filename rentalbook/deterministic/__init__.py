"""Section 4.2: the optimal plan for two classes with fixed durations, without a solver.

`constructions` has the paper's five plans and (28)-(32), and `closed_form_prices` their proof.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
import pandas as pd

from ..fluid.plan import Plan
from ..model.system import RentalSystem
from .closed_form_prices import closed_prices, exact_bound
from .constructions import Instance, construct
from .hypotheses import two_classes

__all__ = ["Construction", "optimal_plan"]


@dataclass(frozen=True, eq=False, repr=False)
class Construction(Plan):
    """A `Plan` from Section 4.2, with the quantities that its theorems use."""

    case: str
    """One of "4.2.1" (ample stock), "I", "II", "III" (Section 4.2.2) and "4.2.3" (many slow)."""
    theta: float
    """The slow requests accepted in the first m_f periods: theta*."""
    beta: float
    """The copies left on the shelf in period m_f."""
    rho_fast: float
    """The fraction denied of the class with the shorter duration, whatever its name."""
    rho_slow: float
    """The same for the other class."""
    lower_bound: float = 0.0
    """No policy has less total delay than this. It is worked out from `prices` alone."""
    _prices: Mapping[int, Fraction] = field(default_factory=dict)

    @property
    def delta(self) -> int:
        """1 if nobody is denied after period m_f, otherwise 0."""
        fast, _ = two_classes(self.system)
        return int(self.last_denial <= fast.duration.longest)

    @property
    def prices(self) -> pd.Series:
        """The price of holding a copy in each period. At most three are above zero.

        On a boundary between cases other prices prove as much, and `solve` may return those.
        """
        periods = self.requests.index
        return pd.Series([float(self._prices.get(j, 0)) for j in periods], periods, name="price")

    def _summary(self) -> dict[str, str]:
        symbols = ("theta", "beta", "delta", "rho_fast", "rho_slow")
        values = {symbol: f"{getattr(self, symbol):.6g}" for symbol in symbols}
        bound = {"lower bound": f"{self.lower_bound:.6g}"}
        summary = {"case": self.case} | super()._summary() | bound | values
        peak = self.in_use.max()
        if peak > self.system.copies * (1 + 1e-9):
            summary["infeasible"] = f"it lends {peak:.6g} copies of {self.system.copies:.6g}"
        return summary


def optimal_plan(system: RentalSystem, *, as_printed: bool = False) -> Construction:
    """The paper's optimal plan for two deterministic classes with C >= max(N_f, N_s).

    Parameters
    ----------
    system
        The customers and the stock. One outside Section 4's hypotheses is refused.
    as_printed
        Whether to give the printed Case III, which can lend more copies than exist. By default
        it is repaired, by spreading the fast customers' loans evenly.

    Examples
    --------
    >>> from rentalbook import CustomerClass, Duration
    >>> fast = CustomerClass("fast", 6, Duration.deterministic(2))
    >>> slow = CustomerClass("slow", 6, Duration.deterministic(6))
    >>> system = RentalSystem([fast, slow], copies=6)
    >>> plan = optimal_plan(system)
    >>> plan.case, plan.total_delay, float(plan.in_use.max())
    ('III', 4.0, 6.0)
    >>> plan.prices[plan.prices > 0].to_dict(), plan.lower_bound
    ({2: 2.0}, 4.0)
    >>> float(optimal_plan(system, as_printed=True).in_use.max())
    7.0
    """
    fast, slow = two_classes(system)
    sizes = Fraction(fast.size), Fraction(slow.size)
    copies = max(Fraction(system.copies), *sizes)
    instance = Instance(*sizes, fast.duration.longest, slow.duration.longest, copies)
    case, x, y = construct(instance, as_printed)
    prices = closed_prices(instance)

    fast_denied = [instance.fast_rate - lent for lent in x]
    slow_denied = [instance.slow_rate - lent for lent in y]
    denials = np.zeros((len(system.classes), instance.m_f))
    for each, denied in (fast, fast_denied), (slow, slow_denied):
        if each.size:
            denials[system.names.index(each.name)] = denied
    return Construction(
        system,
        f"Section 4.2, case {case}",
        denials,
        case=case,
        theta=float(sum(y)),
        beta=float(copies - sum(x) - sum(y)),
        rho_fast=float(sum(fast_denied) / (instance.n_f or 1)),
        rho_slow=float(sum(slow_denied) / (instance.n_s or 1)),
        lower_bound=float(exact_bound(instance, prices)),
        _prices=prices,
    )
