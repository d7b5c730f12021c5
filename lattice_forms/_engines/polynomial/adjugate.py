"""adj(A)·B together with det A, and linear systems, by the quickest of the ways to find them."""

import numpy as np

from lattice_forms._core.storage import Array, Element
from lattice_forms._engines.euclidean import fraction_free
from lattice_forms._engines.euclidean.components import labels
from lattice_forms._engines.polynomial import (
    bounds,
    cramer,
    fourier,
    interpolation,
    nullspace,
    triangular,
)
from lattice_forms._engines.polynomial.domain import PolynomialDomain
from lattice_forms._engines.polynomial.packed import (
    Packed,
    degrees,
    entries,
    has_grown,
    is_large,
    like,
    restored,
    stored,
)

# Up to this order, a closer look at the matrix costs about as much as it could save.
_FEW_ROWS = 8


def adjugate_product(A: Array, B: Array, domain: PolynomialDomain) -> tuple[Array, Element] | None:
    """(adj(A)·B, det A) in the storage of A, or None if A is singular."""
    held = restored(A, domain, B)
    # The result is full, however few entries A and B have.
    if len(A) > _FEW_ROWS and has_grown(B.size * bounds.minor_degree(degrees(A), len(A)) // 4):
        held = stored(held, domain, beside=B.size * len(A))
    if len(A) > 3 and fourier.is_suitable(held, B, domain):
        found = interpolation.adjugate_product(held, B, domain)
    elif domain.order:
        found = triangular.adjugate_product(held, B, domain)
    else:
        found = _over_rationals(A, B, domain)
    return found and (like(A, found[0], domain), found[1])


def _over_rationals(A: Array, B: Array, domain: PolynomialDomain) -> tuple[Array, Element] | None:
    n, lengths = len(A), degrees(A) + 1
    # Images would pad every entry to the length of a few long ones.
    if n <= 6 or (n <= 16 and lengths.max() > 16 * lengths.mean()):
        return fraction_free.adjugate_product(A, B, domain)
    if is_large(A):
        return cramer.adjugate_product(A, B, domain)
    engine = interpolation.adjugate_product if n > 10 else fraction_free.adjugate_product
    return engine(A, B, domain)


def solve(A: Array, B: Array, domain: PolynomialDomain) -> tuple[Array, Element] | None:
    """(N, d) in lowest terms with A·N = d·B, or None if A is singular."""
    if len(A) > _FEW_ROWS and len(parts := _independent_parts(A)) > 1:
        return _by_parts(A, B, parts, domain)
    if B.shape[1] == 1 and len(A) > 2 and isinstance(held := restored(A, domain), Packed):
        found = nullspace.solve(held, B, domain)
        return found and (like(A, found[0], domain), found[1])
    found = adjugate_product(A, B, domain)
    return found and fraction_free.lowest_terms(*found, domain)


def _independent_parts(A: Array) -> list[tuple[Array, Array]]:
    """The rows and columns of each block, where permutations make A block diagonal."""
    n, (rows, columns) = len(A), np.nonzero(A.astype(bool))
    names = labels(rows, columns + n, 2 * n)
    return [
        (np.flatnonzero(names[:n] == k), np.flatnonzero(names[n:] == k)) for k in np.unique(names)
    ]


def _by_parts(
    A: Array, B: Array, parts: list[tuple[Array, Array]], domain: PolynomialDomain
) -> tuple[Array, Element] | None:
    """The least common denominator may be far shorter than det A."""
    if any(len(rows) != len(columns) for rows, columns in parts):
        return None
    solutions, d, sides = [], domain.one, entries(B)
    for rows, columns in parts:
        block = A[rows[:, None], columns]
        if len(rows) == 1:
            found = fraction_free.lowest_terms(sides[rows], block.item(0, 0), domain)
        elif (solved := solve(restored(block, domain), sides[rows], domain)) is None:
            return None
        else:
            found = solved
        solutions.append(found)
        d *= found[1] // domain.gcd(d, found[1])
    N = np.vstack([domain.scale(X, d // own) for X, own in solutions])
    return like(A, N[np.argsort(np.concatenate([columns for _, columns in parts]))], domain), d


def determinant(solver: cramer.Solver, A: Array, domain: PolynomialDomain) -> Element:
    found = solver(A, A[:, :0], domain)
    return found[1] if found else domain.zero
