"""The public quotient of two polynomials."""

import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any, SupportsIndex, TypeAlias, Union

from lattice_forms._core.storage import Element
from lattice_forms._engines.euclidean.fractions import Ratio, ratio
from lattice_forms._engines.polynomial.domain import PolynomialDomain
from lattice_forms.errors import RingError, ZeroDenominatorError
from lattice_forms.rings import _latex, _ratios
from lattice_forms.rings._evaluation import composition
from lattice_forms.rings._sizes import Size
from lattice_forms.rings.expressions import evaluate_ratio
from lattice_forms.rings.numbers import abridge, describe, rational
from lattice_forms.rings.parsing import as_polynomial_ring, under_fractions
from lattice_forms.rings.polynomial import Coefficient, Polynomial
from lattice_forms.rings.polynomial_ring import PolynomialRing

Operand: TypeAlias = Union[SupportsIndex, Fraction, float, Polynomial, "RationalFunction"]
_Operation: TypeAlias = Callable[[Ratio, Ratio, PolynomialDomain], Ratio]


class RationalFunction:
    """An immutable quotient of polynomials, in lowest terms, from text, a number or a polynomial.

    It has `+ - * / **`, and evaluation by a call.

    >>> f = RationalFunction("(s^2 - 1)/(2*s^2 + 2*s)", "QQ[s]")
    >>> print(f, f + 1 / f, f(2), sep=", ")
    (1/2*s - 1/2)/s, (5/2*s^2 - s + 1/2)/(s^2 - s), 1/4
    """

    __slots__ = ("_ratio", "_ring")
    _ratio: Ratio
    _ring: PolynomialRing

    def __init__(self, value: object, ring: PolynomialRing | str) -> None:
        self._ring = as_polynomial_ring(under_fractions(ring))
        self._ratio = ratio_of(value, self._ring)

    @classmethod
    def _new(cls, ratio: Ratio, ring: PolynomialRing) -> "RationalFunction":
        self = object.__new__(cls)
        self._ratio, self._ring = ratio, ring
        return self

    @property
    def ring(self) -> PolynomialRing:
        """The ring of the numerator and the denominator.

        >>> RationalFunction("1/z", "GF(3)(z)").ring
        GF(3)['z']
        """
        return self._ring

    @property
    def numerator(self) -> Polynomial:
        """It carries the constant factor.

        >>> print(RationalFunction("1/(2*s)", "QQ[s]").numerator)
        1/2
        """
        return self._ring._wrap(self._ratio.top)

    @property
    def denominator(self) -> Polynomial:
        """It is monic.

        >>> print(RationalFunction("1/(2*s)", "QQ[s]").denominator)
        s
        """
        return self._ring._wrap(self._ratio.bottom)

    def to_sympy(self) -> Any:
        """The SymPy expression.

        >>> RationalFunction("s/(s + 1)", "QQ[s]").to_sympy()
        s/(s + 1)
        """
        return self.numerator.to_sympy() / self.denominator.to_sympy()

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def _latex(self, printer: Any) -> str:
        """What `sympy.latex` calls."""
        return str(printer._print(self.to_sympy()))

    def _latex_(self) -> str:
        ring = self._ring
        top, bottom = (
            _latex.polynomial(ring._plain_coefficients(f), ring.variable, ring.field.generator)
            for f in self._ratio
        )
        return top if bottom == "1" else rf"\frac{{{top}}}{{{bottom}}}"

    def _repr_latex_(self) -> str:
        return f"${self._latex_()}$"

    def __call__(self, point: Operand | str) -> "Coefficient | RationalFunction":
        """The value at an element of the field, or the composition with a function."""
        ring = self._ring
        inner = ratio_of(point, ring)
        found = self._new(substituted(self._ratio, inner, ring), ring)
        if isinstance(point, Polynomial | RationalFunction) and point.ring == ring:
            return found
        return found.numerator(0) if max(f.degree() for f in inner) <= 0 else found

    def _combine(self, other: object, function: _Operation) -> "RationalFunction":
        if not isinstance(other, Polynomial | RationalFunction) and rational(other) is None:
            return NotImplemented  # type: ignore[no-any-return]
        ring = self._ring
        return self._new(function(self._ratio, ratio_of(other, ring), ring._domain), ring)

    def __add__(self, other: Operand) -> "RationalFunction":
        return self._combine(other, _ratios.add)

    def __sub__(self, other: Operand) -> "RationalFunction":
        return self._combine(other, lambda a, b, R: _ratios.add(a, Ratio(-b.top, b.bottom), R))

    def __rsub__(self, other: Operand) -> "RationalFunction":
        return (-self).__add__(other)

    def __mul__(self, other: Operand) -> "RationalFunction":
        return self._combine(other, _ratios.multiply)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, other: Operand) -> "RationalFunction":
        return self._combine(other, lambda a, b, R: _ratios.multiply(a, _ratios.invert(b, R), R))

    def __rtruediv__(self, other: Operand) -> "RationalFunction":
        return self._combine(other, lambda a, b, R: _ratios.multiply(b, _ratios.invert(a, R), R))

    def __pow__(self, exponent: SupportsIndex) -> "RationalFunction":
        if not isinstance(exponent, SupportsIndex):
            raise RingError(f"exponent: expected an integer, got {describe(exponent)}")
        found = _ratios.power(self._ratio, operator.index(exponent), self._ring._domain)
        return self._new(found, self._ring)

    def __neg__(self) -> "RationalFunction":
        return self._new(Ratio(-self._ratio.top, self._ratio.bottom), self._ring)

    def __pos__(self) -> "RationalFunction":
        return self

    def __bool__(self) -> bool:
        return bool(self._ratio)

    def __float__(self) -> float:
        if self._ring.field.characteristic or max(f.degree() for f in self._ratio) > 0:
            raise RingError(f"float: expected a rational number, got {describe(self)}")
        return float(rational(self.numerator(0)) or 0)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, RationalFunction):
            return self._ring == other._ring and self._ratio == other._ratio
        equal = self.numerator.__eq__(other)
        return equal if equal is NotImplemented else equal and not self._ratio.bottom.degree()

    def __hash__(self) -> int:
        # A polynomial hashes as the `Polynomial` that it equals.
        top, bottom = self.numerator, self.denominator
        return hash((top, bottom) if bottom.degree else top)

    def __getstate__(self) -> tuple[Polynomial, Polynomial]:
        return self.numerator, self.denominator

    def __setstate__(self, parts: tuple[Polynomial, Polynomial]) -> None:
        self._ratio, self._ring = Ratio(*(part._element for part in parts)), parts[0].ring

    def __repr__(self) -> str:
        return f"RationalFunction({str(self)!r}, {str(self._ring)!r})"

    def __str__(self) -> str:
        top, bottom = str(self.numerator), str(self.denominator)
        if bottom == "1":
            return top
        top = f"({top})" if " " in top or "/" in top else top
        return f"{top}/({bottom})" if " " in bottom else f"{top}/{bottom}"


