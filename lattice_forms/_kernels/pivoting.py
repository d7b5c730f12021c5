"""The steps of an elimination modulo a prime p < 2²⁶ that are not products."""

from lattice_forms._core.storage import Array
from lattice_forms._kernels.compiler import FLOAT, FLOATS, INT, INTS, kernel
from lattice_forms._kernels.lanes import load16, mad, store
from lattice_forms._kernels.memory import item, put
from lattice_forms._kernels.tiles import reciprocal, residue


@kernel(FLOATS, FLOATS, FLOAT)
def subtract(A: Array, B: Array, p: float) -> None:
    """A becomes the residues of A − B."""
    for at in range(0, len(A), 16):
        count = len(A) - at
        store(A, at, count, residue(load16(A, at, count) - load16(B, at, count), p, 1 / p))


@kernel(FLOATS, INT, FLOAT, INTS)
def gauss_jordan(W: Array, width: int, p: float, pivots: Array) -> float:
    """Each row in turn takes its leftmost free column, and -1 in `pivots` if it has none.

    The pivot columns end as the record of the row operations. The product of the pivots.
    """
    product, over_p = 1.0, 1 / p
    for i in range(len(pivots)):
        row, column = i * width, -1
        for j in range(width):
            free = item(W, row + j) != 0
            for k in range(i if free else 0):
                free &= item(pivots, k) != j
            if free:
                column = j
                break
        put(pivots, i, column)
        if column < 0:
            continue
        pivot = item(W, row + column)
        product, scale = residue(product * pivot, p, over_p), reciprocal(pivot, p)
        put(W, row + column, 1.0)
        for at in range(0, width, 16):
            line = load16(W, row + at, width - at)
            store(W, row + at, width - at, residue(line * scale, p, over_p))
        for other in range(0, len(W), width):
            factor = item(W, other + column)
            if other != row and factor:
                put(W, other + column, 0.0)
                for at in range(0, width, 16):
                    count = width - at
                    line = mad(load16(W, row + at, count), -factor, load16(W, other + at, count))
                    store(W, other + at, count, residue(line, p, over_p))
    return product
