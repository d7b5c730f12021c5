"""Matrices and scalars as text. Nothing here depends on Python's limit for printing integers."""

import sys
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import gmpy2

from lattice_forms._core.storage import Data
from lattice_forms._engines.euclidean import layout
from lattice_forms.rings._fraction_field import FractionField
from lattice_forms.rings.base import Ring
from lattice_forms.rings.integers import ZZ
from lattice_forms.rings.numbers import spell

_MOST_ENTRIES = 1000
# An abridged matrix shows this many rows and columns, and characters of an entry, at each end.
_EDGE = 3
_ENTRY_EDGE = 12
_LINE = 80


def scalar_text(value: object) -> str:
    if isinstance(value, Fraction):
        return spell(value)
    return str(gmpy2.mpz(value)) if isinstance(value, int) else str(value)


def brief(value: object) -> str:
    """A scalar for a message or an abridged matrix."""
    text = scalar_text(value)
    if len(text) <= 4 * _ENTRY_EDGE:
        return text
    return f"{text[:_ENTRY_EDGE]}...{text[-_ENTRY_EDGE:]}"


def vector_text(values: Sequence[object]) -> str:
    return f"({_joined(values, scalar_text)}{',' * (len(values) == 1)})"


def vector_repr(values: Sequence[object]) -> str:
    """A list that `eval` reads, unless it is long enough to be abridged."""
    return f"[{_joined(values, _literal)}]"


def _joined(values: Sequence[object], spell: Callable[[object], str]) -> str:
    if len(values) <= _MOST_ENTRIES:
        return ", ".join(map(spell, values))
    return ", ".join([*map(brief, values[:_EDGE]), "...", *map(brief, values[-_EDGE:])])


def shape_text(shape: tuple[int, ...]) -> str:
    return f"{shape[0]}×{shape[1]}"


def is_abridged(shape: tuple[int, ...]) -> bool:
    return shape[0] * max(shape[1], 1) > _MOST_ENTRIES


def matrix_str(data: Data, ring: Ring[Any]) -> str:
    if is_abridged(data.shape) and not data.shape[1]:
        return f"{shape_text(data.shape)} matrix over {ring}\n[[], ...]"
    cells = _cells(data, ring)
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    rows = [", ".join(map(str.rjust, row, widths)) for row in cells]
    text = "[" + ",\n ".join(f"[{row}]" for row in rows) + "]"
    if is_abridged(data.shape):
        return f"{shape_text(data.shape)} matrix over {ring}\n{text}"
    return text


def matrix_repr(name: str, data: Data, ring: Ring[Any]) -> str:
    m, n = data.shape
    if is_abridged(data.shape):
        return f"<{name}: {matrix_str(data, ring)}>"
    cells = _cells(data, ring)
    if ring == FractionField(ZZ):
        cells = [[repr(a) if "/" in a or _beyond_eval(a) else a for a in row] for row in cells]
    elif ring is not ZZ:
        cells = [list(map(repr, row)) for row in cells]
    rows = [f"[{', '.join(row)}]" for row in cells]
    if ring is ZZ and any(_beyond_eval(cell) for row in cells for cell in row):
        return f"{name}.parse('[{', '.join(rows)}]')"
    ring = ring.base if isinstance(ring, FractionField) else ring
    options = ("" if ring is ZZ else f", {ring!r}") + ("" if m else f", ncols={n}")
    line = f"{name}([{', '.join(rows)}]{options})"
    if len(line) <= _LINE:
        return line
    separator = ",\n" + " " * (len(name) + 2)
    return f"{name}([{separator.join(rows)}]{options})"


def _beyond_eval(digits: str) -> bool:
    return 0 < sys.get_int_max_str_digits() < len(digits)


def _literal(value: object) -> str:
    text = scalar_text(value)
    if not isinstance(value, int):
        return repr(text)
    return hex(value) if _beyond_eval(text) else text


def _cells(data: Data, ring: Ring[Any]) -> list[list[str]]:
    if not is_abridged(data.shape):
        rows = ring._domain.dense(data).tolist()
        return [[scalar_text(ring._wrap(a)) for a in row] for row in rows]
    m, n = data.shape
    corners = ring._domain.dense(layout.select(data, _ends(m), _ends(n)))
    cells = [[brief(ring._wrap(a)) for a in row] for row in corners.tolist()]
    if corners.shape[1] < n:
        cells = [[*row[:_EDGE], "...", *row[_EDGE:]] for row in cells]
    if corners.shape[0] < m:
        cells.insert(_EDGE, ["..."] * len(cells[0]))
    return cells


def _ends(count: int) -> Sequence[int]:
    return range(count) if count <= 2 * _EDGE + 1 else [*range(_EDGE), *range(count - _EDGE, count)]
