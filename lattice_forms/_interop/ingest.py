"""Matrices and vectors from anywhere, checked and copied into plain storage."""

import operator
from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np

from lattice_forms._core.messages import located, shown
from lattice_forms._core.options import check_bits, check_size
from lattice_forms._core.packages import has_base, is_own_matrix, package_of
from lattice_forms._core.storage import (
    MANY_ENTRIES,
    Array,
    Coordinates,
    Data,
    Element,
    Rows,
    Sparse,
)
from lattice_forms._engines.euclidean import coordinates, layout
from lattice_forms._engines.modular.limbs import narrow
from lattice_forms._interop import pari_input
from lattice_forms._interop.inference import check_source, ring_for
from lattice_forms._interop.scalars import scalar
from lattice_forms._interop.sources import dimension, entries_of, is_sequence, table_of
from lattice_forms.errors import ArgumentError, LatticeFormsError, RingError, ShapeError
from lattice_forms.rings import ZZ, PolynomialRing, Ring

__all__ = ["integer_data", "is_vector", "polynomial_data", "scalar", "sparse_data", "vector"]

_SHORT = 64
_LOWEST = -(2**63)


def integer_data(source: Any, ncols: object = None) -> Data:
    if is_own_matrix(source):
        return _own_data(source, ZZ, ncols)
    if package_of(source) == "scipy" and (found := _from_scipy(source, ncols)):
        return found
    table = table_of(source, ncols)
    if package_of(source) in ("sympy", "sage", "flint", "galois"):
        check_source(source, ZZ)
    if isinstance(table.cells, dict):
        return _sparse(table.shape, table.cells)
    check_size(*table.shape)
    rows = table.cells
    if isinstance(rows, np.ndarray):
        words = _words(rows)
        if words is not None:
            return words
        rows = rows.tolist() if rows.dtype.kind in "iuO" else rows
    if not set(map(type, chain.from_iterable(rows))) <= {int}:
        rows = _converted(rows, ZZ)
    return packed(rows, table.shape)


def _from_scipy(source: Any, ncols: object) -> Sparse | None:
    """A large sparse array, unless some entry needs a closer look."""
    if getattr(source, "nnz", 0) < MANY_ENTRIES or source.ndim != 2:
        return None
    triples, (m, n) = source.tocoo(), map(int, source.shape)
    kind, values = triples.dtype.kind, _words(triples.data)
    values = triples.data.astype(object) if values is None and kind in "iu" else values
    if values is None or not len(values):
        return None
    if ncols is not None and dimension(ncols, "ncols") != n:
        return None
    A = _inside((m, n), triples.row.copy(), triples.col.copy(), values)
    if A is None or (kind == "f" and coordinates.repeats(A).any()):
        return None
    A = coordinates.summed(A.shape, A.i, A.j, A.values)
    return coordinates.with_values(A, np.sign(A.values)) if kind == "b" else A


def _inside(shape: tuple[int, int], i: Array, j: Array, values: Array) -> Coordinates | None:
    if min(i.min(), j.min()) < 0 or i.max() >= shape[0] or j.max() >= shape[1]:
        return None
    return coordinates.ordered(shape, i, j, values)


def packed(rows: Any, shape: tuple[int, int]) -> Array:
    """Rows of `int` or `mpz` as storage: int64 where that holds them all."""
    count = shape[0] * shape[1]
    try:
        flat = np.fromiter(chain.from_iterable(rows), dtype=np.int64, count=count)
        if not count or flat.min() != _LOWEST:
            return flat.reshape(shape)
    except OverflowError:
        pass
    return np.fromiter(chain.from_iterable(rows), dtype=object, count=count).reshape(shape)


def _words(array: Array) -> Array | None:
    """A copy as int64, or None if some entry needs a closer look."""
    kind = array.dtype.kind
    if not array.size:
        return np.zeros(array.shape, dtype=np.int64)
    if kind == "f":
        limit = 2 ** min(np.finfo(array.dtype).nmant + 1, 62)
        fits = np.isfinite(array).all() and int(np.abs(array).max()) < limit
        fits = fits and (array == np.floor(array)).all()
    else:
        fits = kind in "biu" and int(array.min()) > _LOWEST and int(array.max()) < -_LOWEST
    return np.array(array, dtype=np.int64, order="C") if fits else None


def _own_data(source: Any, ring: Ring[Any], ncols: object) -> Data:
    if source.ring != ring:
        raise RingError(f"rows: expected a matrix over {ring}, got one over {source.ring}")
    if ncols is not None and dimension(ncols, "ncols") != source.shape[1]:
        raise ShapeError(f"ncols: expected rows of {ncols} entries, got {source.shape[1]}")
    data: Data = source._data
    return data


