"""Rearranging, comparing and combining matrices in either storage. Sparse data stays sparse."""

from collections.abc import Collection, Sequence
from typing import overload

import gmpy2
import numpy as np

from lattice_forms._core.options import check_bits, check_size, settings
from lattice_forms._core.storage import (
    MANY_ENTRIES,
    Array,
    Coordinates,
    Data,
    Element,
    Sparse,
    index_type,
)
from lattice_forms._engines.euclidean import coordinates, sizes
from lattice_forms._engines.euclidean.coordinates import Indices
from lattice_forms._engines.euclidean.domain import Domain
from lattice_forms._engines.modular.limbs import magnitude, narrow

# About how many entries of a dense factor BLAS takes in for one product in a Python loop.
_DENSE_ADVANTAGE = 20


def nonzero_rows(A: Array) -> Array:
    rows: Array = A[A.astype(bool).any(axis=1)]
    return rows


def longest_entry(A: Data, domain: Domain) -> int:
    """In bits, about."""
    if isinstance(A, Coordinates):
        entries = [magnitude(A.values)]
    elif isinstance(A, Sparse):
        entries = [a for _, _, a in A.entries()]
    else:
        entries = A.ravel().tolist() if A.dtype == object else []
    return max(map(domain.bits, entries), default=64)


def count_nonzero(A: Data) -> int:
    return A.count() if isinstance(A, Sparse) else int(np.count_nonzero(A.astype(bool)))


def as_sparse(A: Data) -> Sparse:
    if isinstance(A, Sparse):
        return A
    at_rows, at_columns = np.divmod(np.flatnonzero(A.astype(bool)), max(A.shape[1], 1))
    values = A[at_rows, at_columns]
    if len(values) >= MANY_ENTRIES and isinstance(values.item(0), int | gmpy2.mpz):
        return Coordinates((A.shape[0], A.shape[1]), at_rows, at_columns, narrow(values))
    rows: dict[int, dict[int, Element]] = {}
    for i, j, value in zip(at_rows.tolist(), at_columns.tolist(), values.tolist(), strict=True):
        rows.setdefault(i, {})[j] = value
    return Sparse((A.shape[0], A.shape[1]), rows)


def in_fitting_storage(A: Sparse) -> Sparse:
    """An integer matrix in arrays if it has many entries, and else in dictionaries."""
    return coordinates.of(A) if A.count() >= MANY_ENTRIES else Sparse(A.shape, A.rows)


def is_zero(A: Data) -> bool:
    return not A.count() if isinstance(A, Sparse) else not A.astype(bool).any()


def equal(A: Data, B: Data) -> bool:
    if A.shape != B.shape:
        return False
    if _in_arrays(A, B):
        return coordinates.equal(coordinates.of(A), coordinates.of(B))
    if isinstance(A, Sparse) or isinstance(B, Sparse):
        return as_sparse(A).rows == as_sparse(B).rows
    return bool((A == B).all())


def _in_arrays(*operands: Data) -> bool:
    return any(isinstance(A, Coordinates) for A in operands)


def trace(A: Data, domain: Domain) -> Element:
    if isinstance(A, Coordinates):
        return sum(A.values[A.i == A.j].tolist())
    if isinstance(A, Sparse):
        return sum((row[i] for i, row in A.rows.items() if i in row), domain.zero)
    places = np.arange(len(A))
    return sum(A[places, places].tolist(), domain.zero)


def diagonal(entries: Sequence[Element], shape: tuple[int, int]) -> Sparse:
    return Sparse(shape, {i: {i: entry} for i, entry in enumerate(entries) if entry})


def unit_rows(columns: Indices, width: int, domain: Domain) -> Sparse:
    """The rows of the identity matrix that have their ones in these columns."""
    count, places = len(columns), coordinates.as_array(columns)
    if count >= MANY_ENTRIES and type(domain.one) is int:
        return Coordinates((count, width), np.arange(count), places, np.ones(count, dtype=np.int64))
    return Sparse((count, width), {i: {j: domain.one} for i, j in enumerate(places.tolist())})


def multiples(N: Element, n: int, domain: Domain) -> Data:
    """N times the identity, as a sparse matrix."""
    return scale(unit_rows(range(n), n, domain), N, domain)


def occupied_columns(A: Data) -> Array:
    if isinstance(A, Coordinates):
        return coordinates.renumbered(A.j, A.shape[1])[0]
    if isinstance(A, Sparse):
        return np.array(sorted({j for row in A.rows.values() for j in row}), dtype=np.int64)
    return np.flatnonzero(A.astype(bool).any(axis=0))


