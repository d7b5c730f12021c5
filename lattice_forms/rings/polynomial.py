"""The public polynomial."""

import operator
from collections.abc import Callable
from fractions import Fraction
from typing import TYPE_CHECKING, Any, SupportsIndex, TypeAlias, Union

import numpy as np

from lattice_forms._core.storage import Element
from lattice_forms._engines.euclidean.sizes import check_element_sum, check_elements_multiple
from lattice_forms._engines.polynomial.domain import PolynomialDomain
from lattice_forms.errors import RingError
from lattice_forms.rings._division import divided, quotient, remainder
from lattice_forms.rings._evaluation import composition, value
from lattice_forms.rings._latex import polynomial as latex
from lattice_forms.rings._sizes import Size, power
from lattice_forms.rings.numbers import as_fraction, describe, rational, spell

if TYPE_CHECKING:
    from lattice_forms.rings.polynomial_ring import PolynomialRing

Coefficient: TypeAlias = Union[int, Fraction, "Polynomial"]
Operand: TypeAlias = Union[SupportsIndex, Fraction, float, "Polynomial"]


class Polynomial:
    """An immutable polynomial, from text, a number, or coefficients from the constant term up.

    It has `+ - * ** // % divmod`, exact division `/`, and evaluation by a call.

    >>> f = Polynomial("x^2 - 1", "QQ[x]")
    >>> print(f // Polynomial([1, 1], "QQ[x]"), f / 2, f(3), sep=", ")
    x - 1, 1/2*x^2 - 1/2, 8
    """

    __slots__ = ("_element", "_ring")
    _element: Element
    _ring: "PolynomialRing"

    def __init__(self, value: object, ring: "PolynomialRing | str") -> None:
        from lattice_forms.rings.parsing import as_polynomial_ring

        self._ring = as_polynomial_ring(ring)
        listed = isinstance(value, list | tuple | np.ndarray) and getattr(value, "ndim", 1) > 0
        self._element = (self._ring._from_coefficients if listed else self._ring._unwrap)(value)

    @classmethod
    def _new(cls, element: Element, ring: "PolynomialRing") -> "Polynomial":
        self = object.__new__(cls)
        self._element, self._ring = element, ring
        return self

    @property
    def ring(self) -> "PolynomialRing":
        """The ring that it belongs to.

        >>> Polynomial("s", "GF(3)[s]").ring
        GF(3)['s']
        """
        return self._ring

    @property
    def degree(self) -> int:
        """The degree; −1 for zero.

        >>> Polynomial("x^3 + 1", "QQ[x]").degree
        3
        """
        return int(self._element.degree())

    @property
    def coefficients(self) -> tuple[Coefficient, ...]:
        """From the constant term up, with no trailing zeros.

        Residues lie in [0, p). An element of GF(p, k) is a polynomial in its generator.

        >>> Polynomial("x^2 - 1", "GF(7)[x]").coefficients
        (6, 0, 1)
        """
        return tuple(self._ring._coefficients(self._element))

    def to_sympy(self) -> Any:
        """The SymPy expression.

        >>> Polynomial("x^2 - 1/2", "QQ[x]").to_sympy()
        x**2 - 1/2
        """
        from lattice_forms.rings._sympy import expression, symbol

        ring = self._ring
        x = symbol(ring.variable, ring._origin)
        return expression(ring._plain_coefficients(self._element), x, ring.field.generator)

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def _latex(self, printer: Any) -> str:
        """What `sympy.latex` calls."""
        return str(printer._print(self.to_sympy()))

    def _repr_latex_(self) -> str:
        ring = self._ring
        coefficients = ring._plain_coefficients(self._element)
        return f"${latex(coefficients, ring.variable, ring.field.generator)}$"

    def __call__(self, point: Operand | str) -> Coefficient:
        """The value at an element of the field, or the composition with a polynomial."""
        ring = self._ring
        if isinstance(point, Polynomial) and point._ring == ring:
            return ring._wrap(composition(self._element, point._element, ring._domain))
        found = value(self._element, ring._scalar(point), ring._domain)
        if ring.field.characteristic or found.q == 1:
            return ring._coefficient(found)
        return as_fraction(int(found.p), int(found.q))

    def _combine(self, other: object, function: Callable[..., Element]) -> Any:
        if not isinstance(other, Polynomial) and rational(other) is None:
            return NotImplemented
        ring = self._ring
        if isinstance(other, Polynomial) and other._ring._is_scalar(self):
            ring = other._ring
        return ring._wrap(function(ring._unwrap(self), ring._unwrap(other), ring._domain))

    def __add__(self, other: Operand) -> "Polynomial":
        result: Polynomial = self._combine(other, _sum)
        return result

    def __sub__(self, other: Operand) -> "Polynomial":
        result: Polynomial = self._combine(other, _difference)
        return result

    def __rsub__(self, other: Operand) -> "Polynomial":
        return (-self).__add__(other)

    def __mul__(self, other: Operand) -> "Polynomial":
        result: Polynomial = self._combine(other, _product)
        return result

    __radd__ = __add__
    __rmul__ = __mul__

    def __floordiv__(self, other: Operand) -> "Polynomial":
        result: Polynomial = self._combine(other, _quotient)
        return result

    def __rfloordiv__(self, other: Operand) -> "Polynomial":
        result: Polynomial = self._combine(other, lambda a, b, domain: _quotient(b, a, domain))
        return result

    def __mod__(self, other: Operand) -> "Polynomial":
        result: Polynomial = self._combine(other, _remainder)
        return result

    def __rmod__(self, other: Operand) -> "Polynomial":
        result: Polynomial = self._combine(other, lambda a, b, domain: _remainder(b, a, domain))
        return result

    def __divmod__(self, other: Operand) -> tuple["Polynomial", "Polynomial"]:
        return self // other, self % other

    def __truediv__(self, other: Operand) -> "Polynomial":
        result: Polynomial = self._combine(other, _exact_quotient)
        return result

    def __rtruediv__(self, other: Operand) -> "Polynomial":
        result: Polynomial = self._combine(
            other, lambda a, b, domain: _exact_quotient(b, a, domain)
        )
        return result

    def __pow__(self, exponent: SupportsIndex) -> "Polynomial":
        if not isinstance(exponent, SupportsIndex):
            raise RingError(f"exponent: expected an integer, got {describe(exponent)}")
        count, domain = operator.index(exponent), self._ring._domain
        base = self if count >= 0 else 1 / self
        Size.of(base._element, domain).power(abs(count)).check(domain, "power")
        return self._ring._wrap(power(base._element, abs(count), domain))

    def __neg__(self) -> "Polynomial":
        return self._ring._wrap(-self._element)

    def __pos__(self) -> "Polynomial":
        return self

    def __bool__(self) -> bool:
        return bool(self._element)

    def __eq__(self, other: object) -> bool:
        try:
            # A difference could be far larger than either side.
            equal = self._combine(other, lambda a, b, domain: domain.one if a == b else domain.zero)
        except RingError:
            return False
        return NotImplemented if equal is NotImplemented else bool(equal)

    def __hash__(self) -> int:
        # A constant hashes as the coefficient that it equals.
        coefficients = self.coefficients or (0,)
        return hash(coefficients[0] if len(coefficients) == 1 else coefficients)

    def __reduce__(self) -> tuple[Any, ...]:
        return Polynomial, (self._ring._plain_coefficients(self._element), self._ring)

    def __repr__(self) -> str:
        return f"Polynomial({str(self)!r}, {str(self._ring)!r})"

    def __str__(self) -> str:
        terms = [_term(c, self._ring.variable, k) for k, c in enumerate(self.coefficients) if c]
        return " + ".join(reversed(terms)).replace("+ -", "- ") or "0"


