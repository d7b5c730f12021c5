"""Rings from their spelling: "ZZ", "QQ[x]", "GF(7)[s]", "GF(2, 8)[x]", "GF(2^255 - 19)[x]"."""

import re
from functools import lru_cache
from typing import Any

from lattice_forms._core.packages import has_base, package_of
from lattice_forms.errors import LimitError, ParseError, RingError
from lattice_forms.rings._foreign import foreign_ring
from lattice_forms.rings.base import Ring
from lattice_forms.rings.expressions import NAME, variables
from lattice_forms.rings.fields import GF, QQ, Field
from lattice_forms.rings.integers import ZZ
from lattice_forms.rings.numbers import abridge, describe
from lattice_forms.rings.polynomial_ring import PolynomialRing

__all__ = ["as_polynomial_ring", "as_ring", "variables"]

_MAX_SPELLED_PRIME_BITS = 1 << 14
_RING = re.compile(
    rf"""(?: QQ | GF\(
            (?: (?P<base>[0-9]+) (?:\^|\*\*) (?P<exponent>[0-9]+) | (?P<p>[-+*^0-9]+) )
            (?: , (?P<k>[0-9]+) )?
            (?: , modulus=\[ (?P<modulus>[0-9]+(?:,[0-9]+)*) \] )?
            (?: , generator=['"] (?P<generator>{NAME}) ['"] )?
        \) )
        \[ ['"]? (?P<variable>[^]'"]*) ['"]? \]""",
    re.VERBOSE,
)
_FUNCTIONS = re.compile(rf"(?:(?<=QQ)|(?<=\))) *\( *({NAME}) *\) *$")


def as_ring(ring: object) -> Ring[Any]:
    """The ring itself, or the one that a string spells, or SymPy's or Sage's own."""
    if isinstance(ring, Ring):
        return ring
    if isinstance(ring, str):
        return _parse(ring)
    if (found := foreign_ring(ring)) is not None:
        return found
    hint = f"; write {ring}['x']" if isinstance(ring, Field) else ""
    raise RingError(f"ring: expected a ring such as QQ['x'], got {describe(ring)}{hint}")


def under_fractions(ring: Any) -> Any:
    """For a field of fractions, such as QQ or "GF(7)(s)", its ring. Anything else stays."""
    if isinstance(ring, str):
        return "ZZ" if ring.strip() == "QQ" else _FUNCTIONS.sub(r"[\1]", ring)
    if (isinstance(ring, Field) and ring == QQ) or has_base(ring, "RationalField"):
        return ZZ
    if has_base(ring, "FractionField_generic"):
        return ring.ring()
    return (
        ring.get_ring() if package_of(ring) == "sympy" and has_base(ring, "FractionField") else ring
    )


def as_polynomial_ring(ring: object) -> PolynomialRing:
    found = as_ring(ring)
    if not isinstance(found, PolynomialRing):
        raise RingError(f"ring: expected polynomials over a field, such as QQ[x], got {found}")
    return found


@lru_cache(maxsize=256)
def _parse(text: str) -> Ring[Any]:
    compact = re.sub(r"\s*([^\w\s])\s*", r"\1", text.strip())
    if compact == "ZZ":
        return ZZ
    if compact.startswith("ZZ["):
        raise RingError(f"ring: expected coefficients in a field, such as QQ[x], got {text!r}")
    match = _RING.fullmatch(compact)
    if match is None or (match["base"] and match["k"]):
        raise ParseError(
            f"ring: expected ZZ, QQ[x], GF(p)[x] or GF(p, k)[x], got {abridge(text)!r}"
        )
    if compact.startswith("QQ"):
        return QQ[match["variable"]]
    field = GF(
        _integer(match["base"] or match["p"]),
        _integer(match["exponent"] or match["k"] or "1"),
        modulus=list(map(_integer, match["modulus"].split(","))) if match["modulus"] else None,
        generator=match["generator"] or "a",
    )
    return field[match["variable"]]


def _integer(text: str) -> int:
    value = QQ["x"]._unwrap(text)[0]
    if value.q != 1:
        raise RingError(f"ring: expected an integer, got {abridge(text)}")
    if value.p.bit_length() > _MAX_SPELLED_PRIME_BITS and not text.isdigit():
        raise LimitError(
            f"ring: expected at most {_MAX_SPELLED_PRIME_BITS} bits, got {abridge(text)}"
        )
    return int(value.p)