def occupied_rows(A: Data) -> Array:
    if isinstance(A, Coordinates):
        return A.i[np.diff(A.i, prepend=-1) > 0].astype(np.int64)
    if isinstance(A, Sparse):
        return np.array(sorted(A.rows), dtype=np.int64)
    return np.flatnonzero(A.astype(bool).any(axis=1))


def leading_entries(A: Sparse) -> tuple[Array, Array]:
    """The columns and the values of the first entries of the nonzero rows."""
    if isinstance(A, Coordinates):
        first = np.diff(A.i, prepend=-1) > 0
        return A.j[first].astype(np.int64), A.values[first]
    places = [(i, min(A.rows[i])) for i in sorted(A.rows)]
    values = np.fromiter((A.rows[i][j] for i, j in places), object, len(places))
    return np.array([j for _, j in places], dtype=np.int64), values


def without_rows(A: Data, rows: Array) -> Sparse:
    """A with zeros in these rows."""
    if isinstance(A := as_sparse(A), Coordinates):
        return coordinates.kept(A, coordinates.places_in(A.i, rows, A.shape[0]) < 0)
    gone = set(rows.tolist())
    return Sparse(A.shape, {i: row for i, row in A.rows.items() if i not in gone})


def select(A: Data, rows: Indices, columns: Indices) -> Data:
    """The submatrix at these positions, which may repeat."""
    if not isinstance(A, Sparse):
        check_size(len(rows), len(columns))
        return A[np.ix_(np.array(rows, dtype=np.intp), np.array(columns, dtype=np.intp))]
    if isinstance(A, Coordinates):
        return coordinates.select(A, rows, columns)
    row_places = _places(rows, A.rows.keys())
    column_places = _places(columns, {j for i in row_places for j in A.rows[i]})
    if not isinstance(columns, range):
        # Repeated rows are shared, but repeated columns are not.
        count = sum(len(column_places.get(j, ())) for i in row_places for j in A.rows[i])
        check_bits("submatrix", count * sizes.SLOT_BITS)
    result = {}
    for i, places in row_places.items():
        row = {k: value for j, value in A.rows[i].items() for k in column_places.get(j, ())}
        if row:
            result.update(dict.fromkeys(places, row))
    return Sparse((len(rows), len(columns)), result)


def _places(chosen: Indices, occupied: Collection[int]) -> dict[int, list[int]]:
    """Where each occupied index occurs among the chosen ones."""
    if isinstance(chosen, range) and len(chosen) > len(occupied):
        return {i: [chosen.index(i)] for i in occupied if i in chosen}
    places: dict[int, list[int]] = {}
    for place, i in enumerate(_listed(chosen)):
        if i in occupied:
            places.setdefault(i, []).append(place)
    return places


def _listed(indices: Indices) -> Sequence[int]:
    return indices.tolist() if isinstance(indices, np.ndarray) else indices


@overload
def spread(A: Sparse, columns: Indices, width: int, domain: Domain) -> Sparse: ...
@overload
def spread(A: Array, columns: Indices, width: int, domain: Domain) -> Array: ...
def spread(A: Data, columns: Indices, width: int, domain: Domain) -> Data:
    """The matrix of that width with A in these columns, and zeros in the others."""
    if isinstance(A, Coordinates):
        places = coordinates.as_array(columns)[A.j]
        return coordinates.ordered((A.shape[0], width), A.i, places, A.values)
    columns = _listed(columns)
    if isinstance(A, Sparse):
        rows = {i: {columns[j]: a for j, a in row.items()} for i, row in A.rows.items()}
        return Sparse((A.shape[0], width), rows)
    if len(columns) == width and columns == list(range(width)):
        return A
    result = domain.zeros(len(A), width)
    result = result.astype(object, copy=False) if A.dtype == object else result
    result[:, columns] = A
    return result


def trim(A: Data) -> tuple[list[int], Data]:
    """The nonzero columns, and the matrix less its zero rows and columns."""
    if isinstance(A, Sparse):
        used = occupied_columns(A)
        return used.tolist(), select(A, occupied_rows(A), used)
    nonzero = A.astype(bool)
    columns = np.flatnonzero(nonzero.any(axis=0)).tolist()
    return columns, A[nonzero.any(axis=1)][:, columns]


def vstack(blocks: Sequence[Data]) -> Data:
    height, width = sum(block.shape[0] for block in blocks), blocks[0].shape[1]
    dense = [block for block in blocks if not isinstance(block, Sparse)]
    if len(dense) == len(blocks):
        check_size(height, width)
        return np.concatenate(dense)
    sparse = list(map(as_sparse, blocks))
    if _in_arrays(*sparse):
        return coordinates.vstack(list(map(coordinates.of, sparse)))
    rows, top = {}, 0
    for block in sparse:
        rows.update({top + i: row for i, row in block.rows.items()})
        top += block.shape[0]
    return Sparse((height, width), rows)


