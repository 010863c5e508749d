"""Between counts and the things counted. An array of counts has an entry for each simulated run."""

from __future__ import annotations

import numpy as np

from .._checks import Floats


def one_by_one(counts: np.ndarray) -> np.ndarray:
    """The run of each thing counted, in order of run.

    >>> one_by_one(np.array([2, 0, 3])).tolist()
    [0, 0, 2, 2, 2]
    """
    runs = np.flatnonzero(counts)
    return np.repeat(runs, counts[runs].astype(np.intp))


def places(counts: np.ndarray) -> np.ndarray:
    """The place of each thing counted among those of its run.

    >>> places(np.array([2, 0, 3])).tolist()
    [0, 1, 0, 1, 2]
    """
    in_earlier_runs = counts.cumsum() - counts
    return np.arange(counts.sum()) - np.repeat(in_earlier_runs, counts.astype(np.intp))


def batches(runs: int, most: int) -> list[int]:
    """The sizes of the batches that hold these runs, at `most` in each."""
    most = max(most, 1)
    return [min(most, runs - first) for first in range(0, runs, most)]


def add_by_period(total: Floats, more: Floats) -> Floats:
    """The sum of two arrays that may cover different numbers of periods. It overwrites one."""
    shorter, longer = sorted((total, more), key=lambda array: array.shape[-1])
    longer[..., : shorter.shape[-1]] += shorter
    return longer
