"""Schnorr and Euchner's enumeration, and their block reduction, in floats.

`search` finds every integer x with Σ rₖ·(xₖ − cₖ)² ≤ bound, where cₖ = tₖ − Σ xⱼ·μⱼₖ over j > k.
It shortens each |xₖ − cₖ| by `slack`, which the caller sets to a bound on the error in cₖ.
"""

import math

from lattice_forms._core.storage import Array
from lattice_forms._kernels.compiler import FLOAT, FLOATS, INT, INTS, helper, inlined, kernel, plain
from lattice_forms._kernels.lanes import rint
from lattice_forms._kernels.memory import item, part, put

FOUND, PAUSED, DONE, OUT_OF_RANGE = range(4)
# `slack` holds while no |xₖ| exceeds this.
RANGE = 2.0**24
# The rows of `work`, each of n + 1 floats. Row SUMS + k holds the partial sums of cₖ.
_X, _CENTRE, _STEP, _LENGTH, POINT, SUMS = range(6)
# `state` has for each level the highest one that changed since its sums were made, and then these.
_LEVEL, _LEAD = range(2)
# Entries of a transform stay below this, so that its row operations are exact.
_TRANSFORM_RANGE = 2.0**26
_DELTA = 0.99


@helper
def _start(n: int, target: Array, is_symmetric: int, work: Array, state: Array) -> None:
    w = n + 1
    for k in range((SUMS + n) * w):
        put(work, k, 0.0)
    for k in range(n):
        put(state, k, n - 1)
        put(work, (SUMS + k) * w + n, 0.0 if is_symmetric else item(target, k))
    # Of x and −x, only the one whose last nonzero entry is positive is visited.
    level = 0 if is_symmetric else n - 1
    put(state, n + _LEVEL, level)
    put(state, n + _LEAD, 0 if is_symmetric else n)
    centre = item(work, (SUMS + level) * w + n)
    put(work, _CENTRE * w + level, centre)
    put(work, _X * w + level, 1.0 if is_symmetric else rint(centre))
    put(work, _STEP * w + level, math.copysign(1.0, centre - rint(centre)))


@helper
def _search(
    n: int, mu: Array, r: Array, work: Array, state: Array, bound: float, slack: float, budget: int
) -> int:
    w = n + 1
    x, centres = part(work, _X * w, w), part(work, _CENTRE * w, w)
    steps, lengths = part(work, _STEP * w, w), part(work, _LENGTH * w, w)
    k, lead, status = item(state, n + _LEVEL), item(state, n + _LEAD), PAUSED
    while budget > 0:
        budget -= 1
        here = item(x, k)
        if abs(here) > RANGE:
            return OUT_OF_RANGE
        y = max(abs(here - item(centres, k)) - slack, 0.0)
        length = item(lengths, k + 1) + y * y * item(r, k)
        if length > bound:
            k += 1
            if k == n:
                return DONE
        elif k:
            put(lengths, k, length)
            stale, row = item(state, k), (SUMS + k - 1) * w
            centre = item(work, row + stale + 1)
            for j in range(stale, k - 1, -1):
                centre -= item(x, j) * item(mu, (k - 1) * n + j)
                put(work, row + j, centre)
            put(state, k, k)
            k -= 1
            put(state, k, max(item(state, k), stale))
            put(centres, k, centre)
            put(x, k, rint(centre))
            put(steps, k, math.copysign(1.0, centre - rint(centre)))
            continue
        else:
            for j in range(n):
                put(work, POINT * w + j, item(x, j))
            put(work, POINT * w + n, length)
            status, budget = FOUND, 0
        # The next value is no nearer to the centre, so the first that fails ends the level.
        if k >= lead:
            lead = k
            put(x, k, item(x, k) + 1.0)
        else:
            step = item(steps, k)
            put(x, k, item(x, k) + step)
            put(steps, k, -step - math.copysign(1.0, step))
    put(state, n + _LEVEL, k)
    put(state, n + _LEAD, lead)
    return status


@kernel(INT, FLOATS, INT, FLOATS, INTS)
def start(n: int, target: Array, is_symmetric: int, work: Array, state: Array) -> None:
    _start(n, target, is_symmetric, work, state)


