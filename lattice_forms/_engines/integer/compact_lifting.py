"""Lifting four columns in kernels, for a matrix whose inverse and residuals fit 32 bits."""

import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._engines.modular import crout
from lattice_forms._engines.modular.crout import Factored
from lattice_forms._engines.modular.limbs import magnitude
from lattice_forms._engines.modular.residues import EXACT, residues
from lattice_forms._kernels import pieces
from lattice_forms._kernels.loading import load

# Whole vectors leave the kernels' loops no remainder.
_PADDING = 32
# From this order on the matrices outgrow the cache, and a step takes three times as long an entry.
_UNCACHED = 1500


class CompactLifting:
    """The expansion of A⁻¹·V modulo an odd p, for four columns V."""

    @staticmethod
    def takes(order: int, p: int, size: int) -> bool:
        """For a `size` that bounds V's entries and the sums of A's rows.

        A step takes a residual r to at most (r + size·p/2)/p, so it stays within `size`. Integers
        up to 2²⁴ are exact in float32.
        """
        return size < 1 << 31 and p // 2 <= 1 << 24 and order * (p // 2) ** 2 < EXACT

    def __init__(self, A: Array, inverse: Array | Factored, p: int, V: Array) -> None:
        n, order = len(A), -(-len(A) // _PADDING) * _PADDING
        self._n, self._order, self._p = n, order, p
        padded = np.zeros((order, order), dtype=np.int32 if magnitude(A) >> 15 else np.int16)
        padded[:n, :n] = A
        narrow, wide = (padded if padded.dtype == t else np.empty(0, t) for t in ("i2", "i4"))
        self._A = narrow.ravel(), wide.ravel()
        self._is_factored = isinstance(inverse, Factored)
        self._inverse = (
            inverse.factors if isinstance(inverse, Factored) else _panels(inverse, order)
        )
        self._residual = np.pad(V.T, ((0, 0), (0, order - n))).astype(np.int32).ravel()
        self._reduced = residues(self._residual.astype(np.int64), p)

    def __call__(self, count: int) -> Array:
        """The next digits, as [digit, column, row]."""
        load("lifting")
        from lattice_forms._kernels.lifting import find_digit, substitute, update_residual

        digits, short = np.empty((count, len(self._residual))), np.empty_like(self._residual)
        p, over_p = float(self._p), pow(self._p, -1, 1 << 32)
        # A substitution keeps to one thread, and a second only for the residual gains nothing.
        rate = 0.3 if self._n >= _UNCACHED and not self._is_factored else 0.1
        work = self._order // 16, self._order**2 * rate, "lifting"

        def first(begin: int, end: int) -> None:
            find_digit(begin, end, self._inverse, self._reduced, p, digit, short)

        def second(begin: int, end: int) -> None:
            update_residual(begin, end, *self._A, short, self._residual, p, over_p, self._reduced)

        for digit in digits:
            if self._is_factored:
                substitute(crout.padded(self._n), self._inverse, self._reduced, p, digit, short)
            else:
                pieces.run(first, *work)
            pieces.run(second, *work)
        return digits.reshape(count, -1, self._order)[:, :, : self._n]


def _panels(inverse: Array, order: int) -> Array:
    n, panels = len(inverse), np.zeros((order // 16, order, 16), dtype=np.float32)
    for panel, top in zip(panels, range(0, n, 16), strict=False):
        panel[:n, : n - top] = inverse[top : top + 16].T
    return panels.ravel()
