"""Linear algebra over the field of fractions: clear each row's denominator, and call the ring's."""

from math import prod

import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean import layout, sizes
from lattice_forms._engines.euclidean.backend import Backend
from lattice_forms._engines.euclidean.fractions import Fractions, Ratio, filled, ratio


def add(A: Fractions, B: Fractions) -> Fractions:
    domain = A.domain
    if A.is_shared and B.is_shared:
        g = domain.gcd(A.bottom, B.bottom)
        a, b = A.bottom // g, B.bottom // g
        terms = layout.scale(A.top, b, domain), layout.scale(B.top, a, domain)
        return Fractions.over(domain.dense(layout.add(*terms, domain)), a * B.bottom, domain)
    (P, p), (Q, q) = A.apart(), B.apart()
    top = domain.add(domain.multiply(P, q), domain.multiply(Q, p))
    return Fractions.entrywise(top, domain.multiply(p, q), domain)


def scale(A: Fractions, c: Ratio) -> Fractions:
    domain = A.domain
    top = domain.dense(layout.scale(A.top, c.top, domain))
    if A.is_shared:
        sizes.check_elements_multiple("c * A", [A.bottom], c.bottom, domain)
        return Fractions.over(top, A.bottom * c.bottom, domain)
    return Fractions.entrywise(top, domain.dense(layout.scale(A.bottom, c.bottom, domain)), domain)


def multiply(A: Fractions, B: Fractions) -> Fractions:
    domain = A.domain
    (P, r), (Q, c) = _scaled_rows(A), _scaled_rows(B.transpose())
    top = np.asarray(domain.dense(layout.multiply(P, Q.T, domain)))
    bottom = np.asarray(domain.dense(layout.multiply(r, c.T, domain)))
    return Fractions.by_lines(top, bottom, domain)


def with_columns_scaled(A: Fractions, scales: Array) -> Fractions:
    """For a row of elements."""
    top = A.domain.multiply(A.top, scales)
    if A.is_shared:
        return Fractions(top, A.bottom, A.domain)
    return Fractions.entrywise(top, A.bottom, A.domain)


def _scaled_rows(A: Fractions) -> tuple[Array, Array]:
    """As `by_rows`, but with one denominator for all if the matrix has that."""
    return (A.top, filled((1, 1), A.bottom, A.domain)) if A.is_shared else A.by_rows


def lighter_side(A: Fractions) -> tuple[Fractions, bool]:
    """A, or its transpose if its rows clear with much less; and whether it is the transpose."""
    if A.is_shared:
        return A, False
    T = A.transpose()
    rows, columns = (sum(map(A.domain.bits, M.row_denominators)) for M in (A, T))
    return (T, True) if 4 * columns < 3 * rows else (A, False)


def det(A: Fractions, backend: Backend, algorithm: str = "auto") -> Ratio:
    P, r = lighter_side(A)[0].by_rows
    scales = prod(r.ravel().tolist(), start=A.domain.one)
    return ratio(backend.det(P, algorithm), scales, A.domain)


def inverse(A: Fractions, backend: Backend) -> Fractions | None:
    """None if the square matrix is singular."""
    A, is_transposed = lighter_side(A)
    P, r = A.by_rows
    scales = A.domain.dense(layout.diagonal(r.ravel().tolist(), A.shape))
    if (solved := backend.solve(P, scales)) is None:
        return None
    return Fractions(solved[0].T if is_transposed else solved[0], solved[1], A.domain)


def trace(A: Fractions) -> Ratio:
    total = Ratio(A.domain.zero, A.domain.one)
    for k in range(A.shape[0]):
        a, b = A.item(k, k)
        total = ratio(total.top * b + a * total.bottom, total.bottom * b, A.domain)
    return total
