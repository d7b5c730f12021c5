"""Seeded integer matrices, as lists of rows. `STRUCTURED` and `LONG` make up the sweep."""

from itertools import combinations, permutations
from math import comb, gcd
from random import Random

import numpy as np


def table(m, n, entry):
    return [[entry(i, j) for j in range(n)] for i in range(m)]


def uniform(rng, m, n, bits=8):
    return table(m, n, lambda i, j: rng.getrandbits(bits))


def digits(rng, m, n):
    return table(m, n, lambda i, j: rng.randrange(11))


def times(A, B):
    """The product, for entries so short that it fits in int64."""
    return (np.array(A) @ np.array(B)).tolist()


def transpose(A):
    return [list(column) for column in zip(*A, strict=True)]


def diagonal(entries):
    return table(len(entries), len(entries), lambda i, j: entries[i] * (i == j))


def mixed(rng, A, operations=None):
    """Another basis of the same lattice, after random row operations: by default five to a row."""
    A = list(A)
    for _ in range(5 * len(A) if operations is None else operations):
        (i, j), c = rng.sample(range(len(A)), 2), rng.choice([1, -1])
        A[i] = [a + c * b for a, b in zip(A[i], A[j], strict=True)]
    return A


def with_smith_form(rng, entries):
    return mixed(rng, transpose(mixed(rng, diagonal(entries))))


def jaeger(rng, n):
    return table(n, n, lambda i, j: pow(i, j, n))


