"""The objects of cypari and cypari2, which are all of one class and tell their `type()`."""

from fractions import Fraction
from typing import Any

from lattice_forms._core.messages import shown
from lattice_forms._core.options import check_size
from lattice_forms._core.storage import Element
from lattice_forms._interop.claims import Claim
from lattice_forms._interop.floats import plain_float
from lattice_forms._interop.table import Table
from lattice_forms.errors import RingError, ShapeError
from lattice_forms.rings._foreign import residue_field
from lattice_forms.rings.base import Ring


def kind(value: Any) -> str:
    return str(value.type()) if hasattr(value, "type") else ""


def is_sequence(value: Any) -> bool:
    """Numbers and polynomials iterate too."""
    return kind(value) in ("t_VEC", "t_COL", "t_VECSMALL", "t_LIST", "t_MAT")


def table(source: Any) -> Table | None:
    """A matrix iterates over its columns. None for a vector, which holds rows as a list does."""
    if kind(source) == "t_VEC" and any(kind(member) == "t_COL" for member in source):
        raise ShapeError("rows: expected a matrix or rows, got PARI's columns; apply Mat to them")
    if kind(source) != "t_MAT":
        return None
    m, n = map(int, source.matsize())
    check_size(m, n)
    # A copy: cypari frees an assigned entry twice if it is reached through the matrix's own column.
    columns = [[int(a) if kind(a) == "t_INT" else a for a in column] for column in source.Vec()]
    return Table((m, n), [list(row) for row in zip(*columns, strict=True)])


def claims(value: Any) -> list[Claim]:
    if kind(value) == "t_RFRAC":
        return claims(value.denominator())
    is_polynomial = kind(value) == "t_POL"
    moduli = (c.mod() for c in _coefficients(value) if kind(c) == "t_INTMOD")
    fields = [Claim(residue_field(p)) for p in sorted(set(map(int, moduli)))]
    return [*fields, Claim(None, str(value.variable()))] if is_polynomial else fields


def element(value: Any, ring: Ring[Any]) -> Element:
    numbers = [_number(c, ring) for c in _coefficients(value)]
    found = claims(value)
    for claim in found:
        claim.check(ring)
    return found[0].element(numbers, ring) if found else ring._unwrap(numbers[0])


def _coefficients(value: Any) -> list[Any]:
    return list(value.Vecrev()) if kind(value) == "t_POL" else [value]


def _number(value: Any, ring: Ring[Any]) -> int | float | Fraction:
    name = kind(value)
    if name in ("t_INT", "t_INTMOD"):
        return int(value.lift())
    if name == "t_FRAC":
        return Fraction(int(value.numerator()), int(value.denominator()))
    if name == "t_REAL":
        return plain_float(value, int(value.bitprecision())) if value else 0
    raise RingError(f"expected a value in {ring}, got PARI's {name} {shown(value)}")
