"""Programs written against a release keep working."""

import importlib
import inspect
import re
from pathlib import Path

import pytest

import rentalbook as rb
from rentalbook import paper

ROOT = Path(__file__).parents[1]
LINES = (ROOT / "tests" / "released_api.txt").read_text(encoding="utf-8").splitlines()
RELEASED = [re.fullmatch(r"(\S+) (\S+)(?: \((.*)\))?", line) for line in LINES if line[0] != "#"]


def written(parameter):
    star = "*" * (parameter.kind == parameter.VAR_POSITIONAL)
    colon = ":" * (parameter.kind == parameter.KEYWORD_ONLY)
    default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
    return f"{star}{parameter.name}{colon}{default}"


def breaks(module, path, parameters):
    found = importlib.import_module(module)
    for name in path.split("."):
        if not hasattr(found, name):
            return None if name in getattr(found, "__dataclass_fields__", ()) else "is gone"
        found = getattr(found, name)
    if parameters is None:
        return None
    now = [each for each in inspect.signature(found).parameters.values() if each.name != "self"]
    for position, old in enumerate(filter(None, parameters.split("; "))):
        keyword_only = re.match(r"\w+:", old)
        candidates = now if keyword_only else now[position : position + 1]
        spellings = {written(each) for each in candidates}
        if old not in spellings | {each.partition("=")[0] for each in spellings}:
            return f"no longer takes {old}"
    old_names = re.findall(r"(?:^|; )\*?(\w+)", parameters)
    required = [p.name for p in now if p.default is p.empty and p.name not in old_names]
    return f"now requires {required}" if required else None


def test_every_released_name_and_argument_is_still_there():
    assert len(RELEASED) > 350
    assert {line[0]: why for line in RELEASED if (why := breaks(*line.groups()))} == {}


@pytest.mark.parametrize(
    "line",
    [
        ("rentalbook", "Plan.no_such_thing", None),
        ("rentalbook", "simulate", "policy; system"),
        ("rentalbook", "simulate", "system; policy; runs=10"),
        ("rentalbook", "simulate", "system"),
    ],
)
def test_a_break_would_be_seen(line):
    assert breaks(*line)


def test_old_paths_give_the_same_objects():
    from rentalbook.evaluation import StockError, compare
    from rentalbook.optimum import OptimalPlan

    assert (StockError, compare, OptimalPlan) == (rb.StockError, rb.compare, rb.OptimalPlan)
    assert rb.durations.Duration is rb.Duration


def test_tables_keep_their_columns():
    system = paper.deterministic_system(4, 10)
    assert list(rb.compare(system)) == ["total_delay", "mean_delay", "percent_over_optimal", "note"]
    assert list(rb.delay_curve(system, [1])) == ["total_delay", "mean_delay", "note"]


def test_released_pages_keep_their_addresses():
    pages = "intro model asymptotics deterministic geometric claims finite case_study explorer"
    listed = re.findall(r"chapters/(\w+)", (ROOT / "_toc.yml").read_text(encoding="utf-8"))
    more = "prices what_if own_loans conclusion proofs api methods references"
    assert {*pages.split(), *more.split()} <= set(listed)
