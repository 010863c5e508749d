"""Second names for modules, so that imports such as `rentalbook.optimum.OptimalPlan` work."""

import sys
from importlib import import_module
from types import ModuleType

ALIASES = {
    "draws": ["finite.draws"],
    "durations": ["model.durations"],
    "evaluation": [
        "fluid.evaluation",
        "fluid.full_priority",
        "fluid.comparison",
        "beyond.side_by_side",
    ],
    "exact": ["beyond.exact.best_policy", "beyond.exact.expected_delay"],
    "finite.chain": ["beyond.exact.chain"],
    "following": ["finite.follow_plan", "beyond.follow_prices"],
    "optimum": ["fluid.optimum"],
    "plan": ["fluid.plan", "fluid.flows"],
    "planning": ["beyond.stock_curve", "beyond.stocking"],
    "policies": [
        "model.policy",
        "model.dispatch",
        "model.rules",
        "fluid.full_priority",
        "beyond.lists.keep_list",
    ],
    "prices": ["fluid.prices"],
    "simulation": ["finite.simulation"],
    "system": ["model.system"],
}
"""Each alias, and the modules that hold its names."""


def install(package: str) -> None:
    for alias, homes in ALIASES.items():
        path = f"{package}.{alias}"
        modules = [import_module(f"{package}.{home}") for home in homes]
        sys.modules[path] = modules[0] if len(modules) == 1 else _merged(path, modules)
        parent, _, name = path.rpartition(".")
        setattr(import_module(parent), name, sys.modules[path])


def _merged(path: str, modules: list[ModuleType]) -> ModuleType:
    merged = ModuleType(path)
    for module in modules:
        for name, value in vars(module).items():
            if not name.startswith("__"):
                setattr(merged, name, value)
    return merged
