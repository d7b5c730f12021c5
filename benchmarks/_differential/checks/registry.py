"""The table of checks, and which input each one takes."""

from collections.abc import Callable
from typing import NamedTuple

from _differential.sizes import ORDINARY


class Check(NamedTuple):
    name: str
    function: Callable
    sizes: tuple
    weight: float
    integers: bool
    polynomials: bool
    large_rationals: bool


CHECKS = {}


def check(*large, weight=1, only=None, small=True, large_rationals=False):
    """List a function under its name. It also takes these sizes from sizes.py.

    `only` is "ZZ" or "F[x]". Few questions on large input over QQ[x] are quick for the peers.
    """

    def listed(function):
        name, sizes = function.__name__, (*(ORDINARY if small else ()), *large)
        rings = only != "F[x]", only != "ZZ"
        CHECKS[name] = Check(name, function, sizes, weight, *rings, large_rationals)
        return function

    return listed
