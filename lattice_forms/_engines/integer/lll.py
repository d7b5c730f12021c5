"""Short bases and short representatives."""

from math import isqrt

import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean.hermite import divide_by_echelon, is_hermite
from lattice_forms._engines.euclidean.layout import nonzero_rows, occupied_rows, spread
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.flint_engines import from_flint, to_flint
from lattice_forms._engines.integer.lattices import right_kernel
from lattice_forms._engines.integer.profiles import nonsingular
from lattice_forms._engines.modular.limbs import magnitude, narrow, scalar

# LLL takes about k²·n·(bits + 16) ns on k rows of a kernel. This allows it a third of a second.
_BUDGET = 3 * 10**8


def lll(A: Array, delta: float = 0.99) -> Array:
    """An LLL-reduced basis of the rows' lattice."""
    A = nonzero_rows(A)
    return nonzero_rows(from_flint(to_flint(A).lll(False, _taken(delta)))) if len(A) > 1 else A


def lll_transform(A: Array, delta: float) -> tuple[Array, Array]:
    """The rows of `lll`, and a unimodular U with those first in U·A, and then zero rows."""
    used = occupied_rows(A)
    B, V = A[used], INTEGERS.identity(len(used))
    if len(B) > 1:
        B, V = map(from_flint, to_flint(B).lll(True, _taken(delta)))
    is_basis, V = B.astype(bool).any(axis=1), spread(V, used, len(A), INTEGERS)
    # FLINT's own relations are long, and in no form that makes shortening them cheap.
    relations = V[~is_basis]
    if len(relations):
        relations = spread(right_kernel(A[used].T), used, len(A), INTEGERS)
    kernel, unused = Reducer(relations), np.delete(INTEGERS.identity(len(A)), used, axis=0)
    return B[is_basis], np.vstack([kernel.shorten(V[is_basis]), kernel.basis(), unused])


def _taken(delta: float) -> float:
    """FLINT needs δ > η², with η = 0.51. A basis that is reduced for one δ is so for any less."""
    return max(delta, 0.27)


class Reducer:
    """A lattice, from independent rows, as rows in Hermite form (`_head`) over short ones."""

    def __init__(self, basis: Array) -> None:
        (k, n), bits = basis.shape, magnitude(basis).bit_length() + 16
        self._head, self._tail = basis[:0], basis
        if n <= 32 or k * k * n * bits <= _BUDGET:
            self._tail = lll(basis)
        elif is_hermite(basis, INTEGERS):
            # The last q rows of a kernel meet few columns, and have about 1/q of the bits once
            # reduced. Rounding against them shortens the other rows as much.
            q = min(32, max(2, isqrt(_BUDGET // (3 * min(n, n - k + 32) * bits))))
            self._head, self._tail = basis[:-q], lll(basis[-q:])

    def basis(self) -> Array:
        return np.vstack([_round(self._head, self._tail), self._tail])

    def shorten(self, V: Array) -> Array:
        """V less vectors of the lattice. No row gets a larger entry."""
        if not (V.size and len(self._tail)):
            return V
        shorter = divide_by_echelon(V, self._head, INTEGERS)[1] if len(self._head) else V
        shorter = _round(shorter, self._tail)
        better = np.abs(shorter).max(axis=1) <= np.abs(V).max(axis=1)
        return narrow(np.where(better[:, None], shorter, V))


def _round(V: Array, basis: Array) -> Array:
    """Babai's rounding, exactly: V less its projection on the rows, with rounded coordinates."""
    if not (len(V) and len(basis)):
        return V
    gram = nonsingular(INTEGERS.matmul(basis, basis.T))
    if gram is None:
        raise ArithmeticError("the rows to reduce by are dependent")
    N = INTEGERS.matmul(basis, V.T)
    if len(V) > len(basis):
        inverse, d = gram.solve(INTEGERS.identity(len(basis)))
        N = INTEGERS.matmul(inverse, N)
    else:
        N, d = gram.solve_loosely(N)
    nearest = (N + scalar(d // 2)) // scalar(d)
    return INTEGERS.subtract(V, INTEGERS.matmul(nearest.T, basis))
