"""Nonsingular upper triangular matrices, packed to their nontrivial columns (Pauderis, 4.3.2)."""

from dataclasses import dataclass
from math import prod

import numpy as np

from lattice_forms._core.options import check_size
from lattice_forms._core.storage import Array, Element
from lattice_forms._engines.euclidean.domain import Domain
from lattice_forms._engines.modular.elimination import complement

# Up to this order, a triangle is reduced by its own rows, whose quotients may grow with the order.
_SELF_REDUCED = 16


@dataclass(frozen=True)
class Triangular:
    """The identity matrix, but for its `columns`, which `block` holds. The diagonal is normal."""

    domain: Domain
    columns: list[int]
    block: Array

    @classmethod
    def identity(cls, n: int, domain: Domain) -> "Triangular":
        return cls(domain, [], domain.zeros(n, 0))

    @classmethod
    def pack(cls, T: Array, domain: Domain) -> "Triangular":
        crowded = (np.count_nonzero(T.astype(bool), axis=0) > 1).tolist()
        columns = [j for j, h in enumerate(T.diagonal().tolist()) if crowded[j] or h != domain.one]
        return cls(domain, columns, T[:, columns])

    @property
    def order(self) -> int:
        return len(self.block)

    def determinant(self) -> Element:
        diagonal = self.block[self.columns, range(len(self.columns))]
        return prod(diagonal.tolist(), start=self.domain.one)

    def dense(self) -> Array:
        if self.block.dtype == object:
            check_size(self.order, self.order)
            result = np.empty((self.order, self.order), dtype=object)
            result.fill(self.domain.zero)
            result.reshape(-1)[:: self.order + 1].fill(self.domain.one)
        else:
            result = self.domain.identity(self.order)
        result[:, self.columns] = self.block
        return result

    def leading(self, n: int) -> "Triangular":
        """The top left n×n corner."""
        columns = [j for j in self.columns if j < n]
        return Triangular(self.domain, columns, self.block[:n, : len(columns)])

    def apply(self, X: Array) -> Array:
        """This matrix times X."""
        if not self.columns:
            return X
        rest = X.copy()
        rest[self.columns] = self.domain.zeros(1, 1)
        return self.domain.add(self.domain.matmul(self.block, X[self.columns]), rest)

    def __matmul__(self, other: "Triangular") -> "Triangular":
        """The product, by one dense multiplication (Pauderis, algorithm 9)."""
        if not other.columns:
            return self
        shared = set(other.columns)
        own = [i for i, j in enumerate(self.columns) if j not in shared]
        columns = [self.columns[i] for i in own] + other.columns
        block = np.hstack([self.block[:, own], self.apply(other.block)])
        return Triangular(self.domain, sorted(columns), block[:, np.argsort(columns)])

    def divide(self, V: Array) -> tuple[Array, Array]:
        """(Q, R) with V = Q·T + R and R reduced by the diagonal."""
        Q, R = self.divide_packed(V)
        return Q, interleave(R, self.columns, self.domain.zeros(len(V), self.order - R.shape[1]))

    def divide_packed(self, V: Array) -> tuple[Array, Array]:
        """As `divide`, but R has only the nontrivial columns: the others are zero."""
        domain, trivial = self.domain, complement(self.columns, self.order)
        plain = V.take(trivial, axis=1)
        rest = domain.subtract(V[:, self.columns], domain.matmul(plain, self.block[trivial]))
        Q, R = domain.divide_triangular(rest, self.block[self.columns])
        return interleave(Q, self.columns, plain), R

    def hermite(self) -> "Triangular":
        """The Hermite form."""
        domain, trivial = self.domain, complement(self.columns, self.order)
        core = reduce_above(self.block[self.columns], domain)
        others = domain.divide_triangular(self.block[trivial], core)[1]
        kept = [i for i, h in enumerate(core.diagonal().tolist()) if h != domain.one]
        block = interleave(core.T, self.columns, others.T).T
        return Triangular(domain, [self.columns[i] for i in kept], block[:, kept])


def reduce_above(T: Array, domain: Domain) -> Array:
    """The Hermite form of a matrix that begins with a triangle whose diagonal is normal."""
    order, width = T.shape
    if order <= 1:
        return T
    if order <= _SELF_REDUCED:
        # Row i less its pivot is zero up to column i, so only the rows below it are subtracted.
        diagonal = domain.zeros(order, width).astype(T.dtype)
        diagonal[range(order), range(order)] = T.diagonal()
        return domain.add(_remainder(domain.subtract(T, diagonal), T, domain), diagonal)
    half = order // 2
    top, bottom = reduce_above(T[:half], domain), reduce_above(T[half:, half:], domain)
    right = np.vstack([_remainder(top[:, half:], bottom, domain), bottom])
    return np.hstack([np.vstack([top[:, :half], T[half:, :half]]), right])


def _remainder(V: Array, T: Array, domain: Domain) -> Array:
    order = len(T)
    Q, R = domain.divide_triangular(V[:, :order], T[:, :order])
    return np.hstack([R, domain.subtract(V[:, order:], domain.matmul(Q, T[:, order:]))])


def interleave(A: Array, places: list[int], B: Array) -> Array:
    """The matrix with A's columns at `places` and B's, in order, at the others."""
    order = np.argsort(places + complement(places, A.shape[1] + B.shape[1]))
    return np.hstack([A, B]).take(order, axis=1)
