"""A few rows with the span of a large Schur complement S of low rank, which is never written out.

Random probes find rows that seem to span S, and so its kernel. One exact pass proves that S annuls
that kernel. Then S = S[:, J]·W, where W is the reduced echelon form with pivots in the columns J.
"""

from collections.abc import Iterator

import numpy as np

from lattice_forms._core.options import generator
from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array, Coordinates
from lattice_forms._engines.euclidean import coordinates
from lattice_forms._engines.euclidean.howell import howell
from lattice_forms._engines.euclidean.pivots import Goal
from lattice_forms._engines.euclidean.triangular import interleave
from lattice_forms._engines.integer.dense_hermite import SQUARE, by_bordering
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.profiles import RationalEchelon
from lattice_forms._engines.integer.residue_rings import FLOAT_LIMIT, residue_ring
from lattice_forms._engines.integer.unit_echelon import unit_echelon
from lattice_forms._engines.modular.elimination import complement, echelon
from lattice_forms._engines.modular.limbs import narrow
from lattice_forms._engines.modular.primes import primes
from lattice_forms._engines.modular.residues import residues
from lattice_forms._engines.sparse.schur import Schur, identity

# With so many probes beyond the rank, they miss a dimension less than once in 2¹⁶ times.
_SPARE = 16
_FIRST_PROBES, _CHEAP_PROBES = 32, 128
# S is probed from so many rows, columns and entries on.
_LEAST_SIDE, _LEAST_ENTRIES = 128, 1 << 16


def is_worth_probing(S: Schur) -> bool:
    """Whether it would be large, and larger than what it comes from."""
    enough = max(_LEAST_ENTRIES, len(S.triangle.edges[0]) + S.rest.count())
    return min(S.shape) >= _LEAST_SIDE and S.forecast.entries > enough


def independent_rows(S: Schur, p: int, rng: np.random.Generator, order: Array) -> Array | None:
    """The first rows in this order that seem to span S modulo p, or None if they are many."""
    m, n = S.shape
    probed, images = S if S.modulus == p else S.modulo(p), np.zeros((m, 0), dtype=np.int64)
    # Giving up here wastes about as much as writing S out takes, which is little if it is sparse.
    most = min(min(m, n) // 8, 4 * int(S.forecast.entries) // m)
    most = max(most, min(m // 2, n // 2, _CHEAP_PROBES))
    while (count := images.shape[1]) < most:
        more = min(max(count, _FIRST_PROBES), most - count)
        images = np.hstack([images, probed.times(rng.integers(p, size=(more, n))).T[order]])
        rows = np.flatnonzero(images.any(axis=1))
        rows = rows[_row_profile(images[rows], p)]
        if len(rows) + _SPARE <= count + more:
            return order[rows]
    return None


def _row_profile(A: Array, p: int) -> list[int]:
    if p <= FLOAT_LIMIT:
        return echelon(residues(A, p), p).rows
    ring = residue_ring(p, A.size * A.shape[1])
    return howell(ring.of(np.ascontiguousarray(A.T)), ring).columns


def guesses(S: Schur) -> Iterator[Array]:
    """Independent rows that nearly always span S, afresh each time. None come for a high rank."""
    (m, n), rng, order = S.shape, generator(), np.arange(S.shape[0])
    if S.modulus is None:
        # Rows grow where the pivots miss a relation. The short ones are those relations, and
        # eliminating them first undoes the growth.
        sizes = np.abs(S.times(rng.integers(-4, 5, size=(16, n)))).max(axis=0)
        order = np.argsort(narrow(sizes), kind="stable")
    source = primes(min(m, n) // 8)
    while (rows := independent_rows(S, S.modulus or next(source), rng, order)) is not None:
        yield rows


def spanning_rows(S: Schur, goal: Goal, by_columns: bool) -> Array | None:
    """Independent rows with the span of S, or None if its rank is high. A modulus is prime.

    Over ZZ, W has short entries only on the side on which the pivots were peeled.
    """
    by_columns = by_columns and S.modulus is None
    probed = S.transposed() if by_columns else S
    for rows in steps(guesses(probed), "low rank"):
        strip = probed.rows(rows)
        space = unit_echelon(strip) if S.modulus is None else _echelon_modulo(strip, S.modulus)
        if probed.annuls(_kernel(space, probed.shape[1])):
            if not space.pivots or (goal.equivalent and (goal.saturated or S.modulus)):
                return np.eye(
                    len(rows), len(rows) if goal.equivalent else S.shape[1], dtype=np.int64
                )
            return (_from_rows if by_columns else _from_columns)(S, space, goal)
    return None


def _echelon_modulo(A: Array, p: int) -> RationalEchelon:
    ring = residue_ring(p, A.size * len(A))
    H = howell(ring.of(A), ring)
    return RationalEchelon(H.columns, ring.lifted(H.block), 1)


def _kernel(space: RationalEchelon, n: int) -> Coordinates:
    others, (pivots, N, d) = np.array(complement(space.pivots, n), dtype=np.int64), space
    free, bound = identity(others, n), coordinates.of(-N.T)
    columns = coordinates.as_array(pivots)[bound.j]
    return coordinates.add(
        coordinates.with_values(free, INTEGERS.scale(free.values, d)),
        Coordinates(free.shape, bound.i, columns, bound.values),
    )


def _from_columns(S: Schur, space: RationalEchelon, goal: Goal) -> Array:
    """For S = S[:, J]·W."""
    pivots, N, d = space
    if S.modulus or goal.saturated:
        return interleave(INTEGERS.scale(INTEGERS.identity(len(pivots)), d), pivots, N)
    H = _hermite(S.times(identity(coordinates.as_array(pivots), S.shape[1])).T)
    if goal.equivalent and d == 1:
        # The other columns are integer combinations of these.
        return H
    return interleave(H, pivots, INTEGERS.divide(INTEGERS.matmul(H, N), d))


def _from_rows(S: Schur, space: RationalEchelon, goal: Goal) -> Array:
    """For S = Wᵀ·S[J]."""
    pivots, N, d = space
    rows = S.rows(coordinates.as_array(pivots))
    if d != 1 and not goal.saturated:
        H = _hermite(np.vstack([INTEGERS.scale(INTEGERS.identity(len(pivots)), d), N.T]))
        rows = INTEGERS.divide(INTEGERS.matmul(H, rows), d)
    return _hermite(rows.T).T if goal.equivalent else rows


def _hermite(A: Array) -> Array:
    return by_bordering(SQUARE["hybrid"], A[A.astype(bool).any(axis=1)])
