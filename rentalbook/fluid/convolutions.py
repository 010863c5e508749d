"""The sums sum_{k<j} p_{j-k} z(k) in the recursions, worked out quickly."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from .._checks import Floats
from ..model.durations import Duration, resized
from ..model.system import CustomerClass

MAX_HORIZON = 20_000
"""The most periods for which copies may stay scarce."""

_DIRECT_PRODUCTS = 1e8
"""Past this many products, a Fourier transform is quicker than summing them."""


class RunningConvolution:
    """Loans that start period by period, and how many of them end in each."""

    def __init__(self, duration: Duration) -> None:
        self.out = 0.0
        """The loans in progress."""
        self._return_chance = duration.return_chance
        self._fixed_length = duration.longest if duration.is_deterministic else 0
        if self._return_chance is None:
            pmf = duration.pmf(min(duration.longest, MAX_HORIZON))
            self._reversed_pmf = pmf[::-1].copy()
            self._started = np.zeros(MAX_HORIZON + 1)

    def start(self, period: int, amount: float) -> None:
        self.out += amount
        if self._return_chance is None:
            self._started[period] = amount

    def end(self, period: int) -> float:
        """Take back those that end now: the sum over k < j of p_{j-k} times those begun in k."""
        ending = self._ending(period)
        self.out -= ending
        return ending

    def _ending(self, period: int) -> float:
        if self._return_chance is not None:
            # Geometric loans have no memory, so a share p of those still out ends: (33).
            return self._return_chance * self.out
        if self._fixed_length:
            # The sum has one term: (23), (24).
            return self._started.item(max(period - self._fixed_length, 0))
        span = min(period, self._reversed_pmf.size)
        recent = self._started[period - span : period]
        return float(recent.dot(self._reversed_pmf[-span:]))


def first_requests(customers: CustomerClass) -> Iterator[float]:
    """N p^e_j for j = 1, 2, ..., worked out in ever longer stretches."""
    done = 0
    while True:
        periods = 4 * done + 36
        requests = customers.size * customers.arrival.pmf(periods)
        yield from requests[done:].tolist()
        done = periods


def convolve(flows: Floats, kernel: Floats, periods: int) -> Floats:
    """The first `periods` terms of the convolution."""
    flows, kernel = flows[:periods], kernel[:periods]
    if flows.size * kernel.size < _DIRECT_PRODUCTS:
        return resized(np.convolve(flows, kernel), periods)
    power_of_two = 1 << (flows.size + kernel.size).bit_length()
    spectrum = np.fft.rfft(flows, power_of_two) * np.fft.rfft(kernel, power_of_two)
    return resized(np.fft.irfft(spectrum).clip(min=0), periods)
