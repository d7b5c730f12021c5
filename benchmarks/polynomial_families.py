"""Structured matrices over F[x], most with uneven degrees, for the search for cliffs.

A matrix is rows of coefficient lists.
"""

import random
from collections.abc import Callable
from typing import NamedTuple

from flint import fmpz_poly, fq_default_poly_ctx
from spellings import field

Coefficients = list[int]
Rows = list[list[Coefficients]]

P = 65521
N = 32


class Source:
    """Seeded random polynomials modulo p or, for p = 0, with coefficients in -99..99."""

    def __init__(self, seed: int, p: int) -> None:
        self.rng, self.p = random.Random(seed), p

    def polynomial(self, degree: int) -> Coefficients:
        low, high = (0, self.p - 1) if self.p else (-99, 99)
        return [self.rng.randint(low, high) for _ in range(degree + 1)]

    def matrix(self, m: int, n: int, degree: Callable[[int, int], int]) -> Rows:
        return [[self.polynomial(degree(i, j)) for j in range(n)] for i in range(m)]

    def dense(self, m: int, n: int, degree: int) -> Rows:
        return self.matrix(m, n, lambda i, j: degree)

    def product(self, A: Rows, B: Rows) -> Rows:
        return [[self._dot(row, column) for column in zip(*B, strict=True)] for row in A]

    def unimodular(self, n: int, degree: int) -> Rows:
        lower = self.matrix(n, n, lambda i, j: degree if j < i else -1)
        upper = self.matrix(n, n, lambda i, j: degree if j > i else -1)
        for i in range(n):
            lower[i][i] = upper[i][i] = [1]
        return self.product(lower, upper)

    def _dot(self, row: list[Coefficients], column: tuple[Coefficients, ...]) -> Coefficients:
        terms = (fmpz_poly(f) * fmpz_poly(g) for f, g in zip(row, column, strict=True))
        return [int(c % self.p if self.p else c) for c in sum(terms, fmpz_poly()).coeffs()]


class ExtensionSource(Source):
    """The same over GF(pᵏ), where a coefficient is the list of its k residues, or an integer."""

    def __init__(self, seed: int, p: int, k: int) -> None:
        super().__init__(seed, p)
        self.k, self.ring = k, fq_default_poly_ctx(p, k)

    def polynomial(self, degree: int) -> Coefficients:
        return [Source.polynomial(self, self.k - 1) for _ in range(degree + 1)]

    def _dot(self, row: list[Coefficients], column: tuple[Coefficients, ...]) -> Coefficients:
        def element(f):
            return self.ring([self.ring.base_field()(c) for c in f])

        terms = (element(f) * element(g) for f, g in zip(row, column, strict=True))
        return [[*map(int, c.to_list())] for c in sum(terms, self.ring.zero()).coeffs()]


def source_for(ring: str, seed: int) -> Source:
    p, k = field(ring)
    return ExtensionSource(seed, p, k) if k > 1 else Source(seed, p)


def diagonal(entries: list[Coefficients]) -> Rows:
    return [[f if i == j else [] for j in range(len(entries))] for i, f in enumerate(entries)]


def pencil(A: Rows) -> Rows:
    """x·I + A, for a constant matrix."""
    return [[[[*f, 0][0], int(i == j)] for j, f in enumerate(row)] for i, row in enumerate(A)]


def degrees(degree: Callable[[int, int], int], m: int = N, n: int = N) -> Callable[[Source], Rows]:
    return lambda source: source.matrix(m, n, degree)


def in_hermite_form(source: Source) -> Rows:
    rows = source.matrix(N, N, lambda i, j: j - 1 if j >= i else -1)
    for i in range(N):
        rows[i][i].append(1)
    return rows


def interpolation_module(source: Source) -> Rows:
    """The lattice of Guruswami–Sudan decoding and of rational approximation."""
    rows = diagonal([[1]] * N)
    for i in range(N):
        rows[i][0] = source.polynomial(511)
    rows[0][0].append(1)
    return rows


