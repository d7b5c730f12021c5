"""Sequences v·Aⁱ·u modulo many primes, and their shortest recurrences (Wiedemann, 1986).

A *stack* of vectors has the shape (primes, vectors, n).
"""

from collections.abc import Callable, Iterator
from functools import cached_property, partial

import flint
import numpy as np

from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array
from lattice_forms._engines.modular import blas, checksums
from lattice_forms._engines.modular.crt import ResidueBasis
from lattice_forms._engines.modular.limbs import magnitude, row_sum_bound
from lattice_forms._engines.modular.residues import (
    EXACT,
    matmul_mod,
    reduce,
    require_exact,
    unchecked_mod,
)
from lattice_forms._kernels import pieces
from lattice_forms._kernels.loading import load

# With shorter primes than these, a copy of A for each prime is the quicker. The kernel takes no
# longer ones.
_SHORTEST_SHARED, _LONGEST = 1 << 18, 1 << 36
# Floats in the copies of A that are worked on together: 4 MB.
_COPIES = 1 << 19
# Floats in the copies that are made together: 32 MB.
_CONVERTED = 1 << 22
# Steps of Berlekamp and Massey's algorithm that FLINT does in about 10 ms.
_COMPILED_WORK = 10**6


class Powers:
    """Multiplies vectors by A. If its entries are short, one product serves all the primes."""

    def __init__(self, A: Array) -> None:
        self.A = A

    @cached_property
    def norm(self) -> int:
        """A bound on the sum of the absolute values in a column."""
        return row_sum_bound(self.A.T)

    def shared_limit(self, u: Array) -> int | None:
        """The largest prime for which `shared_sequences` is exact, if that way pays."""
        limit = min(EXACT // (max(self.norm, int(np.abs(u).sum())) + 1) * 2, _LONGEST)
        return limit if limit >= _SHORTEST_SHARED else None

    @blas.quiet
    def shared_sequences(
        self, v: Array, u: Array, length: int, primes: list[int], checked: bool
    ) -> Array:
        """The terms, a row to each prime. Unless they are `checked`, a later check must be."""
        blas.needs_check(self.A.size * len(primes))
        multiply = checksums.product if checked else blas.unchecked
        moduli = np.array(primes, dtype=np.float64)[:, None]
        extended = np.column_stack([self.A, u]).astype(np.float64)
        X = reduce(np.tile(np.append(v, 0).astype(np.float64), (len(primes), 1)), moduli)
        terms = np.empty((length, len(primes)))
        for i in steps(range(length), "Krylov sequences"):
            X = reduce(multiply(X[:, :-1], extended), moduli)
            terms[i] = X[:, -1]
        return terms.T

    @blas.quiet
    def sequences(self, v: Array, u: Array, length: int, primes: list[int], checked: bool) -> Array:
        """The same for any A and primes of `primes(n)`, by baby steps and giant steps."""
        n, terms = len(self.A), np.empty((len(primes), length))
        # A square costs as much as about n/5 products with a vector.
        squarings = min(range(8), key=lambda k: k * (n / 5 + 4) + 2**k + length / 2**k)
        multiply = matmul_mod if checked else unchecked_mod
        blas.needs_check(n**3)
        for start, basis, M in steps(self._copies(primes), "Krylov sequences"):
            times = partial(multiply, modulus=np.array(basis.moduli, dtype=float)[:, None, None])
            babies = _orbit(basis.residues(u[None]), M.mT, 2**squarings, times)
            for _ in range(squarings):
                M = times(M, M)
            giants = _orbit(basis.residues(v[None]), M, -(-length >> squarings), times)
            terms[start : start + len(M)] = times(giants, babies.mT).reshape(len(M), -1)[:, :length]
        return terms

    def _copies(self, primes: list[int]) -> Iterator[tuple[int, ResidueBasis, Array]]:
        """For each batch of primes: the place of its first, its basis, and the residues of A."""
        size = _batch(self.A.size)
        # Long entries are cut into limbs once for many batches.
        group = size * (_CONVERTED // _COPIES if self.A.dtype == object else 1)
        for first in range(0, len(primes), group):
            stack = ResidueBasis(primes[first : first + group]).residues(self.A)
            for k in range(0, len(stack), size):
                chosen = primes[first + k : first + k + size]
                yield first + k, ResidueBasis(chosen), stack[k : k + size]

    def orbit(self, V: Array, count: int, p: int) -> Array:
        """The rows of V·Aⁱ for i < count, modulo p."""
        basis = ResidueBasis([p])
        return np.asarray(_orbit(basis.residues(V), basis.residues(self.A), count, basis.matmul)[0])

    def annul(self, V: Array, coefficients: list[int], primes: list[int]) -> bool:
        """Whether V·f(A) is zero modulo primes of `primes(n)`, for V of entries below 2²⁴."""
        A, f, half = self.A, np.array(coefficients, dtype=object)[None], max(primes) // 2
        shared = (self.norm + magnitude(V)) * half < EXACT
        size = _batch(V.size if shared else A.size)
        for first in steps(range(0, len(primes), size), "minimal polynomial"):
            basis = ResidueBasis(primes[first : first + size])
            M, scalars = A.astype(np.float64) if shared else basis.residues(A), basis.residues(f)
            X, start = np.zeros((len(basis), *V.shape)), V.astype(np.float64)
            for i in reversed(range(len(coefficients))):
                if shared:
                    X = checksums.product(X.reshape(-1, len(A)), M).reshape(X.shape)
                else:
                    X = basis.matmul(X, M)
                X = basis.reduce(X + scalars[:, :, i : i + 1] * start)
            if X.any():
                return False
        return True


def _batch(size: int) -> int:
    """How many primes to take together, where each has an array of this size."""
    return min(_COPIES // max(size, 1) + 1, 512)


def _orbit(X: Array, M: Array, count: int, times: Callable[[Array, Array], Array]) -> Array:
    rows = [X]
    while len(rows) < count:
        rows.append(times(rows[-1], M))
    return np.concatenate(rows, axis=1)


def recurrences(terms: Array, primes: list[int], work: int) -> list[Array]:
    """Each row's monic minimal polynomial, constant term first, in symmetric residues.

    One of a degree above half the length means nothing. `work` is that of the whole task.
    """
    count, n = terms.shape
    if work <= _COMPILED_WORK:
        found = []
        for row, p in zip(terms.astype(np.int64).tolist(), primes, strict=True):
            f = flint.fmpz_mod_poly_ctx(p).minpoly(row)
            found.append(reduce(np.array([float(int(c)) for c in f.coeffs()]), p))
        return found
    load("recurrences")
    from lattice_forms._kernels.recurrences import shortest

    require_exact(n * max(primes))
    flat, moduli = np.ascontiguousarray(terms[:, ::-1]).ravel(), np.array(primes, dtype=np.float64)
    out, orders = np.empty((count, n + 1)), np.empty(count, dtype=np.int64)

    def piece(begin: int, end: int) -> None:
        shortest(begin, end, flat, n, moduli, out.reshape(-1), orders, np.empty(2 * n + 18))

    pieces.run(piece, count, count * n * (n / 2 + 30), "recurrences")
    return [reduce(out[i, : orders[i] + 1][::-1].copy(), p) for i, p in enumerate(primes)]
