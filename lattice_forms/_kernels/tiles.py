"""Small products of integers held in floats, and their residues modulo a prime p < 2²⁶.

As for BLAS, the absolute values of the terms of each sum must add up to less than 2⁵².
"""

from typing import Any

from lattice_forms._core.storage import Array
from lattice_forms._kernels.compiler import HAS_WIDE_VECTORS, helper, inlined
from lattice_forms._kernels.lanes import mad, repeater, rint, whole_loader
from lattice_forms._kernels.memory import item, prefetch

# Four sums of this many lanes fill eight registers, which keeps two multipliers busy.
LANES = 16 if HAS_WIDE_VECTORS else 8
load, copies = whole_loader(LANES), repeater(LANES)


@inlined
def residue(a: Any, p: float, inverse: float) -> Any:
    """The residue within p/2, for |a| ≤ 2⁵² + p. The first round may exceed that by 2."""
    a = mad(rint(a * inverse), -p, a)
    return mad(rint(a * inverse), -p, a)


@inlined
def four_rows(left: Array, row: int, gap: int, panel: Array, column: int, terms: int) -> Any:
    """Four rows that start `gap` apart, times `LANES` columns of a panel that is 16 wide."""
    return _four_rows(left, row, gap, panel, column, terms, 16)


@inlined
def four_rows_streamed(left: Array, row: int, gap: int, panel: Array, terms: int) -> Any:
    """The same for a panel that is `LANES` wide. One pass keeps the memory busy throughout."""
    return _four_rows(left, row, gap, panel, 0, terms, LANES)


@inlined
def _four_rows(
    left: Array, row: int, gap: int, panel: Array, column: int, terms: int, width: int
) -> Any:
    a = b = c = d = copies(0.0)
    for t in range(terms):
        prefetch(panel, column + width * t + 1024)
        x = load(panel, column + width * t)
        a, b = mad(x, item(left, row + t), a), mad(x, item(left, row + gap + t), b)
        c, d = mad(x, item(left, row + 2 * gap + t), c), mad(x, item(left, row + 3 * gap + t), d)
    return a, b, c, d


@helper
def reciprocal(a: float, p: float) -> float:
    """The inverse of a modulo p, within p/2; 0 for a = 0. Euclid's algorithm, to the nearest."""
    x, y, s, t = p, a, 0.0, 1.0
    # Not `while y`, which would never end on a NaN from a faulty BLAS.
    while abs(y) >= 1:
        q = rint(x / y)
        x, y, s, t = y, x - q * y, t, s - q * t
    return s * x
