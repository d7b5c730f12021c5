"""det A and adj(A)·B modulo a prime that has roots of unity, from their values at those roots."""

from itertools import count

import numpy as np

from lattice_forms._core.storage import Array, Element
from lattice_forms._engines.modular.transforms import Transform, has_roots, transform_primes
from lattice_forms._engines.modular.workspace import borrowed
from lattice_forms._engines.polynomial import bounds, series
from lattice_forms._engines.polynomial.constants import first_point
from lattice_forms._engines.polynomial.domain import PolynomialDomain
from lattice_forms._engines.polynomial.packed import (
    Packed,
    degrees,
    is_large,
    like,
    pack,
    starts_of,
)
from lattice_forms._engines.polynomial.transforms import evaluated
from lattice_forms._kernels.loading import load
from lattice_forms._kernels.pieces import run

# All values are held at once. Past this order, row reduction needs far fewer operations.
_MAX_VALUES, _MAX_ORDER = 1 << 24, 64


def is_suitable(A: Array, B: Array, domain: PolynomialDomain) -> bool:
    """Whether this is the quickest way. Over QQ, that is for the images modulo primes."""
    n = len(A)
    if domain.modulus or not 2 < n <= _MAX_ORDER or (domain.order and not isinstance(A, Packed)):
        return False
    if not (domain.order or is_large(np.hstack([A, B]))):
        return False
    found = np.hstack([degrees(A), degrees(B)])
    p = domain.characteristic or next(transform_primes())
    _, size, points = Transform.of_length(p, _length(found))
    is_even = n * points <= 4 * (found[:, :n] + 1).sum() + 16 * n
    has_room = not B.size or p > 64 * points**2
    return bool(is_even and has_room and has_roots(p, size) and points * found.size <= _MAX_VALUES)


def adjugate_product(A: Array, B: Array, domain: PolynomialDomain) -> tuple[Array, Element] | None:
    """(adj(A)·B, det A), or None if A is singular. The matrices must be suitable.

    The product needs A nonsingular at every point, so the points are c times the roots. Each root
    of det A rules out one c for each point, which leaves most of the field.
    """
    joined, p = pack(np.hstack([A, B]), domain), domain.characteristic
    # One of the first points² + 1 values serves, and `is_suitable` keeps those below p.
    for c in count(first_point(p)):
        row, regular = _at_roots(_dilated(joined, c) if B.size else joined, domain)
        if not row.lengths[0]:
            break
        if regular or not B.size:
            row = _dilated(row, pow(c, -1, p)) if B.size else row
            return like(A, row[1:].reshape(*B.shape), domain), row[0]
    return None


def _length(found: Array) -> int:
    """No entry of the matrix and no result has more coefficients."""
    return max(bounds.minor_degree(found, len(found)), int(found.max())) + 1


def _at_roots(joined: Packed, domain: PolynomialDomain) -> tuple[Packed, bool]:
    """The determinant and the product in one row, and whether no point was singular."""
    load("batched")
    from lattice_forms._kernels.batched import solve

    (n, width), length = joined.shape, _length(degrees(joined))
    transform, results = Transform.of_length(domain.characteristic, length), 1 + n * (width - n)
    pool, lengths = np.empty(results * length, dtype=np.uint64), np.full(results, length)
    with borrowed(transform.points * joined.size, transform.points * results) as (values, out):
        arguments = evaluated(joined, transform, values), n, width, float(transform.q), out
        cost = transform.points * n * (50 + width * (2 + 0.1 * n))
        run(lambda i, j: solve(i, j, *arguments), transform.points // 16, cost, "elimination")
        transform.backward(out, 0, length, pool)
        regular = bool(out.reshape(-1, results, 16)[:, 0].all())
    return series.trimmed(domain, pool, starts_of(lengths), lengths), regular


def _dilated(A: Packed, c: int) -> Packed:
    load("batched")
    from lattice_forms._kernels.batched import dilate

    B, p = Packed.consecutive(A.domain, A.words().copy(), A.lengths), A.domain.characteristic
    dilate(B.pool, B.starts.ravel(), B.lengths.ravel(), float(c % p), float(p))
    return B
