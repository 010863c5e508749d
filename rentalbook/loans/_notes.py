"""Remarks on a log, of which some are also warnings."""

import warnings

import pandas as pd


class LoanLogWarning(UserWarning):
    """A result was drawn from a loan log, but there is a reason to doubt it."""


class Doubt(str):
    """A note that is also raised as a `LoanLogWarning`."""


def doubt_if(serious: object, note: str) -> str:
    return Doubt(note) if serious else note


def place_of(index: pd.Index, row: int) -> str:
    """Where a row of a table of loans stands in the reader's source."""
    if index.names == ["file", "line"]:
        return "line {1} of {0}".format(*index[row])
    return f"{'line' if index.name == 'line' else 'row'} {index[row]}"


def announce(notes: list[str]) -> tuple[str, ...]:
    """Warn the caller's caller of each doubt, and give all the notes as plain text."""
    for note in notes:
        if isinstance(note, Doubt):
            warnings.warn(str(note), LoanLogWarning, stacklevel=3)
    return tuple(map(str, notes))
