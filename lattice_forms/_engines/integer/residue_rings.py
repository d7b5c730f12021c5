"""ZZ/(N), held in the way that suits N: floats for BLAS, words for a kernel, or GMP's integers."""

import math
from typing import Any

import gmpy2
import numpy as np

from lattice_forms._core.options import check_size
from lattice_forms._core.storage import Array, Element
from lattice_forms._engines.euclidean.residue_ring import ResidueRing
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.modular import blas, checksums
from lattice_forms._engines.modular.limbs import WORD, narrow
from lattice_forms._engines.modular.primes import word_limit
from lattice_forms._engines.modular.residues import EXACT, matmul_mod, reduce, residues
from lattice_forms._kernels import pieces
from lattice_forms._kernels.loading import load

FLOAT_LIMIT = word_limit(64)
# Multiplications of an elimination that GMP does in about 10 ms, long before Numba is loaded.
COMPILED_WORK = 64**3
# Each panel reduces all the words once. At order 1000, a wide one saves a quarter of the time; at
# 300 it costs a sixth more.
_WIDE_PANEL_WORK = 600**3
# Sums below this leave `checksums.product` room for its quick check.
_ROOMY = 1 << 44


def residue_ring(modulus: Element, work: int) -> ResidueRing:
    """For a task of about so many multiplications."""
    if modulus <= FLOAT_LIMIT:
        return Floats(modulus)
    if modulus > 2 * WORD or work <= COMPILED_WORK:
        return Longs(modulus)
    return Words(modulus, panel=128 if work > _WIDE_PANEL_WORK else 48)


class Longs(ResidueRing):
    panel = 32

    def __init__(self, modulus: Element) -> None:
        super().__init__(INTEGERS, gmpy2.mpz(modulus))

    def lifted(self, X: Array) -> Array:
        return narrow(X)


class _Machine(ResidueRing):
    dtype: type

    def __init__(self, modulus: Element) -> None:
        super().__init__(INTEGERS, int(modulus))

    def zeros(self, m: int, n: int) -> Array:
        check_size(m, n)
        return np.zeros((m, n), dtype=self.dtype)

    def gcd(self, a: Element) -> Element:
        return math.gcd(a, self.modulus)

    def inverse(self, unit: Element) -> Element:
        return pow(unit, -1, self.modulus)


class Floats(_Machine):
    """Symmetric residues, of which a panel's products add up exactly."""

    dtype, panel = np.float64, 48

    def __init__(self, modulus: Element) -> None:
        super().__init__(modulus)
        self._terms = EXACT // (self.modulus // 2 + 1) ** 2 - 1
        # NumPy would convert a Python number at every call.
        self._float = np.array(float(self.modulus))

    def of(self, A: Array) -> Array:
        return residues(A, self.modulus)

    def lifted(self, X: Array) -> Array:
        words = X.astype(np.int64)
        words += (words >> 63) & self.modulus
        return words

    def residue(self, c: Element) -> Any:
        half = self.modulus // 2
        return int((c + half) % self.modulus - half)

    def entry(self, line: Array, i: int) -> Element:
        return int(line.item(i))

    def times(self, A: Array, B: Array) -> Array:
        return matmul_mod(A, B, self.modulus)

    def less(self, C: Array, A: Array, B: Array) -> Array:
        roomy = A.shape[1] * (self.modulus // 2) ** 2 < _ROOMY
        product = checksums.product(A, B) if roomy else self.times(A, B)
        return reduce(np.subtract(C, product, out=product), self.modulus)

    def less_combination(self, line: Array, v: Array, rows: Array) -> Array:
        if rows.size >= blas.LARGE or len(v) > self._terms:
            return np.asarray(self.less(line[None], v[None], rows)[0])
        return reduce(line - blas.unchecked(v, rows), self._float)

    def scaled(self, X: Array, c: Element) -> Array:
        if c == 1 or c == -1:
            return X * float(c)
        return reduce(X * float(self.residue(c)), self._float)

    def divided(self, line: Array, g: Element) -> tuple[Array, Array]:
        # As in `reduce`, the quotient's rounding error is too small to cross an integer.
        quotients = np.floor(line / float(g))
        return quotients, line - quotients * float(g)


class Words(_Machine):
    """Residues in [0, N), for N ≤ 2⁶⁴."""

    dtype = np.uint64

    def __init__(self, modulus: Element, panel: int = 48) -> None:
        super().__init__(modulus)
        self.panel = panel
        load("residues")
        from lattice_forms._kernels import residues as kernels

        N = self.modulus
        self._kernels: Any = kernels
        shift = max(64 - N.bit_length(), 0)
        reciprocal = (2**128 - 1) // (N << shift) - 2**64 if N & N - 1 else 0
        self._constants = np.array([N % 2**64, 1 << shift, reciprocal, shift], dtype=np.uint64)

    def of(self, A: Array) -> Array:
        N = self.modulus
        if A.dtype == object or N < WORD:
            return np.asarray(A % N).astype(np.uint64, order="C")
        # A negative word reads as 2⁶⁴ more, so adding N wraps around to its residue.
        return np.asarray(A.astype(np.uint64, order="C") + (A < 0) * self._constants[0])

    def lifted(self, X: Array) -> Array:
        return X.astype(object if X.size and X.max() >= WORD else np.int64)

    def residue(self, c: Element) -> Any:
        return int(c % self.modulus)

    def times(self, A: Array, B: Array) -> Array:
        return self.less(self.zeros(len(A), B.shape[1]), self.scaled(A, -1), B)

    def less(self, C: Array, A: Array, B: Array) -> Array:
        (inner, n), width = B.shape, self._kernels.WIDTH
        result, left = np.array(C, order="C"), np.ascontiguousarray(A).reshape(-1)
        padded = np.zeros((inner, -(-n // width), width), dtype=np.uint64)
        padded.reshape(inner, padded.shape[1] * width)[:, :n] = B
        operands = result.reshape(-1), left, padded.transpose(1, 0, 2).ravel(), inner, n

        def piece(begin: int, end: int) -> None:
            scratch = np.empty(6 * width, dtype=np.uint64)
            self._kernels.subtract_product(begin, end, *operands, self._constants, scratch)

        pieces.run(piece, len(C), C.size * (6 + inner / 3), "product modulo n")
        return result

    def less_combination(self, line: Array, v: Array, rows: Array) -> Array:
        result = line.copy()
        self._kernels.subtract_combination(result, v, rows, self._constants)
        return result

    def scaled(self, X: Array, c: Element) -> Array:
        return self.plus_multiple(np.zeros(X.size, np.uint64), c, X.ravel()).reshape(X.shape)

    def divided(self, line: Array, g: Element) -> tuple[Array, Array]:
        return np.divmod(line, np.uint64(int(g)))
