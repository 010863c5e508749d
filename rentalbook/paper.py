"""The paper's instances, and its printed values. These serve for comparison, never as a result."""

from __future__ import annotations

import numpy as np
import pandas as pd

from .fluid.comparison import compare_in_the_fluid
from .fluid.flows import peak_use
from .model.durations import Duration
from .model.system import CustomerClass, RentalSystem

__all__ = ["deterministic_system", "geometric_system", "printed_table1", "table1", "table1_systems"]

_ROWS = [(p, ratio * p) for p in (0.25, 0.5, 0.75, 1.0) for ratio in (0.25, 0.5, 0.75, 0.99)]
_COLUMNS = ["optimal", "full fast", "greedy fast", "full slow", "greedy slow", "FCFS"]

# Table 1 of Bassamboo and Randhawa (2008).
_PRINTED = [
    (5.00, 2.33, 3.01, 105.09, 105.09, 28.09),
    (7.09, 4.30, 1.15, 69.84, 43.71, 15.34),
    (7.30, 9.88, 0.54, 39.64, 14.47, 6.57),
    (7.23, 14.04, 0.02, 15.22, 0.54, 0.27),
    (1.70, 17.44, 17.44, 40.49, 40.49, 23.66),
    (2.80, 1.68, 1.68, 46.05, 46.05, 21.07),
    (3.29, 0.20, 0.20, 27.48, 18.27, 9.63),
    (3.49, 0.00, 0.00, 1.31, 0.75, 0.38),
    (0.28, 255.54, 255.54, 0.00, 0.00, 42.22),
    (0.92, 8.33, 8.33, 7.48, 7.48, 10.91),
    (1.25, 6.67, 6.67, 11.95, 11.95, 6.59),
    (1.49, 0.22, 0.22, 0.22, 0.22, 0.22),
    (0.25, 300.00, 300.00, 0.00, 0.00, 60.00),
    (0.50, 100.00, 100.00, 0.00, 0.00, 33.33),
    (0.83, 20.00, 20.00, 5.00, 5.00, 2.86),
    (0.99, 0.51, 0.51, 0.49, 0.49, 0.01),
]


def deterministic_system(
    m_fast: int, m_slow: int, n_fast: float = 1, n_slow: float = 1, copies: float | None = None
) -> RentalSystem:
    """Section 4's classes "fast" and "slow", whose loans have fixed durations.

    Parameters
    ----------
    m_fast, m_slow
        The durations, m_f and m_s.
    n_fast, n_slow
        The class sizes, N_f and N_s.
    copies
        The stock C; by default max(N_f, N_s), the least that the theorems allow.
    """
    fast = CustomerClass("fast", n_fast, Duration.deterministic(m_fast))
    slow = CustomerClass("slow", n_slow, Duration.deterministic(m_slow))
    return RentalSystem([fast, slow], max(fast.size, slow.size) if copies is None else copies)


def geometric_system(
    p_fast: float, p_slow: float, n_fast: float = 1, n_slow: float = 1, copies: float | None = None
) -> RentalSystem:
    """Section 5's classes "fast" and "slow", whose loans have geometric durations.

    Parameters
    ----------
    p_fast, p_slow
        The chances of a return in each period, p_f and p_s.
    n_fast, n_slow
        The class sizes, N_f and N_s.
    copies
        The stock C; by default the least at which either class, on its own, is never denied.

    Examples
    --------
    >>> geometric_system(0.25, 0.0625).copies == 27 / 64
    True
    """
    fast = CustomerClass("fast", n_fast, Duration.geometric(p_fast))
    slow = CustomerClass("slow", n_slow, Duration.geometric(p_slow))
    alone = max(peak_use([fast]), peak_use([slow]))
    return RentalSystem([fast, slow], alone if copies is None else copies)


def table1_systems() -> dict[tuple[float, float], RentalSystem]:
    """The sixteen systems of Table 1, by (p_f, p_s)."""
    return {(p_f, round(p_s, 4)): geometric_system(p_f, p_s) for p_f, p_s in _ROWS}


def table1() -> pd.DataFrame:
    """Table 1, computed: the optimal total delay, then each rule's percentage over it."""
    results = [compare_in_the_fluid(system) for system in table1_systems().values()]
    cells = []
    for result in results:
        optimum = result["total_delay"].iloc[0]
        percentages = result["percent_over_optimal"].iloc[1:]
        cells.append([optimum, *percentages])
    return _table(cells)


def printed_table1() -> pd.DataFrame:
    """Table 1 as printed, laid out like `table1()`."""
    return _table(_PRINTED)


def _table(cells: object) -> pd.DataFrame:
    rows = pd.MultiIndex.from_tuples([(f, round(s, 4)) for f, s in _ROWS], names=["p_f", "p_s"])
    return pd.DataFrame(np.array(cells), index=rows, columns=_COLUMNS)
