"""Plain matrices, so that no check leans on the library's own arithmetic or equality."""

from fractions import Fraction
from operator import mul

import flint

from _differential.rings import INTEGERS
from lattice_forms import IntegerMatrix, PolyMatrix, Polynomial, RationalFunction, RationalMatrix


class Table:
    def __init__(self, ring, rows, n):
        self.ring, self.rows, self.m, self.n = ring, rows, len(rows), n

    @classmethod
    def diagonal(cls, ring, entries, m, n):
        rows = [[ring.zero] * n for _ in range(m)]
        for i, entry in enumerate(entries):
            rows[i][i] = entry
        return cls(ring, rows, n)

    @classmethod
    def identity(cls, ring, n):
        return cls.diagonal(ring, [ring.one] * n, n, n)

    def like(self, rows, n=None):
        return Table(self.ring, rows, self.n if n is None else n)

    def map(self, function):
        return self.like([list(map(function, row)) for row in self.rows])

    def entries(self):
        return [a for row in self.rows for a in row]

    def pivots(self):
        """The column of each row's first nonzero entry."""
        return [next(j for j, a in enumerate(row) if a) for row in self.rows]

    def select(self, rows=None, columns=None):
        chosen = self.rows if rows is None else [self.rows[i] for i in rows]
        if columns is None:
            return self.like(chosen)
        return self.like([[row[j] for j in columns] for row in chosen], len(columns))

    def padded(self, m):
        return self.like(self.rows + [[self.ring.zero] * self.n] * (m - self.m))

    def vstack(self, other):
        return self.like(self.rows + other.rows)

    def hstack(self, other):
        rows = [a + b for a, b in zip(self.rows, other.rows, strict=True)]
        return self.like(rows, self.n + other.n)

    def to_flint(self):
        return flint.fmpz_mat(self.m, self.n, self.entries())

    @classmethod
    def from_flint(cls, M):
        return cls(INTEGERS, [list(map(int, row)) for row in M.tolist()], M.ncols())

    @property
    def T(self):
        return self.like([[row[j] for row in self.rows] for j in range(self.n)], self.m)

    def __bool__(self):
        return any(map(any, self.rows))

    def __eq__(self, other):
        return self.n == other.n and self.rows == other.rows

    def __add__(self, other):
        pairs = zip(self.rows, other.rows, strict=True)
        return self.like([[a + b for a, b in zip(*pair, strict=True)] for pair in pairs])

    def __mul__(self, c):
        return self.like([[a * c for a in row] for row in self.rows])

    def __mod__(self, n):
        return self.like([[a % n for a in row] for row in self.rows])

    def __matmul__(self, other):
        if self.n != other.m:
            raise ValueError(f"a product of {self.n} columns and {other.m} rows")
        if self.ring is INTEGERS and self.n > 6:
            return Table.from_flint(self.to_flint() * other.to_flint())
        columns, zero = other.T.rows, self.ring.zero
        return other.like([[sum(map(mul, a, b), zero) for b in columns] for a in self.rows])

    def ours(self, sparse=False):
        """The library's matrix."""
        if self.ring is not INTEGERS:
            return PolyMatrix(self.map(self.ring.wrap).rows, self.ring.ours, ncols=self.n)
        if not sparse:
            return IntegerMatrix(self.rows, ncols=self.n)
        entries = {(i, j): a for i, row in enumerate(self.rows) for j, a in enumerate(row) if a}
        return IntegerMatrix.from_entries((self.m, self.n), entries)


class Quotient:
    """A table over a denominator, which is made normal and least."""

    def __init__(self, N, d):
        ring, common = N.ring, d
        for a in N.entries():
            common = ring.gcd(common, a)
        common = d // ring.normal(d // common)
        self.N, self.d = N.map(lambda a: a // common), d // common

    @classmethod
    def scalar(cls, ring, a, d):
        return cls(Table(ring, [[a]], 1), d)

    @classmethod
    def of_pairs(cls, ring, rows, n):
        d = ring.one
        for row in rows:
            for a, b in row:
                if ring.gcd(a, b) != ring.one or ring.normal(b) != b:
                    raise ValueError(f"({a})/({b}) is not in lowest terms")
                d *= b // ring.gcd(d, b)
        return cls(Table(ring, [[a * (d // b) for a, b in row] for row in rows], n), d)

    @property
    def T(self):
        return Quotient(self.N.T, self.d)

    def __eq__(self, other):
        return self.N == other.N and self.d == other.d

    def __matmul__(self, other):
        return Quotient(self.N @ other.N, self.d * other.d)

    def ours(self, sparse=False):
        """From entries with their own denominators or, if `sparse`, with one for all."""
        ring = self.N.ring
        if sparse:
            return self.N.ours() / ring.wrap(self.d)
        one = 1 if ring is INTEGERS else RationalFunction(1, ring.ours)
        inverse = Fraction(1, self.d) if ring is INTEGERS else one / ring.wrap(self.d)
        rows = self.N.map(lambda a: inverse * ring.wrap(a)).rows
        return RationalMatrix(rows, ring.ours, ncols=self.N.n)


def plain(value, ring):
    """A result of the library as tables, quotients and elements. A tuple becomes a list."""
    if isinstance(value, IntegerMatrix):
        return Table(ring, value.tolist(), value.shape[1])
    if isinstance(value, PolyMatrix):
        return Table(ring, [[a._element for a in row] for row in value.tolist()], value.shape[1])
    if isinstance(value, RationalMatrix):
        rows = [[_pair(a, ring) for a in row] for row in value.tolist()]
        return Quotient.of_pairs(ring, rows, value.shape[1])
    if isinstance(value, Fraction | RationalFunction):
        return Quotient.of_pairs(ring, [[_pair(value, ring)]], 1)
    if isinstance(value, tuple):
        return [plain(part, ring) for part in value]
    return value._element if isinstance(value, Polynomial) else value


def _pair(fraction, ring):
    return plain(fraction.numerator, ring), plain(fraction.denominator, ring)
