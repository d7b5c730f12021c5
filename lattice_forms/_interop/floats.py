"""Floats of any precision, taken only where nothing can have been rounded away."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, TypeAlias

import numpy as np

from lattice_forms._core.messages import shown
from lattice_forms._core.packages import has_base, package_of
from lattice_forms.errors import ArgumentError, RingError
from lattice_forms.rings.numbers import rational

Rule: TypeAlias = Literal["decimal", "binary"] | None


def check_rule(rule: object) -> None:
    if rule is not None and not (isinstance(rule, str) and rule in ("decimal", "binary")):
        raise ArgumentError(f"floats: expected 'decimal', 'binary' or None, got {shown(rule)}")


def by_rule(value: Any, rule: Rule) -> Any:
    """A float as the rational that the rule names. Any other value stays as it is."""
    is_sympy = has_base(value, "Float") and package_of(value) == "sympy"
    if not (
        is_sympy
        or isinstance(value, float | np.floating)
        or has_base(value, "RealNumber", "RealDoubleElement")
    ):
        return value
    number = value if isinstance(value, np.floating) else float(value)
    if not math.isfinite(number) or (value and not number):
        raise RingError(f"expected a finite number in the range of floats, got {shown(value)}")
    precision = (
        value._prec
        if is_sympy
        else 53
        if isinstance(value, float | np.floating)
        else int(value.prec())
    )
    # Beyond a double's precision, a float shows all its digits.
    is_double = not value - number
    if rule == "decimal":
        return rational(Decimal(str(number if is_double else value)))
    if rule == "binary" and is_double:
        return Fraction(*number.as_integer_ratio())
    if rule == "binary":
        return Fraction(*number.as_integer_ratio()) + by_rule(value - number, rule)
    try:
        return rational(value if isinstance(value, np.floating) else plain_float(value, precision))
    except RingError:
        raise RingError(
            f"expected an exact number, got the float {number}; RationalMatrix takes it with "
            "floats='decimal', as it prints, or floats='binary', as it is stored"
        ) from None


def plain_float(value: Any, precision: int) -> int | float:
    """The `int` or `float` equal to a foreign float with this many bits of precision."""
    approximation = float(value)
    if approximation != approximation:
        raise RingError(f"expected a finite number, got {shown(value)}")
    # The first test spares a float with a huge exponent its conversion to an integer.
    if abs(approximation) > 2 ** (precision + 1) or abs(int(value)) >> precision:
        raise RingError(
            f"expected an exact number, got the float {shown(value)}; "
            f"its type holds every integer only below 2^{precision}"
        )
    if not value - int(value):
        return int(value)
    if approximation.is_integer() or value - approximation:
        raise RingError(f"expected an exact number, got the float {shown(value)}")
    return approximation
