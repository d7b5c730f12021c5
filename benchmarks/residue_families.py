"""Seeded integer matrices of order n: to be taken modulo N, and for characteristic polynomials."""

from math import gcd, isqrt

import families as zz
from families import diagonal, table


def random(rng, m, n, N, pattern=lambda i, j: True):
    return table(m, n, lambda i, j: rng.randrange(N) if pattern(i, j) else 0)


def half_rank(rng, n, N):
    A = random(rng, n // 2, n, N)
    sums = ([(a + b) % N for a, b in zip(*rng.sample(A, 2), strict=True)] for _ in A)
    return rng.sample([*A, *sums], 2 * len(A))


def zero_divisors(rng, n, N):
    """Columns times powers of two, which for an even N leaves few pivots that are units."""
    scales = [gcd(2 ** rng.randrange(N.bit_length()), N) for _ in range(n)]
    return table(n, n, lambda i, j: rng.randrange(N) * scales[j] % N)


MODULAR = {
    "random": lambda rng, n, N: random(rng, n, n, N),
    "short entries": lambda rng, n, N: zz.signed(rng, n, n, 3),
    "wide": lambda rng, n, N: random(rng, n // 4, 2 * n, N),
    "tall": lambda rng, n, N: random(rng, 4 * n, n // 4, N),
    "half rank": half_rank,
    "triangular": lambda rng, n, N: random(rng, n, n, N, lambda i, j: i <= j),
    "tridiagonal": lambda rng, n, N: random(rng, n, n, N, lambda i, j: abs(i - j) < 2),
    "zero divisors": zero_divisors,
}


def similar(rng, A):
    """After a few operations on rows, each undone on the columns."""
    A = [list(row) for row in A]
    for _ in range(3 * len(A)):
        (i, j), c = rng.sample(range(len(A)), 2), rng.choice([1, -1])
        A[i] = [a + c * b for a, b in zip(A[i], A[j], strict=True)]
        for row in A:
            row[j] -= c * row[i]
    return A


def repeated_blocks(rng, n, k):
    block = zz.signed(rng, k, k, 3)
    return similar(rng, table(n, n, lambda i, j: block[i % k][j % k] * (i // k == j // k)))


def banded(rng, n, pattern):
    return table(n, n, lambda i, j: rng.randint(1, 255) * pattern(j - i))


def uneven(rng, n, bits):
    return table(n, n, lambda i, j: rng.getrandbits(bits(i, j)))


CHARACTERISTIC = {
    "random": lambda rng, n: zz.uniform(rng, n, n),
    "64 bits": lambda rng, n: zz.uniform(rng, 2 * n // 3, 2 * n // 3, 64),
    "small and long": lambda rng, n: zz.uniform(rng, n // 5, n // 5, 1000),
    "one long entry": lambda rng, n: uneven(rng, n, lambda i, j: 2000 if i == j == 7 else 4),
    "triangular": lambda rng, n: banded(rng, n, lambda k: k >= 0),
    "nilpotent": lambda rng, n: banded(rng, n, lambda k: k > 0),
    "Hessenberg": lambda rng, n: banded(rng, n, lambda k: k >= -1),
    "tridiagonal": lambda rng, n: banded(rng, n, lambda k: abs(k) < 2),
    "companion": lambda rng, n: diagonal([1] * n)[1:] + zz.uniform(rng, 1, n, 100),
    "permutation": lambda rng, n: rng.sample(diagonal([1] * n), n),
    "rank one": lambda rng, n: zz.low_rank(rng, n, n, 1),
    "half rank": lambda rng, n: zz.low_rank(rng, n, n, n // 2),
    "two equal blocks": lambda rng, n: repeated_blocks(rng, n, n // 2),
    "many equal blocks": lambda rng, n: repeated_blocks(rng, n, 10),
    "Jordan blocks": lambda rng, n: similar(
        rng, table(n, n, lambda i, j: 2 * (i == j) + (i + 1 == j and j % 10 > 0))
    ),
    "torus graph": lambda rng, n: zz.torus_grid(rng, isqrt(n) + 2),
    "hypercube": lambda rng, n: zz.hypercube(rng, n.bit_length()),
    "circulant": zz.circulant,
}
