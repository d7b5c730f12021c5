"""Sparse matrices modulo N: pivots that are units go first, and a dense engine takes the core."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from functools import reduce

import numpy as np

from lattice_forms._core.storage import Array, Data, Element, Sparse
from lattice_forms._engines.euclidean import layout
from lattice_forms._engines.euclidean.components import blocks
from lattice_forms._engines.euclidean.domain import Domain
from lattice_forms._engines.euclidean.pivots import Goal
from lattice_forms._engines.sparse.elimination import eliminate
from lattice_forms._engines.sparse.invariants import determinant_factors


def rank(A: Sparse, N: Element, domain: Domain, engine: Callable[[Data], int]) -> int:
    pivots, core, _, _ = eliminate(A, domain, Goal(equivalent=True), N)
    return len(pivots) + sum(engine(block) for block, _, _ in blocks(core))


def det(A: Sparse, N: Element, domain: Domain, engine: Callable[[Data], Element]) -> Element:
    factors = determinant_factors(eliminate(A, domain, Goal(), N), A.shape[0], engine)
    return reduce(lambda a, b: a * b % N, factors, domain.one) if factors else domain.zero


def last_divisor(A: Sparse, N: Element, domain: Domain, engine: Callable[[Data], Array]) -> Element:
    """A nonzero c with [0 … 0 c] in the rows' span, which must have such a row."""
    return engine(eliminate(A, domain, Goal(width=A.shape[1] - 1), N).core).item(-1, -1)


def subsystems(system: Data, n: int) -> Iterator[tuple[Data, list[int], list[int]]]:
    """Of [A | B] with n columns in A: parts that share no unknown, with rows and unknowns."""
    A = layout.select(system, range(system.shape[0]), range(n))
    parts = [(rows, unknowns) for _, rows, unknowns in blocks(A)]
    covered = [i for rows, _ in parts for i in rows]
    if alone := np.setdiff1d(layout.occupied_rows(system), covered).tolist():
        parts.insert(0, (alone, []))
    for rows, unknowns in parts:
        yield layout.select(system, rows, [*unknowns, *range(n, system.shape[1])]), rows, unknowns


def solve(
    system: Sparse, n: int, N: Element, domain: Domain, engine: Callable[[Data, int], Array | None]
) -> Array | None:
    """For [A | B] with n columns in A: an X with A·X ≡ B, if there is one."""
    count = system.shape[1] - n
    pivots, core, _, columns = eliminate(system, domain, Goal(width=n), N)
    split = bisect_left(columns, n)
    vectors = {k: {n + k: -domain.one} for k in range(count)}
    for part, _, unknowns in subsystems(core, split):
        if (X := engine(part, len(unknowns))) is None:
            return None
        for i, k, a in layout.as_sparse(X).entries():
            vectors[columns[split + k] - n][columns[unknowns[i]]] = a
    solved = pivots.back_substitute(Sparse((count, n + count), vectors))
    return domain.dense(layout.select(solved, range(count), range(n)).transpose())
