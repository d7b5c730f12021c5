"""F[x] as a public object: it converts between users' values and the engines' polynomials."""

from collections.abc import Iterable, Mapping, Set
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import flint

from lattice_forms._core.storage import Element
from lattice_forms._engines.polynomial.domain import PolynomialDomain
from lattice_forms._engines.polynomial.matrices import polynomials
from lattice_forms.errors import LimitError, RingError
from lattice_forms.rings._sizes import MAX_DEGREE
from lattice_forms.rings.base import Ring
from lattice_forms.rings.expressions import evaluate
from lattice_forms.rings.numbers import abridge, describe, has_other_residues, rational, spell
from lattice_forms.rings.polynomial import Coefficient, Polynomial

if TYPE_CHECKING:
    from lattice_forms.rings.fields import Field


class PolynomialRing(Ring[Polynomial]):
    """Polynomials over `field` in `variable`, made by `field["x"]`. Call it to make one.

    >>> from lattice_forms import QQ
    >>> R = QQ["s"]
    >>> R.field, R.variable, R("s/2 + 1") == R([1, 0.5])
    (QQ, 's', True)
    """

    _domain: PolynomialDomain

    def __init__(self, field: "Field", variable: str) -> None:
        self._field = field
        self._variable = variable
        self._domain = polynomials(field.characteristic, field.modulus)
        # The user's own SymPy symbol or Sage parent, to be given back. No part of equality.
        self._origin: Any = None

    @property
    def field(self) -> "Field":
        """The field of coefficients.

        >>> from lattice_forms import GF
        >>> GF(5)["x"].field
        GF(5)
        """
        return self._field

    @property
    def variable(self) -> str:
        """The variable's name.

        >>> from lattice_forms import QQ
        >>> QQ["z"].variable
        'z'
        """
        return self._variable

    def __call__(self, value: object) -> Polynomial:
        return Polynomial(value, self)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, PolynomialRing):
            return NotImplemented
        return self is other or (self._variable, self._field) == (other._variable, other._field)

    def __hash__(self) -> int:
        return hash((self._field, self._variable))

    def __str__(self) -> str:
        return f"{self._field}[{self._variable}]"

    def __repr__(self) -> str:
        return f"{self._field}[{self._variable!r}]"

    def __reduce__(self) -> tuple[Any, ...]:
        return PolynomialRing, (self._field, self._variable)

    def _with_origin(self, origin: object) -> "PolynomialRing":
        ring = PolynomialRing(self._field, self._variable)
        ring._origin = origin
        return ring

    def _wrap(self, element: Element) -> Polynomial:
        return Polynomial._new(element, self)

    def _unwrap(self, value: object) -> Element:
        if isinstance(value, Polynomial) and value.ring == self:
            return value._element
        if isinstance(value, str):
            return evaluate(value, self._domain, self._names())
        if isinstance(value, Polynomial) and not self._is_scalar(value):
            raise RingError(f"expected a polynomial in {self}, got one in {value.ring}")
        if type(value).__name__ == "RationalFunction":
            quotient: Any = value
            if quotient.denominator == 1:
                return self._unwrap(quotient.numerator)
        if isinstance(value, list | tuple):
            raise RingError(f"expected an element of {self}, got {describe(value)}")
        return self._domain.polynomial([self._scalar(value)])

    def _names(self) -> dict[str, Element]:
        """What an expression may name."""
        names = {self._variable: self._domain.nonunit}
        if self._field.generator:
            names[self._field.generator] = self._domain.polynomial([self._domain.scalar([0, 1])])
        return names

    def _from_coefficients(self, coefficients: Any) -> Element:
        """Over GF(p, k) a coefficient may also be the list of its residues."""
        if type(coefficients) is not list:
            ordered = not isinstance(coefficients, str | bytes | Mapping | Set)
            if not ordered or not isinstance(coefficients, Iterable):
                raise RingError(f"expected a list of coefficients, got {describe(coefficients)}")
            coefficients = list(coefficients)
        if len(coefficients) > MAX_DEGREE + 1:
            found = len(coefficients) - 1
            raise LimitError(f"expected a degree of at most {MAX_DEGREE}, got {found}")
        return self._domain.polynomial(
            [c if type(c) is int else self._scalar(c) for c in coefficients]
        )

    def _coefficients(self, element: Element) -> list[Any]:
        if self._field.modulus:
            return [self._coefficient(c) for c in element.coeffs()]
        if self._field.characteristic:
            return list(map(int, element.coeffs()))
        numerators, denominator = map(int, element.numer().coeffs()), int(element.denom())
        if denominator == 1:
            return list(numerators)
        fractions = (Fraction(a, denominator) for a in numerators)
        return [a.numerator if a.denominator == 1 else a for a in fractions]

    def _plain_coefficients(self, element: Element) -> list[Any]:
        """As `_coefficients`, but over GF(p, k) each is the tuple of its k residues."""
        if self._field.modulus:
            return [tuple(map(int, c.to_list())) for c in element.coeffs()]
        return self._coefficients(element)

    def _coefficient(self, scalar: Any) -> Coefficient:
        """The public value of one of FLINT's scalars."""
        if self._field.modulus:
            return self._field._over_prime_field()(list(map(int, scalar.to_list())))
        if self._field.characteristic:
            return int(scalar)
        return int(scalar.p) if scalar.q == 1 else Fraction(int(scalar.p), int(scalar.q))

    def _is_scalar(self, value: Polynomial) -> bool:
        return bool(self._field.modulus) and value.ring == self._field._over_prime_field()

    def _scalar(self, value: object) -> Any:
        """FLINT's scalar for a user's element of the field."""
        domain = self._domain
        if self._field.modulus and isinstance(value, list | tuple):
            value = self._field._over_prime_field()(value)
        if isinstance(value, Polynomial) and self._is_scalar(value):
            return domain.scalar(value.ring._coefficients(value._element))
        if isinstance(value, str | Polynomial):
            element = self._unwrap(value)
            if element.degree() > 0:
                raise RingError(f"expected an element of {self._field}, got {describe(value)}")
            return element[0]
        number = rational(value)
        if number is None or has_other_residues(value, domain.characteristic):
            raise RingError(f"expected an element of {self}, got {describe(value)}")
        if not domain.characteristic:
            return flint.fmpq(number.numerator, number.denominator)
        if number.denominator % domain.characteristic == 0:
            raise RingError(
                f"expected an element of {self._field}, got {abridge(spell(number))}, "
                "whose denominator is divisible by the characteristic"
            )
        return domain.scalar([number.numerator]) / domain.scalar([number.denominator])
