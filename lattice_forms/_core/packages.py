"""Recognising the objects of other packages without importing those."""

from functools import lru_cache

_KNOWN = {
    **{name: name for name in ("sympy", "sage", "scipy", "flint", "numpy", "galois", "control")},
    "cypari": "pari",
    "cypari2": "pari",
    "lattice_forms": "lattice_forms",
}


@lru_cache(maxsize=256)
def _package_of_class(cls: type) -> str:
    roots = (str(base.__module__).partition(".")[0] for base in cls.__mro__)
    return next((_KNOWN[root] for root in roots if root in _KNOWN), "")


def package_of(value: object) -> str:
    """The package that defines the value's class or a base of it; "" for any other."""
    cls: type = type(value)
    return _package_of_class(cls)


def has_base(value: object, *names: str) -> bool:
    """Whether the value's class or a base of it has one of these names."""
    return any(base.__name__ in names for base in type(value).__mro__)


def is_own_matrix(value: object, *, fractions: bool = False) -> bool:
    """Whether the value is one of our matrices, whose classes lie above this layer.

    A matrix of fractions counts only on request.
    """
    base = "BaseMatrix" if fractions else "Matrix"
    return package_of(value) == "lattice_forms" and has_base(value, base)
