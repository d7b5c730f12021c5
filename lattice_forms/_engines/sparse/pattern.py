"""Pivots from the pattern alone, before any arithmetic.

Each function takes a matrix with no empty line, and a mask of the entries that may be pivots. It
gives the pivots' entries in an order in which a row meets only the pivots' columns of earlier rows.
"""

from typing import NamedTuple

import numpy as np

from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array, Coordinates, stable_order
from lattice_forms._engines.euclidean.coordinates import row_starts
from lattice_forms._kernels.loading import load

# Steps of the kernel in about 20 ms.
_BUDGET = 1 << 18
# With so few rows or columns left, the other direction cannot gain much.
_FEW = 16


class Found(NamedTuple):
    entries: Array
    by_columns: bool = False


def leading(A: Coordinates, is_unit: Array) -> Found:
    """For each column, a row that starts there with a unit (Faugère and Lachartre).

    Of several it is the shortest, and then the one that goes on furthest to the right: the others
    then start in many columns, and the next round finds many pivots.
    """
    starts = row_starts(A)
    rows = np.flatnonzero(is_unit[starts[:-1]])
    first, lengths = starts[rows], np.diff(starts)[rows]
    second = A.j[first + (lengths > 1)]
    first = first[np.lexsort((-second, lengths, -A.j[first]))]
    return Found(first[np.diff(A.j[first], prepend=-1) != 0])


def peeled(A: Coordinates, is_unit: Array, bits: Array, limit: float) -> Found:
    """By peeling rows, or columns if that finds more. Solutions stay near `limit` bits at most."""
    order = stable_order(A.j)
    T = Coordinates(A.shape[::-1], A.j[order], A.i[order], order)
    lines = [(row_starts(M), M.j.astype(np.int64)) for M in (A, T)]
    # The kernel knows a unit by its length of zero.
    bits = np.where(is_unit, 0.0, np.maximum(bits, 0.01))
    by_rows = _peel(lines[0], lines[1], bits, limit)
    if min(A.shape) - len(by_rows) <= _FEW:
        return Found(by_rows)
    by_columns = order[_peel(lines[1], lines[0], bits[order], limit)][::-1]
    return Found(by_columns, True) if len(by_columns) > len(by_rows) else Found(by_rows)


def _peel(
    rows: tuple[Array, Array], columns: tuple[Array, Array], bits: Array, limit: float
) -> Array:
    load("peeling")
    from lattice_forms._kernels.peeling import FOUND, OPEN, peel, prepare

    m, n = len(rows[0]) - 1, len(columns[0]) - 1
    state, queue, changed, heap, places, scores, pivots = (
        np.zeros(size, dtype=np.int64) for size in (6, m, m, n, n, n, n)
    )
    shared = *rows, state, queue, heap, places, scores
    prepare(*shared)
    degrees, scored, heights = np.diff(rows[0]), np.diff(rows[0]), np.full(n, -1.0)
    for _ in steps(iter(lambda: int(state[OPEN]), 0), "finding pivots"):
        peel(*shared, *columns, degrees, scored, changed, pivots, bits, heights, limit, _BUDGET)
    return pivots[: state[FOUND]]
