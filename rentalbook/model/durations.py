"""How long a loan lasts: a distribution on the whole periods 1, 2, 3, ..."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from .._checks import Floats, LimitError, finite_number, finite_numbers, whole_number

MAX_DURATION = 1_000_000
"""The longest loan, in periods, that a Duration can hold."""

MAX_GEOMETRIC_MEAN = 30_000
"""The largest mean 1/p of a geometric duration; its tail then fits within MAX_DURATION."""

NEGLIGIBLE_TAIL = 1e-12
"""The chance below which the tail of an unbounded distribution is cut."""


@dataclass(frozen=True, eq=False, repr=False)
class Duration:
    """The distribution of a loan's length, the paper's F. Build one with a class method.

    >>> loan = Duration.from_pmf([0.25, 0.5, 0.25])
    >>> loan.mean
    2.0
    >>> loan.excess().pmf(3).tolist()
    [0.5, 0.375, 0.125]
    """

    _chances: Floats | None = None
    return_chance: float | None = None
    """The chance p of a return each period if the duration is geometric, otherwise None."""

    def __post_init__(self) -> None:
        if self.return_chance is None and not isinstance(self._chances, np.ndarray):
            raise TypeError(
                "build a Duration with Duration.deterministic, .geometric, .from_pmf, "
                ".from_samples or .from_scipy"
            )

    @classmethod
    def deterministic(cls, periods: int) -> Duration:
        """Every loan lasts exactly `periods` periods (Section 4)."""
        chances = np.zeros(_within_limit("periods", whole_number("periods", periods)))
        chances[-1] = 1.0
        return cls.from_pmf(chances)

    @classmethod
    def geometric(cls, p: float) -> Duration:
        """Each period the loan ends with chance `p`, so its mean is 1/p (Section 5)."""
        chance = finite_number("p", p)
        if not 0 < chance <= 1:
            raise ValueError(
                f"p is the chance of a return each period and must be in (0, 1], not {p}"
            )
        if chance == 1:
            return cls.deterministic(1)
        if chance < 1 / MAX_GEOMETRIC_MEAN:
            raise LimitError(
                f"p = {p} gives a mean past the limit of {MAX_GEOMETRIC_MEAN:,} periods; "
                "count in longer periods"
            )
        return cls(return_chance=chance)

    @classmethod
    def from_pmf(cls, pmf: Iterable[float] | Mapping[int, float]) -> Duration:
        """From the chances of lasting 1, 2, 3, ... periods, which must add up to one.

        A dict, or a pandas Series with an index of its own, gives the chances by length.

        >>> Duration.from_pmf({7: 0.75, 3: 0.25}).mean
        6.0
        """
        chances = _chances_by_length(pmf)
        if abs(chances.sum() - 1) > 1e-6:
            raise ValueError(f"pmf must add up to one, but its sum is {chances.sum():.12g}")
        longest = _within_limit("the length of pmf", int(np.flatnonzero(chances)[-1]) + 1)
        chances = chances[:longest] / chances.sum()
        chances.flags.writeable = False
        return cls(chances, return_chance=1.0 if longest == 1 else None)

    @classmethod
    def from_samples(
        cls, samples: Iterable[float], still_out: Iterable[float] | None = None
    ) -> Duration:
        """From the lengths of finished loans, in whole periods.

        Parameters
        ----------
        samples
            The loans' lengths.
        still_out
            For each loan that has not ended, the periods that it has lasted so far; or one True
            or False for each sample, marking those that have not ended. Such a loan is taken to
            end later (Kaplan-Meier). If one has outlasted every finished loan, the chance left
            over goes to the period after the longest seen, so the mean is an underestimate.

        Examples
        --------
        >>> Duration.from_samples([1, 3], still_out=[2]).pmf(3).round(3).tolist()
        [0.333, 0.0, 0.667]
        """
        ended, running = _split_samples(samples, still_out)
        longest = max(ended.max(), running.max(initial=0) + 1)
        returns = np.bincount(ended, minlength=longest + 1)
        leaving = returns + np.bincount(running, minlength=longest + 1)
        at_risk = np.cumsum(leaving[::-1])[::-1]
        hazard = np.append(returns[1:-1] / at_risk[1:-1], 1.0)
        survival = np.cumprod(np.append(1.0, 1 - hazard[:-1]))
        return cls.from_pmf(hazard * survival)

    @classmethod
    def from_scipy(cls, distribution: Any) -> Duration:
        """From a frozen SciPy distribution; a continuous one is rounded up to whole periods.

        An unbounded tail is cut where less than 1e-12 of the chance remains.

        >>> from scipy import stats
        >>> Duration.from_scipy(stats.uniform(0, 4)).mean
        2.5
        """
        _check_scipy(distribution)
        periods = 64
        while distribution.sf(periods) > NEGLIGIBLE_TAIL:
            if periods == MAX_DURATION:
                raise LimitError(
                    f"distribution's tail is too long: it exceeds the limit of {MAX_DURATION:,} "
                    f"periods with chance {distribution.sf(periods):.2g}; cap it and use from_pmf"
                )
            periods = min(2 * periods, MAX_DURATION)
        survival = np.append(1.0, distribution.sf(np.arange(1, periods + 1)))
        survival = survival[survival > NEGLIGIBLE_TAIL]
        if survival.size > 2:
            geometric = survival[1] ** np.arange(survival.size + 1)
            if np.allclose(np.append(survival, 0), geometric, rtol=1e-9, atol=NEGLIGIBLE_TAIL):
                return cls.geometric(1 - survival[1])
        return cls.from_pmf(np.maximum(-np.diff(survival, append=0.0), 0))

    @cached_property
    def mean(self) -> float:
        """The mean length in periods, the paper's m."""
        if self.return_chance is not None:
            return 1 / self.return_chance
        return float(self.pmf() @ np.arange(1, self.longest + 1))

    @cached_property
    def longest(self) -> int:
        """The longest loan; if geometric, the length exceeded with a chance under 1e-12."""
        if self._chances is not None:
            return self._chances.size
        return math.ceil(math.log(NEGLIGIBLE_TAIL) / math.log1p(-1 / self.mean))

    @property
    def is_deterministic(self) -> bool:
        """Whether every loan has the same length."""
        return self._chances is not None and bool(np.count_nonzero(self._chances) == 1)

    def pmf(self, periods: int | None = None) -> Floats:
        """The chances of lasting exactly 1, 2, ..., `periods` periods (default: `longest`)."""
        periods = self.longest if periods is None else periods
        if self._chances is None:
            return self.survival(periods) / self.mean
        return resized(self._chances, periods)

    def survival(self, periods: int | None = None) -> Floats:
        """The chances of lasting at least 1, 2, ..., `periods` periods (default: `longest`)."""
        periods = self.longest if periods is None else periods
        if self._chances is None:
            return (1 - 1 / self.mean) ** np.arange(periods)
        return resized(np.cumsum(self._chances[::-1])[::-1], periods)

    def excess(self) -> Duration:
        """The time left on a loan in progress, P(v >= j) / m (Proposition 1).

        This is the paper's excess distribution. Its sum is printed from j + 1, a slip for j.
        """
        if self.return_chance is not None:
            return self
        return Duration.from_pmf(self.survival() / self.mean)

    def _key(self) -> object:
        return self.return_chance or self.pmf().tobytes()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Duration) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        if self.is_deterministic:
            return f"Duration.deterministic({self.longest})"
        if self.return_chance is not None:
            return f"Duration.geometric({self.return_chance:g})"
        return f"<Duration with mean {self.mean:.4g}, at most {self.longest} periods>"


