"""Storage as the objects of other packages, each imported only when it is asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import flint
import numpy as np

from lattice_forms._core.messages import shown
from lattice_forms._core.options import check_size
from lattice_forms._core.storage import Array, Data, Sparse
from lattice_forms._engines.euclidean import coordinates
from lattice_forms._engines.integer import flint_engines
from lattice_forms._interop.ingest import integer_data
from lattice_forms._interop.optional import required
from lattice_forms.errors import ArgumentError, LimitError
from lattice_forms.rings._fraction_field import FractionField
from lattice_forms.rings.base import Ring
from lattice_forms.rings.integers import ZZ

if TYPE_CHECKING:
    import sympy
    from sympy.polys.matrices import DomainMatrix


def to_numpy(data: Data, ring: Ring[Any]) -> Array:
    """A fresh array: int64 if every entry fits, else of `int` or `Polynomial` objects."""
    array = ring._domain.dense(data)
    if array.dtype == np.int64:
        return array.copy()
    result = np.fromiter(map(ring._wrap, array.ravel().tolist()), dtype=object, count=array.size)
    result = result.reshape(array.shape)
    if ring == ZZ:
        try:
            return result.astype(np.int64)
        except OverflowError:
            pass
    return result


def as_array(data: Data, ring: Ring[Any], dtype: Any, copy: bool | None) -> Array:
    """NumPy's `__array__`. A cast to an integer type that would wrap around is refused."""
    if copy is False:
        raise ArgumentError("copy: expected True or None, since a matrix is immutable, got False")
    array = to_numpy(data, ring)
    if dtype is None:
        return array
    if isinstance(ring, FractionField) and np.dtype(dtype).kind in "iu":
        return as_array(integer_data(array), ZZ, dtype, copy)
    if ring == ZZ and np.dtype(dtype).kind in "iu":
        limits = np.iinfo(dtype)
        for i, j in np.argwhere((array < limits.min) | (array > limits.max))[:1].tolist():
            raise _too_large(i, j, array.item(i, j), np.dtype(dtype).name)
    return array.astype(dtype, copy=False)


def _too_large(i: int, j: int, value: Any, dtype: str) -> LimitError:
    return LimitError(f"entry ({i}, {j}): expected a value that fits {dtype}, got {shown(value)}")


def to_flint(data: Data) -> flint.fmpz_mat:
    check_size(*data.shape)
    if isinstance(data, Sparse):
        result = flint.fmpz_mat(*data.shape)
        for i, j, value in data.entries():
            result[i, j] = int(value)
        return result
    return flint_engines.to_flint(data)


def to_scipy(data: Data) -> Any:
    """A `csr_array` of int64."""
    with required("SciPy"):
        from scipy.sparse import csr_array

    if not isinstance(data, Sparse):
        return csr_array(as_array(data, ZZ, np.int64, None))
    A = coordinates.of(data)
    if A.values.dtype == object:
        for i, j, value in A.entries():
            if not -(2**63) <= value < 2**63:
                raise _too_large(i, j, int(value), "int64")
    return csr_array((A.values.astype(np.int64), (A.i.copy(), A.j.copy())), shape=A.shape)


def to_sympy(data: Data, ring: Ring[Any]) -> sympy.MatrixBase:
    from lattice_forms._interop import sympy_bridge

    return sympy_bridge.matrix(data, ring)


def to_domain_matrix(data: Data, ring: Ring[Any]) -> DomainMatrix:
    from lattice_forms._interop import sympy_bridge

    return sympy_bridge.domain_matrix(data, ring)


def to_sage(data: Data, ring: Ring[Any]) -> Any:
    return _sage().matrix(data, ring)


def lattice_to_sage(basis: Data, ring: Ring[Any]) -> Any:
    return _sage().lattice(basis, ring)


def module_to_sage(relations: Data, ring: Ring[Any]) -> Any:
    return _sage().module(relations, ring)


def _sage() -> Any:
    with required("Sage"):
        from lattice_forms._interop import sage_bridge

    return sage_bridge