def many_factors(source: Source, n: int = N) -> Rows:
    """Half of the invariant factors are nontrivial."""
    f, g = source.polynomial(2), source.polynomial(1)
    ((fg,),) = source.product([[f]], [[g]])
    middle = diagonal([[1]] * (n // 2) + [f] * (n // 4) + [fg] * (n - n // 2 - n // 4))
    return source.product(source.unimodular(n, 1), source.product(middle, source.dense(n, n, 0)))


def repeated_blocks(source: Source, n: int) -> Rows:
    """The pencil of three copies of one block, in another basis."""
    k = n // 3
    block = source.dense(k, k, 0)
    A = [[block[i % k][j % k] if i // k == j // k else [] for j in range(n)] for i in range(n)]
    return source.product(source.dense(n, n, 0), source.product(pencil(A), source.dense(n, n, 0)))


def quasi_cyclic_code(source: Source, n: int = 16) -> Rows:
    """A few generators above (x²⁵⁵ − 1)·I."""
    return source.dense(4, n, 254) + diagonal([[1, *[0] * 254, 1]] * n)


def sparse(source: Source) -> Rows:
    return source.matrix(100, 100, lambda i, j: 2 if i == j or source.rng.random() < 0.02 else -1)


class Family(NamedTuple):
    p: int
    build: Callable[[Source], Rows]

    @property
    def ring(self) -> str:
        return f"GF({self.p})[x]" if self.p else "QQ[x]"

    def rows(self, seed: int) -> Rows:
        return self.build(Source(seed, self.p))


FAMILIES: dict[str, Family] = {
    "random": Family(P, degrees(lambda i, j: 16)),
    "one high entry among constants": Family(P, degrees(lambda i, j: 2000 * (i == j == 3))),
    "one high entry in a pencil": Family(P, degrees(lambda i, j: 2000 if i == j == 3 else 1)),
    "one very high entry": Family(P, degrees(lambda i, j: 4000 if i == j == 3 else 1, 48, 48)),
    "one high row": Family(P, degrees(lambda i, j: 500 if i == 3 else 2)),
    "one high column": Family(P, degrees(lambda i, j: 500 if j == 3 else 2)),
    "high row and column": Family(P, degrees(lambda i, j: 300 if 3 in (i, j) else 1)),
    "high row, tall": Family(P, degrees(lambda i, j: 1000 if i == N else 1, N + 1)),
    "high column, wide": Family(P, degrees(lambda i, j: 500 if j == 3 else 2, N // 2)),
    "graded rows": Family(P, degrees(lambda i, j: i)),
    "graded columns": Family(P, degrees(lambda i, j: j)),
    "high diagonal": Family(P, degrees(lambda i, j: 30 * (i == j))),
    "triangular": Family(P, degrees(lambda i, j: 8 if j <= i else -1)),
    "banded": Family(P, degrees(lambda i, j: 4 if abs(i - j) <= 1 else -1, 100, 100)),
    "sparse": Family(P, sparse),
    "small and long": Family(P, degrees(lambda i, j: 500, 6, 6)),
    "one row": Family(P, degrees(lambda i, j: 500, 1)),
    "pencil": Family(P, lambda s: pencil(s.dense(100, 100, 0))),
    "multiple of the identity": Family(P, lambda s: diagonal([s.polynomial(16)] * 100)),
    "in Hermite form": Family(P, in_hermite_form),
    "unimodular": Family(P, lambda s: s.unimodular(N, 8)),
    "low rank": Family(P, lambda s: s.product(s.dense(N, 20, 4), s.dense(20, N, 4))),
    "common factor": Family(P, lambda s: s.product(diagonal([[1, 2, 3]] * N), s.dense(N, N, 6))),
    "many invariant factors": Family(P, many_factors),
    "interpolation module": Family(P, interpolation_module),
    "quasi-cyclic code over GF(2)": Family(2, quasi_cyclic_code),
    "long quasi-cyclic code over GF(2)": Family(2, lambda s: quasi_cyclic_code(s, 40)),
    "random over GF(2)": Family(2, degrees(lambda i, j: 16)),
    "random, 30-bit prime": Family(998244353, degrees(lambda i, j: 16)),
    "random, 61-bit prime": Family(2**61 - 1, degrees(lambda i, j: 16)),
    "random, 255-bit prime": Family(2**255 - 19, degrees(lambda i, j: 8, 16, 16)),
    "high column, 61-bit prime": Family(2**61 - 1, degrees(lambda i, j: 500 if j == 3 else 2)),
    "random over QQ": Family(0, degrees(lambda i, j: 3, 10, 10)),
    "wide over QQ": Family(0, degrees(lambda i, j: 2, 6, 10)),
    "one high entry over QQ": Family(0, degrees(lambda i, j: 2000 * (i == j == 3), 12, 12)),
    "high column over QQ": Family(0, degrees(lambda i, j: 30 if j == 3 else 1, 8, 8)),
    "triangular over QQ": Family(0, degrees(lambda i, j: 2 if j >= i else -1, 12, 12)),
    "pencil over QQ": Family(0, lambda s: pencil(s.dense(24, 24, 0))),
    "repeated blocks over QQ": Family(0, lambda s: repeated_blocks(s, 18)),
    "unimodular over QQ": Family(0, lambda s: s.unimodular(12, 2)),
    "low rank over QQ": Family(0, lambda s: s.product(s.dense(10, 6, 1), s.dense(6, 10, 1))),
    "many invariant factors over QQ": Family(0, lambda s: many_factors(s, 12)),
}

# For the fields whose arithmetic takes other routes: a long word, several words, an extension.
FOR_ANY_FIELD: dict[str, Callable[[Source], Rows]] = {
    "random": degrees(lambda i, j: 8, 16, 16),
    "wide": degrees(lambda i, j: 8, 8, 16),
    "small and long": degrees(lambda i, j: 150, 4, 4),
    "one high row": degrees(lambda i, j: 150 if i == 3 else 1, 16, 16),
    "one high column": degrees(lambda i, j: 150 if j == 3 else 1, 16, 16),
    "triangular": degrees(lambda i, j: 4 if j <= i else -1, 16, 16),
    "banded": degrees(lambda i, j: 2 if abs(i - j) <= 1 else -1, 40, 40),
    "pencil": lambda s: pencil(s.dense(40, 40, 0)),
    "unimodular": lambda s: s.unimodular(12, 4),
    "low rank": lambda s: s.product(s.dense(16, 10, 2), s.dense(10, 16, 2)),
    "many invariant factors": lambda s: many_factors(s, 16),
}

# Of order n, for the operations modulo a polynomial of degree d.
FOR_A_MODULUS: dict[str, Callable[[Source, int, int], Rows]] = {
    "random": lambda s, n, d: s.dense(n, n, d - 1),
    "wide": lambda s, n, d: s.dense(n // 2, 2 * n, d - 1),
    "tall": lambda s, n, d: s.dense(2 * n, n // 2, d - 1),
    "pencil": lambda s, n, d: pencil(s.dense(n, n, 0)),
    "banded": lambda s, n, d: s.matrix(n, n, lambda i, j: d - 1 if abs(i - j) <= 1 else -1),
    "half rank": lambda s, n, d: s.product(s.dense(n, n // 2, d // 2), s.dense(n // 2, n, 0)),
    "multiples of x": lambda s, n, d: [[[0, *f] for f in row] for row in s.dense(n, n, d - 2)],
}
