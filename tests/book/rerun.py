"""Rerun chapters under other settings, random settings and other random streams."""

import argparse
import contextlib
import re
import runpy
import sys
import tempfile
import time
import traceback

import matplotlib
import numpy as np
from other_settings import FOLDER, listed, sweep_names
from remembering import remembering
from running import (
    CHAPTERS,
    NOTICE,
    ChapterError,
    another_stream,
    rerun,
    run_as_downloaded,
    stored,
    under_nbval,
)

from rentalbook import chapter


class RelationError(ChapterError):
    """A chapter ran to its end, and what it shows is wrong."""


def checked_rerun(name, setting, names=None, fault=None):
    """The cells' text and the chapter's variables, once its relations are known to hold."""
    names = dict(names or {})
    with remembering(name):
        shown = rerun(name, setting, names, fault=fault)
    holds = listed(name)["HOLDS"]
    try:
        with contextlib.chdir(CHAPTERS):
            exec(compile(holds, "HOLDS", "exec"), names)
    except AssertionError as error:
        line = holds.splitlines()[error.__traceback__.tb_next.tb_lineno - 1]
        raise RelationError(f"this does not hold: {line.strip()}\n{error}") from error
    return shown, names


def must_run(name, setting, names=None, fault=None):
    shown, _ = checked_rerun(name, setting, names, fault)
    # A random setting can be the default by chance.
    if setting and names is None and NOTICE not in shown[1]:
        raise ChapterError("the set-up cell does not say that the settings have changed")
    return "".join(shown)


def must_agree(name, setting, other, expression, fault=None):
    first, second = (
        numbers(eval(expression, checked_rerun(name, each, fault=fault)[1]))
        for each in (setting, other)
    )
    assert np.isfinite(first).any(), f"{expression} gives no numbers to compare"
    # The solver's own gap is one part in a million, of totals that these may be differences of.
    close = {"rtol": 1e-4, "atol": 1e-6, "equal_nan": True}
    if first.shape != second.shape or not np.allclose(first, second, **close):
        raise RelationError(f"{expression} should not change, but is\n{first} and then\n{second}")
    return f"{expression} agrees"


def numbers(value):
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        return np.concatenate([numbers(each) for each in value])
    return np.asarray(value, dtype=float).ravel()


def must_be_caught(name, title, fault):
    def shared_words(trial):
        return len(set(re.findall(r"\w{4}", title)) & set(re.findall(r"\w{4}", trial[0])))

    able = [trial for trial in trials(name) if trial[1] in (must_run, must_agree)]
    for caught_by, check, arguments in sorted(able, key=shared_words, reverse=True):
        try:
            check(name, *arguments, fault=fault)
        except RelationError:
            return f"caught by {caught_by}"
    raise ChapterError(f"neither HOLDS nor SAME notices {fault[1]!r} in place of {fault[0]!r}")


def must_be_refused(name, setting):
    try:
        rerun(name, setting, stop=2)
    except chapter.SettingError as error:
        return f"refused: {error}"
    raise ChapterError("the set-up cell did not refuse this setting")


def may_be_refused(name, setting, seed):
    try:
        return must_run(name, setting, sweep_names(seed))
    except chapter.SettingError as error:
        return f"refused: {error}"


def must_not_need_its_checks(name):
    with remembering(name):
        whole, downloaded = rerun(name), run_as_downloaded(name)
    if changed := [position for position, shown in downloaded.items() if shown != whole[position]]:
        raise ChapterError(f"without the checks, cells {changed} show something else")
    return "shows the same"


def must_survive_stream(name, jumps):
    with tempfile.TemporaryDirectory() as folder:
        result = under_nbval(stored(name), another_stream(jumps), folder)
    if result.returncode:
        raise ChapterError(result.stdout)
    return ""


def trials(name, more=False, sweep=0, streams=0):
    """Each trial's title, its check, and the check's arguments after the chapter's name."""
    found = listed(name)
    further = {"the defaults": "", **found["MORE"]} if more else {}
    for title, setting in (found["RUNS"] | further).items():
        yield title, must_run, (setting,)
    if more:
        yield "as downloaded", must_not_need_its_checks, ()
    for title, pair in found["SAME"].items():
        yield title, must_agree, pair
    for title, fault in found["FAULTS"].items():
        yield f"fault: {title}", must_be_caught, (title, fault)
    for title, setting in found["REFUSED"].items():
        yield title, must_be_refused, (setting,)
    for seed in range(sweep if found["SWEEP"] else 0):
        yield f"seed {seed}", may_be_refused, (found["SWEEP"], seed)
    for jumps in range(1, streams + 1):
        yield f"stream {jumps}", must_survive_stream, (jumps,)


def fingerprint(name):
    """The call that records the chapter's present defaults."""
    real = chapter.settings
    chapter.settings = lambda *_defaults, **parameters: real(**parameters)
    try:
        rerun(name, stop=2)
    except ChapterError as error:
        return str(error.__cause__)
    finally:
        chapter.settings = real
    return "its second cell does not call chapter.settings"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("chapters", nargs="*", help="names without a suffix; the default is all")
    parser.add_argument("--more", action="store_true", help="add MORE, and a run as downloaded")
    parser.add_argument("--sweep", type=int, default=0, help="how many random settings")
    parser.add_argument("--streams", type=int, default=0, help="how many other random streams")
    parser.add_argument("--show", action="store_true", help="print what the cells show")
    parser.add_argument("--fingerprint", action="store_true", help="only print the defaults' one")
    options = parser.parse_args()
    matplotlib.use("Agg")
    # As under pytest, the kernels that nbval starts are to see no personal settings.
    runpy.run_path(str(CHAPTERS.parent / "_ext" / "plain_settings.py"))["use"]()
    failures = 0
    for name in options.chapters or sorted(path.stem for path in FOLDER.glob("*.py")):
        if options.fingerprint:
            print(f"{name}: {fingerprint(name)}")
            continue
        if not (FOLDER / f"{name}.py").exists():
            parser.error(f"{FOLDER / name}.py does not exist")
        for title, check, arguments in trials(name, options.more, options.sweep, options.streams):
            start, outcome = time.perf_counter(), "ok"
            try:
                shown = check(name, *arguments)
            except (ChapterError, chapter.SettingError):
                failures, outcome, shown = failures + 1, "FAILED", traceback.format_exc(limit=-4)
            print(f"{name}, {title}: {outcome} ({time.perf_counter() - start:.1f} s)", flush=True)
            if options.show or outcome != "ok" or shown.startswith("refused"):
                print(shown)
    sys.exit(f"{failures} failed" if failures else 0)


if __name__ == "__main__":
    main()
