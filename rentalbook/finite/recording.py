"""A rule's decisions, kept so that the same runs can be played again without asking it.

Asking again might be slow, or give other answers. The same seed and the same loans give the same
runs, unless the rule took random numbers of its own from the generator. So each decision is kept
with the generator's state after it, and a replay jumps to that state.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from ..model.policy import Counts, Rule, State

MAX_DENIALS = 30_000_000
"""The most denials, in all runs together, for a wait distribution."""


class _Decision(NamedTuple):
    cells: np.ndarray
    """Where there were denials, as flat indices of class by run. Most cells have none."""
    denied: np.ndarray
    generator_state: Mapping[str, Any]


class Recording:
    def __init__(self) -> None:
        self._decisions: list[_Decision] = []
        self._denials = 0

    def watch(self, rule: Rule, rng: np.random.Generator) -> Rule:
        """The same rule, with its decisions recorded."""

        def watched(state: State) -> Counts:
            loans = rule(state)
            self._add(state.requests, loans, rng)
            return loans

        return watched

    def replay(self, rng: np.random.Generator) -> Rule:
        """A rule that repeats them."""
        decisions = iter(self._decisions)

        def rule(state: State) -> Counts:
            decision = next(decisions)
            rng.bit_generator.state = decision.generator_state
            loans = np.array(list(state.requests.values()))
            loans.flat[decision.cells] -= decision.denied
            return dict(zip(state.requests, loans, strict=True))

        return rule

    def _add(self, requests: Counts, loans: Counts, rng: np.random.Generator) -> None:
        denied = np.concatenate([requests[name] - loans[name] for name in requests])
        self._denials += int(denied.sum())
        if self._denials > MAX_DENIALS:
            # The waits will be refused, so nothing need be kept.
            self._decisions.clear()
            return
        cells = np.flatnonzero(denied).astype(np.int32)
        decision = _Decision(cells, denied[cells].astype(np.int32), rng.bit_generator.state)
        self._decisions.append(decision)
