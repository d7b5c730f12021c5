"""Seeded input over each ring, and slow answers that share no code with the library."""

import random
from itertools import combinations

from lattice_forms import IntegerMatrix, PolyMatrix

RINGS = ["ZZ", "QQ[x]", "GF(2)[x]", "GF(2, 2)[x]", f"GF({2**127 - 1})[x]"]


class Draw:
    def __init__(self, ring, seed):
        self.ring, self.rng = ring, random.Random(seed)
        self.is_integer = ring == "ZZ"
        self.zero, self.one = self.scalar(0), self.scalar(1)
        self.prime = self.scalar(2 if self.is_integer else "x")

    def cases(self, count):
        """Fewer cases over F[x], where each takes longer."""
        return range(count if self.is_integer else max(count // 4, 3))

    def make(self, rows, ncols=None):
        if self.is_integer:
            return IntegerMatrix(rows, ncols=ncols)
        return PolyMatrix(rows, self.ring, ncols=ncols)

    def scalar(self, value):
        return self.make([[value]])[0, 0]

    def entry(self):
        rng = self.rng
        if rng.random() < 0.25:
            return self.zero
        if self.is_integer:
            return rng.randint(-6, 6) if rng.random() < 0.97 else rng.randint(-(2**65), 2**65)
        extra = "+ a" if self.ring == "GF(2, 2)[x]" else ""
        terms = (
            f"({rng.randint(-3, 3)} {extra * rng.randint(0, 1)})*x^{k}"
            for k in range(rng.randint(1, 2))
        )
        return self.scalar(" + ".join(terms))

    def nonzero(self):
        return self.entry() or self.nonzero()

    def vector(self, n):
        return tuple(self.entry() for _ in range(n))

    def dense(self, m, n):
        return self.make([self.vector(n) for _ in range(m)], n)

    def size(self, most=4):
        return self.rng.choice([0, *range(1, most + 1), *range(2, most + 1)])

    def matrix(self, m=None, n=None):
        """Any shape, often with a low rank or a common factor."""
        m, n = (self.size() if k is None else k for k in (m, n))
        if self.rng.random() < 0.5:
            return self.dense(m, n)
        inner = self.rng.randint(0, min(m, n))
        return self.dense(m, inner) @ self.dense(inner, n)

    def diagonal(self, entries, shape=None):
        m, n = shape or (len(entries), len(entries))
        rows = [[self.zero] * n for _ in range(m)]
        for i, entry in enumerate(entries):
            rows[i][i] = entry
        return self.make(rows, n)

    def identity(self, n):
        return self.diagonal([self.one] * n)

    def unimodular(self, n):
        rows = self.identity(n).tolist()
        for _ in range(n + 1 if n > 1 else 0):
            i, j = self.rng.sample(range(n), 2)
            c = self.entry()
            rows[i] = [a + c * b for a, b in zip(rows[i], rows[j], strict=True)]
        self.rng.shuffle(rows)
        return self.make(rows, n)

    def disguised(self, A):
        return self.unimodular(A.shape[0]) @ A @ self.unimodular(A.shape[1])


def sparse(A):
    entries = {(i, j): a for i, row in enumerate(A.tolist()) for j, a in enumerate(row)}
    return IntegerMatrix.from_entries(A.shape, entries)


def dot(u, v):
    return sum(a * b for a, b in zip(u, v, strict=True))


def is_zero(A):
    return not any(map(any, A.tolist()))


def cofactor_det(rows):
    if not rows:
        return 1
    return sum(
        (-1) ** j * a * cofactor_det([row[:j] + row[j + 1 :] for row in rows[1:]])
        for j, a in enumerate(rows[0])
    )


def gcd(values):
    """Up to a unit."""
    g = 0
    for a in values:
        while a:
            g, a = a, g % a
    return g


def is_unit(a):
    return bool(a) and not 1 % a


def associated(a, b):
    return not a and not b if not (a and b) else not a % b and not b % a


def minor_gcds(A):
    """The gcd of the k×k minors for k = 1, 2, ..., rank."""
    rows, (m, n) = A.tolist(), A.shape
    divisors = (
        gcd(
            cofactor_det([[rows[i][j] for j in columns] for i in chosen])
            for chosen in combinations(range(m), k)
            for columns in combinations(range(n), k)
        )
        for k in range(1, min(m, n) + 1)
    )
    return [d for d in divisors if d]


def has_solution(A, b):
    """Whether x·A = b can be solved: the row b changes neither the rank nor the last gcd."""
    before, after = minor_gcds(A), minor_gcds(A.vstack([b]))
    return len(before) == len(after) and (not before or associated(before[-1], after[-1]))


def check_certificate(error, A, b, side):
    """`b` is a list of right-hand sides, of which one must be refuted."""
    y, d = error.certificate
    assert not any(a % d for a in (y @ A if side == "right" else A @ y))
    assert any(dot(y, v) % d for v in b)


def bits(A):
    return max((abs(a).bit_length() for row in A.tolist() for a in row), default=0)
