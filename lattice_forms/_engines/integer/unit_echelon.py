"""A reduced echelon form over QQ on freely chosen columns, so that it needs no denominator."""

import numpy as np

from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean.fraction_free import lowest_terms
from lattice_forms._engines.euclidean.hermite import divide_by_echelon
from lattice_forms._engines.integer.dense_hermite import SQUARE, by_bordering
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.flint_engines import from_flint, to_flint
from lattice_forms._engines.integer.profiles import RationalEchelon, rational_echelon
from lattice_forms._engines.modular.elimination import complement
from lattice_forms._engines.modular.limbs import WORD, magnitude, narrow

# Rows with no unit are shortened and tried again, unless LLL would take over a second on them.
_ATTEMPTS, _LLL_ROWS = 3, 128


def unit_echelon(A: Array) -> RationalEchelon:
    """For independent rows, the shortest first. Where units run out, there is a denominator.

    The pivots are in no order; the numerators are in the order of the other columns.
    """
    W, n = narrow(A).copy(), A.shape[1]
    pivots: dict[int, int] = {}
    for attempts_left in reversed(range(_ATTEMPTS)):
        if W.dtype != object:
            _eliminate(W, pivots)
        stuck = complement(list(pivots), len(W))
        if not (attempts_left and 0 < len(stuck) <= _LLL_ROWS):
            break
        shorter = _reduced(W[stuck])
        W = W.astype(object) if shorter.dtype == object else W
        W[stuck] = shorter
        W = narrow(W)
    columns = list(pivots.values())
    if len(pivots) == len(W):
        return RationalEchelon(columns, W[list(pivots)][:, complement(columns, n)], 1)
    others = np.array(complement(columns, n), dtype=np.int64)
    sizes = narrow(np.abs(W[complement(list(pivots), len(W))][:, others]).max(axis=0))
    order = np.concatenate([np.array(columns, np.int64), others[np.argsort(sizes, kind="stable")]])
    places, N, d = rational_echelon(W[:, order])
    N = N[:, np.argsort(order[complement(places, n)])]
    N, d = lowest_terms(N, d, INTEGERS)
    return RationalEchelon(order[places].tolist(), N, d)


def _reduced(A: Array) -> Array:
    """A short basis of the saturation of independent rows."""
    columns = A.T[A.astype(bool).any(axis=0)]
    H = by_bordering(SQUARE["hybrid"], columns)
    B = divide_by_echelon(A.T, H, INTEGERS)[0].T
    _, U = to_flint(INTEGERS.matmul(B, B.T)).lll(True, 0.75, 0.51, "gram", "exact")
    return INTEGERS.matmul(from_flint(U), B)


def _eliminate(W: Array, pivots: dict[int, int]) -> None:
    """Pivot in place on units, while words hold the entries, and note each row's column."""
    sizes = np.abs(W).max(axis=1, initial=0).tolist()
    # A row with no unit waits until other pivots have changed it.
    waiting = set(range(len(W))).difference(pivots)
    for _ in steps(iter(lambda: bool(waiting), False), "unit pivots"):
        waiting.remove(i := min(waiting, key=sizes.__getitem__))
        row = W[i]
        if (content := int(np.gcd.reduce(row))) > 1:
            row //= content
            sizes[i] //= content
        if not len(units := np.flatnonzero(np.abs(row) == 1)):
            continue
        j = int(units[np.abs(W[:, units]).max(axis=0).argmin()])
        row *= row[j]
        hit = [k for k in np.flatnonzero(W[:, j]).tolist() if k != i]
        if any(sizes[k] + abs(W.item(k, j)) * sizes[i] >= WORD for k in hit):
            continue
        for k in hit:
            W[k] -= W[k, j] * row
            sizes[k] = magnitude(W[k])
        pivots[i] = j
        waiting.update(k for k in hit if k not in pivots)
