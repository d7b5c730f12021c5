"""Gauss-Jordan elimination modulo a prime: rank profiles, inverse, determinant and PLUQ."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._engines.modular import blas
from lattice_forms._engines.modular.residues import (
    EXACT,
    matmul_mod,
    probes,
    reduce,
    require_exact,
    require_zero,
    unchecked_mod,
)
from lattice_forms._kernels.loading import is_loaded

# Rows in a base case. Measured at n = 200 and n = 1000, 24 to 48 are equally fast.
_BLOCK = 32


@dataclass(frozen=True)
class Profiles(ABC):
    """The rank profiles of A modulo p. S is the nonsingular submatrix that they select."""

    prime: int
    rows: list[int]
    # pivots[i] is the pivot column of rows[i], and det S in that order is `pivot_product`.
    pivots: list[int]
    pivot_product: int

    @property
    def rank(self) -> int:
        return len(self.rows)

    @property
    def columns(self) -> list[int]:
        return sorted(self.pivots)

    def determinant(self) -> int:
        """det A[rows, columns], in [0, p)."""
        return permutation_sign(self.pivots) * self.pivot_product % self.prime

    @abstractmethod
    def inverse(self) -> Array:
        """The inverse of A[rows, columns]."""


@dataclass(frozen=True)
class Echelon(Profiles):
    """In the order of these pivots, S has no zero leading minor."""

    # Row i holds S⁻¹·A[rows], but in the pivot columns, which hold S⁻¹ for S in pivot order.
    table: Array

    def inverse(self) -> Array:
        if self.pivots == list(range(self.rank)):
            return self.table[:, : self.rank].copy()
        return self.table[np.argsort(self.pivots)].take(self.pivots, axis=1)

    def reduced(self) -> Array:
        """The nonzero rows of the reduced row echelon form."""
        result = self.table[np.argsort(self.pivots)]
        result[:, self.columns] = np.eye(self.rank)
        return result


@blas.quiet
def echelon(A: Array, p: int) -> Echelon:
    """Eliminate in a matrix of symmetric residues, which is left as it is."""
    # The base case adds `_BLOCK` products of nonnegative residues in int64.
    require_exact(p * p)
    # The kernels save a third at most, so they serve only once other work has had them loaded.
    # The table is the same, but modulo 2, where 1 and −1 are both symmetric residues.
    is_compiled = len(A) > _BLOCK and p > 2 and is_loaded("pivoting")
    state = (_Compiled if is_compiled else _Elimination)(p, A.shape)
    rows, pivots, table = state.eliminate(np.array(A, dtype=np.float64, order="C"))
    found = Echelon(p, rows, pivots, state.pivot_product, table)
    if blas.needs_check(A.size * min(A.shape)):
        _check(A, found)
    return found


def _check(A: Array, found: Echelon) -> None:
    """One checksum for all the products. Each step can be undone, so no error dies out on the way.

    The table exchanges unknowns for values: if x is table·v at the pivots and -v elsewhere, then
    A[rows]·x is v at the pivots. Where that is zero, x is in the kernel of the other rows too.
    """
    p, pivots = found.prime, np.array(found.pivots, dtype=np.intp)
    v = probes(A.shape[1], p)
    width = v.shape[1]
    if found.rank < min(A.shape):
        v = np.hstack([v, v])
        v[pivots, width:] = 0
    x = -v
    x[pivots] = unchecked_mod(found.table, v, p)
    values = unchecked_mod(A, x, p)
    require_zero(values[found.rows] - v[pivots], p, "an elimination")
    if v.shape[1] > width:
        require_zero(values[:, width:], p, "an elimination")


class _Elimination:
    """Each row in turn takes its leftmost free column, which reveals both rank profiles."""

    def __init__(self, p: int, shape: tuple[int, ...]) -> None:
        self.p = p
        self.free = np.ones(shape[1], dtype=bool)
        self.pivot_product = 1

    def eliminate(self, A: Array) -> tuple[list[int], list[int], Array]:
        live = np.flatnonzero(A.any(axis=0) & self.free) if len(A) <= _BLOCK else None
        if live is not None:
            return self._block(A, live)
        if not self.free.any() or not (A[0].any(where=self.free) or A.any(where=self.free)):
            return [], [], A[:0]
        middle = (len(A) + _BLOCK) // (2 * _BLOCK) * _BLOCK
        rows, pivots, top = self.eliminate(A[:middle])
        if not self.free.any():
            return rows, pivots, top
        more_rows, more_pivots, bottom = self.eliminate(self._clear(A[middle:], pivots, top))
        self._clear(top, more_pivots, bottom)
        table = A if len(top) + len(bottom) == len(A) else np.vstack([top, bottom])
        return rows + [middle + i for i in more_rows], pivots + more_pivots, table

    def _clear(self, A: Array, pivots: list[int], table: Array) -> Array:
        """Clear A's pivot columns in place; they then record the row operations."""
        if pivots and len(A):
            start, count = pivots[0], len(pivots)
            contiguous = pivots == list(range(start, start + count))
            where = slice(start, start + count) if contiguous else np.array(pivots)
            factors = A[:, where].copy()
            A[:, where] = 0
            self._subtract(A, factors, table)
        return A

    def _subtract(self, A: Array, factors: Array, table: Array) -> None:
        A -= self._product(factors, table)
        reduce(A, self.p)

    def _product(self, A: Array, B: Array, out: Array | None = None) -> Array:
        """A·B, reduced only if it would leave no room for a residue."""
        if len(B) * (self.p // 2) ** 2 + self.p < EXACT:
            return np.asarray(blas.unchecked(A, B, out=out))
        return unchecked_mod(A, B, self.p)

    def _block(self, A: Array, live: Array) -> tuple[list[int], list[int], Array]:
        """Find the pivots in the first live columns if they are there, else in all."""
        if not len(live):
            return [], [], A[:0]
        for window in (live[: len(A) + 4], live):
            rows, local, product, inverse = self._pivot(A[:, window], len(window) < len(live))
            if len(rows) == len(A) or len(window) == len(live):
                break
        self.pivot_product = self.pivot_product * product % self.p
        pivots: list[int] = window[local].tolist()
        self.free[pivots] = False
        negated, table = -A[rows], A[: len(rows)]
        table[:] = 0
        self._subtract(table, inverse, negated)
        table[:, pivots] = inverse
        return rows, pivots, table

    def _pivot(self, window: Array, give_up: bool) -> tuple[list[int], list[int], int, Array]:
        """The pivots' rows, their columns, their product, and the inverse of that submatrix."""
        W = window.astype(np.int64)
        rows, columns, product = _gauss_jordan(W, self.p, give_up)
        inverse = reduce((W[rows][:, columns] % self.p).astype(np.float64), self.p)
        return rows, columns, product, inverse


class _Compiled(_Elimination):
    """The same steps, with no temporary beside the one that BLAS writes its products to."""

    def __init__(self, p: int, shape: tuple[int, ...]) -> None:
        super().__init__(p, shape)
        from lattice_forms._kernels import pivoting

        self._kernels = pivoting
        self._room = np.empty((shape[0] // 2 + _BLOCK, shape[1]))

    def _subtract(self, A: Array, factors: Array, table: Array) -> None:
        product = self._product(factors, table, self._room[: len(A)])
        self._kernels.subtract(A.reshape(-1), product.reshape(-1), float(self.p))

    def _pivot(self, window: Array, give_up: bool) -> tuple[list[int], list[int], int, Array]:
        W, found = np.ascontiguousarray(window), np.empty(len(window), dtype=np.int64)
        product = self._kernels.gauss_jordan(W.reshape(-1), W.shape[1], float(self.p), found)
        blas.require(np.isfinite(product), "an elimination")
        rows = np.flatnonzero(found >= 0)
        return rows.tolist(), found[rows].tolist(), int(product), W[rows][:, found[rows]]


def _gauss_jordan(W: Array, p: int, give_up: bool) -> tuple[list[int], list[int], int]:
    """Eliminate in place in int64, reducing only each pivot's row and column."""
    rows: list[int] = []
    pivots: list[int] = []
    free, first, product = np.ones(W.shape[1], dtype=bool), 0, 1
    # NumPy would convert a Python integer at every call.
    modulus = np.array(p, dtype=np.int64)
    for i in range(len(W)):
        row = W[i] % modulus
        j = first
        if not row.item(j):
            candidates = np.flatnonzero(row * free)
            if not len(candidates):
                if give_up:
                    break
                continue
            j = int(candidates[0])
        pivot = row.item(j)
        product = product * pivot % p
        row[j] = 1
        row *= pow(pivot, -1, p)
        row %= modulus
        column = W[:, j : j + 1] % modulus
        W[:, j] = 0
        W -= column * row
        W[i] = row
        rows.append(i)
        pivots.append(j)
        free[j] = False
        if len(pivots) == len(free):
            break
        while not free[first]:
            first += 1
    return rows, pivots, product


def permutation_sign(values: list[int]) -> int:
    """The sign of the permutation that sorts distinct values."""
    order = sorted(range(len(values)), key=values.__getitem__)
    sign = 1
    for i in range(len(order)):
        while (j := order[i]) != i:
            order[i], order[j] = order[j], j
            sign = -sign
    return sign


def complement(indices: list[int], size: int) -> list[int]:
    """The indices below `size` that are not listed."""
    absent = np.ones(size, dtype=bool)
    absent[indices] = False
    result: list[int] = np.flatnonzero(absent).tolist()
    return result


class Factors(NamedTuple):
    """A[rows][:, columns] = lower·upper, with `lower` m×r unit lower and `upper` r×n upper."""

    rows: list[int]
    lower: Array
    upper: Array
    columns: list[int]


def pluq(A: Array, p: int) -> Factors:
    """The rank-revealing PLUQ decomposition of a matrix of symmetric residues."""
    found = echelon(A, p)
    rows = found.rows + complement(found.rows, A.shape[0])
    columns = found.pivots + complement(found.pivots, A.shape[1])
    return Factors(rows, *_lu(A[rows][:, columns], found.rank, p), columns)


def _lu(A: Array, rank: int, p: int) -> tuple[Array, Array]:
    """The first `rank` columns of L and rows of U, where that many leading minors are nonzero."""
    if rank <= 1:
        scale = pow(int(A[0, 0]), -1, p) if rank else 0
        return reduce(A[:, :rank] * scale, p), A[:rank]
    half = rank // 2
    left, top = _lu(A, half, p)
    schur = reduce(A[half:rank, half:] - matmul_mod(left[half:rank], top[:, half:], p), p)
    # Only the rows and columns that the remaining pivots lie in are brought up to date.
    rest = A[half:, half:].copy()
    rest[: rank - half] = schur
    rest[rank - half :, : rank - half] = reduce(
        A[rank:, half:rank] - matmul_mod(left[rank:], top[:, half:rank], p), p
    )
    right, bottom = _lu(rest, rank - half, p)
    lower = np.hstack([left, np.pad(right, ((half, 0), (0, 0)))])
    return lower, np.vstack([top, np.pad(bottom, ((0, 0), (half, 0)))])
