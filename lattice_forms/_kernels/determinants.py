"""Crout's elimination modulo a prime, in blocks of 16 and with pivoting only inside each.

The diagonal blocks of U are the identity. Only sixteen rows of L are kept, and U is stored as
panels[columns / 16, row, 16], each as high as its part above the diagonal.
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
)
from lattice_forms._kernels.lanes import load16, mad, splat, store
from lattice_forms._kernels.memory import item, part, put
from lattice_forms._kernels.tiles import LANES, four_rows, load, reciprocal, residue


@helper
def _eliminate(strip: Array, width: int, at: int, rows: int, panel: Array, p: float) -> None:
    """From a block of the strip, subtract the first columns of the strip times the panel."""
    for i in range(0, rows, 4):
        for lane in range(0, 16, LANES):
            sums = four_rows(strip, i * width, width, panel, lane, len(panel) // 16)
            for k in range(4):
                place = (i + k) * width + at + lane
                store(strip, place, LANES, residue(load(strip, place) - sums[k], p, 1 / p))


@inlined
def _exchange(block: Array, first: int, second: int, step: int) -> None:
    for at in range(0, 16 * step, step):
        kept = item(block, first + at)
        put(block, first + at, item(block, second + at))
        put(block, second + at, kept)


@helper
def _invert(block: Array, rows: int, p: float) -> float:
    """Invert a block in place, if it is nonsingular. Its determinant."""
    # `gaps` has four bits for each row: how far down it found its pivot.
    det, over_p, gaps = 1.0, 1 / p, 0
    for i in range(rows):
        k = i
        while k < rows - 1 and not residue(item(block, 16 * k + i), p, over_p):
            k += 1
        if k > i:
            _exchange(block, 16 * i, 16 * k, 1)
            det, gaps = -det, gaps | k - i << 4 * i
        pivot = residue(item(block, 17 * i), p, over_p)
        det = residue(det * pivot, p, over_p)
        put(block, 17 * i, 1.0)
        line = residue(load16(block, 16 * i, 16), p, over_p)
        line = residue(line * reciprocal(pivot, p), p, over_p)
        # With 1 added at the pivot, the update replaces the column and needs no clearing first.
        store(block, 16 * i, 16, line)
        put(block, 17 * i, item(block, 17 * i) + 1)
        update = load16(block, 16 * i, 16)
        for k in range(rows):
            factor = -residue(item(block, 16 * k + i), p, over_p)
            store(block, 16 * k, 16, mad(update, factor, load16(block, 16 * k, 16)))
        store(block, 16 * i, 16, line)
    for k in range(rows):
        store(block, 16 * k, 16, residue(load16(block, 16 * k, 16), p, over_p))
    for i in range(rows - 1, -1, -1):
        gap = gaps >> 4 * i & 15
        if gap:
            _exchange(block, i, i + gap, 16)
    return det


@helper
def _advance(A: Array, n: int, top: int, p: float, scratch: Array) -> float:
    """Find the sixteen rows of L and U from `top`. The determinant of their diagonal block."""
    width, rows, det = -(-n // 16) * 16, min(16, n - top), 0.0
    block, other = part(scratch, 0, 256), part(scratch, 256, 256)
    strip, U = part(scratch, 512, 16 * width), scratch[512 + 16 * width :]
    for i in range(16):
        for at in range(0, width, 16):
            line = load16(A, (top + i) * n + at, n - at) if i < rows else splat(0.0)
            store(strip, i * width + at, 16, line)
    for at in range(0, width, 16):
        panel = at * (at - 16) // 2
        _eliminate(strip, width, at, rows, part(U, panel, 16 * min(at, top)), p)
        if at >= top:
            for i in range(16):
                line = load16(strip, i * width + at, 16)
                store(block if at == top else other, 16 * i, 16, line)
        if at == top:
            det = _invert(block, rows, p)
        for i in range(0, 16 if at > top else 0, 4):
            for lane in range(0, 16, LANES):
                sums = four_rows(block, 16 * i, plain(16), other, lane, plain(16))
                for k in range(4):
                    place = panel + 16 * (top + i + k) + lane
                    store(U, place, LANES, residue(sums[k], p, 1 / p))
    return det


@kernel(INT, INT, FLOATS, INT, FLOATS, FLOATS, FLOATS)
def determinants(
    begin: int, end: int, stack: Array, n: int, primes: Array, out: Array, scratch: Array
) -> None:
    """out[i] is the determinant modulo primes[i], or 0 if a diagonal block is singular.

    The stack has a matrix for each prime, or one for all. An entry, plus max(n, 16) products of
    residues, must be below 2⁵². For n rounded up to w, `scratch` has 512 + 16·w + w²/2 floats.
    """
    for i in range(begin, end):
        A, p, det = part(stack, i * n * n % len(stack), n * n), item(primes, i), 1.0
        for top in range(0, n, 16):
            det = residue(det * _advance(A, n, top, p, scratch), p, 1 / p)
        put(out, i, det)


@helper
def _keep(panel: Array, column: int, source: Array, at: int, gap: int) -> None:
    """Store a block, whose rows start `gap` apart, from this column of the panel on."""
    for lane in range(0, 16, LANES):
        for j in range(16):
            place = lane * (len(panel) // 16) + LANES * (column + j)
            for i in range(LANES):
                put(panel, place + i, np.float32(item(source, at + (lane + i) * gap + j)))


@kernel(FLOATS, INT, INT, FLOAT, FLOATS, SINGLES)
def factor(A: Array, n: int, top: int, p: float, scratch: Array, factors: Array) -> float:
    """One step of `determinants`, which keeps its rows in w² floats. Their block's determinant.

    The panels are [rows / LANES, column, LANES], in the order that a substitution reads them: from
    the top one of L and one of its diagonal block's inverse, then from the bottom those of U.
    """
    det, width = _advance(A, n, top, p, scratch), -(-n // 16) * 16
    beyond = width - top - 16
    lower, upper = top * (top + 16) // 2, (width * (width + 16) + beyond * (beyond - 16)) // 2
    for at in range(0, top, 16):
        _keep(part(factors, lower, 16 * top), at, scratch, 512 + at, width)
    _keep(part(factors, lower + 16 * top, 256), plain(0), scratch, plain(0), plain(16))
    for at in range(top + 16, width, 16):
        source = 512 + 16 * width + at * (at - 16) // 2 + 16 * top
        _keep(part(factors, upper, 16 * beyond), at - top - 16, scratch, source, plain(16))
    return det
