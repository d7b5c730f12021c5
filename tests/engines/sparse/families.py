"""Seeded sparse matrices. LATTICE_FORMS_CASES multiplies their number, for a longer search."""

import os
import random
from itertools import combinations, permutations

from lattice_forms import IntegerMatrix
from lattice_forms._core.storage import Sparse

VALUES = [
    [1, -1],
    [1, -1, 1, -1, 2, 3],
    [2, -2, 4, 6],
    [2, 3, -5],
    [1, -1, 1, 2**63 - 1, 1 - 2**63, -(2**63), 2**63],
    [1, -1, 1, 2**38 + 1, -(2**20)],
    [1, -1, 1, 3**90],
]


def sparse(rows, n):
    entries = {(i, j): a for i, row in enumerate(rows) for j, a in enumerate(row) if a}
    return IntegerMatrix.from_entries((len(rows), n), entries)


def scattered(rng, m, n, values):
    density = rng.choice([1, 2, 3, 4]) / max(rng.choice([m, n]), 1)
    return [[rng.choice(values) * (rng.random() < density) for _ in range(n)] for _ in range(m)]


def with_torsion(rng, m, n, values):
    """A diagonal of any rank, after a few operations on rows and on columns."""
    rows = [[0] * n for _ in range(m)]
    for k in range(rng.randint(min(m, n) // 3, min(m, n) + 3))[: min(m, n)]:
        rows[k][k] = rng.choice([1] * 8 + [2, 3, 4, 6, values[-1]])
    for _ in range(2):
        for _ in range(rng.randint(1, 2) * len(rows) * (len(rows) > 1)):
            i, k = rng.sample(range(len(rows)), 2)
            sign = rng.choice([1, -1])
            rows[i] = [a + sign * b for a, b in zip(rows[i], rows[k], strict=True)]
        rng.shuffle(rows)
        rows = [list(column) for column in zip(*rows, strict=True)]
    return rows


def matrices(seed, count, square=False):
    """Triples of a generator, a matrix in sparse storage and the same in dense storage."""
    for case in range(count * int(os.environ.get("LATTICE_FORMS_CASES", 1))):
        rng = random.Random(f"{seed} {case}")
        m = rng.randint(1, rng.choice([8, 20, 36]))
        n = m if square or rng.random() < 0.2 else rng.randint(1, rng.choice([8, 20, 36]))
        rows = rng.choice([scattered, with_torsion])(rng, m, n, rng.choice(VALUES))
        if square and rng.random() < 0.7:
            for i, j in enumerate(rng.sample(range(n), n)):
                rows[i][j] += 1
        yield rng, sparse(rows, n), IntegerMatrix(rows, ncols=n)


def boundary(upper, lower):
    place = {face: j for j, face in enumerate(lower)}
    entries = {
        (i, place[face[:k] + face[k + 1 :]]): (-1) ** k
        for i, face in enumerate(upper)
        for k in range(len(face))
    }
    return IntegerMatrix.from_entries((len(upper), len(lower)), entries)


def rooks(a, b, k):
    """The boundary of the placements of k rooks on a board of a by b."""

    def placements(size):
        lines = combinations(range(a), size)
        return sorted(
            tuple(zip(rows, columns, strict=True))
            for rows in lines
            for columns in permutations(range(b), size)
        )

    return boundary(placements(k), placements(k - 1))


def laplacian(edges, n):
    entries = {}
    for u, v in edges:
        for place, a in (((u, u), 1), ((v, v), 1), ((u, v), -1), ((v, u), -1)):
            entries[place] = entries.get(place, 0) + a
    return IntegerMatrix.from_entries((n, n), entries)


def parity_checks(m, n):
    rng = random.Random(0)
    entries = {(i, j): 1 for j in range(n) for i in rng.sample(range(m), 3)}
    return IntegerMatrix.from_entries((m, n), entries)


def shuffled(A):
    rng = random.Random(1)
    return A[rng.sample(range(A.shape[0]), A.shape[0]), rng.sample(range(A.shape[1]), A.shape[1])]


def is_sparse(A):
    return isinstance(A._data, Sparse)
