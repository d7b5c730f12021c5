"""The plain storage that engines take and give.

A dense matrix is a two-dimensional NumPy array, which no function changes once it is shared.
Over ZZ its dtype is int64 (never holding -2⁶³) or object, holding `int` or `gmpy2.mpz`. Over F[x]
it is object, holding python-flint polynomials; or the matrix is `Packed`, and acts as such an
array. Read entries with `item` or `tolist`: indexing gives NumPy scalars, which overflow.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lattice_forms.errors import LimitError

Array: TypeAlias = NDArray[Any]
Element: TypeAlias = Any
Rows: TypeAlias = list[list[Element]]

# From so many entries on, a sparse integer matrix is kept in arrays.
MANY_ENTRIES = 1 << 15
_SLICE = 1 << 14


class Sparse:
    """A matrix as `rows[i][j]`, with no zero entry and no empty row."""

    def __init__(self, shape: tuple[int, int], rows: dict[int, dict[int, Element]]) -> None:
        self.shape, self.rows = shape, rows

    def entries(self) -> Iterator[tuple[int, int, Element]]:
        for i, row in self.rows.items():
            for j, value in row.items():
                yield i, j, value

    def count(self) -> int:
        return sum(map(len, self.rows.values()))

    def get(self, i: int, j: int, zero: Element) -> Element:
        return self.rows.get(i, {}).get(j, zero)

    def transpose(self) -> "Sparse":
        columns: dict[int, dict[int, Element]] = {}
        for i, j, value in self.entries():
            columns.setdefault(j, {})[i] = value
        return Sparse((self.shape[1], self.shape[0]), columns)


class Coordinates(Sparse):
    """An integer matrix as three arrays, in the order of rows and then of columns.

    `values` has a dense matrix's dtype, and no zero. Empty lines cost nothing. `rows` is built
    only if it is asked for.
    """

    def __init__(self, shape: tuple[int, int], i: Array, j: Array, values: Array) -> None:
        kind = index_type(max(shape))
        self.shape, self.values = shape, values
        self.i: Array = i.astype(kind, copy=False)
        self.j: Array = j.astype(kind, copy=False)

    @cached_property
    def rows(self) -> dict[int, dict[int, Element]]:  # type: ignore[override]
        rows: dict[int, dict[int, Element]] = {}
        for i, j, value in self.entries():
            rows.setdefault(i, {})[j] = value
        return rows

    def entries(self) -> Iterator[tuple[int, int, Element]]:
        for start in range(0, self.count(), _SLICE):
            parts = (each[start : start + _SLICE] for each in (self.i, self.j, self.values))
            yield from zip(*(part.tolist() for part in parts), strict=True)

    def count(self) -> int:
        return len(self.values)

    def extents(self, rows: Array) -> tuple[Array, Array]:
        """Where the entries of these rows start and end."""
        if 16 * len(rows) > self.shape[0] + self.count():
            ends = np.cumsum(np.bincount(self.i + 1, minlength=self.shape[0] + 1))
            return ends[rows], ends[1:][rows]
        rows = rows.astype(self.i.dtype, copy=False)
        return self.i.searchsorted(rows), self.i.searchsorted(rows, "right")

    def get(self, i: int, j: int, zero: Element) -> Element:
        (start,), (end,) = self.extents(np.array([i]))
        place = start + self.j[start:end].searchsorted(self.j.dtype.type(j))
        return self.values.item(place) if place < end and self.j[place] == j else zero

    def transpose(self) -> "Coordinates":
        order = stable_order(self.j)
        return Coordinates(self.shape[::-1], self.j[order], self.i[order], self.values[order])


def index_type(size: int) -> type[np.signedinteger[Any]]:
    """What holds the indices of so many rows or columns."""
    if size >> 63:
        raise LimitError(f"shape: expected fewer than 2⁶³ rows and columns, got {size}")
    return np.int64 if size >> 31 else np.int32


def stable_order(keys: Array) -> Array:
    """A stable `argsort` of nonnegative keys. Sorting words that hold the places is far quicker."""
    shift = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + shift > 63:
        return np.argsort(keys, kind="stable")
    packed = keys.astype(np.int64)
    packed <<= shift
    packed |= np.arange(len(keys))
    packed.sort()
    packed &= (1 << shift) - 1
    return packed


Data: TypeAlias = Array | Sparse
