"""What a chapter does with the reader's settings: refuse them, or say that they differ."""

from __future__ import annotations

import hashlib
from collections.abc import Mapping, Set
from dataclasses import fields, is_dataclass
from numbers import Real
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd

from .model.durations import Duration

__all__ = ["SettingError", "require", "settings"]


class SettingError(ValueError):
    """A chapter cannot run with the settings in its first cell."""

    def _render_traceback_(self) -> list[str]:
        # IPython shows this in place of a traceback, which would point away from the settings.
        return [f"{type(self).__name__}: {self}"]


class _Notice:
    _HEAD = "You have changed the settings."
    _BODY = (
        "The numbers and pictures that depend on them are now yours. The commentary and the "
        "captions still describe the default settings, and may not hold for yours."
    )

    def __init__(self, fingerprint: str) -> None:
        self._fingerprint = fingerprint

    def _repr_mimebundle_(self, **_: object) -> tuple[dict, dict]:
        # Unseen by the reader; `make refresh` takes it as the new default.
        return {}, {"fingerprint": self._fingerprint}

    def __repr__(self) -> str:
        return f"{self._HEAD} {self._BODY}"

    def _repr_markdown_(self) -> str:
        return f"> **{self._HEAD}** {self._BODY}"


def require(condition: object, message: str) -> None:
    """Stop the chapter, with a `SettingError`, if it cannot take the reader's settings.

    Parameters
    ----------
    condition
        What must hold.
    message
        What the chapter needs, in the reader's terms.
    """
    if not condition:
        raise SettingError(message)


def settings(defaults: str | None = None, /, **parameters: Any) -> _Notice | None:
    """A notice to show if `parameters` are not the chapter's defaults, and otherwise None.

    Parameters
    ----------
    defaults
        The fingerprint of the default parameters, which `make refresh` keeps up to date. Leave
        it out, and the error gives it.
    **parameters
        The settings, by name. A function counts by its name alone, so a change to its body goes
        unnoticed.

    Examples
    --------
    >>> settings(copies=480)
    Traceback (most recent call last):
    TypeError: if these are the defaults, write chapter.settings("056cad97", ...)
    >>> settings("056cad97", copies=480.0)
    >>> settings("056cad97", copies=500)  # doctest: +ELLIPSIS
    You have changed the settings. ...
    """
    found = hashlib.sha256(_spelt(sorted(parameters.items())).encode()).hexdigest()[:8]
    if defaults is None:
        raise TypeError(f'if these are the defaults, write chapter.settings("{found}", ...)')
    return None if found == defaults else _Notice(found)


def _spelt(value: Any) -> str:
    """`value` written out the same way on every platform and version of Python."""
    if isinstance(value, np.ndarray | np.generic):
        return _spelt(value.tolist())
    if isinstance(value, Real):
        # Rounded twice, so that noise in the last bits cannot tip an exact half either way.
        return f"{float(f'{float(value):.12g}'):.9g}"
    if isinstance(value, Duration):
        return f"Duration({_spelt(value.return_chance or value.pmf())})"
    if isinstance(value, pd.DataFrame | pd.Series):
        return _spelt(value.to_dict())
    if isinstance(value, Mapping):
        return _spelt(list(value.items()))
    if isinstance(value, list | tuple | range):
        return f"[{', '.join(map(_spelt, value))}]"
    if isinstance(value, Set):
        return _spelt(sorted(map(_spelt, value)))
    if isinstance(value, PurePath):
        return _spelt(value.as_posix())
    if is_dataclass(value) and not isinstance(value, type):
        # Fields left alone do not count, so that a new option keeps the old fingerprints.
        given = {}
        for field in fields(value):
            spelt = _spelt(getattr(value, field.name))
            if spelt not in ("[]", _spelt(field.default)):
                given[field.name] = spelt
        return f"{type(value).__name__}({given})"
    return getattr(value, "__name__", None) or ascii(value)
