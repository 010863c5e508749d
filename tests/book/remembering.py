"""Let a chapter's reruns share the library's slow answers.

Much of a chapter does not depend on its settings, and a planted fault changes only one cell. Every
cell still runs each time. A call is answered from memory only if all its arguments are the same.
"""

import copy
import dataclasses
import functools
from collections.abc import Mapping
from unittest import mock

import numpy as np

import rentalbook as rb
from rentalbook._tables import ReadableFrame
from rentalbook.model.rules import Policy

SLOW = ["solve", "simulate", "compare", "copies_needed"]


class NotPlainError(TypeError):
    """An argument that may hide a state or a fault, such as a generator or a chapter's policy."""


def frozen(value):
    """A key that two values share only if they are alike in every part, and in type."""
    kind = type(value)
    if value is None or isinstance(value, str | int | float | np.number):
        return kind, value
    if kind is np.ndarray and value.dtype != object:
        return value.dtype, value.shape, value.tobytes()
    if kind in (list, tuple):
        return kind, *map(frozen, value)
    if isinstance(value, Mapping):
        return kind, *map(frozen, value.items())
    if kind.__module__.startswith("rentalbook."):
        if dataclasses.is_dataclass(kind):
            return kind, *(frozen(getattr(value, each.name)) for each in dataclasses.fields(kind))
        if isinstance(value, Policy):
            return kind, frozen(vars(value))
    raise NotPlainError(kind)


def remembered(function, answers):
    @functools.wraps(function)
    def recall(*arguments, **options):
        try:
            key = function, frozen((arguments, options))
        except NotPlainError:
            return function(*arguments, **options)
        if key not in answers:
            answers[key] = function(*arguments, **options)
        return copied(answers[key])

    return recall


def copied(answer):
    """A chapter is free to change what it is given."""
    if not isinstance(answer, ReadableFrame):
        return copy.deepcopy(answer)
    # Its copy would be a plain DataFrame.
    table = type(answer)(answer.copy())
    table.footnote = answer.footnote
    return table


@functools.lru_cache(maxsize=1)
def answers_for(_chapter):
    return {}


def remembering(chapter):
    """A context in which the slow functions remember, until another chapter is rerun."""
    answers = answers_for(chapter)
    return mock.patch.multiple(
        rb, **{name: remembered(getattr(rb, name), answers) for name in SLOW}
    )
