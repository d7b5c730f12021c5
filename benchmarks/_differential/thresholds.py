"""Lowering the library's thresholds, so that small input takes the routes of large input."""

import pkgutil
import sys
from contextlib import contextmanager
from functools import cache
from importlib import import_module

from lattice_forms import _engines

# A constant's name, and its lowered value in every module that has it. A group goes together.
GROUPS = [
    {"SMALL_COEFFICIENTS": 0},
    {"MANY_ENTRIES": 4, "COMPILED_ENTRIES": 4, "DENSE_SIZE": 4, "_DENSE_SIZE": 0},
    {"_SMALL_QUOTIENT": 1, "_SMALL_ORDER": -(10**6), "_LEAST_ENTRIES": 0, "_LEAST_SIDE": 2},
    {"COMPILED_WORK": -1, "_COMPILED_WORK": -1, "_PACKED_WORK": 0},
    {"_EXACT_LEVELS": 1, "_CHEAP_NODES": 0, "_FIRST_BLOCK": 2, "_BLOCK_COST": -100},
    {"FRACTION_ORDER": 9, "_LONG_ENTRIES": 4, "_LIFT_ORDER": 2, "_LOADING": -1e18},
]


@cache
def _modules():
    """With the engines that are imported late, which would otherwise miss a change or keep it."""
    for module in pkgutil.walk_packages(_engines.__path__, f"{_engines.__name__}."):
        import_module(module.name)
    return [module for path, module in sys.modules.items() if path.startswith("lattice_forms.")]


@cache
def holders(name):
    if found := [vars(module) for module in _modules() if name in vars(module)]:
        return found
    raise SystemExit(f"{__file__}: the library no longer has {name}")


def check_names():
    for group in GROUPS:
        for name in group:
            holders(name)


def draw(rng):
    return {name: value for group in GROUPS if rng.random() < 0.75 for name, value in group.items()}


@contextmanager
def lowered(values):
    before = [(names, name, names[name]) for name in values for names in holders(name)]
    for names, name, _ in before:
        names[name] = values[name]
    try:
        yield
    finally:
        for names, name, value in before:
            names[name] = value
