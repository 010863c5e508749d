"""The least stock at which a delay is within its target: a fractional one, or a whole one.

A smaller stock means a longer shortage, which may be past one of the library's limits. Such a
stock is passed over as too small, and its error is raised only if the answer depends on it.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from .._checks import LimitError
from ..fluid.flows import opening_stock_for
from ..model.system import RentalSystem

_PRECISION = 1e-8
"""The relative precision of a fractional stock."""

_ROUNDING = 1e-12
"""A fluid delay that is over the target by no more than this is within it."""

_DIP_TRIALS = 64
"""How many smaller stocks are tried, where the delay may dip and rise again."""

_RETREATS = 3
"""How often the fluid's search halves a step that has taken it past a limit."""


@dataclass
class FluidSearch:
    delay: Callable[[float], float]
    target: float

    def least(self, system: RentalSystem, floor: float) -> float:
        """Work down from ample stock until the delay is over the target, then close in."""
        enough = ample = opening_stock_for(system, system.names)
        # A policy that holds copies back can still deny requests at the no-delay stock.
        while not self._will_do(enough):
            if enough > 1000 * system.population:
                raise _no_stock_will_do(self.target, enough, self.delay(enough))
            enough = 2 * enough or system.population
        if enough == ample and self.delay(enough) >= self.target:
            return enough
        while enough > floor:
            fewer = max(0.6 * enough, floor)
            if any(system.shipments.values()) and fewer < 1e-3 * ample:
                fewer = floor
            fewer = self._within_limits(fewer, enough)
            if not self._will_do(fewer):
                return self._crossing(fewer, enough)
            enough = fewer
        return floor

    def least_in_a_dip(self, floor: float, enough: float) -> float:
        too_few = floor
        for stock in np.linspace(floor, enough, _DIP_TRIALS, endpoint=False).tolist():
            if stock < enough and self._will_do(stock):
                return self._crossing(too_few, stock) if too_few < stock else stock
            too_few = stock
        return enough

    def _will_do(self, stock: float) -> bool:
        return self.delay(stock) - self.target <= _ROUNDING

    def _within_limits(self, stock: float, enough: float) -> float:
        """This stock, or if it is past a limit, one nearer to `enough`."""
        for _ in range(_RETREATS):
            try:
                self.delay(stock)
                break
            except LimitError as error:
                if error.upper_bound < math.inf:
                    raise  # The solver ran out of time, and each retreat might do so again.
                stock = (stock + enough) / 2
        return stock

    def _crossing(self, too_few: float, enough: float) -> float:
        # Importing SciPy's optimisers would double the time that `import rentalbook` takes.
        from scipy.optimize import brentq

        def excess(stock: float) -> float:
            # A flat stretch at the target must count as enough, or the search stops on it.
            return self.delay(stock) - self.target - _ROUNDING

        step = _PRECISION * (too_few or enough)
        found = float(brentq(excess, too_few, enough, xtol=step / 4))
        return min(found + max(step, _PRECISION * found), enough)


@dataclass
class WholeSearch:
    delay: Callable[[int, float], float]
    """Given a stock and a delay, it may give up once that delay is sure to be exceeded."""
    target: float
    _past_a_limit: dict[int, LimitError] = field(default_factory=dict)

    def least(self, too_few: int, guess: int) -> int:
        """Double `guess` until it will do, then bisect."""
        enough = guess
        delay = self.delay(enough, math.inf)
        while delay > self.target:
            if enough > 100 * guess:
                raise _no_stock_will_do(self.target, enough, delay)
            too_few, enough = enough, 2 * enough
            delay = self.delay(enough, math.inf)
        return self._bisect(too_few, enough)

    def least_in_a_dip(self, too_few: int, enough: int) -> int:
        """Try the stocks in between from the smallest up: all of them, or an even spread."""
        stride = max(math.ceil((enough - too_few - 1) / _DIP_TRIALS), 1)
        # One less than `enough` is known not to do.
        for stock in range(too_few + stride, enough - 1, stride):
            if self._will_do(stock):
                return self._bisect(stock - stride, stock)
        return enough

    def _bisect(self, too_few: int, enough: int) -> int:
        while enough - too_few > 1:
            middle = (enough + too_few) // 2
            if self._will_do(middle):
                enough = middle
            else:
                too_few = middle
        if too_few in self._past_a_limit:
            raise LimitError(
                f"{enough:,} copies will do, but {too_few:,} could not be tried: "
                f"{self._past_a_limit[too_few]}"
            )
        return enough

    def _will_do(self, stock: int) -> bool:
        try:
            return self.delay(stock, self.target) <= self.target
        except LimitError as error:
            self._past_a_limit[stock] = error
            return False


def _no_stock_will_do(target: float, copies: float, delay: float) -> ValueError:
    return ValueError(
        f"no stock brings this policy within mean_delay={target:g}: even with "
        f"{copies:.6g} copies its mean delay is {delay:.6g}"
    )
