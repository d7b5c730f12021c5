"""Checks on the arguments of matrices, lattices and modules."""

import operator
from collections.abc import Iterable, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np

from lattice_forms._core.messages import located
from lattice_forms._core.packages import is_own_matrix
from lattice_forms._core.storage import Array, Data
from lattice_forms._interop import ingest
from lattice_forms.errors import ArgumentError, LatticeFormsError, RingError, ShapeError
from lattice_forms.rings import ZZ, PolynomialRing
from lattice_forms.rings.base import Ring

Side: TypeAlias = Literal["left", "right"]
Convention: TypeAlias = Literal["row", "column"]
Positions: TypeAlias = slice | range | list[int] | tuple[int, ...]
Vector: TypeAlias = Iterable[object]
NestedRows: TypeAlias = Sequence[list[Any] | tuple[Any, ...]]


def is_right(side: object) -> bool:
    if not isinstance(side, str) or side not in ("left", "right"):
        raise ArgumentError(f"side: expected 'left' or 'right', got {side!r}")
    return side == "right"


def is_by_columns(convention: object) -> bool:
    if not isinstance(convention, str) or convention not in ("row", "column"):
        raise ArgumentError(f"convention: expected 'row' or 'column', got {convention!r}")
    return convention == "column"


def check_ring(name: str, expected: Ring[Any], found: Ring[Any]) -> None:
    if found is not expected and found != expected:
        raise RingError(f"{name}: expected entries in {expected!r}, got entries in {found!r}")


def matrix_data(name: str, source: object, ring: Ring[Any], ncols: int | None) -> Data:
    """Anything that a constructor takes, over this ring. `ncols` is the width of no rows."""
    if not (isinstance(source, list | tuple) and not source):
        ncols = None
    try:
        if isinstance(ring, PolynomialRing):
            return ingest.polynomial_data(source, ring, ncols)[0]
        return ingest.integer_data(source, ncols)
    except LatticeFormsError as error:
        raise located(error, name) from None


def row_vector(name: str, source: Any, ring: Ring[Any], length: int) -> Array:
    """A flat sequence, or one of our matrices with one row or column, as a matrix of one row."""
    if is_own_matrix(source) and 1 in source.shape:
        if source.ring is ZZ:
            entries = list(map(ring._unwrap, source._array.ravel().tolist()))
        else:
            check_ring(name, ring, source.ring)
            entries = source._array.ravel().tolist()
    else:
        try:
            entries = ingest.vector(source, ring)
        except LatticeFormsError as error:
            raise located(error, name) from None
    if len(entries) != length:
        raise ShapeError(f"{name}: expected a vector of length {length}, got length {len(entries)}")
    return ring._domain.matrix([entries], length)


def position(index: Any, count: int, axis: str) -> int:
    try:
        i = operator.index(index)
    except TypeError:
        raise TypeError(
            f"{axis} index: expected an integer, a slice or a list, got {type(index).__name__}"
        ) from None
    if not -count <= i < count:
        raise IndexError(f"{axis} index {i} is out of range for {count} {axis}s")
    return i % count


def is_single(index: object) -> bool:
    # NumPy arrays have `__index__` too.
    return not isinstance(index, slice | list | tuple | range) and getattr(index, "ndim", 0) == 0


def positions(index: Any, count: int, axis: str) -> Sequence[int]:
    if isinstance(index, slice):
        return range(count)[index]
    if isinstance(index, range) and index and min(index[0], index[-1]) >= 0:
        position(max(index[0], index[-1]), count, axis)
        return index
    if is_single(index):
        return [position(index, count, axis)]
    if any(isinstance(i, bool | np.bool_) for i in index):
        raise TypeError(f"{axis} index: expected a list of integers, got a list of booleans")
    return [position(i, count, axis) for i in index]
