"""What every optimal plan does when the stock is below Section 4's max(N_f, N_s)."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

import pandas as pd

from .findings import TOLERANCE, Finding, Trial, close
from .instances import Instance
from .polytope import Polytope


class Optima(NamedTuple):
    """Extremes over all the optimal plans of one instance."""

    delay: float
    slow_refused: float
    """The least share of slow customers whose first request is refused."""
    fast_low: float
    fast_high: float
    """The range of the share of fast requests accepted in periods 1..m_f."""
    slow_low: float
    slow_high: float
    """The same for slow requests."""


def optima(instance: Instance) -> Optima:
    n_f, n_s, m_f, m_s, copies = instance
    horizon = math.ceil((n_f * m_f + n_s * m_s) / copies) + 2 * m_s
    while True:
        policies = Polytope(instance, horizon)
        best = policies.least(policies.delay)
        with policies.where((policies.delay, best)):
            at_the_end = (policies.fast_denied + policies.slow_denied)[-m_s:].sum(axis=0)
            if close(policies.most(at_the_end), 0):
                fast = policies.x[:m_f].sum(axis=0) / float(n_f)
                slow = policies.theta / float(instance.slow_rate * m_f)
                return Optima(
                    best,
                    policies.least(policies.slow_denied[:m_s].sum(axis=0)) / float(n_s),
                    policies.least(fast),
                    policies.most(fast),
                    policies.least(slow),
                    policies.most(slow),
                )
        horizon *= 2


def sweep(m_f: int, m_s: int, stocks: Iterable[Fraction]) -> pd.DataFrame:
    """`optima` at N_f = N_s = 1, a row for each stock."""
    one = Fraction(1)
    rows = {float(stock): optima(Instance(one, one, m_f, m_s, stock)) for stock in stocks}
    return pd.DataFrame(rows.values(), index=pd.Index(list(rows), name="copies"))


def check() -> dict[str, Finding]:
    """Section 6 states the bound of a quarter without its hypothesis."""
    stocks = [Fraction(tenths, 10) for tenths in range(3, 13)]
    refused = pd.concat([sweep(m_f, 6, stocks)["slow_refused"] for m_f in range(1, 6)])
    within = refused <= 1 / 4 + TOLERANCE
    trials = (Trial(holds, holds or copies < 1) for copies, holds in within.items())
    return {"all settings": Finding.of(trials)}
