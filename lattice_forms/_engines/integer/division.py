"""Division with remainder by a triangular integer matrix, in blocks."""

from typing import Any

import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean.domain import Domain
from lattice_forms._engines.modular.limbs import WORD, magnitude, narrow, widen

_WORD_BLOCK = 32
_OBJECT_BLOCK = 6
# NumPy's own takes no objects.
_divmod: Any = np.frompyfunc(divmod, 2, 2)


def divide_triangular(V: Array, H: Array, domain: Domain) -> tuple[Array, Array]:
    """(Q, R) with V = Q·H + R and 0 ≤ R[:, j] < H[j, j], for an upper triangular H."""
    V, H, order = narrow(V), narrow(H), len(H)
    in_words = V.dtype != object and H.dtype != object
    if not V.size or (in_words and not V.any()):
        return V, V
    if in_words and order <= _WORD_BLOCK:
        Q, R = _by_columns(V, H)
        # Quotients are right up to the first overflow, and those would break this bound.
        if magnitude(V) + order * magnitude(Q) * magnitude(H) < WORD:
            return Q, R
    if order <= _OBJECT_BLOCK:
        Q, R = _by_columns(V.astype(object), widen(H))
        return narrow(Q), narrow(R)
    split = order // 2
    if H.dtype == object:
        # The long columns of a Hermite form come last: keep them apart from the word-size ones.
        split = next((j for j, h in enumerate(H.diagonal()) if h >> 40), 0) or split
    left_Q, left_R = divide_triangular(V[:, :split], H[:split, :split], domain)
    rest = domain.subtract(V[:, split:], domain.matmul(left_Q, H[:split, split:]))
    right_Q, right_R = divide_triangular(rest, H[split:, split:], domain)
    return np.hstack([left_Q, right_Q]), np.hstack([left_R, right_R])


def _by_columns(V: Array, H: Array) -> tuple[Array, Array]:
    Q, R = np.empty_like(V, order="C"), V.T.copy()
    for j, column in enumerate(H.T):
        if column[:j].any():
            R[j] -= Q[:, :j] @ column[:j]
        Q[:, j], R[j] = (_divmod if R.dtype == object else np.divmod)(R[j], column[j : j + 1])
    return Q, R.T