def hstack(blocks: Sequence[Data]) -> Data:
    return vstack([block.transpose() for block in blocks]).transpose()


def with_zero_rows(A: Sparse, height: int) -> Sparse:
    shape = height, A.shape[1]
    if isinstance(A, Coordinates):
        return Coordinates(shape, A.i, A.j, A.values)
    return Sparse(shape, A.rows)


def block_diagonal(A: Data, B: Data) -> Sparse:
    (top, left), (height, width) = A.shape, B.shape
    shape = top + height, left + width
    if _in_arrays(A, B):
        first, second = coordinates.of(A), coordinates.of(B)
        kind = index_type(max(shape))
        i, j = second.i.astype(kind) + top, second.j.astype(kind) + left
        return coordinates.joined(shape, [first, Coordinates(shape, i, j, second.values)])
    lower = {top + i: {left + j: b for j, b in row.items()} for i, row in as_sparse(B).rows.items()}
    return Sparse(shape, as_sparse(A).rows | lower)


def scale(A: Data, c: Element, domain: Domain) -> Data:
    sizes.check_multiple("c * A", A, c, domain)
    if not isinstance(A, Sparse):
        return domain.scale(A, c)
    if isinstance(A, Coordinates):
        return coordinates.with_values(A, domain.scale(A.values, c))
    rows = {i: {j: a * c for j, a in row.items()} for i, row in A.rows.items()} if c else {}
    return Sparse(A.shape, rows)


def remainders(A: Data, N: Element, domain: Domain) -> Data:
    if not isinstance(A, Sparse):
        return domain.remainders(A, N)
    if isinstance(A, Coordinates):
        return coordinates.with_values(A, domain.remainders(A.values, N))
    rows = ((i, {j: r for j, a in row.items() if (r := a % N)}) for i, row in A.rows.items())
    return Sparse(A.shape, {i: row for i, row in rows if row})


def with_multiples(H: Array, N: Element, domain: Domain) -> Array:
    """The Hermite form of a Howell form H stacked on N·I."""
    n = H.shape[1]
    T = domain.scale(domain.identity(n), N)
    T = T.astype(object, copy=False) if H.dtype == object else T
    if len(H):
        T[H.astype(bool).argmax(axis=1)] = H
    return T


def add(A: Data, B: Data, domain: Domain) -> Data:
    if not isinstance(A, Sparse) and not isinstance(B, Sparse):
        sizes.check_sum("sum", A, B, domain)
        return domain.add(A, B)
    if not (isinstance(A, Sparse) and isinstance(B, Sparse)):
        return add(domain.dense(A), domain.dense(B), domain)
    if _in_arrays(A, B):
        return coordinates.add(coordinates.of(A), coordinates.of(B))
    rows = dict(A.rows)
    for i, row in B.rows.items():
        total = dict(rows.pop(i, {}))
        for j, b in row.items():
            total[j] = total[j] + b if j in total else b
        if total := {j: value for j, value in total.items() if value}:
            rows[i] = total
    return Sparse(A.shape, rows)


def multiply(A: Data, B: Data, domain: Domain) -> Data:
    """The product, which is sparse if both factors are."""
    if isinstance(A, Sparse) and isinstance(B, Sparse):
        sizes.check_product("product", A, B, domain)
        return _sparse_product(A, B)
    check_size(A.shape[0], B.shape[1], "product")
    sizes.check_product("product", A, B, domain)
    if _loops_pay(A, B.shape[1]) or _loops_pay(B, A.shape[0]):
        return domain.dense(_sparse_product(as_sparse(A), as_sparse(B)))
    return domain.matmul(domain.dense(A), domain.dense(B))


def _loops_pay(factor: Data, vectors: int) -> bool:
    if not isinstance(factor, Sparse):
        return False
    budget = min(_DENSE_ADVANTAGE * factor.count() * vectors, settings().max_entries)
    return factor.shape[0] * factor.shape[1] > budget


def _sparse_product(A: Sparse, B: Sparse) -> Sparse:
    if _in_arrays(A, B):
        return coordinates.multiply(coordinates.of(A), coordinates.of(B))
    rows, count = {}, 0
    for i, row in A.rows.items():
        total: dict[int, Element] = {}
        for k, a in row.items():
            if k in B.rows:
                for j, b in B.rows[k].items():
                    total[j] = total[j] + a * b if j in total else a * b
        if any(total.values()):
            rows[i] = {j: value for j, value in total.items() if value}
            # How far the rows of B overlap shows only here.
            check_bits("product", (count := count + len(rows[i])) * sizes.SLOT_BITS)
    return Sparse((A.shape[0], B.shape[1]), rows)
