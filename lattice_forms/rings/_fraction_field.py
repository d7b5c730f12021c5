"""The field of fractions as a ring of entries, for the code that prints, stores and exports."""

import re
from fractions import Fraction
from typing import Any

from lattice_forms._engines.euclidean.fractions import Ratio, ratio
from lattice_forms.errors import RingError
from lattice_forms.rings.base import Ring
from lattice_forms.rings.fields import QQ
from lattice_forms.rings.numbers import as_fraction
from lattice_forms.rings.polynomial import Polynomial
from lattice_forms.rings.polynomial_ring import PolynomialRing
from lattice_forms.rings.rational_function import RationalFunction, ratio_of

_SHORT_FRACTION = re.compile(r"(-?[0-9]{1,400})(?:/([1-9][0-9]{0,400}))?")


class _Constants(PolynomialRing):
    """QQ, as the polynomials in no variable: it reads numbers as QQ[x] does."""

    def _names(self) -> dict[str, Any]:
        return {}

    def __str__(self) -> str:
        return "QQ"


CONSTANTS = _Constants(QQ, "")


class FractionField(Ring[Any]):
    """Its elements are `Ratio`s of the elements of `base`, whose domain it shares."""

    def __init__(self, base: Ring[Any]) -> None:
        self.base, self._domain = base, base._domain
        # Where values are read: the base, or the constants that stand for QQ.
        self.polynomials = base if isinstance(base, PolynomialRing) else CONSTANTS

    def _wrap(self, element: Ratio) -> Fraction | RationalFunction:
        if self.polynomials is CONSTANTS:
            return as_fraction(int(element.top), int(element.bottom))
        return RationalFunction._new(element, self.polynomials)

    def _unwrap(self, value: object) -> Ratio:
        if self.polynomials is CONSTANTS:
            if type(value) is int or type(value) is Fraction:
                return Ratio(value.numerator, value.denominator)
            if type(value) is str and (match := _SHORT_FRACTION.fullmatch(value)):
                return ratio(int(match[1]), int(match[2] or 1), self._domain)
            if isinstance(value, RationalFunction | Polynomial) and value.ring.field == QQ:
                value = str(value)
        return self.from_polynomials(ratio_of(value, self.polynomials))

    def from_polynomials(self, value: Ratio) -> Ratio:
        if self.polynomials is not CONSTANTS:
            return value
        if max(f.degree() for f in value) > 0:
            raise RingError("expected a rational number, got a polynomial")
        return Ratio(int(value.top[0].p), int(value.top[0].q))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FractionField) and self.base == other.base

    def __hash__(self) -> int:
        return hash(self.base)

    def __repr__(self) -> str:
        ring = self.polynomials
        return "QQ" if ring is CONSTANTS else f"{ring.field}({ring.variable})"
