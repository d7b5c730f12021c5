"""The determinant modulo a prime, by Crout's elimination in blocks of 16 and without pivoting.

The diagonal blocks of U are the identity. Only sixteen rows of L are kept, and U is stored as
panels[columns / 16, row, 16], each as high as its part above the diagonal.
"""

from lattice_forms._core.storage import Array
from lattice_forms._kernels.compiler import FLOATS, INT, helper, kernel, plain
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


@helper
def _invert(block: Array, rows: int, p: float) -> float:
    """Invert a block in place. Its determinant, or 0 at a zero pivot."""
    det, over_p = 1.0, 1 / p
    for i in range(rows):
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
    return det


@helper
def _determinant(A: Array, n: int, p: float, scratch: Array) -> float:
    width, det = -(-n // 16) * 16, 1.0
    block, other = part(scratch, 0, 256), part(scratch, 256, 256)
    strip, U = part(scratch, 512, 16 * width), scratch[512 + 16 * width :]
    for top in range(0, n, 16):
        rows = min(16, n - top)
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
                det = residue(det * _invert(block, rows, p), p, 1 / p)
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
    """out[i] is the determinant modulo primes[i], or 0 if a leading minor vanishes.

    The stack has a matrix for each prime, or one for all. An entry, plus max(n, 16) products of
    residues, must be below 2⁵². For n rounded up to w, `scratch` has 512 + 16·w + w²/2 floats.
    """
    for i in range(begin, end):
        A = part(stack, i * n * n % len(stack), n * n)
        put(out, i, _determinant(A, n, item(primes, i), scratch))
