"""A step of Dixon's lifting on four columns, with both matrices in at most 32 bits.

The inverse is float32 panels[rows / 16, column, 16]. A is [row, column] modulo 2³². That is enough,
as the new residual is below 2³¹ and p is odd. Both are padded with zeros to one order, and the
columns are stored one after another. Each kernel does a range of rows, counted in sixteens.
"""

import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._kernels.compiler import (
    FLOAT,
    FLOATS,
    INT,
    SINGLES,
    helper,
    inlined,
    kernel,
    plain,
    types,
)
from lattice_forms._kernels.lanes import store
from lattice_forms._kernels.memory import clear, item, part, prefetch, put
from lattice_forms._kernels.tiles import LANES, four_rows, four_rows_streamed, load, residue

_HALVES = types.int32[::1]


@kernel(INT, INT, SINGLES, FLOATS, FLOAT, FLOATS, _HALVES)
def find_digit(
    begin: int, end: int, inverse: Array, reduced: Array, p: float, digit: Array, short: Array
) -> None:
    """digit = inverse·reduced modulo p, with a copy in `short`."""
    n = len(reduced) // 4
    for i in range(16 * begin, 16 * end, LANES):
        sums = four_rows(reduced, 0, n, inverse, i // 16 * 16 * n + i % 16, n)
        for j in range(4):
            store(digit, j * n + i, LANES, residue(sums[j], p, 1 / p))
            for at in range(j * n + i, j * n + i + LANES):
                put(short, at, np.int32(item(digit, at)))


@helper
def _less(out: Array, at: int, X: Array, start: int, panel: Array, p: float) -> None:
    """From sixteen rows of `out`, subtract the panel times the rows of X from `start` on."""
    n, terms = len(X) // 4, len(panel) // 16
    for lane in range(0, 16, LANES):
        sums = four_rows_streamed(X, start, n, panel[lane * terms :], terms)
        for j in range(4):
            place = j * n + at + lane
            store(out, place, LANES, residue(load(out, place) - sums[j], p, 1 / p))


@kernel(INT, SINGLES, FLOATS, FLOAT, FLOATS, _HALVES)
def substitute(
    width: int, factors: Array, reduced: Array, p: float, digit: Array, short: Array
) -> None:
    """`find_digit` from the factors that `determinants.factor` stores. It spoils `reduced`."""
    n, at = len(reduced) // 4, 0
    clear(digit, 0, len(digit))
    for top in range(0, width, 16):
        _less(reduced, top, digit, plain(0), part(factors, at, 16 * top), p)
        at += 16 * top
        for lane in range(0, 16, LANES):
            sums = four_rows_streamed(reduced, top, n, factors[at + 16 * lane :], plain(16))
            for j in range(4):
                store(digit, j * n + top + lane, LANES, residue(sums[j], p, 1 / p))
        at += 256
    for top in range(width, 0, -16):
        _less(digit, top - 16, digit, top, part(factors, at, 16 * (width - top)), p)
        at += 16 * (width - top)
    for at in range(len(digit)):
        put(short, at, np.int32(item(digit, at)))


@inlined
def _plus(total: np.int32, a: np.int32, b: np.int32) -> np.int32:
    """Numba works in 64 bits. The cast lets LLVM keep to 32, with twice the lanes."""
    return np.int32(total + a * b)


@helper
def _subtract(first: int, last: int, A: Array, short: Array, residual: Array) -> None:
    n = len(residual) // 4
    for i in range(first, last, 2):
        for j in range(0, 2 * n, 64 // A.itemsize):
            prefetch(A, (i + 4) * n + j)
        a = b = c = d = e = f = g = h = np.int32(0)
        for j in range(n):
            top, bottom = item(A, i * n + j), item(A, i * n + n + j)
            w, x = item(short, j), item(short, n + j)
            y, z = item(short, 2 * n + j), item(short, 3 * n + j)
            a, b, c, d = _plus(a, top, w), _plus(b, top, x), _plus(c, top, y), _plus(d, top, z)
            e, f = _plus(e, bottom, w), _plus(f, bottom, x)
            g, h = _plus(g, bottom, y), _plus(h, bottom, z)
        products = a, e, b, f, c, g, d, h
        for k in range(8):
            at = k // 2 * n + i + k % 2
            put(residual, at, np.int32(item(residual, at) - products[k]))


@kernel(INT, INT, types.int16[::1], _HALVES, _HALVES, _HALVES, FLOAT, INT, FLOATS)
def update_residual(
    begin: int,
    end: int,
    narrow: Array,
    wide: Array,
    short: Array,
    residual: Array,
    p: float,
    over_p: int,
    reduced: Array,
) -> None:
    """residual = (residual − A·short)/p, and `reduced` is that modulo p.

    A is `narrow` or `wide`, and the other is empty. `over_p` is the inverse of p modulo 2³².
    """
    if len(narrow):
        _subtract(16 * begin, 16 * end, narrow, short, residual)
    else:
        _subtract(16 * begin, 16 * end, wide, short, residual)
    for column in range(0, len(residual), len(residual) // 4):
        for at in range(column + 16 * begin, column + 16 * end):
            put(residual, at, np.int32(item(residual, at) * over_p))
            put(reduced, at, residue(float(item(residual, at)), p, 1 / p))
