"""Sage's scalars and polynomials as elements. They bring their methods, so Sage is not imported."""

from fractions import Fraction
from functools import lru_cache
from typing import Any

from lattice_forms._core.messages import shown
from lattice_forms._core.packages import has_base
from lattice_forms._core.storage import Element
from lattice_forms._interop.claims import Claim
from lattice_forms._interop.floats import plain_float
from lattice_forms.errors import LimitError, RingError
from lattice_forms.rings import QQ
from lattice_forms.rings._foreign import SAGE_POLYNOMIALS, sage_field
from lattice_forms.rings._sizes import MAX_DEGREE
from lattice_forms.rings.base import Ring

_FLOATS = ("RealNumber", "RealDoubleElement")


def claims(value: Any) -> list[Claim]:
    if has_base(value, "Matrix"):
        return [_claim(value.base_ring())]
    return [_claim(value.parent())] if has_base(value, "Element") else []


@lru_cache(maxsize=32)
def _claim(parent: Any) -> Claim:
    if has_base(parent, "FractionField_generic"):
        return _claim(parent.ring())
    if not has_base(parent, *SAGE_POLYNOMIALS):
        return Claim(sage_field(parent))
    base = parent.base_ring()
    field = QQ if has_base(base, "RationalField") else sage_field(base)
    return Claim(field, parent.variable_name(), None if field is None else parent)


def element(value: Any, ring: Ring[Any]) -> Element:
    if has_base(value, "Integer", "Rational", *_FLOATS):
        return ring._unwrap(_coefficient(value))
    if has_base(value, "Matrix") or not has_base(value, "Element"):
        raise RingError(f"expected a value in {ring}, got {shown(value)}")
    if has_base(value.parent(), "FractionField_generic"):
        if value.denominator() != 1:
            raise RingError(f"expected a value in {ring}, got the fraction {shown(value)}")
        value = value.numerator()
    claim = _claim(value.parent())
    if claim.variable is None:
        return claim.element([_coefficient(value)], ring)
    if value.degree() > MAX_DEGREE:
        raise LimitError(f"expected a degree of at most {MAX_DEGREE}, got {value.degree()}")
    return claim.element([_coefficient(c) for c in value.list()], ring)


def _coefficient(value: Any) -> object:
    if has_base(value, "Integer", "IntegerMod_abstract"):
        return int(value)
    if has_base(value, "Rational"):
        return Fraction(int(value.numerator()), int(value.denominator()))
    if has_base(value, *_FLOATS):
        return plain_float(value, int(value.prec()))
    return tuple(int(c) for c in value.polynomial().list())
