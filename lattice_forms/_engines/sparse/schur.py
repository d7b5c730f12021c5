"""The Schur complement of a triangle of pivots: as an operator, and written out."""

from functools import cached_property

import numpy as np

from lattice_forms._core.storage import Array, Coordinates, Data
from lattice_forms._engines.euclidean import coordinates
from lattice_forms._engines.modular.limbs import magnitude
from lattice_forms._engines.sparse.cores import check_core
from lattice_forms._engines.sparse.network import Forecast, Network
from lattice_forms._engines.sparse.triangle import Triangle

# With more than one entry in so many, a matrix counts as dense.
_DENSE_RATIO = 20
_WHAT = "Schur complement"


def identity(places: Array, width: int) -> Coordinates:
    ones = np.ones(len(places), dtype=np.int64)
    return Coordinates((len(places), width), np.arange(len(places)), places, ones)


class Schur:
    """The rows `rest`, reduced by the triangle, in its other columns. Their entries are short."""

    def __init__(self, triangle: Triangle, rest: Coordinates, modulus: int | None) -> None:
        self.triangle, self.rest, self.modulus = triangle, rest, modulus
        self.shape = rest.shape[0], len(triangle.others)

    def modulo(self, modulus: int | None) -> "Schur":
        return Schur(self.triangle, self.rest, modulus)

    def transposed(self) -> "Schur":
        """Over ZZ: that of the transposed matrix, with the same pivots in reverse."""
        own, (m, _) = self.triangle, self.shape
        T = coordinates.vstack([self.rest, own.matrix(own.width)]).transpose()
        k = coordinates.places_in(T.i, own.columns, own.width)
        entries = np.flatnonzero((k >= 0) & (k + m == T.j))
        triangle = Triangle(T, entries[np.argsort(-T.j[entries])], None)
        return Schur(triangle, coordinates.select(T, own.others, range(T.shape[1])), None)

    @cached_property
    def _forward(self) -> Network:
        """The triangle's network, with a node for each of the other rows behind it."""
        rest, size = self.rest, len(self.triangle.nodes)
        more = self.triangle.node_of(rest.j), rest.i.astype(np.int64) + size, rest.values
        sources, targets, weights = map(np.concatenate, zip(self.triangle.edges, more, strict=True))
        return Network(size + self.shape[0], (sources, targets, weights), size, self.modulus)

    @cached_property
    def _backward(self) -> Network:
        return self.triangle.backward(len(self.triangle.rows), self.modulus)

    def _vectors(self, V: Data) -> Coordinates:
        V = coordinates.of(V)
        return Coordinates((V.shape[0], self._forward.size), V.i, V.j, V.values)

    def times(self, V: Data) -> Array:
        """S·v for each row v, as a row."""
        return self._forward.dense(self._vectors(V), _WHAT)

    def annuls(self, V: Data) -> bool:
        return self._forward.annuls(self._vectors(V), "proving the rank")

    def rows(self, chosen: Array) -> Array:
        rest = coordinates.select(self.rest, chosen, range(self.rest.shape[1]))
        return self._backward.dense(self.triangle.inputs(rest, backward=True), _WHAT)[:, ::-1]

    @cached_property
    def _plan(self) -> tuple[Forecast, bool, Network, Coordinates]:
        """Row by row or column by column, whichever takes less work."""
        m, n = self.shape
        ways = []
        if m <= 256 * n:
            ways.append((True, self._backward, self.triangle.inputs(self.rest, backward=True)))
        if n < 256 * m:
            ways.append((False, self._forward, identity(np.arange(n), self._forward.size)))
        plans = [(network.forecast(V), by_rows, network, V) for by_rows, network, V in ways]
        return min(plans, key=lambda plan: plan[0].work)

    @property
    def forecast(self) -> Forecast:
        return self._plan[0]

    @property
    def is_dense(self) -> bool:
        return _DENSE_RATIO * self.forecast.entries > self.shape[0] * self.shape[1]

    @property
    def lifts_to_integers(self) -> bool:
        """Whether its residues are so small that, taken as integers, they grow slowly."""
        return max(magnitude(self.triangle.edges[2]), magnitude(self.rest.values)) <= 4

    def written_out(self) -> Data:
        m, n = self.shape
        if not m * n:
            return coordinates.of(np.zeros(self.shape, dtype=np.int64))
        _, by_rows, network, V = self._plan
        if self.is_dense:
            check_core(m, n)
            turned = np.fliplr if by_rows else np.transpose
            S = network.dense(V, _WHAT, turned(np.zeros(self.shape, dtype=np.int64)))
            return np.ascontiguousarray(turned(S))
        found = network.sparse(V, _WHAT)
        return coordinates.select(found, range(m), range(n)[::-1]) if by_rows else found.transpose()
