"""Transforms, kernels and solutions of tiny matrices, from lists to lists and without NumPy.

At this size a product or a Hermite form costs FLINT less than reading the result costs Python.
So the work stays in `fmpz_mat`, and even rows are selected by a product. The results are those
of `euclidean/smith.py`, `augmented.py` and `lll.Reducer` on arrays, whose comments say why they
are small.
"""

from collections.abc import Sequence
from functools import lru_cache
from math import gcd
from operator import add, mul
from typing import Any, TypeAlias

from flint import fmpz_mat

Lists: TypeAlias = list[list[int]]
# An `fmpz_mat`, whose type stubs are incomplete.
Flint: TypeAlias = Any


def hermite_decomposition(rows: Lists) -> tuple[Lists, Lists]:
    """The Hermite form with its zero rows, and a small unimodular U that takes the rows to it."""
    A = fmpz_mat(rows)
    H, U = _small_transform(A, A.rank())
    return lists(H), U


def smith_decomposition(rows: Lists) -> tuple[Lists, Lists, Lists]:
    """The Smith form S, and small unimodular U and V with U·A·V = S."""
    A, m, n = fmpz_mat(rows), len(rows), len(rows[0])
    rank = A.rank()
    if rank == n:
        factors, U, V = _full_column_rank(A)
        return _diagonal(factors, m, n), U, lists(V)
    if rank == m:
        factors, U, V = _full_column_rank(A.transpose())
        return _diagonal(factors, m, n), lists(V.transpose()), transposed(U)
    if not rank:
        return rows, _diagonal([1] * m, m, m), _diagonal([1] * n, n, n)
    columns, transform = _small_transform(A.transpose(), rank)
    factors, U, V = _full_column_rank((_picker(range(rank), n) * columns).transpose())
    image, kernel = transform[:rank], transform[rank:]
    if not V.is_one():
        image = _shortened(lists(V.transpose() * fmpz_mat(image)), kernel)
    return _diagonal(factors, m, n), U, transposed(image + kernel)


def invariant_factors(rows: Lists) -> list[int]:
    S = fmpz_mat(rows).snf()
    return [int(s) for i in range(min(len(rows), len(rows[0]))) if (s := S[i, i])]


def kernel(rows: Lists, *, right: bool) -> Lists:
    """The Hermite basis of the kernel on this side."""
    A = fmpz_mat(rows)
    return lists(_left_kernel(A.transpose() if right else A))


def saturation(rows: Lists) -> Lists:
    return lists(_left_kernel(_left_kernel(fmpz_mat(rows).transpose()).transpose()))


def solve(rows: Lists, sides: Lists) -> tuple[Lists, Lists] | None:
    """A small X with X·A = B, and the Hermite basis of the left kernel; None if there is no X."""
    k = len(sides)
    relations = lists(_left_kernel(fmpz_mat([[-b for b in side] for side in sides] + rows)))
    if [row[:k] for row in relations[:k]] != _diagonal([1] * k, k, k):
        return None
    X, kernel = [row[k:] for row in relations[:k]], [row[k:] for row in relations[k:]]
    return _shortened(X, _reduced(kernel)) if kernel else X, kernel


def inverse(rows: Lists) -> Lists | None:
    """The inverse of the matrix, if that is unimodular."""
    A = fmpz_mat(rows)
    return lists(A.hnf(True)[1]) if A.is_square() and A.det() in (1, -1) else None


def lists(A: Flint) -> Lists:
    entries, n = [*map(int, A.entries())], A.ncols()
    return [entries[i : i + n] for i in range(0, len(entries), n)]


def transposed(rows: Lists) -> Lists:
    return [*map(list, zip(*rows, strict=True))]


def _diagonal(entries: list[int], m: int, n: int) -> Lists:
    rows = [[0] * n for _ in range(m)]
    for i, a in enumerate(entries):
        rows[i][i] = a
    return rows


@lru_cache(maxsize=1024)
def _picker(indices: Sequence[int], n: int) -> Flint:
    """These rows of the identity of order n. It is shared, so it must not be changed."""
    return fmpz_mat(len(indices), n, [int(i == j) for i in indices for j in range(n)])


@lru_cache(maxsize=1024)
def _beside(rank: int, m: int) -> tuple[Flint, Flint, Flint]:
    """L, R and Rᵀ, where L + U·R is U with the first columns of the identity to its left."""
    right = _picker(range(rank, rank + m), rank + m)
    left = _picker(range(rank), m).transpose() * _picker(range(rank), rank + m)
    return left, right, right.transpose()


