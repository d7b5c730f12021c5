"""Gaussian elimination on constant matrices.

A packed matrix goes to the kernel. Otherwise a row is held as the coefficients of one polynomial.
"""

from math import prod
from typing import Any, NamedTuple, cast

import flint
import numpy as np

from lattice_forms._core.options import generator
from lattice_forms._core.storage import Array, Element
from lattice_forms._engines.euclidean.backend import Profile
from lattice_forms._engines.modular.elimination import permutation_sign
from lattice_forms._engines.polynomial import elimination, series
from lattice_forms._engines.polynomial.domain import PolynomialDomain
from lattice_forms._engines.polynomial.packed import Packed, identity_like, zeros_like
from lattice_forms._engines.polynomial.pivots import pivots_of

Scalars = list[list[Any]]
_SINGULAR = "a constant matrix that must be invertible is singular"


class Echelon(NamedTuple):
    """The first independent rows, their pivot columns, and the minor on them, in that order."""

    rows: list[int]
    columns: list[int]
    minor: Any
    monic: list[Element]


def echelon(M: Scalars, domain: PolynomialDomain, carried: int = 0) -> Echelon:
    """Eliminate from the right. The first `carried` columns give no pivot."""
    rows, minor = [], domain.one[0]
    owners: dict[int, Element] = {}
    for i, scalars in enumerate(M):
        if len(owners) + carried == len(scalars):
            break
        row = domain.polynomial(scalars)
        while (j := row.degree()) in owners:
            row -= owners[j] * row[j]
        if j >= carried:
            rows.append(i)
            minor *= row[j]
            owners[j] = domain.monic(row)
    return Echelon(rows, [j - carried for j in owners], minor, list(owners.values()))


def solve(M: Scalars, B: Scalars, domain: PolynomialDomain) -> tuple[Scalars, Any] | None:
    """(M⁻¹·B, det M), or None if M is singular."""
    k = len(B[0]) if B else 0
    found = echelon([b + row for b, row in zip(B, M, strict=True)], domain, k)
    if len(found.rows) < len(M):
        return None
    rows = dict(zip(found.columns, found.monic, strict=True))
    solved: list[Element] = []
    for j in range(len(M) if k else 0):
        row = rows[j].truncate(k)
        for c, earlier in zip(rows[j].right_shift(k).coeffs(), solved, strict=False):
            if c:
                row -= earlier * c
        solved.append(row)
    solution = [[row[j] for j in range(k)] for row in solved] if k else [[] for _ in M]
    return solution, found.minor * permutation_sign(found.columns)


def inverse(M: Scalars, domain: PolynomialDomain) -> Scalars:
    if M and domain.words == 1:
        try:
            return cast(Scalars, flint.nmod_mat(M, domain.order).inv().tolist())
        except ZeroDivisionError:
            raise ArithmeticError(_SINGULAR) from None
    solved = solve(M, [[int(i == j) for j in range(len(M))] for i in range(len(M))], domain)
    if solved is None:
        raise ArithmeticError(_SINGULAR)
    return solved[0]


def first_point(p: int) -> int:
    """Points run up from here, since structured matrices are often singular at 0 and ±1."""
    return p * 5 // 13


def profile_at_a_point(A: Array, domain: PolynomialDomain) -> Profile:
    """A nonsingular submatrix, though perhaps not a largest one."""
    # A tiny field has few points, and a matrix is often singular at one.
    tiny = 0 < domain.order <= 3
    points = range(domain.order) if tiny else domain.random_scalars(1, generator())
    best = Profile([], [])
    for point in points:
        best = max(best, _profile_at(A, point, domain), key=lambda found: len(found.rows))
        if len(best.rows) == min(A.shape):
            break
    return best


def _profile_at(A: Array, point: Element, domain: PolynomialDomain) -> Profile:
    n = A.shape[1]
    if isinstance(A, Packed):
        _, _, pivots = _eliminated(series.values(A[:, ::-1], point), A[:, :0])
        rows, columns = [i for i, j in enumerate(pivots) if j >= 0], [j for j in pivots if j >= 0]
    else:
        rows, columns, _, _ = echelon([[f(point) for f in row[::-1]] for row in A.tolist()], domain)
    return Profile(rows, sorted(n - 1 - j for j in columns))


def determinant(A: Array, domain: PolynomialDomain) -> Element:
    if not isinstance(A, Packed):
        solved = solve(_scalars(A), [[] for _ in A], domain)
        return domain.polynomial([solved[1]]) if solved else domain.zero
    R, _, pivots = _eliminated(A, A[:, :0])
    if -1 in pivots:
        return domain.zero
    diagonal = R[np.arange(len(A)), pivots].tolist()
    return prod(diagonal, start=domain.one) * permutation_sign(pivots)


def inverse_of(L: Array, domain: PolynomialDomain) -> Array:
    """The inverse of a nonsingular constant matrix."""
    r = len(L)
    if not isinstance(L, Packed):
        scalars = inverse(_scalars(L), domain)
        rows = [[domain.polynomial([c]) if c else domain.zero for c in row] for row in scalars]
        return domain.matrix(rows, r)
    # The first rows of [L I; −I 0] are independent, and turn the others into [0 L⁻¹].
    identity, zeros = identity_like(L, r, domain), zeros_like(L, r, r, domain)
    _, found, pivots = _eliminated(np.vstack([L, -identity]), np.vstack([identity, zeros]))
    if -1 in pivots[:r]:
        raise ArithmeticError(_SINGULAR)
    inverted: Array = found[r:]
    return inverted


def with_identity_leading(
    A: Array, columns: list[int], orders: Array, domain: PolynomialDomain
) -> Array:
    """L⁻¹·A, for the nonsingular matrix L of the coefficients of x^order in these columns."""
    return domain.matmul(inverse_of(series.window(A[:, columns], orders, 1), domain), A)


def _scalars(A: Array) -> Scalars:
    return [[f[0] for f in row] for row in A.tolist()]


def _eliminated(A: Any, carried: Any) -> tuple[Packed, Packed, list[int]]:
    """Each row less multiples of those before it, so that the last nonzero columns differ."""
    level = np.zeros(A.shape[1], dtype=np.int64)
    if A.lengths.any():
        A, carried = elimination.reduced(A, carried, level, A.lengths.max(axis=1) - 1, 1)
    return A, carried, pivots_of(A.lengths - 1, level)
