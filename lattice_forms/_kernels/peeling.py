"""Pivots from the pattern of a sparse matrix alone, by peeling.

A column is open until it is a pivot's or is set aside. A row whose one open entry is a unit becomes
a pivot, so the pivots' rows are triangular in the order found. Where no row is ready, the column
that brings the most rows near to that is set aside.
"""

import math

from lattice_forms._core.storage import Array
from lattice_forms._kernels.compiler import FLOAT, FLOATS, INT, INTS, helper, inlined, kernel
from lattice_forms._kernels.memory import item, put

# The fields of `state`: the open columns, the size of the heap, the ends of the queue, the rows
# that changed since their columns were scored, and the pivots found.
OPEN, HEAP, HEAD, TAIL, CHANGED, FOUND = range(6)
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
def _pop(heap: Array, places: Array, scores: Array, size: int) -> int:
    """Take the best out of a heap of size + 1 columns."""
    best, last, k = item(heap, 0), item(heap, size), 0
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
    put(places, last, k)
    return int(best)


@inlined
def _push(stack: Array, state: Array, field: int, i: int) -> None:
    put(stack, item(state, field), i)
    put(state, field, item(state, field) + 1)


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
            _push(queue, state, TAIL, i)
        for e in range(item(starts, i), item(starts, i + 1)):
            j = item(columns, e)
            # Among long rows, the fullest columns go first.
            put(scores, j, item(scores, j) + _pull(degree) + 1)
    for j in range(len(heap)):
        put(heap, j, j)
        _rise(heap, places, scores, j)
    put(state, OPEN, len(heap))
    put(state, HEAP, len(heap))


@kernel(*[INTS] * 13, FLOATS, FLOATS, FLOAT, INT)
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
    scored: Array,
    changed: Array,
    pivots: Array,
    bits: Array,
    heights: Array,
    limit: float,
    budget: int,
) -> None:
    """Close columns for about `budget` steps, and add the pivots' entries to `pivots`.

    `bits` is the length of each entry: zero for a unit, and more for any other. `heights` is −1 at
    an open column. At others it follows how long the entries of a solution may get, and a pivot
    above `limit` is passed over. Those floats only steer the choice.

    Scores and heap are brought up to date only when no row is ready. `degrees` has each row's open
    entries, and `scored` has those that the scores count.
    """
    while item(state, OPEN) and budget > 0:
        budget -= 1
        if item(state, HEAD) < item(state, TAIL):
            i = item(queue, item(state, HEAD))
            put(state, HEAD, item(state, HEAD) + 1)
            if not item(degrees, i):
                continue
            pivot, top, squares = -1, 0.0, 0.0
            for e in range(item(starts, i), item(starts, i + 1)):
                if item(heights, item(columns, e)) < 0:
                    pivot = e
                elif limit < math.inf:
                    term = item(heights, item(columns, e)) + item(bits, e)
                    ratio = math.exp(-1.386 * abs(term - top))
                    squares = squares * ratio + 1 if term > top else squares + ratio
                    top = max(top, term)
            height = top + 0.721 * math.log(max(squares, 1.0))
            if item(bits, pivot) or height > limit:
                continue
            j = item(columns, pivot)
            _push(pivots, state, FOUND, pivot)
        elif item(state, CHANGED):
            put(state, CHANGED, item(state, CHANGED) - 1)
            i = item(changed, item(state, CHANGED))
            gain = _pull(item(degrees, i)) - _pull(item(scored, i))
            put(scored, i, item(degrees, i))
            if gain and item(degrees, i):
                for e in range(item(starts, i), item(starts, i + 1)):
                    j = item(columns, e)
                    if item(heights, j) < 0:
                        put(scores, j, item(scores, j) + gain)
                        _rise(heap, places, scores, item(places, j))
            continue
        else:
            put(state, HEAP, item(state, HEAP) - 1)
            j, height = _pop(heap, places, scores, item(state, HEAP)), 0.0
            if item(heights, j) >= 0:
                continue
        put(heights, j, height)
        put(state, OPEN, item(state, OPEN) - 1)
        for f in range(item(column_starts, j), item(column_starts, j + 1)):
            i = item(rows, f)
            degree = item(degrees, i) - 1
            put(degrees, i, degree)
            budget -= 1
            if degree == 1:
                _push(queue, state, TAIL, i)
            elif degree > 1 and degree + 1 == min(item(scored, i), _NEAR + 1):
                _push(changed, state, CHANGED, i)
