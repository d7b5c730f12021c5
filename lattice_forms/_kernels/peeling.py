"""Pivots from the pattern of a sparse matrix alone, by peeling.

A column is open until it is a pivot's or is set aside. A row whose one open entry is a unit becomes
a pivot, so the pivots' rows are triangular in the order found. Where no row is ready, the column
that brings the most rows near to that is set aside.
"""

import math

from lattice_forms._core.storage import Array
from lattice_forms._kernels.compiler import FLOAT, FLOATS, INT, INTS, helper, inlined, kernel
from lattice_forms._kernels.memory import item, put

# The fields of `state`: the columns in the heap, the ends of the queue, and the pivots found.
WAITING, HEAD, TAIL, FOUND = range(4)
# A row with more open entries than this adds nothing to the scores of its columns.
_NEAR = 10


@inlined
def _pull(degree: int) -> int:
    """What a row with so many open entries adds to each one's score."""
    return 1 << 32 - 2 * max(degree, 2) if degree <= _NEAR else 0


@helper
def _rise(heap: Array, places: Array, scores: Array, k: int) -> None:
    j = item(heap, k)
    while k and item(scores, item(heap, (k - 1) >> 1)) < item(scores, j):
        put(heap, k, item(heap, (k - 1) >> 1))
        put(places, item(heap, k), k)
        k = (k - 1) >> 1
    put(heap, k, j)
    put(places, j, k)


@helper
def _remove(heap: Array, places: Array, scores: Array, j: int, size: int) -> None:
    """Take j out of a heap of size + 1 columns. Its place becomes −1."""
    k, last = item(places, j), item(heap, size)
    if last != j:
        while 2 * k + 1 < size:
            child = 2 * k + 1
            if child + 1 < size:
                child += item(scores, item(heap, child + 1)) > item(scores, item(heap, child))
            if item(scores, item(heap, child)) <= item(scores, last):
                break
            put(heap, k, item(heap, child))
            put(places, item(heap, k), k)
            k = child
        put(heap, k, last)
        _rise(heap, places, scores, k)
    put(places, j, -1)


@kernel(INTS, INTS, INTS, INTS, INTS, INTS, INTS)
def prepare(
    starts: Array,
    columns: Array,
    state: Array,
    queue: Array,
    heap: Array,
    places: Array,
    scores: Array,
) -> None:
    """Fill the queue and the heap. `state` and `scores` start as zeros."""
    for i in range(len(starts) - 1):
        degree = item(starts, i + 1) - item(starts, i)
        if degree == 1:
            put(queue, item(state, TAIL), i)
            put(state, TAIL, item(state, TAIL) + 1)
        for e in range(item(starts, i), item(starts, i + 1)):
            j = item(columns, e)
            # Among long rows, the fullest columns go first.
            put(scores, j, item(scores, j) + _pull(degree) + 1)
    for j in range(len(heap)):
        put(heap, j, j)
        _rise(heap, places, scores, j)
    put(state, WAITING, len(heap))


@kernel(*[INTS] * 11, FLOATS, FLOATS, FLOAT, INT)
def peel(
    starts: Array,
    columns: Array,
    state: Array,
    queue: Array,
    heap: Array,
    places: Array,
    scores: Array,
    column_starts: Array,
    rows: Array,
    degrees: Array,
    pivots: Array,
    bits: Array,
    heights: Array,
    limit: float,
    budget: int,
) -> None:
    """Close columns for about `budget` steps, and add the pivots' entries to `pivots`.

    `bits` is the length of each entry: zero for a unit, and more for any other. `heights` follows
    how long the entries of a solution may get, and a pivot above `limit` is passed over. Those
    floats only steer the choice.
    """
    while item(state, WAITING) and budget > 0:
        j = item(heap, 0)
        if item(state, HEAD) < item(state, TAIL):
            i = item(queue, item(state, HEAD))
            put(state, HEAD, item(state, HEAD) + 1)
            if not item(degrees, i):
                continue
            pivot, top, squares = -1, 0.0, 0.0
            for e in range(item(starts, i), item(starts, i + 1)):
                if item(places, item(columns, e)) >= 0:
                    pivot = e
                    continue
                term = item(heights, item(columns, e)) + item(bits, e)
                ratio = math.exp(-1.386 * abs(term - top))
                squares = squares * ratio + 1 if term > top else squares + ratio
                top = max(top, term)
            height = top + 0.721 * math.log(max(squares, 1.0))
            if item(bits, pivot) or height > limit:
                continue
            j = item(columns, pivot)
            put(heights, j, height)
            put(pivots, item(state, FOUND), pivot)
            put(state, FOUND, item(state, FOUND) + 1)
        put(state, WAITING, item(state, WAITING) - 1)
        _remove(heap, places, scores, j, item(state, WAITING))
        for f in range(item(column_starts, j), item(column_starts, j + 1)):
            i = item(rows, f)
            degree = item(degrees, i) - 1
            put(degrees, i, degree)
            budget -= 1
            if degree == 1:
                put(queue, item(state, TAIL), i)
                put(state, TAIL, item(state, TAIL) + 1)
            elif 1 < degree <= _NEAR:
                gain = _pull(degree) - _pull(degree + 1)
                for e in range(item(starts, i), item(starts, i + 1)):
                    k = item(columns, e)
                    if item(places, k) >= 0:
                        put(scores, k, item(scores, k) + gain)
                        _rise(heap, places, scores, item(places, k))
