"""Determinants and inverses of a stack of square matrices, each modulo its own prime.

The stack is eliminated in step, with the pivots that suit its first matrix, so that NumPy's cost
per call is shared. A matrix that meets a zero pivot is done again by itself.
"""

from collections.abc import Sequence

import gmpy2
import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._engines.modular import blas
from lattice_forms._engines.modular.elimination import complement, echelon, permutation_sign
from lattice_forms._engines.modular.residues import probes, reduce, require_exact, require_zero

_PANEL = 64
_BASE = 8


class _Batch:
    def __init__(self, stack: Array, primes: Sequence[int]) -> None:
        n = stack.shape[1]
        require_exact((max(n, 2) + 1) * (max(primes) // 2) ** 2)
        pivots = echelon(stack[0], primes[0]).pivots
        self.order, self.primes = pivots + complement(pivots, n), primes
        self.moduli = np.array(primes, dtype=np.float64)
        self.determinants = np.full(len(primes), float(permutation_sign(self.order)))

    def reduce(self, stack: Array) -> Array:
        return reduce(stack, self.moduli[:, None, None])

    def times(self, A: Array, B: Array) -> Array:
        return self.reduce(blas.unchecked(A, B))

    def probes(self, length: int) -> Array:
        return probes(length, self.moduli[:, None, None])

    def check(self, difference: Array) -> None:
        """Require that checksums agree, but for the matrices that met a zero pivot."""
        kept = self.determinants != 0
        require_zero(difference[kept], self.moduli[kept, None, None], "an elimination")

    def inverse(self, A: Array, checked: bool) -> Array:
        result = self._invert(A)
        if checked:
            v = self.probes(A.shape[1])
            self.check(blas.unchecked(A, self.times(result, v)) - v)
        return result

    def _invert(self, A: Array) -> Array:
        """Invert by Schur complements, and multiply the pivots into `determinants`."""
        if A.shape[1] <= _BASE:
            return self._invert_small(A)
        h = A.shape[1] // 2
        result = np.empty_like(A)
        corner = self._invert(A[:, :h, :h])
        right = self.times(corner, A[:, :h, h:])
        below = self.times(A[:, h:, :h], corner)
        schur = self.reduce(A[:, h:, h:] - blas.unchecked(A[:, h:, :h], right))
        result[:, h:, h:] = last = self._invert(schur)
        result[:, h:, :h] = lower = self.reduce(-blas.unchecked(last, below))
        result[:, :h, h:] = self.reduce(-blas.unchecked(right, last))
        result[:, :h, :h] = self.reduce(corner - blas.unchecked(right, lower))
        return result

    def _invert_small(self, A: Array) -> Array:
        W, moduli = A.transpose(1, 2, 0).copy(), self.moduli
        for i in range(len(W)):
            row, column = reduce(W[i].copy(), moduli), reduce(W[:, i].copy(), moduli)
            self.determinants = reduce(self.determinants * row[i], moduli)
            pivots = zip(row[i].astype(np.int64).tolist(), self.primes, strict=True)
            row[i] = 1
            row *= np.array([float(gmpy2.invert(a, p)) if a else 0.0 for a, p in pivots])
            W[:, i] = 0
            W -= column[:, None] * reduce(row, moduli)
            W[i] = row
        return np.ascontiguousarray(reduce(W, moduli).transpose(2, 0, 1))

    def results(self) -> list[int]:
        return [int(d) % p for d, p in zip(self.determinants, self.primes, strict=True)]


@blas.quiet
def determinants(stack: Array, primes: Sequence[int]) -> list[int]:
    """Each determinant, in [0, p)."""
    batch = _Batch(stack, primes)
    A = stack.take(batch.order, axis=2)
    n = A.shape[1]
    # Up to one panel, no product is large.
    checked = n > _PANEL and blas.needs_check(n**3)
    before = batch.times(A, batch.probes(n)) if checked else None
    # Crout's order: each panel is updated once, by one product, and reduced once.
    for start in range(0, n, _PANEL):
        done, panel, after = slice(start), slice(start, start + _PANEL), start + _PANEL
        if start:
            A[:, panel, start:] -= blas.unchecked(A[:, panel, done], A[:, done, start:])
            A[:, after:, panel] -= blas.unchecked(A[:, after:, done], A[:, done, panel])
            batch.reduce(A[:, panel, start:])
            batch.reduce(A[:, after:, panel])
        inverse = batch.inverse(A[:, panel, panel], checked)
        A[:, panel, after:] = batch.times(inverse, A[:, panel, after:])
    if before is not None:
        batch.check(before - _factors_times_probes(A, batch))
    result = batch.results()
    for i, p in enumerate(primes):
        if not result[i] and (alone := echelon(stack[i], p)).rank == stack.shape[1]:
            result[i] = alone.determinant()
    return result


def _factors_times_probes(A: Array, batch: _Batch) -> Array:
    """L·U·v, for the block triangular factors held in A. U's diagonal blocks are the identity."""
    v = batch.probes(A.shape[1])
    upper, result = np.empty((len(A), *v.shape[-2:])), np.empty((len(A), *v.shape[-2:]))
    for start in range(0, A.shape[1], _PANEL):
        panel, after = slice(start, start + _PANEL), start + _PANEL
        beyond = blas.unchecked(A[:, panel, after:], v[..., after:, :])
        upper[:, panel] = batch.reduce(beyond + v[..., panel, :])
        result[:, panel] = blas.unchecked(A[:, panel, :after], upper[:, :after])
    return result


@blas.quiet
def inverses(stack: Array, primes: Sequence[int]) -> tuple[Array, list[int]]:
    """The inverses and the determinants. Where a determinant is zero the inverse means nothing."""
    batch = _Batch(stack, primes)
    checked = stack.shape[1] > _PANEL and blas.needs_check(stack.shape[1] ** 3)
    result = batch.inverse(stack.take(batch.order, axis=2), checked)
    result = result.take(np.argsort(batch.order), axis=1)
    found = batch.results()
    for i, p in enumerate(primes):
        if not found[i] and (alone := echelon(stack[i], p)).rank == stack.shape[1]:
            result[i], found[i] = alone.inverse(), alone.determinant()
    return result, found