def _transform(A: Flint, rank: int) -> tuple[Flint, Flint]:
    """The Hermite form, and any transform."""
    if rank == A.ncols():
        H, U = A.hnf(True)
        return H, U
    # The pivots' columns settle U. With the others, FLINT is up to 25 times slower on long entries.
    U = _pivot_columns(A, rank).hnf(True)[1]
    return U * A, U


def _pivot_columns(A: Flint, rank: int) -> Flint:
    n = A.ncols()
    if (first := A * _picker(range(rank), n).transpose()).rank() == rank:
        return first
    echelon = A.rref()[0]
    pivots = tuple(next(j for j in range(i, n) if echelon[i, j]) for i in range(rank))
    return A * _picker(pivots, n).transpose()


def _hermite(A: Flint, unsettled: int) -> Flint:
    """The form of independent rows that are in echelon form, but for the last so many."""
    return A.hnf() if unsettled == 1 else _transform(A, A.nrows())[0]


def _left_kernel(A: Flint) -> Flint:
    m, rank = A.nrows(), A.rank()
    last = _picker(range(rank, m), m)
    return last if rank in (0, m) else _hermite(last * _transform(A, rank)[1], m - rank)


def _small_transform(A: Flint, rank: int) -> tuple[Flint, Lists]:
    """The Hermite form, and a transform that ends in a reduced kernel and is reduced by it."""
    m = A.nrows()
    if not rank:
        return A, _diagonal([1] * m, m, m)
    H, U = _transform(A, rank)
    if rank == m:
        return H, lists(U)
    # Starting from the one U that is in the form of [A | I], the result depends on A alone.
    left, right, back = _beside(rank, m)
    rows = lists(_hermite(left + U * right, m - rank) * back)
    kernel = _reduced(rows[rank:])
    return H, _shortened(rows[:rank], kernel) + kernel


def _reduced(basis: Lists) -> Lists:
    return lists(fmpz_mat(basis).lll()) if len(basis) > 1 else basis


def _shortened(rows: Lists, basis: Lists) -> Lists:
    """Each row after Babai's rounding by independent rows, unless that gives it a larger entry."""
    if len(basis) == 1:
        (b,) = basis
        d = sum(map(mul, b, b))
        rounded = []
        for row in rows:
            q = (sum(map(mul, row, b)) + d // 2) // d
            rounded.append([a - q * c for a, c in zip(row, b, strict=True)] if q else row)
    else:
        V: Flint = fmpz_mat(rows)
        B: Flint = fmpz_mat(basis)
        N, d = (B * B.transpose()).solve(B * V.transpose()).numer_denom()
        half = d // 2
        nearest = fmpz_mat(len(basis), len(rows), [(a + half) // d for a in N.entries()])
        rounded = lists(V - nearest.transpose() * B)
    return [
        new if new is old or max(map(abs, new)) <= max(map(abs, old)) else old
        for new, old in zip(rounded, rows, strict=True)
    ]


def _full_column_rank(A: Flint) -> tuple[list[int], Lists, Flint]:
    """The invariant factors, U and V."""
    m, n = A.nrows(), A.ncols()
    W = _conditioner(A)
    H, U = _small_transform(A * W, n)
    # H = S·T, so the column operations that take it to S are T⁻¹.
    S, X = (_picker(range(n), m) * H).transpose().hnf(True)
    if not S.is_snf():
        raise ArithmeticError("the conditioned Hermite form is no triangular Smith form")
    return [int(S[i, i]) for i in range(n)], U, W * X.transpose()


def _conditioner(A: Flint) -> Flint:
    """A small unimodular W such that the Hermite form of A·W is a triangular Smith form."""
    H, n = A.hnf(), A.ncols()
    essential = [j for j in range(n) if H[j, j] != 1]
    trivial = [j for j in range(n) if j not in essential]
    W = _picker((*trivial, *essential), n).transpose()
    for i in range(len(trivial), n - 1):
        # Column i is to have the gcd of all that elimination leaves of columns i and up.
        H = (A * W).hnf()
        column, *others = [[int(H[k, j]) for k in range(i, n)] for j in range(i, n)]
        for j, other in zip(essential[i - n + 1 :], others, strict=True):
            c, target = 0, gcd(*column, *other)
            # Each prime rules out at most one residue of c, so a small c will do.
            while gcd(*column) != target:
                c, column = c + 1, [*map(add, column, other)]
            W[j, i] = c
    return W