def resized(values: Floats, size: int) -> Floats:
    """`values`, cut or padded with zeros to `size`."""
    padded = np.zeros(size)
    padded[: values.size] = values[:size]
    return padded


def _within_limit(name: str, periods: float) -> int:
    if periods > MAX_DURATION:
        raise LimitError(
            f"{name} is {periods:.7g}, past the limit of {MAX_DURATION:,} periods; "
            "count in longer periods"
        )
    return int(periods)


def _whole_periods(name: str, values: Any, least: int) -> np.ndarray:
    lengths = finite_numbers(name, values)
    wrong = (lengths < least) | (lengths != np.floor(lengths))
    if wrong.any():
        raise ValueError(
            f"{name} must be whole numbers of periods, {least} or more, "
            f"but one is {lengths[wrong][0]:g}"
        )
    _within_limit(f"the longest of {name}", lengths.max())
    return lengths.astype(np.intp)


def _chances_by_length(pmf: Any) -> Floats:
    if isinstance(pmf, pd.Series) and isinstance(pmf.index, pd.RangeIndex) and 0 in pmf.index:
        pmf = pmf.to_numpy()
    labelled = isinstance(pmf, Mapping | pd.Series)
    chances = finite_numbers("pmf", [chance for _, chance in pmf.items()] if labelled else pmf)
    if chances.min() < 0:
        raise ValueError(f"pmf must not hold a negative chance, but has {chances.min()}")
    if not labelled:
        return chances
    lengths = _whole_periods("the lengths that label pmf", list(pmf.keys()), least=1)
    return np.bincount(lengths - 1, chances).astype(float)


def _split_samples(samples: Any, still_out: Any) -> tuple[np.ndarray, np.ndarray]:
    """The lengths of the loans that have ended, and the ages of those that have not."""
    lengths = _whole_periods("samples", samples, least=1)
    if still_out is not None and not np.iterable(still_out):
        raise TypeError(f"still_out must be a list of periods or of flags, not {still_out!r}")
    marks = np.asarray([] if still_out is None else list(still_out))
    if marks.size == 0:
        return lengths, lengths[:0]
    if marks.dtype != bool:
        ages = _whole_periods("still_out", marks, least=0)
        if ages.shape == lengths.shape and ages.min() == 0 and ages.max() <= 1:
            raise ValueError(
                "still_out has a 0 or 1 for each sample; if these are flags, pass them as True "
                "and False, and if they are periods so far, leave out the zeros"
            )
        return lengths, ages
    if marks.shape != lengths.shape:
        raise ValueError(f"still_out has {marks.size} flags for {lengths.size} samples")
    if marks.all():
        raise ValueError("still_out marks every sample; at least one loan must have ended")
    return lengths[~marks], lengths[marks]


def _check_scipy(distribution: Any) -> None:
    try:
        mean, at_most_zero = float(distribution.mean()), float(distribution.cdf(0))
        discrete = hasattr(distribution, "pmf")
        distribution.sf(1)
    except (AttributeError, TypeError):
        raise TypeError(
            "distribution must be one frozen SciPy distribution, such as "
            f"scipy.stats.gamma(2, scale=3), not {distribution!r}"
        ) from None
    if not math.isfinite(mean):
        raise ValueError(f"distribution has an infinite or undefined mean ({mean})")
    if at_most_zero > NEGLIGIBLE_TAIL:
        remedy = "shift it with loc=1" if discrete else "shift or truncate it"
        raise ValueError(
            f"distribution gives a length of zero or less with chance {at_most_zero:.3g}, "
            f"but a loan lasts at least one period; {remedy}"
        )