def _term(coefficient: Coefficient, variable: str, exponent: int) -> str:
    text = str(coefficient) if isinstance(coefficient, Polynomial) else spell(coefficient)
    if not exponent:
        return text
    monomial = variable if exponent == 1 else f"{variable}^{exponent}"
    if text in ("1", "-1"):
        return text[:-1] + monomial
    return f"({text})*{monomial}" if "+" in text else f"{text}*{monomial}"


def _divisor(element: Element) -> Element:
    if not element:
        raise ZeroDivisionError("polynomial division by zero")
    return element


def _sum(a: Element, b: Element, domain: PolynomialDomain) -> Element:
    # Only a new denominator makes a sum much larger than its terms.
    if not domain.order and a.denom() != b.denom():
        check_element_sum("sum", a, b, domain)
    return a + b


def _difference(a: Element, b: Element, domain: PolynomialDomain) -> Element:
    if not domain.order and a.denom() != b.denom():
        check_element_sum("difference", a, b, domain)
    return a - b


def _product(a: Element, b: Element, domain: PolynomialDomain) -> Element:
    check_elements_multiple("product", [a], b, domain)
    return a * b


def _quotient(a: Element, b: Element, domain: PolynomialDomain) -> Element:
    return quotient(a, _divisor(b), domain)


def _remainder(a: Element, b: Element, domain: PolynomialDomain) -> Element:
    return remainder(a, _divisor(b), domain)


def _exact_quotient(a: Element, b: Element, domain: PolynomialDomain) -> Element:
    whole, rest = divided(a, _divisor(b), domain)
    if rest:
        raise RingError(
            "divisor: expected one that leaves no remainder; use // or divmod, or RationalFunction"
        )
    return whole