def steel(rng, n):
    return with_smith_form(rng, [rng.randint(1, n // 10) for _ in range(n)])


def thesis_steel(rng, n, operations):
    """Pauderis's recipe (4.4.2): so many operations on a diagonal's rows, then on its columns."""
    A = mixed(rng, diagonal([rng.randint(1, n // 10) for _ in range(n)]), operations)
    return transpose(mixed(rng, transpose(A), operations))


def decimal(rng, n, length):
    return table(n, n, lambda i, j: rng.randrange(10**length))


def signed(rng, m, n, bits):
    return table(m, n, lambda i, j: rng.randint(-(2**bits), 2**bits))


def unimodular(rng, n):
    lower, upper = (table(n, n, lambda i, j: rng.randint(-1, 1) * (j < i) + (i == j)) for _ in "LU")
    return rng.sample(times(lower, transpose(upper)), n)


def low_rank(rng, m, n, rank):
    return times(uniform(rng, m, rank, 4), uniform(rng, rank, n, 4))


def parity_check(rng, n, q):
    """The Hermite basis of a q-ary lattice of determinant q^(n/2)."""
    h = n // 2
    return table(
        n, n, lambda i, j: rng.randrange(q) if i < h <= j else (i == j) * (q if j >= h else 1)
    )


def q_ary(rng, n, q):
    return mixed(rng, parity_check(rng, n, q))


def ntru(rng, n, q):
    h, key = n // 2, [rng.randrange(q) for _ in range(n // 2)]
    return table(
        n, n, lambda i, j: key[(j - i) % h] if j < h <= i else (i == j) * (q if i < h else 1)
    )


def laplacian(n, edges):
    A = table(n, n, lambda i, j: 0)
    for i, j in edges:
        A[i][j] -= 1
        A[j][i] -= 1
        A[i][i] += 1
        A[j][j] += 1
    return A


def hypercube(rng, dimension):
    n = 2**dimension
    return laplacian(
        n, [(i, i | 1 << k) for i in range(n) for k in range(dimension) if ~i >> k & 1]
    )


def torus_grid(rng, k):
    right = [(i, i - i % k + (i + 1) % k) for i in range(k * k)]
    return laplacian(k * k, right + [(i, (i + k) % (k * k)) for i in range(k * k)])


def boundary(faces):
    """The boundary map of simplices, given as sorted tuples."""
    signs = [{face[:i] + face[i + 1 :]: (-1) ** i for i in range(len(face))} for face in faces]
    columns = sorted({side for row in signs for side in row})
    return [[row.get(side, 0) for side in columns] for row in signs]


def chessboard(rng, a, b, rooks):
    files = list(permutations(range(b), rooks))
    ranks = combinations(range(a), rooks)
    return boundary([tuple(zip(r, f, strict=True)) for r in ranks for f in files])


def sparse(rng, m, n, per_row, largest):
    rows = table(m, n, lambda i, j: 0)
    for row in rows:
        for j in rng.sample(range(n), per_row):
            row[j] = rng.choice([1, -1]) * rng.randint(1, largest)
    return rows


def relations(rng, m, n):
    """Exponents of smooth numbers, as in a class group computation: small primes are common."""
    return table(m, n, lambda i, j: rng.choice([1, -1, 1, 2]) * (rng.random() < 4 / (j + 4)))


def hermite_basis(rng, n, bits):
    d = rng.getrandbits(bits) | 1 << bits
    return table(n, n, lambda i, j: int(i == j) if j < n - 1 else d if i == j else rng.randrange(d))


def nearly_singular(rng, n):
    A = uniform(rng, n - 1, n)
    return [*A, [sum(column) + (j == 0) for j, column in enumerate(transpose(A))]]


def sylvester(rng, degree):
    f, g = uniform(rng, 2, degree + 1)
    return [[0] * i + h + [0] * (degree - 1 - i) for h in (f, g) for i in range(degree)]


def circulant(rng, n):
    (row,) = uniform(rng, 1, n)
    return table(n, n, lambda i, j: row[(j - i) % n])


def paley(rng, p):
    squares = {i * i % p for i in range(1, p)}
    return laplacian(p, [(i, j) for i, j in combinations(range(p), 2) if j - i in squares])


def supercell(rng, n):
    blocks = [uniform(rng, 3, 3, 3) for _ in range(n // 3)]
    return table(n, n, lambda i, j: blocks[i // 3][i % 3][j % 3] * (i // 3 == j // 3))


def uneven(rng, bits):
    return table(200, 200, lambda i, j: rng.getrandbits(bits(i, j)))


STRUCTURED = {
    "multiple of the identity": lambda rng: diagonal([2**40 + 15] * 200),
    "diagonal": lambda rng: diagonal([rng.randint(1, 10**6) for _ in range(200)]),
    "[I | 0]": lambda rng: table(150, 200, lambda i, j: int(i == j)),
    "zero": lambda rng: table(200, 200, lambda i, j: 0),
    "in Hermite form": lambda rng: hermite_basis(rng, 200, 2000),
    "upper triangular": lambda rng: table(200, 200, lambda i, j: rng.randint(1, 255) * (i <= j)),
    "lower triangular": lambda rng: table(200, 200, lambda i, j: rng.randint(1, 255) * (i >= j)),
    "nearly singular": lambda rng: nearly_singular(rng, 200),
    "rank one": lambda rng: low_rank(rng, 200, 200, 1),
    "half rank": lambda rng: low_rank(rng, 200, 200, 100),
    "common factor": lambda rng: table(200, 200, lambda i, j: 10**30 * rng.getrandbits(8)),
    "scaled rows": lambda rng: times(diagonal(range(1, 201)), uniform(rng, 200, 200)),
    "one long entry": lambda rng: uneven(rng, lambda i, j: 2000 if i == j == 70 else 8),
    "one long row": lambda rng: uneven(rng, lambda i, j: 1000 if i == 70 else 8),
    "one long column": lambda rng: uneven(rng, lambda i, j: 1000 if j == 70 else 8),
    "very sparse": lambda rng: sparse(rng, 200, 200, 3, 9),
    "tridiagonal": lambda rng: table(200, 200, lambda i, j: rng.randint(1, 99) * (abs(i - j) < 2)),
    "unimodular": lambda rng: unimodular(rng, 200),
    "Steel": lambda rng: steel(rng, 200),
    "Jäger": lambda rng: jaeger(rng, 199),
    "gcd table": lambda rng: table(200, 200, lambda i, j: gcd(i + 1, j + 1)),
    "long diagonal": lambda rng: uneven(rng, lambda i, j: 100 if i == j else 4),
    "unit lower triangular": lambda rng: table(
        200, 200, lambda i, j: rng.getrandbits(8) * (i > j) + (i == j)
    ),
    "unit upper triangular": lambda rng: table(
        300, 300, lambda i, j: rng.getrandbits(8) * (i < j) + (i == j)
    ),
    "companion": lambda rng: diagonal([1] * 200)[1:] + uniform(rng, 1, 200, 500),
    "Cartan": lambda rng: table(200, 200, lambda i, j: 2 * (i == j) - (abs(i - j) == 1)),
    "Pascal": lambda rng: table(200, 200, lambda i, j: comb(i + j, i)),
    "Sylvester": lambda rng: sylvester(rng, 100),
    "circulant": lambda rng: circulant(rng, 200),
    "class group relations": lambda rng: relations(rng, 230, 200),
    "chessboard complex": lambda rng: chessboard(rng, 4, 5, 3),
    "random 2-complex": lambda rng: boundary(rng.sample(list(combinations(range(21), 3)), 200)),
    "complete graph": lambda rng: laplacian(200, combinations(range(200), 2)),
    "torus graph": lambda rng: torus_grid(rng, 14),
    "Paley graph": lambda rng: paley(rng, 197),
    "Hadamard": lambda rng: table(256, 256, lambda i, j: (-1) ** (i & j).bit_count()),
    "low-density code": lambda rng: sparse(rng, 100, 200, 6, 1),
    "construction A": lambda rng: uniform(rng, 50, 200, 1) + diagonal([2] * 200),
    "q-ary": lambda rng: q_ary(rng, 200, 3329),
    "q-ary, 61 bits": lambda rng: q_ary(rng, 200, 2**61 - 1),
    "NTRU": lambda rng: ntru(rng, 200, 12289),
    "knapsack": lambda rng: [[rng.getrandbits(400), *row] for row in diagonal([1] * 200)],
    "supercells": lambda rng: supercell(rng, 198),
}

# Long entries throughout: these are compared with random matrices of entries as long.
LONG = {
    "Vandermonde": lambda rng: table(200, 200, lambda i, j: (i + 1) ** j),
    "powers of two": lambda rng: with_smith_form(rng, [2 ** (i // 2) for i in range(200)]),
    "sparse and long": lambda rng: sparse(rng, 200, 200, 3, 2**200),
}


def build(family, seed, *arguments):
    return family(Random(seed), *arguments)
