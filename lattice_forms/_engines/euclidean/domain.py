"""A Euclidean ring as the engines see it: arithmetic on its elements and on dense matrices."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from lattice_forms._core.options import check_size
from lattice_forms._core.storage import Array, Data, Element, Sparse


class Weight(NamedTuple):
    """What tells the size of a product: numbers for an element, or arrays for many."""

    # The memory that it takes.
    bits: Any
    # Its coefficients, and those of them that are not zero. An integer has one.
    length: Any
    terms: Any
    # The bits by which it lengthens each coefficient of another factor; 0 over a finite field.
    height: Any


class Domain(ABC):
    """Elements have `+ - * // % divmod ==`, and are false only when zero.

    An element is *normal* when it is nonnegative or monic. `a % b` is canonical for normal b.
    """

    zero: Element
    one: Element
    # A nonzero element that is no unit: 2 or x.
    nonunit: Element

    @abstractmethod
    def gcd(self, a: Element, b: Element) -> Element:
        """The normal greatest common divisor."""

    @abstractmethod
    def xgcd(self, a: Element, b: Element) -> tuple[Element, Element, Element]:
        """(g, s, t) with g = s·a + t·b the normal gcd, and s and t small."""

    @abstractmethod
    def normalizer(self, a: Element) -> Element:
        """The unit u that makes u·a normal; one for zero."""

    @abstractmethod
    def size(self, a: Element) -> int:
        """The Euclidean size: 0 for zero, 1 for a unit, and smaller for a remainder."""

    @abstractmethod
    def bits(self, a: Element) -> int:
        """About how much memory an element takes, with all coefficients as long as the longest."""

    @abstractmethod
    def weight(self, a: Element) -> Weight:
        """The weight of an element. It may take a pass over the coefficients."""

    @abstractmethod
    def heaviest(self, A: Array) -> Weight:
        """Quick upper bounds on the weights of the entries, with denominators in the height."""

    @abstractmethod
    def factor(self, a: Element) -> list[tuple[Element, int]]:
        """The normal primes of a nonzero element, ascending, with their exponents."""

    @abstractmethod
    def matmul(self, A: Array, B: Array) -> Array:
        """The exact product."""

    def key(self, a: Element) -> Hashable:
        """Equal just for equal elements, some kinds of which have no hash."""
        key: Hashable = a
        return key

    def is_unit(self, a: Element) -> bool:
        return self.size(a) == 1

    def are_short(self, elements: Iterable[Element]) -> bool:
        """Whether they have so few coefficients that no sum or product far outgrows them."""
        return True

    def has_short_sum(self, A: Array, B: Array) -> bool:
        """Whether no entry of A + B can far outgrow its terms."""
        return True

    def sum_bits(self, a: Element, b: Element) -> int:
        """About how much memory a + b takes."""
        return max(self.bits(a), self.bits(b))

    def weights(self, entries: Array) -> Weight:
        """Of a flat array. An element that occurs many times is weighed once."""
        elements = entries.tolist()
        known = {key: self.weight(a) for key, a in {id(a): a for a in elements}.items()}
        return Weight(*np.array([known[id(a)] for a in elements], dtype=float).reshape(-1, 4).T)

    def matrix(self, rows: Sequence[Sequence[Element]], ncols: int) -> Array:
        # `fromiter`, since `array` would take a polynomial for a sequence of coefficients.
        flat = np.fromiter(chain.from_iterable(rows), dtype=object, count=len(rows) * ncols)
        return flat.reshape(len(rows), ncols)

    def zeros(self, nrows: int, ncols: int) -> Array:
        check_size(nrows, ncols)
        result = np.empty((nrows, ncols), dtype=object)
        result.fill(self.zero)
        return result

    def identity(self, n: int) -> Array:
        result = self.zeros(n, n)
        result.reshape(-1)[:: n + 1].fill(self.one)
        return result

    def dense(self, data: Data) -> Array:
        if not isinstance(data, Sparse):
            return data
        result = self.zeros(*data.shape).astype(object, copy=False)
        for i, j, value in data.entries():
            result[i, j] = value
        return result

    def stored(self, A: Any) -> Any:
        """A matrix in the storage that suits its size."""
        return A

    def map(self, function: Callable[[Element], Element], A: Array) -> Array:
        if not A.size:  # It may still have a vast number of rows.
            return self.zeros(*A.shape)
        return self.matrix([[*map(function, A.ravel().tolist())]], A.size).reshape(A.shape)

    def add(self, A: Array, B: Array) -> Array:
        result: Array = A + B
        return result

    def subtract(self, A: Array, B: Array) -> Array:
        return self.add(A, -B)

    def multiply(self, A: Array, B: Array) -> Array:
        """Entry by entry, with NumPy's broadcasting."""
        result: Array = A * B
        return result

    def scale(self, A: Array, c: Element) -> Array:
        return self.map(lambda a: a * c, A)

    def divide(self, A: Array, c: Element) -> Array:
        """The entries' quotients by c."""
        return self.map(lambda a: a // c, A)

    def remainders(self, A: Array, c: Element) -> Array:
        """The entries modulo c."""
        return self.map(lambda a: a % c, A)

    def divide_triangular(self, V: Array, H: Array) -> tuple[Array, Array]:
        """(Q, R) with V = Q·H + R and R reduced by the diagonal of the upper triangular H."""
        columns, quotients, remainders = H.T.tolist(), [], []
        for row in V.tolist():
            quotient: list[Element] = []
            for j, column in enumerate(columns):
                for q, h in zip(quotient, column, strict=False):
                    if q and h:
                        row[j] = row[j] - q * h
                q, row[j] = divmod(row[j], column[j])
                quotient.append(q)
            quotients.append(quotient)
            remainders.append(row)
        return self.matrix(quotients, len(H)), self.matrix(remainders, len(H))

    def content(self, A: Array, start: Element) -> Element:
        """The gcd of `start` and all entries."""
        g = self.gcd(start, self.zero)
        for a in A.ravel().tolist():
            if g == self.one:
                break
            if a and (not g or a % g):
                g = self.gcd(g, a)
        return g