@kernel(INT, FLOATS, FLOATS, FLOATS, INTS, FLOAT, FLOAT, INT)
def search(
    n: int, mu: Array, r: Array, work: Array, state: Array, bound: float, slack: float, budget: int
) -> int:
    """Go on to the next point, for at most `budget` nodes. μⱼₖ is mu[k·n + j]."""
    return _search(n, mu, r, work, state, bound, slack, budget)


# Below, a row of `rows` is a row of the lower triangular L in B = L·Q, and then one of a transform.


@inlined
def _add(rows: Array, n: int, i: int, j: int, q: float) -> bool:
    """Add q times row j to row i, unless the transform would leave its range."""
    source, target = part(rows, 2 * n * j, 2 * n), part(rows, 2 * n * i, 2 * n)
    fits = abs(q) < _TRANSFORM_RANGE
    for t in range(n, 2 * n):
        fits &= abs(item(target, t) + q * item(source, t)) < _TRANSFORM_RANGE
    if fits:
        for t in range(2 * n):
            put(target, t, item(target, t) + q * item(source, t))
    return fits


@helper
def _swap(rows: Array, n: int, k: int) -> None:
    """Exchange rows k − 1 and k, and make L triangular again by a rotation."""
    w = 2 * n
    for t in range(w * (k - 1), w * k):
        a = item(rows, t)
        put(rows, t, item(rows, t + w))
        put(rows, t + w, a)
    a, b = item(rows, w * (k - 1) + k - 1), item(rows, w * (k - 1) + k)
    norm = math.sqrt(a * a + b * b)
    cos, sin = a / norm, b / norm
    for i in range(k - 1, n):
        a, b = item(rows, w * i + k - 1), item(rows, w * i + k)
        put(rows, w * i + k - 1, cos * a + sin * b)
        put(rows, w * i + k, cos * b - sin * a if i >= k else 0.0)


@helper
def _lll(rows: Array, n: int, k: int, end: int) -> bool:
    """Reduce the rows before `end`, of which those before k are reduced."""
    w = 2 * n
    for _ in range(64 * n * n):
        k = max(k, 1)
        if k >= end:
            return True
        for j in range(k - 1, -1, -1):
            q = rint(item(rows, w * k + j) / item(rows, w * j + j))
            if q != 0.0 and not _add(rows, n, k, j, -q):
                return False
        a, b = item(rows, w * k + k - 1), item(rows, w * k + k)
        if a * a + b * b < _DELTA * item(rows, w * (k - 1) + k - 1) ** 2:
            _swap(rows, n, k)
            k -= 1
        else:
            k += 1
    return False


@kernel(FLOATS, INT, INT, INT, FLOATS, FLOATS, FLOATS, INTS, INT)
def improve_block(
    rows: Array,
    n: int,
    first: int,
    size: int,
    mu: Array,
    r: Array,
    work: Array,
    state: Array,
    budget: int,
) -> bool:
    """Put a shorter vector of the block first, if one is found. False if the floats give out.

    Nothing rests on the floats but the time of the search: the transform is unimodular anyway.
    """
    if not _lll(rows, n, first + size - 1 if first else 0, first + size):
        return False
    w, corner = 2 * n, (2 * n + 1) * first
    for k in range(size):
        diagonal = item(rows, corner + (w + 1) * k)
        put(r, k, diagonal * diagonal)
        for j in range(k + 1, size):
            put(mu, k * size + j, item(rows, corner + w * j + k) / diagonal)
    _start(size, r, plain(1), work, state)
    x, bound, found = part(work, POINT * (size + 1), size + 1), _DELTA * item(r, 0), False
    while _search(size, mu, r, work, state, bound, 0.0, budget) == FOUND:
        bound, found = _DELTA * item(x, size), True
    if not found:
        return True
    # Euclid's algorithm on the coordinates, from the last up, leaves the vector in the first row.
    for k in range(size - 1, 0, -1):
        while item(x, k) != 0.0:
            q = rint(item(x, k - 1) / item(x, k))
            rest = item(x, k - 1) - q * item(x, k)
            if not _add(rows, n, first + k, first + k - 1, q):
                return False
            _swap(rows, n, first + k)
            put(x, k - 1, item(x, k))
            put(x, k, rest)
    return _lll(rows, n, first, first + size)
