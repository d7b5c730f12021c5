"""Shifted Popov forms, and the Hermite form as the Popov form for a steeply falling shift.

A mild shift takes one row reduction and a normalization. A steep one splits the columns at its
widest gap: reducing the high columns alone leaves a block triangular matrix, whose blocks are
treated in turn (after Labahn, Neiger and Zhou, 2017). Degrees grow only as the blocks shrink, so
nothing is padded to the largest.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean.hermite import HermiteBasis
from lattice_forms._engines.modular.elimination import complement
from lattice_forms._engines.polynomial import constants
from lattice_forms._engines.polynomial.division import divide, divide_by_popov, reduce_triangular
from lattice_forms._engines.polynomial.domain import PolynomialDomain
from lattice_forms._engines.polynomial.packed import Packed, degrees, identity_like, like, restored
from lattice_forms._engines.polynomial.pivots import are_distinct, pivots_of
from lattice_forms._engines.polynomial.reduction import reduce, reduce_rows

# Above any degree that fits in memory: a wider gap between shifts acts just as this one does.
STEEP = 1 << 36
# Up to this rank, extended gcds make a Hermite form of entries sooner than row reduction does.
GCD_RANK = 16


class Transform(NamedTuple):
    """A Popov basis P of the rows of A, an X with X·A = P, and the Popov basis K of the kernel.

    X is a remainder modulo K. That makes the unimodular [X; K] canonical, and of least degree.
    """

    form: Array
    cofactors: Array
    kernel: Array

    @classmethod
    def of(cls, F: Array, n: int) -> "Transform":
        """From [[P, X], [0, K]], where P has n columns."""
        rank = np.count_nonzero(F[:, :n].astype(bool).any(axis=1))
        return cls(F[:rank, :n], F[:rank, n:], F[rank:, n:])


class _Form(NamedTuple):
    """Rows in Popov form on some columns, their pivot columns, and the rows that are zero there."""

    basis: Array
    pivots: list[int]
    rest: Array


def hermite_shift(n: int) -> list[int]:
    return [STEEP * j for j in range(n, 0, -1)]


def narrowed(shift: Sequence[int]) -> list[int]:
    """An equivalent shift that starts at 0 and fits machine words."""
    values = sorted(set(shift))
    places, place = {}, 0
    for previous, value in zip(values[:1] + values, values, strict=False):
        places[value] = place = place + min(value - previous, STEEP)
    return [places[value] for value in shift]


def popov(A: Array, shift: Sequence[int], domain: PolynomialDomain) -> Array:
    """The nonzero rows of the shifted Popov form."""
    found = _form(A, list(range(len(shift))), np.array(shift, dtype=np.int64), domain)
    return like(A, found.basis, domain)


def hermite(A: Array, domain: PolynomialDomain) -> Array:
    """The nonzero rows of the Hermite form."""
    return popov(A, hermite_shift(A.shape[1]), domain)


def hermite_transform(A: Array, domain: PolynomialDomain) -> Transform:
    return transform(A, hermite_shift(A.shape[1]), domain)


def transform(A: Array, shift: Sequence[int], domain: PolynomialDomain) -> Transform:
    m, n = A.shape
    U = identity_like(A, m, domain)
    if not isinstance(A, Packed) and m <= 4 * n + 8:
        # One form of [A | I] holds all three. It does more arithmetic, in far fewer calls.
        F = popov(np.hstack([A, U]), [s - min(shift) + STEEP for s in shift] + [0] * m, domain)
        return Transform.of(F, n)
    shifts = np.array(shift, dtype=np.int64)
    R, pivots = A, pivots_of(degrees(A), shifts)
    if not are_distinct(pivots):
        R, U, pivots = reduce(A, U, 0 * shifts, domain)
    nonzero = np.array(pivots, dtype=int) >= 0
    K, X = popov(U[~nonzero], [0] * m, domain), U[nonzero]
    # Beside a kernel, cofactors of the few reduced rows are less to carry than those of all.
    carried = identity_like(A, len(X), domain) if len(K) else X
    F = _form(np.hstack([R[nonzero], carried]), list(range(n)), shifts, domain).basis
    F = like(A, F, domain)
    if not len(K):
        return Transform(F[:, :n], F[:, n:], K)
    X = domain.matmul(F[:, n:], remainder(X, K, domain))
    return Transform(F[:, :n], remainder(X, K, domain), K)


def remainder(V: Array, basis: Array, domain: PolynomialDomain) -> Array:
    """V modulo a Popov basis with no shift."""
    return divide_by_popov(V, basis, domain)[1]


def is_popov(A: Array, shift: Sequence[int]) -> bool:
    found = degrees(A)
    pivots = pivots_of(found, shift)
    columns = [j for j in pivots if j >= 0]
    if columns != sorted(set(columns)) or columns != pivots[: len(columns)]:
        return False
    return _is_normalized(A[: len(columns)], columns, found[: len(columns), columns])


def _form(A: Array, columns: list[int], shift: Array, domain: PolynomialDomain) -> _Form:
    """The form on these ascending columns. `shift` is indexed by column."""
    # A sparse matrix may fill in far beyond the size for which its storage was chosen.
    A = A if isinstance(A, Packed) else restored(A, domain)
    A, found = _high_rows_divided(A, columns, shift, domain)
    if are_distinct(places := pivots_of(found, shift[columns])):
        return _normalized(A, found, columns, places, shift[columns], domain)
    if _is_mild(shift[columns], found):
        if found.max() > 64:
            A, _ = reduce_rows(A, columns, shift[columns], domain)
            A, _ = _high_rows_divided(A, columns, shift, domain)
        return _directly(A, columns, shift[columns], domain)
    few = len(A) <= min(len(columns), GCD_RANK) and not isinstance(A, Packed)
    if few and 2 * found.max() >= len(A) and domain.order:
        falling = sorted(columns, key=lambda j: -shift[j])
        if (np.diff(shift[falling]) < -len(A) * found.max()).all():
            return _directly(_triangular(A, falling, domain), columns, shift[columns], domain)
    return _by_blocks(A, columns, shift, domain)


def _is_mild(shift: Array, found: Array) -> bool:
    return bool(np.ptp(shift) <= 4 * found.max() + 8)


def _high_rows_divided(
    A: Array, columns: list[int], shift: Array, domain: PolynomialDomain
) -> tuple[Array, Array]:
    """U·A and its degrees on the columns. Division lowers a few very high rows fastest."""
    found = degrees(A[:, columns])
    if found.max(initial=0) <= 64:
        return A, found
    heights = found.max(axis=1)
    if (low := heights <= 2 * np.median(heights[heights >= 0]) + 16).all():
        return A, found
    if _is_mild(shift[columns], found) or are_distinct(pivots_of(found[low], shift[columns])):
        basis, pivots, rest = _form(A[low], columns, shift, domain)
    else:
        # A row that is high throughout soon takes a pivot that the low rows leave free.
        is_even = (np.ptp(found[~low], axis=1) <= heights[low].max() + 16).all()
        if is_even and np.count_nonzero(low) < len(columns):
            return A, found
        # Their steep form would be found anew for each block. This is the one they start from.
        ranked = sorted(columns, key=lambda j: shift[j])
        basis, pivots, rest = _directly(A[low], ranked, 0 * shift[columns], domain)
    A = np.vstack([basis, divide(A[~low], basis, pivots, domain)[1], rest])
    return A, degrees(A[:, columns])


def _triangular(A: Array, columns: list[int], domain: PolynomialDomain) -> Array:
    """U·A, in Hermite form on these columns in this order."""
    order = columns + complement(columns, A.shape[1])
    basis = HermiteBasis(domain, len(columns))
    left = [basis.add_row(row) for row in A[:, order].tolist()]
    rows = basis.rows + [row for row in left if row is not None]
    return domain.matrix(rows, len(order))[:, np.argsort(order)]


def _by_blocks(A: Array, columns: list[int], shift: Array, domain: PolynomialDomain) -> _Form:
    # First make the rows few and low, with the true shift only to break ties.
    ranked = sorted(columns, key=lambda j: shift[j])
    level = np.zeros(len(columns), dtype=np.int64)
    A, places = reduce_rows(A, ranked, level, domain)
    nonzero = np.array(places) >= 0
    basis, rest = A[nonzero], A[~nonzero]
    found = degrees(basis[:, ranked])
    heights = found.max(axis=1)
    if heights.max() <= 2 * heights.min() + 1:
        # Cheap for even rows; and often, as for coprime rows, it is already the answer.
        kept = [k for k in places if k >= 0]
        basis = _normalized(basis, found, ranked, kept, level, domain).basis
    if not are_distinct(pivots_of(degrees(basis[:, columns]), shift[columns])):
        gaps = np.diff(shift[ranked])
        middle = min(
            np.flatnonzero(2 * gaps > gaps.max()) + 1, key=lambda k: abs(2 * k - len(ranked))
        )
        upper, _, below = _form(basis, sorted(ranked[middle:]), shift, domain)
        lower, pivots, _ = _form(below, sorted(ranked[:middle]), shift, domain)
        basis = np.vstack([divide(upper, lower, pivots, domain)[1], lower])
    return _directly(basis, columns, shift[columns], domain)._replace(rest=rest)


def _directly(A: Array, columns: list[int], shift: Array, domain: PolynomialDomain) -> _Form:
    A, places = reduce_rows(A, columns, shift, domain)
    return _normalized(A, degrees(A[:, columns]), columns, places, shift, domain)


def _normalized(
    A: Array,
    found: Array,
    columns: list[int],
    places: list[int],
    shift: Array,
    domain: PolynomialDomain,
) -> _Form:
    """The Popov form of a reduced matrix, whose entries on `columns` have the degrees `found`.

    With pivot degrees δ, the form is also reduced for the shift −δ on the pivot columns, with the
    identity as its leading matrix. Any other such basis is a constant multiple of it (Jeannerod,
    Neiger, Schost and Villard, 2016).
    """
    rows = sorted((i for i, k in enumerate(places) if k >= 0), key=lambda i: columns[places[i]])
    basis, rest = A[rows], A[np.array(places, dtype=int) < 0]
    places = [places[i] for i in rows]
    pivots, block = [columns[k] for k in places], found[rows][:, places]
    if not rows or _is_normalized(basis, pivots, block):
        return _Form(basis, pivots, rest)
    orders = block.diagonal()
    if (block > orders).any():
        falling = np.argsort(-shift[places], kind="stable")
        if not np.tril(block[falling][:, falling] >= 0, -1).any():
            ordered = reduce_triangular(basis[falling], [pivots[i] for i in falling], domain)
            return _Form(ordered[np.argsort(falling)], pivots, rest)
        basis, _ = reduce_rows(basis, pivots, -orders, domain)
    return _Form(constants.with_identity_leading(basis, pivots, orders, domain), pivots, rest)


def _is_normalized(A: Array, pivots: list[int], block: Array) -> bool:
    """Whether each pivot is monic and alone at the top of its column, which has these degrees."""
    orders = block.diagonal()
    if (block >= orders).sum() > len(A):
        return False
    diagonal = A[np.arange(len(A)), pivots]
    if isinstance(diagonal, Packed):
        diagonal = diagonal.viewed(diagonal.starts + orders, np.ones_like(orders))
    return all(f.leading_coefficient() == 1 for f in diagonal.tolist())