def ratio_of(value: object, ring: PolynomialRing) -> Ratio:
    """From text, a number, or a polynomial or function of this ring."""
    if isinstance(value, RationalFunction):
        if value._ring != ring:
            raise RingError(f"expected a function over {ring}, got one over {value._ring}")
        return value._ratio
    if isinstance(value, str):
        return evaluate_ratio(value, ring._domain, ring._names())
    return Ratio(ring._unwrap(value), ring._domain.one)


def substituted(f: Ratio, inner: Ratio, ring: PolynomialRing) -> Ratio:
    """f with a quotient in place of the variable."""
    domain = ring._domain
    if inner.bottom == domain.one:
        top, bottom = (Ratio(composition(part, inner.top, domain), domain.one) for part in f)
    else:
        top, bottom = (_by_horner(part, inner, domain) for part in f)
    if not bottom:
        point = RationalFunction._new(inner, ring)
        raise ZeroDenominatorError(
            f"point: expected one that is no pole, got {abridge(str(point))}"
        )
    return _ratios.multiply(top, _ratios.invert(bottom, domain), domain)


def _by_horner(f: Element, inner: Ratio, domain: PolynomialDomain) -> Ratio:
    top, bottom = domain.zero, domain.one
    for part in inner:
        Size.of(part, domain).power(max(f.degree(), 0)).check(domain, "composition")
    for k in reversed(range(f.length())):
        top = top * inner.top + bottom * f[k]
        bottom = bottom * inner.bottom if k else bottom
    return ratio(top, bottom, domain)
