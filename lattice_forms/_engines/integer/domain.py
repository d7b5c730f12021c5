"""The integers as a Euclidean domain, on int64 arrays where entries fit and objects where not."""

from collections.abc import Sequence

import flint
import gmpy2
import numpy as np

from lattice_forms._core.options import check_size
from lattice_forms._core.storage import Array, Data, Element, Sparse
from lattice_forms._engines.euclidean import coordinates
from lattice_forms._engines.euclidean.domain import Domain, Weight
from lattice_forms._engines.integer.division import divide_triangular
from lattice_forms._engines.modular.limbs import WORD, bit_lengths, magnitude, narrow, scalar
from lattice_forms._engines.modular.products import matmul


class Integers(Domain):
    zero, one, nonunit = 0, 1, 2

    def gcd(self, a: Element, b: Element) -> Element:
        return gmpy2.gcd(a, b)

    def xgcd(self, a: Element, b: Element) -> tuple[Element, Element, Element]:
        return gmpy2.gcdext(a, b)

    def normalizer(self, a: Element) -> Element:
        return -1 if a < 0 else 1

    def size(self, a: Element) -> int:
        size: int = abs(a)
        return size

    def bits(self, a: Element) -> int:
        return int(a.bit_length())

    def weight(self, a: Element) -> Weight:
        return Weight(a.bit_length(), 1, 1, a.bit_length())

    def weights(self, entries: Array) -> Weight:
        bits = bit_lengths(entries).astype(float)
        return Weight(bits, np.ones_like(bits), np.ones_like(bits), bits)

    def heaviest(self, A: Array) -> Weight:
        bits = max([a.bit_length() for a in A.flat], default=0) if A.dtype == object else 63
        return Weight(bits, 1, 1, bits)

    def factor(self, a: Element) -> list[tuple[Element, int]]:
        return sorted((int(p), int(e)) for p, e in flint.fmpz(int(a)).factor())

    def primitive(self, A: Array) -> tuple[Array, Element]:
        """A without the common factor of its entries, and that factor."""
        content = self.content(A, 0)
        return (A, 1) if content <= 1 else (self.divide(A, content), content)

    def matmul(self, A: Array, B: Array) -> Array:
        check_size(A.shape[0], B.shape[1], "product")
        return matmul(A, B)

    def matrix(self, rows: Sequence[Sequence[Element]], ncols: int) -> Array:
        return narrow(super().matrix(rows, ncols))

    def zeros(self, nrows: int, ncols: int) -> Array:
        check_size(nrows, ncols)
        return np.zeros((nrows, ncols), dtype=np.int64)

    def dense(self, data: Data) -> Array:
        if not isinstance(data, Sparse):
            return data
        result = self.zeros(*data.shape)
        if data.count():
            A = coordinates.of(data)
            result = result.astype(A.values.dtype, copy=False)
            result[A.i, A.j] = A.values
        return result

    def add(self, A: Array, B: Array) -> Array:
        if A.dtype != object and B.dtype != object and magnitude(A) + magnitude(B) >= WORD:
            A = A.astype(object)
        return narrow(A + B)

    def multiply(self, A: Array, B: Array) -> Array:
        if A.dtype != object and B.dtype != object and magnitude(A) * magnitude(B) >= WORD:
            A = A.astype(object)
        return narrow(A * B)

    def scale(self, A: Array, c: Element) -> Array:
        if A.dtype != object and max(magnitude(A), 1) * abs(c) < WORD:
            return A * int(c)
        return narrow(A * scalar(c))

    def divide(self, A: Array, c: Element) -> Array:
        if A.dtype != object and abs(c) < WORD:
            return A // int(c)
        return narrow(A // scalar(c))

    def remainders(self, A: Array, c: Element) -> Array:
        if A.dtype != object and abs(c) < WORD:
            return A % int(c)
        return narrow(A % scalar(c))

    def divide_triangular(self, V: Array, H: Array) -> tuple[Array, Array]:
        return divide_triangular(V, H, self)

    def content(self, A: Array, start: Element) -> Element:
        if A.dtype == object or not A.size:
            return super().content(A, start)
        g = gmpy2.gcd(start, int(np.gcd.reduce(A[0])))
        return g if g == 1 else gmpy2.gcd(g, int(np.gcd.reduce(A[A != 0])))


INTEGERS = Integers()
