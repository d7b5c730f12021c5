"""Determinants and linear systems over a finite field, by halving into triangular blocks.

Reducing half of the columns makes a square matrix block triangular, with blocks of half the order
and at most the same total degree (Labahn, Neiger and Zhou, 2017).
"""

import numpy as np

from lattice_forms._core.storage import Array, Element
from lattice_forms._engines.euclidean import fraction_free
from lattice_forms._engines.modular.elimination import complement, permutation_sign
from lattice_forms._engines.polynomial import constants, fourier
from lattice_forms._engines.polynomial.domain import PolynomialDomain
from lattice_forms._engines.polynomial.packed import Packed, degrees, like, pack, restored
from lattice_forms._engines.polynomial.products import balanced_product, scaled
from lattice_forms._engines.polynomial.reduction import reduce, reduce_rows

# Up to this order, entries are quicker by fraction-free elimination.
_FEW_ROWS = 8


def is_unimodular(A: Array, domain: PolynomialDomain) -> bool:
    """The row degrees of a reduced matrix add up to the degree of its determinant."""
    n = len(A)
    R, places = reduce_rows(A, list(range(n)), [0] * n, domain)
    return -1 not in places and bool(degrees(R).max(initial=0) == 0)


def adjugate_product(
    A: Array, B: Array, domain: PolynomialDomain, *, by_values: bool = False
) -> tuple[Array, Element] | None:
    """(adj(A)·B, det A), or None if A is singular.

    With `by_values`, a determinant's blocks are evaluated at roots of unity once that pays.
    """
    if B.size:
        found = _adjugate_product(A, like(A, B, domain), domain)
        return found and (like(A, found[0], domain), found[1][0, 0])
    A, factor = _peeled(A, domain)
    # A high column is only carried along, where a high row would have to be reduced.
    tops = [degrees(A).max(axis=axis, initial=0).sum() for axis in (0, 1)]
    A = A.T if 2 * tops[1] < tops[0] else A
    found = _adjugate_product(A, A[:, :0], domain, by_values) if factor else None
    return found and (B, factor * found[1][0, 0])


def _peeled(A: Array, domain: PolynomialDomain) -> tuple[Array, Element]:
    """(C, f) with det A = f·det C, by expanding along each row or column with a single entry."""
    support, pairs = A.astype(bool), []
    sides = [(M, M.sum(axis=1)) for M in (support, support.T)]
    for _ in range(len(A) - 1):
        lone = [(k, int(i)) for k in (0, 1) for i in np.flatnonzero(sides[k][1] == 1)[:1]]
        if not lone:
            break
        k, i = lone[0]
        j = int(sides[k][0][i].argmax())
        pairs.append((j, i) if k else (i, j))
        for side, line in enumerate(pairs[-1]):
            sides[1 - side][1][:] -= sides[side][0][line]
            sides[side][0][line] = sides[side][1][line] = 0
    if not pairs:
        return A, domain.one
    rows, columns = (
        order + complement(order, len(A)) for order in map(list, zip(*pairs, strict=True))
    )
    factor = balanced_product(A[rows[: len(pairs)], columns[: len(pairs)]].tolist())
    sign = permutation_sign(rows) * permutation_sign(columns)
    return A[rows[len(pairs) :]][:, columns[len(pairs) :]], factor * sign


def _adjugate_product(
    A: Array, B: Array, domain: PolynomialDomain, by_values: bool = False
) -> tuple[Array, Array] | None:
    """The same, with the determinant as a 1×1 matrix."""
    if not isinstance(A, Packed):
        # The blocks of a sparse matrix fill in.
        A = restored(A, domain, B) if len(A) > _FEW_ROWS else A
        B = like(A, B, domain)
    n, found = len(A), degrees(A)
    if not isinstance(A, Packed) and n <= _FEW_ROWS:
        solved = fraction_free.adjugate_product(A, B, domain)
        return solved and (solved[0], domain.matrix([[solved[1]]], 1))
    if found.max() <= 0:
        det = like(A, domain.matrix([[constants.determinant(A, domain)]], 1), domain)
        if not det.astype(bool).any():
            return None
        return (
            domain.matmul(scaled(constants.inverse_of(A, domain), det, domain), B) if B.size else B
        ), det
    if n <= 2:
        return _by_cofactors(A, B, domain)
    if by_values and isinstance(A, Packed) and fourier.is_suitable(A, B, domain):
        solved = fourier.adjugate_product(A, B, domain)
        return solved and (B, pack(domain.matrix([[solved[1]]], 1), domain))
    order = np.argsort(found.max(axis=0), kind="stable").tolist()
    light, heavy = order[: n // 2], order[n // 2 :]
    carried, level = np.hstack([A[:, heavy], B]), np.zeros(len(light), dtype=np.int64)
    R, C, pivots = reduce(A[:, light], carried, level, domain, relations=not B.size)
    top = [i for i, k in enumerate(pivots) if k >= 0]
    rest = [i for i, k in enumerate(pivots) if k < 0]
    if len(top) < len(light):
        return None
    k, lower = len(heavy), C[rest] if B.size else C
    if (second := _adjugate_product(lower[:, :k], lower[:, k:], domain, by_values)) is None:
        return None
    right = B[top]
    if B.size:
        right = scaled(C[top][:, k:], second[1], domain) - domain.matmul(C[top][:, :k], second[0])
    if (first := _adjugate_product(R[top], right, domain, by_values)) is None:
        raise ArithmeticError("rows with distinct pivots are dependent")
    N = np.vstack([first[0], scaled(second[0], first[1], domain)])[np.argsort(order)]
    det = domain.matmul(first[1], second[1])
    return (N, det) if permutation_sign(order) == permutation_sign(top + rest) else (-N, -det)


def _by_cofactors(A: Array, B: Array, domain: PolynomialDomain) -> tuple[Array, Array] | None:
    if len(A) == 1:
        return B, A
    adjugate = np.vstack([A[[1, 0], [1, 0]], -A[[0, 1], [1, 0]]])[
        [[0, 1], [1, 0]], [[0, 0], [1, 1]]
    ]
    det = domain.matmul(adjugate[:1], A[:, :1])
    return (domain.matmul(adjugate, B), det) if det.astype(bool).any() else None
