"""Arithmetic on single quotients of polynomials, with the sizes checked beforehand."""

import operator

from lattice_forms._core.storage import Element
from lattice_forms._engines.euclidean.fractions import Ratio, ratio
from lattice_forms._engines.euclidean.sizes import check_element_sum
from lattice_forms._engines.polynomial.domain import PolynomialDomain
from lattice_forms.errors import ZeroDenominatorError
from lattice_forms.rings import _sizes
from lattice_forms.rings._sizes import Size


def add(a: Ratio, b: Ratio, domain: PolynomialDomain) -> Ratio:
    common = domain.gcd(a.bottom, b.bottom)
    terms = _times(a.top, b.bottom // common, domain), _times(b.top, a.bottom // common, domain)
    check_element_sum("sum", *terms, domain)
    return ratio(terms[0] + terms[1], _times(a.bottom // common, b.bottom, domain), domain)


def multiply(a: Ratio, b: Ratio, domain: PolynomialDomain) -> Ratio:
    a, b = ratio(a.top, b.bottom, domain), ratio(b.top, a.bottom, domain)
    return Ratio(_times(a.top, b.top, domain), _times(a.bottom, b.bottom, domain))


def invert(a: Ratio, domain: PolynomialDomain) -> Ratio:
    if not a:
        raise ZeroDenominatorError("expected a nonzero denominator, got zero")
    unit = domain.normalizer(a.top)
    return Ratio(a.bottom * unit, a.top * unit)


def power(a: Ratio, exponent: int, domain: PolynomialDomain) -> Ratio:
    a = a if exponent >= 0 else invert(a, domain)
    for part in a:
        Size.of(part, domain).power(abs(exponent)).check(domain, "power")
    return Ratio(*(_sizes.power(part, abs(exponent), domain) for part in a))


def _times(a: Element, b: Element, domain: PolynomialDomain) -> Element:
    if not domain.are_short((a, b)):
        Size(*map(operator.add, Size.of(a, domain), Size.of(b, domain))).check(domain, "product")
    return a * b
