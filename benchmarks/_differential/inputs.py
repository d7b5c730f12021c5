"""Seeded matrices of every shape, rank and entry size, many with a structure that misleads."""

import math

from _differential.rings import INTEGERS
from _differential.tables import Quotient, Table

FAMILIES = ["dense", "dense", "low rank", "sparse", "planted", "triangular", "uneven", "repeated"]
PRIMES = [2, 2, 3, 5, 7, 11, 65521, 2**31 - 1, 2**89 - 1]
# Primes on both sides of each limit of a storage or an engine.
PRIME_MODULI = [2, 2, 2, 3, 5, 251, 65521, 2**24 - 3, 2**24 + 43, 2**26 - 5, 2**31 - 1, 2**32 + 15]
PRIME_MODULI += [2**49 - 81, 2**61 - 1, 2**63 - 25, 2**64 - 59, 2**64 + 13, 2**127 - 1, 2**521 - 1]
BOUNDARIES = [8, 16, 22, 24, 26, 31, 32, 44, 49, 52, 53, 62, 63, 64, 64, 128]


class Source:
    """Random values over one ring: orders in a range, and entries of one length or degree."""

    def __init__(self, rng, ring, orders, scale, generic=0):
        self.rng, self.ring, self.orders, self.scale = rng, ring, orders, scale
        self.generic = generic

    def size(self):
        least, most = self.orders
        return self.rng.randint(0 if least == 1 and self.rng.random() < 0.1 else least, most)

    def entry(self, scale=None):
        rng, ring, scale = self.rng, self.ring, self.scale if scale is None else scale
        if ring is INTEGERS:
            kind = rng.getrandbits(6)
            size = (1 << scale) - (kind >> 1 & 1) if kind < 8 else rng.getrandbits(scale)
            return -size if kind & 1 else size
        length = scale + 1 - int(rng.random() * (scale - scale // 2 + 1))
        if not ring.p:
            denominator = 1 if rng.random() < 0.8 else rng.choice([2, 3, 35])
            return ring.decode([denominator, *rng.choices(range(-9, 10), k=length)])
        order = ring.p**ring.k
        return ring.decode([rng.getrandbits(order.bit_length() + 8) % order for _ in range(length)])

    def nonzero(self, scale=None):
        return self.entry(scale) or self.ring.one

    def factor(self):
        """One of a few, so that they recur. Over ZZ it is a prime."""
        if self.ring is INTEGERS:
            return self.rng.choice(PRIMES[: 200 // self.orders[1] + 3])
        x = self.ring.x
        return self.rng.choice([x, x, x + 1, x - 1, x * x + x + 1])

    def factors(self, least, most):
        count = self.rng.randint(least, most)
        return math.prod((self.factor() for _ in range(count)), start=self.ring.one)

    def modulus(self):
        """Normal, and now and then 1."""
        rng = self.rng
        if self.ring is not INTEGERS:
            return self.ring.normal(self.factors(0, 3) * self.nonzero(rng.choice([0, 1, 2, 3])))
        kind = rng.choice(["prime", "prime", "smooth", "smooth", "boundary", "long", "small"])
        if kind == "prime":
            return rng.choice(PRIME_MODULI)
        if kind == "boundary":
            return 2 ** rng.choice(BOUNDARIES) + rng.choice([-2, -1, 0, 0, 1])
        if kind == "long":
            return self.factors(0, 4) * (rng.getrandbits(rng.choice([20, 40, 58, 100, 600])) + 1)
        return self.factors(2, 6) if kind == "smooth" else rng.randint(1, 36)

    def dense(self, m, n, scale=None, density=1.0):
        random, entry, zero = self.rng.random, self.entry, self.ring.zero
        rows = [[entry(scale) if random() < density else zero for _ in range(n)] for _ in range(m)]
        return Table(self.ring, rows, n)

    def mixed(self, A):
        """U·A for a unimodular U."""
        rng, rows = self.rng, list(A.rows)
        for _ in range(A.m if A.m > 1 else 0):
            i = rng.randrange(A.m)
            c = self.entry(2 if self.ring is INTEGERS else rng.choice([0, 0, 1]))
            other = rows[i - rng.randrange(1, A.m)]
            rows[i] = [a + c * b for a, b in zip(rows[i], other, strict=True)]
        rng.shuffle(rows)
        return A.like(rows)

    def matrix(self, m=None, n=None):
        if m is None and n is None and self.rng.random() < 0.3:
            return self.square()
        m, n = (self.size() if k is None else k for k in (m, n))
        if self.generic and self.rng.random() < self.generic:
            return self.dense(m, n)
        A = self._structured(self.rng.choice(FAMILIES), m, n)
        return A * self.factor() if self.rng.random() < 0.1 else A

    def square(self):
        n = self.size()
        return self.matrix(n, n)

    def fractions(self, m=None, n=None):
        """A quotient, whose entries have several denominators."""
        A, parts = self.matrix(m, n), [self.factors(0, 2), self.factors(0, 1), self.nonzero(1)]
        d = math.prod(parts)
        return Quotient(A.map(lambda a: a * (d // self.rng.choice([d, *parts]))), d)

    def shift(self, n):
        spread = self.rng.choice([0, 0, 2, 9, 50])
        return [self.rng.randint(-spread, spread) for _ in range(n)] if spread else None

    def _structured(self, family, m, n):
        rng, ring, rank = self.rng, self.ring, self.rng.randint(min(m, n) // 2, min(m, n))
        if family == "low rank":
            return self.dense(m, rank, 2 if ring is INTEGERS else 1) @ self.dense(rank, n)
        if family == "sparse":
            return self.dense(m, n, rng.choice([1, None]), rng.uniform(1, 4) / max(m, n, 1))
        if family == "planted":
            factors = [self.factors(0, 2) for _ in range(rng.choice([rank, min(m, n)]))]
            return self.mixed(self.mixed(Table.diagonal(ring, factors, n, m)).T)
        if family == "uneven" and m and n:
            A = self.dense(m, n, 1)
            for _ in range(rng.randint(1, 3)):
                A.rows[rng.randrange(m)][rng.randrange(n)] = self.entry(3 * self.scale + 4)
            return A
        rows = self.dense(m, n).rows
        if family == "triangular":
            rows = [[ring.zero] * min(i, n) + row[i:] for i, row in enumerate(rows)]
            rows = rng.choice([rows, rows[::-1], [row[::-1] for row in rows[::-1]]])
        elif family == "repeated":
            rows = [rng.choice([row, row, rows[0], [ring.zero] * n]) for row in rows]
        return Table(ring, rows, n)
