"""Walking the entries of a foreign matrix, not yet converted, and those of our storage."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from lattice_forms._core.storage import Array, Coordinates, Data, Element, Sparse


class Table(NamedTuple):
    """`cells` is an array, a list of rows, or a dict from (i, j) to a value."""

    shape: tuple[int, int]
    cells: Array | list[Any] | dict[tuple[int, int], Any]

    def entries(self) -> Iterator[tuple[int, int, Any]]:
        if isinstance(self.cells, dict):
            return ((i, j, value) for (i, j), value in self.cells.items())
        return ((i, j, value) for i, row in enumerate(self.cells) for j, value in enumerate(row))


def nonzero_entries(data: Data) -> Iterator[tuple[int, int, Element]]:
    """(i, j, value) for storage of either kind, row by row."""
    if isinstance(data, Coordinates):
        return data.entries()
    if isinstance(data, Sparse):
        return ((i, j, data.rows[i][j]) for i in sorted(data.rows) for j in sorted(data.rows[i]))
    rows = data if data.size else ()
    return ((i, j, a) for i, row in enumerate(rows) for j, a in enumerate(row.tolist()) if a)
