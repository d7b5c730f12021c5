"""The comment above a table whose cells do not show its shape or its ring."""

import re
from typing import Any, NamedTuple

from lattice_forms._formats.limits import check_shape
from lattice_forms._formats.numerals import from_digits
from lattice_forms._formats.readings import Doubt
from lattice_forms.rings import Field, PolynomialRing, Ring
from lattice_forms.rings._fraction_field import FractionField
from lattice_forms.rings.numbers import spell
from lattice_forms.rings.parsing import as_ring

# A spreadsheet may have put it in quotes.
PATTERN = re.compile(r'"?# ([0-9]+) x ([0-9]+) matrix over (ZZ|[^\n]*\])[^\n]*')


class Declaration(NamedTuple):
    shape: tuple[int, int]
    ring: Ring[Any]
    doubts: list[Doubt]


def write(shape: tuple[int, ...], ring: Ring[Any]) -> str:
    """The modulus of GF(pᵏ) is always there, since its default differs between installations."""
    if isinstance(ring, FractionField):
        return f"{write(shape, ring.base).rstrip()} with fractions\n"
    name = str(ring)
    if isinstance(ring, PolynomialRing) and (field := ring.field).modulus:
        name = (
            f"GF({spell(field.characteristic)}, {field.degree}, "
            f"modulus=[{', '.join(map(spell, field.modulus))}]"
            f"{f', generator={field.generator!r}' * (field.generator != 'a')})[{ring.variable}]"
        )
    return f"# {shape[0]} x {shape[1]} matrix over {name}\n"


def read(text: str, match: re.Match[str], wanted: Ring[Any] | None) -> Declaration:
    shape = from_digits(match[1]), from_digits(match[2])
    check_shape(*shape)
    ring = as_ring(match[3].replace('""', '"'))
    if not isinstance(ring, PolynomialRing) or "modulus" in match[3] or _is_tabulated(ring.field):
        return Declaration(shape, ring, [])
    if isinstance(wanted, PolynomialRing) and _names(wanted) == _names(ring):
        return Declaration(shape, wanted, [])
    doubt = Doubt(
        text,
        match.start(),
        f"over {ring.field} with the modulus {list(ring.field.modulus or ())}",
        "the default may have been another where it was written",
        "pass ring= with the modulus",
    )
    return Declaration(shape, ring, [doubt])


def _is_tabulated(field: Field) -> bool:
    """Whether the default modulus is sure to be Conway's, and so the same everywhere."""
    p, k = field.characteristic, field.degree
    return k == 1 or (p < 2**16 and p**k <= 2**64)


def _names(ring: PolynomialRing) -> tuple[object, ...]:
    return ring.field.characteristic, ring.field.degree, ring.field.generator, ring.variable
