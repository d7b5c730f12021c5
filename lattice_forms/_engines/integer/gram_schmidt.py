"""The Gram–Schmidt data of independent rows, exactly."""

from typing import Any, NamedTuple

import numpy as np
from gmpy2 import mpq

from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array
from lattice_forms._engines.modular.limbs import widen


class GramSchmidt(NamedTuple):
    """The squared lengths rₖ of the orthogonal vectors, and the rows' coordinates against those.

    A vector's k-th coordinate is held as its numerator over `rows[k, k]`, which so stands for 1.
    """

    r: Array
    rows: Array

    @classmethod
    def of(cls, products: Array, d: Any = 1) -> "GramSchmidt":
        """From the Gram matrix. Below it may stand the dot products of d times further vectors."""
        work, previous, n = widen(np.tril(products)), 1, products.shape[1]
        r = np.zeros(n, dtype=object)
        # Bareiss's elimination, on one triangle.
        for k in steps(range(n), "Gram–Schmidt"):
            pivot, column = work[k, k], work[:, k]
            i, j = (each + k + 1 for each in np.tril_indices(len(work) - k - 1, 0, n - k - 1))
            work[i, j] = (work[i, j] * pivot - column[i] * column[j]) // previous
            r[k], previous = mpq(pivot, previous), pivot
        work[:n] *= d
        return cls(r, work)

    def block(self, start: int, stop: int) -> "GramSchmidt":
        return GramSchmidt(self.r[start:stop], self.rows[start:stop, start:stop])

    def length(self, coordinates: Array) -> Any:
        """The squared length of a vector."""
        terms = zip(self.r, coordinates, self.rows.diagonal(), strict=True)
        return sum(r * mpq(a, d) ** 2 for r, a, d in terms)

    def floats(self, coordinates: Array) -> Array:
        """Their values, correctly rounded."""
        quotients: Array = _as_int(coordinates) / _as_int(self.rows.diagonal())
        return quotients.astype(float)

    def nearest_plane(self, target: Array) -> tuple[Array, Array]:
        """Babai's integer combination, and the target's coordinates less it, all within ½."""
        target, x = target.copy(), np.zeros(len(target), dtype=object)
        for k in reversed(range(len(x))):
            x[k] = (2 * target[k] + self.rows[k, k]) // (2 * self.rows[k, k])
            if x[k]:
                target -= self.rows[k] * x[k]
        return x, target


_as_int: Any = np.frompyfunc(int, 1, 1)
