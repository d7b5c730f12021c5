"""Block reduction (Schnorr and Euchner's BKZ), for as long as it pays for a search that follows."""

import math

import numpy as np

from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.modular.limbs import magnitude
from lattice_forms._kernels.loading import load

# A search of fewer nodes takes less time than one tour.
_CHEAP_NODES = 1 << 16
# Nodes in about 20 ms.
BUDGET = 1 << 21
# What a block costs beside its own search, in nodes.
_BLOCK_COST = 2000
_FIRST_BLOCK, _GROWTH, _TOURS, _LARGEST_BLOCK = 10, 2, 2, 32
# Floats serve while the orthogonal vectors' squared lengths lie within this ratio.
_SPREAD = 1 << 40


def expected_nodes(r: Array, is_symmetric: bool) -> float:
    """The size of a search among these squared lengths, by the Gaussian heuristic."""
    k = np.arange(1, len(r) + 1)
    balls = k / 2 * math.log(math.pi) - np.array([math.lgamma(d / 2 + 1) for d in k])
    volumes = np.cumsum(np.log(r[::-1])) / 2
    radius = (volumes[-1] - balls[-1]) / len(r) + 0.05
    radius = min(radius, math.log(r[0] if is_symmetric else r.sum() / 4) / 2)
    return float(np.exp(np.minimum(balls + k * radius - volumes, 500)).sum())


def improved(B: Array, is_symmetric: bool) -> Array:
    """Another basis of the lattice, on which a search is smaller; or B, if that does not pay."""
    n, excess = len(B), max(magnitude(B).bit_length() - 62, 0)
    L = np.asarray(np.linalg.qr((B >> excess).T.astype(float), mode="r")).T
    r = np.square(L.diagonal())
    if r.max() >= _SPREAD * r.min() or (least := expected_nodes(r, is_symmetric)) < _CHEAP_NODES:
        return B
    load("enumeration")
    from lattice_forms._kernels.enumeration import SUMS, improve_block

    rows = np.ascontiguousarray(np.hstack([L, np.eye(n)]))
    space = np.zeros(n * n), np.zeros(n), np.zeros((SUMS + n) * (n + 1)), np.zeros(n + 2, np.int64)
    best, spent = None, 0.0
    sizes = np.repeat(range(_FIRST_BLOCK, min(n, _LARGEST_BLOCK + 1), _GROWTH), _TOURS).tolist()
    for size in steps(sizes, "block reduction"):
        blocks = [(first, min(size, n - first)) for first in range(n - 1)]
        spent += n * (_BLOCK_COST + expected_nodes(r[:size], True))
        if spent > least / 2:
            break
        if not all(improve_block(rows.ravel(), n, *block, *space, BUDGET) for block in blocks):
            break
        r = np.square(rows.diagonal())
        if not (np.isfinite(r).all() and r.all()):
            break
        if (nodes := expected_nodes(r, is_symmetric)) < least:
            least, best = nodes, rows[:, n:].astype(np.int64)
    return B if best is None else INTEGERS.matmul(best, B)
