"""What a check saw, and the verdict that follows from it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

TOLERANCE = 1e-6
"""Floating-point results this close count as equal. Checks in fractions use none."""


class Verdict(StrEnum):
    HOLDS = "holds"
    CORRECTED = "holds with a correction"
    FAILS = "fails as printed"
    UNTESTED = "not tested"


class Trial(NamedTuple):
    """One instance of a claim to which we propose a correction."""

    printed: bool
    corrected: bool


Outcome = bool | Trial


@dataclass(frozen=True)
class Finding:
    """How many instances were tried, and how many went against the claim."""

    instances: int
    failures: int
    failures_once_corrected: int

    @classmethod
    def of(cls, outcomes: Iterable[Outcome]) -> Finding:
        trials = [each if isinstance(each, Trial) else Trial(each, each) for each in outcomes]
        if not trials:
            raise ValueError("a claim needs at least one instance before it can have a verdict")
        return cls(
            instances=len(trials),
            failures=sum(not trial.printed for trial in trials),
            failures_once_corrected=sum(not trial.corrected for trial in trials),
        )

    @classmethod
    def overall(cls, holds: bool, instances: int) -> Finding:
        """A claim about many instances taken together, such as "in most cases"."""
        return cls.of([holds] * instances)

    @property
    def verdict(self) -> Verdict:
        if not self.failures:
            return Verdict.HOLDS
        return Verdict.FAILS if self.failures_once_corrected else Verdict.CORRECTED


def tally(results: Iterable[Mapping[str, Outcome]]) -> dict[str, Finding]:
    """A finding for each claim, from each instance's outcomes by claim."""
    outcomes: dict[str, list[Outcome]] = defaultdict(list)
    for result in results:
        for claim, outcome in result.items():
            outcomes[claim].append(outcome)
    return {claim: Finding.of(seen) for claim, seen in outcomes.items()}


def close(first: float, second: float) -> bool:
    return abs(first - second) <= TOLERANCE
