"""A reduced echelon form over QQ on freely chosen columns, so that it needs no denominator."""

import numpy as np

from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean.fraction_free import lowest_terms
from lattice_forms._engines.euclidean.hermite import divide_by_echelon
from lattice_forms._engines.integer.dense_hermite import SQUARE, by_bordering
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.flint_engines import from_flint, to_flint
from lattice_forms._engines.integer.profiles import RationalEchelon, rational_echelon, solve
from lattice_forms._engines.modular.elimination import complement
from lattice_forms._engines.modular.limbs import WORD, magnitude, narrow

# Rows with no unit are shortened and tried again, unless LLL would take over a second on them.
_ATTEMPTS, _LLL_ROWS = 4, 128


def unit_echelon(A: Array) -> RationalEchelon:
    """For independent rows. Where units run out, there is a denominator.

    The pivots are in no order; the numerators are in the order of the other columns.
    """
    A, n = narrow(A), A.shape[1]
    pivots, rest = _unit_pivots(A)
    others = np.array(complement(pivots, n), dtype=np.int64)
    if not len(rest) and (found := solve(A[:, pivots], A[:, others])):
        return RationalEchelon(pivots, *found)
    sizes = narrow(np.abs(rest[:, others]).max(axis=0, initial=0))
    order = np.concatenate([np.array(pivots, np.int64), others[np.argsort(sizes, kind="stable")]])
    places, N, d = rational_echelon(A[:, order])
    N, d = lowest_terms(N[:, np.argsort(order[complement(places, n)])], d, INTEGERS)
    return RationalEchelon(order[places].tolist(), N, d)


def _unit_pivots(A: Array) -> tuple[list[int], Array]:
    """The columns of such pivots in the saturation of the rows, and the rows that are left."""
    pivots: list[int] = []
    for attempts_left in reversed(range(_ATTEMPTS)):
        A = A if A.dtype == object else _eliminate(A.copy(), pivots)
        if not (attempts_left and 0 < len(A) <= _LLL_ROWS):
            break
        A = narrow(_reduced(A))
    return pivots, A


def _reduced(A: Array) -> Array:
    """A short basis of the saturation of independent rows."""
    columns = A.T[A.astype(bool).any(axis=0)]
    H = by_bordering(SQUARE["hybrid"], columns)
    B = divide_by_echelon(A.T, H, INTEGERS)[0].T
    _, U = to_flint(INTEGERS.matmul(B, B.T)).lll(True, 0.75, 0.51, "gram", "exact")
    return INTEGERS.matmul(from_flint(U), B)


def _eliminate(W: Array, pivots: list[int]) -> Array:
    """Pivot on units while words hold the entries, and note the columns. The other rows remain."""
    sizes, is_left = np.abs(W).max(axis=1, initial=0).tolist(), np.ones(len(W), dtype=bool)
    # A row with no unit waits until other pivots have changed it.
    waiting = set(range(len(W)))
    for _ in steps(iter(lambda: bool(waiting), False), "unit pivots"):
        waiting.remove(i := min(waiting, key=sizes.__getitem__))
        row = W[i]
        if (content := int(np.gcd.reduce(row))) > 1:
            row //= content
            sizes[i] //= content
        if not len(units := np.flatnonzero(np.abs(row) == 1)):
            continue
        # A column that is short beside the rest of each row keeps the final numerators short.
        relative = W[np.ix_(is_left, units)] / np.array(sizes, dtype=float)[is_left, None]
        j = int(units[np.square(relative).sum(axis=0).argmin()])
        row *= row[j]
        hit = [k for k in np.flatnonzero(is_left & (W[:, j] != 0)).tolist() if k != i]
        if any(sizes[k] + abs(W.item(k, j)) * sizes[i] >= WORD for k in hit):
            continue
        for k in hit:
            W[k] -= W[k, j] * row
            sizes[k] = magnitude(W[k])
        is_left[i] = False
        pivots.append(j)
        waiting.update(hit)
    return W[is_left]
