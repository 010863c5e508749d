"""Second names for modules, so that imports such as `rentalbook.optimum.OptimalPlan` work."""

import sys
from importlib import import_module
from types import ModuleType

ALIASES = {
    "draws": ["finite.draws"],
    "durations": ["model.durations"],
    "evaluation": ["fluid.evaluation", "fluid.comparison", "practice.comparison"],
    "exact": ["finite.exact"],
    "following": ["finite.following"],
    "optimum": ["fluid.optimum"],
    "plan": ["fluid.plan", "fluid.flows"],
    "planning": ["practice.stocking"],
    "policies": ["model.rules"],
    "prices": ["fluid.prices"],
    "simulation": ["finite.simulation"],
    "system": ["model.system"],
}
"""Each alias, and the modules that hold its names."""


def install(package: str) -> None:
    for alias, homes in ALIASES.items():
        modules = [import_module(f"{package}.{home}") for home in homes]
        module = modules[0]
        if len(modules) > 1:
            module = ModuleType(f"{package}.{alias}")
            for each in modules:
                vars(module).update((k, v) for k, v in vars(each).items() if not k.startswith("__"))
        sys.modules[f"{package}.{alias}"] = module
        setattr(sys.modules[package], alias, module)
