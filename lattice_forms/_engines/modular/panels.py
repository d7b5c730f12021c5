"""Elimination modulo a prime that clears only below each panel of rows.

That is all that a rank or a determinant needs, and about a third of the work of a reduced form.
"""

from typing import NamedTuple

import numpy as np

from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array
from lattice_forms._engines.modular.elimination import complement, echelon, permutation_sign
from lattice_forms._engines.modular.residues import matmul_mod, reduce

# Rows in a panel. At orders 1,000 to 5,000, heights from 384 to 512 are equally fast.
_PANEL = 448


class Cleared(NamedTuple):
    rank: int
    # In [0, p), for a square matrix.
    determinant: int


def clear_downwards(A: Array, p: int) -> Cleared:
    """For a matrix of symmetric residues, which is left as it is."""
    order, columns, product = len(A), np.arange(A.shape[1]), 1
    pivots: list[int] = []
    for _ in steps(range(0, order, _PANEL), "elimination"):
        if not A.size:
            break
        # Against few columns, all the rows at once cost no more.
        height = _PANEL if A.shape[1] > _PANEL else len(A)
        found, below = echelon(A[:height], p), A[height:]
        others = complement(found.pivots, A.shape[1])
        A = below.take(others, axis=1)
        if A.size and found.rank:
            A -= matmul_mod(below.take(found.pivots, axis=1), found.table.take(others, axis=1), p)
            reduce(A, p)
        pivots += columns[found.pivots].tolist()
        columns, product = columns[others], product * found.pivot_product % p
    return Cleared(len(pivots), permutation_sign(pivots) * product % p * (len(pivots) == order))
