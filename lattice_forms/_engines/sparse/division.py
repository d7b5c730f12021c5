"""Rows divided by a sparse Hermite form, and the test for one."""

from heapq import heapify, heappop, heappush

import numpy as np

from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array, Data, Element, Sparse
from lattice_forms._engines.euclidean import layout, sizes
from lattice_forms._engines.euclidean.domain import Domain

# The pivots other than 1 form a triangle, which is dense if one entry in so many is nonzero.
_DENSE_RATIO = 50


def is_hermite(A: Sparse, domain: Domain) -> bool:
    rows, (leading, pivots) = layout.occupied_rows(A), layout.leading_entries(A)
    if (rows != np.arange(len(rows))).any() or (np.diff(leading) <= 0).any():
        return False
    if any(domain.normalizer(pivot) != domain.one for pivot in pivots.tolist()):
        return False
    i, j, values = sizes.nonzero(layout.select(A, rows, leading))
    return not (values[i != j] // pivots[j[i != j]]).astype(bool).any()


def divide(V: Data, H: Sparse, domain: Domain) -> tuple[Data, Data]:
    """(Q, R) with V = Q·H + R and R reduced by the pivots of H, which has no zero row."""
    rank, rows = H.shape[0], range(V.shape[0])
    leading, pivots = layout.leading_entries(H)
    is_one = np.array([pivot == domain.one for pivot in pivots.tolist()], dtype=bool)
    ones, proper = np.flatnonzero(is_one), np.flatnonzero(~is_one)
    # A pivot 1 is alone in its column.
    Q = layout.spread(layout.as_sparse(layout.select(V, rows, leading[ones])), ones, rank, domain)
    V = _less_product(V, Q, H, domain)
    W = layout.select(V, rows, leading[proper])
    if layout.is_zero(W):
        return Q, V
    T = layout.as_sparse(layout.select(H, proper, leading[proper]))
    if _DENSE_RATIO * T.count() > len(proper) ** 2:
        more = layout.as_sparse(domain.divide_triangular(domain.dense(W), domain.dense(T))[0])
    else:
        lines = steps(layout.as_sparse(W).rows.items(), "division")
        quotients = {i: _quotients(dict(row), T, domain) for i, row in lines}
        more = Sparse(W.shape, {i: row for i, row in quotients.items() if row})
    more = layout.spread(more, proper, rank, domain)
    return layout.add(Q, more, domain), _less_product(V, more, H, domain)


def _quotients(row: dict[int, Element], T: Sparse, domain: Domain) -> dict[int, Element]:
    heapify(waiting := list(row))
    quotients = {}
    while waiting:
        k = heappop(waiting)
        if q := row[k] // T.rows[k][k]:
            quotients[k] = q
            for j, a in T.rows[k].items():
                if j not in row:
                    heappush(waiting, j)
                row[j] = row.get(j, domain.zero) - q * a
    return quotients


def _less_product(V: Data, Q: Sparse, H: Sparse, domain: Domain) -> Data:
    """V − Q·H, on BLAS if the lines that take part are well filled."""
    if not Q.count():
        return V
    used: Array = layout.occupied_columns(Q)
    left = layout.select(layout.scale(Q, -domain.one, domain), range(Q.shape[0]), used)
    right = layout.select(H, used, range(H.shape[1]))
    columns = layout.occupied_columns(right)
    filled = layout.count_nonzero(left) * layout.count_nonzero(right)
    if 8 * filled < Q.shape[0] * len(used) ** 2 * len(columns):
        product = layout.multiply(left, right, domain)
    else:
        block = domain.dense(layout.select(right, range(len(used)), columns))
        found = layout.as_sparse(domain.matmul(domain.dense(left), block))
        product = layout.spread(found, columns, H.shape[1], domain)
    return layout.add(V, product, domain)