def _entry(value: object, ring: Ring[Any], i: int, j: int) -> Element:
    try:
        return scalar(value, ring)
    except LatticeFormsError as error:
        raise located(error, f"entry ({i}, {j})") from None


def _converted(rows: Any, ring: Ring[Any]) -> Rows:
    # A few characters can spell a polynomial of high degree, so the sum over texts is bounded.
    spelled = 0.0

    def entry(value: object, i: int, j: int) -> Element:
        nonlocal spelled
        element = _entry(value, ring, i, j)
        if type(value) is str:
            check_bits("rows", spelled := spelled + _spelled_bits(element, ring))
        return element

    return [[entry(a, i, j) for j, a in enumerate(row)] for i, row in enumerate(rows)]


def _spelled_bits(element: Element, ring: Ring[Any]) -> float:
    return ring._domain.weight(element).bits if len(element) > _SHORT else 0


def sparse_data(shape: Any, mapping: Any) -> Sparse:
    if not is_sequence(shape) or len(sizes := list(shape)) != 2:
        raise ShapeError(f"shape: expected (rows, columns), got {shown(shape)}")
    m, n = (dimension(size, "shape") for size in sizes)
    if not isinstance(mapping, Mapping):
        raise ArgumentError(f"entries: expected a mapping from (i, j), got {shown(mapping)}")
    if len(mapping) >= MANY_ENTRIES and (found := _from_plain_mapping((m, n), mapping)):
        return found
    cells = {}
    for key, value in mapping.items():
        try:
            i, j = map(operator.index, key)
        except (TypeError, ValueError):
            raise ArgumentError(f"entries: expected keys (i, j), got {shown(key)}") from None
        if not (0 <= i < m and 0 <= j < n):
            raise ShapeError(f"entry {shown((i, j))}: expected a position in a {m}×{n} matrix")
        cells[i, j] = value
    return _sparse((m, n), cells)


def _from_plain_mapping(shape: tuple[int, int], mapping: Mapping[Any, Any]) -> Sparse | None:
    """From pairs of Python's integers to such integers, all in range; else None."""
    if set(map(type, mapping)) != {tuple} or set(map(len, mapping)) != {2}:
        return None
    if set(map(type, chain(chain.from_iterable(mapping), mapping.values()))) != {int}:
        return None
    places = packed(mapping, (len(mapping), 2))
    values = np.fromiter(mapping.values(), object, len(mapping))
    A = _inside(shape, places[:, 0], places[:, 1], narrow(values))
    return A and coordinates.with_values(A, A.values)


def _sparse(shape: tuple[int, int], cells: dict[tuple[int, int], Any]) -> Sparse:
    rows: dict[int, dict[int, Element]] = {}
    for (i, j), value in cells.items():
        if element := value if type(value) is int else _entry(value, ZZ, i, j):
            rows.setdefault(i, {})[j] = element
    return layout.in_fitting_storage(Sparse(shape, rows))


def polynomial_data(
    source: Any, ring: PolynomialRing | None = None, ncols: object = None
) -> tuple[Array, PolynomialRing]:
    if is_own_matrix(source) and source.ring != ZZ:
        data = _own_data(source, ring or source.ring, ncols)
        return source.ring._domain.dense(data), source.ring
    table = table_of(source, ncols)
    check_size(*table.shape)
    ring = ring_for(source, table.entries(), ring)
    if not isinstance(table.cells, dict):
        return ring._domain.matrix(_converted(table.cells, ring), table.shape[1]), ring
    result = ring._domain.zeros(*table.shape)
    for (i, j), value in table.cells.items():
        result[i, j] = _entry(value, ring, i, j)
    return result, ring


def is_vector(source: Any) -> bool:
    """Whether the source is a flat sequence. An iterator is left unread, and counts as one."""
    if is_own_matrix(source, fractions=True):
        return False
    if not is_sequence(source) or has_base(source, "MatrixBase", "Matrix"):
        return False
    if package_of(source) == "pari" and pari_input.kind(source) == "t_MAT":
        return False
    if getattr(source, "ndim", 1) != 1:
        return False
    if iter(source) is source or package_of(source) == "scipy":
        return True
    return not is_sequence(next(iter(source), 0))


def vector(source: Any, ring: Ring[Any]) -> list[Element]:
    """The entries of a flat sequence, or of a SymPy matrix with one row or one column."""
    flat = is_vector(source) or (has_base(source, "MatrixBase") and 1 in source.shape)
    if not flat:
        raise ShapeError(f"expected a vector, a flat sequence of entries, got {shown(source)}")
    result = []
    for i, value in enumerate(entries_of(source)):
        try:
            result.append(scalar(value, ring))
        except LatticeFormsError as error:
            raise located(error, f"entry {i}") from None
    return result
