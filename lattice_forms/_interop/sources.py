"""The layout of a matrix from anywhere: its rows or its nonzero entries, not yet converted."""

import operator
from collections.abc import Iterable, Mapping, Set
from typing import Any

import numpy as np

from lattice_forms._core.messages import shown
from lattice_forms._core.options import check_size
from lattice_forms._core.packages import has_base, is_own_matrix, package_of
from lattice_forms._core.storage import Array
from lattice_forms._interop import galois_input, pari_input
from lattice_forms._interop.table import Table
from lattice_forms.errors import ArgumentError, LimitError, RingError, ShapeError

# Beyond this, NumPy cannot hold even an empty matrix and a loop over the rows does not end.
MAX_DIMENSION = 2**31 - 1


def dimension(value: Any, name: str) -> int:
    try:
        n = operator.index(value)
    except TypeError:
        raise ArgumentError(f"{name}: expected an integer, got {shown(value)}") from None
    if n < 0:
        raise ShapeError(f"{name}: expected a nonnegative integer, got {shown(n)}")
    if n > MAX_DIMENSION:
        raise LimitError(f"{name}: expected at most {MAX_DIMENSION}, got {shown(n)}")
    return n


def table_of(source: Any, ncols: object) -> Table:
    width = None if ncols is None else dimension(ncols, "ncols")
    table = _table(source, width or 0)
    if width is not None and table.shape[1] != width:
        if table.shape == (0, 0):
            return Table((0, width), [])
        raise ShapeError(f"ncols: expected rows of {width} entries, got {table.shape[1]}")
    return table


def _table(source: Any, width: int) -> Table:
    package = package_of(source)
    if package == "sympy" and has_base(source, "MatrixBase", "MatrixExpr", "DomainMatrix"):
        from lattice_forms._interop import sympy_input

        return sympy_input.table(source)
    if package == "sage" and has_base(source, "Matrix"):
        shape = source.nrows(), source.ncols()
        return Table(shape, source.dict()) if source.is_sparse() else _cut(shape, source.list())
    if package == "flint" and hasattr(source, "nrows"):
        return _cut((source.nrows(), source.ncols()), source.entries())
    if package == "scipy" and hasattr(source, "tocoo"):
        return _from_scipy(source)
    if package == "galois" and isinstance(source, np.ndarray):
        return galois_input.table(source)
    if package == "pari":
        return pari_input.table(source) or _from_rows(source, width)
    if is_own_matrix(source):
        return Table(source.shape, source.tolist())
    if hasattr(source, "__array__") and package != "sage":
        array = np.asanyarray(source)
        if array.ndim == 2:
            return Table(array.shape, _unmasked(array))
        if array.ndim != 1 or (array.size and array.dtype != object):
            raise ShapeError(f"rows: expected 2 dimensions, got an array of shape {array.shape}")
    return _from_rows(source, width)


def _cut(shape: tuple[int, int], flat: list[Any]) -> Table:
    m, n = shape
    return Table(shape, [flat[i * n : (i + 1) * n] for i in range(m)])


def _unmasked(array: Array) -> Array:
    mask = getattr(array, "mask", False)
    if np.any(mask):
        i, j = np.argwhere(mask)[0].tolist()
        raise RingError(f"entry ({i}, {j}): expected a value, got a masked entry")
    return np.asarray(array)


def _from_scipy(source: Any) -> Table:
    if source.ndim != 2:
        raise ShapeError(f"rows: expected 2 dimensions, got an array of shape {source.shape}")
    triples = source.tocoo()
    kind = triples.dtype.kind
    # Floats stay NumPy's, since their type sets their exact range.
    values = triples.data.tolist() if kind in "biu" else triples.data
    cells: dict[tuple[int, int], Any] = {}
    places = zip(triples.row.tolist(), triples.col.tolist(), strict=True)
    for place, value in zip(places, values, strict=True):
        if place not in cells:
            cells[place] = value
        elif kind == "b":
            cells[place] |= value
        elif kind in "iu":
            # Repeated entries add up, here without the overflow of SciPy's own sum.
            cells[place] += value
        else:
            raise RingError(
                f"entry {place}: expected one float, got several, whose sum may be rounded; "
                "call sum_duplicates() or convert to an integer dtype first"
            )
    return Table((int(source.shape[0]), int(source.shape[1])), cells)


def _from_rows(source: Any, width: int) -> Table:
    if not is_sequence(source):
        advice = ""
        if isinstance(source, str):
            advice = "; parse() takes text and read() a file"
        elif isinstance(source, Mapping):
            advice = "; from_entries() takes a mapping"
        raise ShapeError(f"rows: expected a sequence of rows, got {shown(source)}{advice}")
    rows = list(source)
    for i, row in enumerate(rows):
        if type(row) is not list and type(row) is not tuple:
            if not is_sequence(row):
                raise ShapeError(f"row {i}: expected a sequence of entries, got {shown(row)}")
            rows[i] = row = entries_of(row)
        if i == 0:
            width = len(row)
            check_size(len(rows), width)
        elif len(row) != width:
            raise ShapeError(f"row {i}: expected {width} entries as in row 0, got {len(row)}")
    return Table((len(rows), width), rows)


def is_sequence(value: Any) -> bool:
    """Whether the value is an ordered collection. Text and polynomials iterate, but are not."""
    if type(value) is list or type(value) is tuple:
        return True
    if isinstance(value, str | bytes | bytearray | Mapping | Set):
        return False
    package = package_of(value)
    if package == "sage":
        return isinstance(value, list | tuple) or has_base(value, "Vector", "Matrix")
    if package == "sympy":
        return has_base(value, "MatrixBase", "Tuple", "NDimArray")
    if package == "pari":
        return pari_input.is_sequence(value)
    if package == "flint" or has_base(value, "Polynomial", "InputOutputSystem"):
        return False
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) != 0


def entries_of(row: Any) -> list[Any]:
    if package_of(row) == "scipy":
        row = row.toarray()
    if type(row) is np.ndarray and row.dtype.kind in "iu":
        entries: list[Any] = row.tolist()
        return entries
    return list(row)
