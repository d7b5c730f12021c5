"""Users' numbers as exact rationals, and their spelling at any length."""

import math
import operator
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple, SupportsIndex

import flint
import numpy as np

from lattice_forms._core.packages import has_base, is_own_matrix, package_of
from lattice_forms.errors import LimitError, RingError, ShapeError

# Of a decimal such as 1e400: a few characters must not spell a number of any length.
MAX_EXPONENT = 10**4


def rational(value: Any) -> int | Fraction | None:
    """The value of an integer, rational, `Decimal` or exact float; None for anything else."""
    if type(value) is int:
        return value
    if isinstance(value, Decimal):
        ratio = decimal_ratio(value)
        return Fraction(int(ratio.p), int(ratio.q))
    if isinstance(value, float | np.floating):
        return _exact_float(value)
    if isinstance(value, np.bool_):
        return int(value)
    if is_own_matrix(value, fractions=True):  # Its numerator may be costly.
        return None
    if isinstance(value, SupportsIndex):
        try:
            return operator.index(value)
        except TypeError:  # Sage's rationals have the method, and refuse
            pass
    parts = getattr(value, "numerator", None), getattr(value, "denominator", None)
    if isinstance(value, Rational) and callable(parts[0]) and callable(parts[1]):
        parts = parts[0](), parts[1]()  # in Sage they are methods
    if isinstance(parts[0], SupportsIndex) and isinstance(parts[1], SupportsIndex):
        return Fraction(operator.index(parts[0]), operator.index(parts[1]))
    return None


@Rational.register
class _LowestTerms(NamedTuple):
    numerator: int
    denominator: int


def as_fraction(numerator: int, denominator: int) -> Fraction:
    """For lowest terms. `Fraction` takes a rational as it is, where two integers cost it a gcd."""
    if denominator >> 64:
        return Fraction(_LowestTerms(numerator, denominator))  # type: ignore[call-overload,no-any-return]
    return Fraction(numerator, denominator)


def has_other_residues(value: Any, characteristic: int) -> bool:
    """Whether a value that passes for an integer stands for something else in this field."""
    package = package_of(value)
    if package == "galois":
        return getattr(type(value), "order", None) != characteristic
    if package == "sage" and has_base(value, "IntegerMod_abstract"):
        return int(value.modulus()) != characteristic
    return False


def decimal_ratio(value: Decimal) -> flint.fmpq:
    """Through FLINT, since Python's own conversion and gcd take quadratic time."""
    if not value.is_finite():
        raise RingError(f"expected a finite number, got {describe(value)}")
    if abs(value.adjusted()) > MAX_EXPONENT + len(value.as_tuple().digits):
        raise LimitError(f"expected an exponent of at most {MAX_EXPONENT}, got {describe(value)}")
    whole, _, decimals = f"{value:f}".partition(".")
    return flint.fmpq(flint.fmpz(whole + decimals), flint.fmpz(10) ** len(decimals))


def _exact_float(value: Any) -> Fraction:
    """A float is exact when it equals the decimal that it prints as: 0.5, but not 0.1."""
    if math.isfinite(value) and abs(float(value)) < 2 ** (np.finfo(type(value)).nmant + 1):
        exact = Fraction(*value.as_integer_ratio())
        if exact.denominator == 1 or exact == Fraction(Decimal(str(value))):
            return exact
    raise RingError(
        f"expected an exact number, got the inexact float {value}; use a Fraction, or text"
    )


def spell(value: int | Fraction) -> str:
    """Decimal text, free of Python's limit on digits."""
    numerator = str(flint.fmpz(value.numerator))
    return numerator if value.denominator == 1 else f"{numerator}/{flint.fmpz(value.denominator)}"


def abridge(text: str) -> str:
    """Text short enough for a message."""
    return text if len(text) <= 60 else f"{text[:40]}...{text[-15:]}"


def describe(value: object) -> str:
    """A value and its type, for a message."""
    text = spell(value) if isinstance(value, int | Fraction) else repr(value)
    return f"{abridge(text)} ({type(value).__name__})"


def count(name: str, value: object, error: type[Exception] = ShapeError) -> int:
    """An argument that must be a nonnegative integer."""
    if not isinstance(value, SupportsIndex) or operator.index(value) < 0:
        raise error(f"{name}: expected a nonnegative integer, got {describe(value)}")
    return operator.index(value)
