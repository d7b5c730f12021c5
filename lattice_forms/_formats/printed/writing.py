"""A matrix as rows of text."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from lattice_forms._core.storage import Data
from lattice_forms._formats import declaration
from lattice_forms.rings import ZZ, Ring
from lattice_forms.rings._fraction_field import FractionField
from lattice_forms.rings.numbers import spell


def delimited(delimiter: str, data: Data, ring: Ring[Any]) -> Iterator[str]:
    m, n = data.shape
    if ring not in (ZZ, FractionField(ZZ)) or not m * n:
        yield declaration.write(data.shape, ring)
    if ring == ZZ:
        yield from integer_rows(delimiter, data)
        return
    for row in ring._domain.dense(data) if n else ():
        cells = [
            spell(a) if isinstance(a, Fraction) else str(a) for a in map(ring._wrap, row.tolist())
        ]
        if delimiter == " ":
            cells = [cell.replace(" ", "") for cell in cells]
        yield delimiter.join(cells) + "\n"


def integer_rows(delimiter: str, data: Data) -> Iterator[str]:
    array = ZZ._domain.dense(data)
    for row in array if array.size else ():
        values = row.tolist()
        cells = map(spell, map(int, values)) if array.dtype == object else map(str, values)
        yield delimiter.join(cells) + "\n"
