"""A stage of pivots that the pattern gave, with substitution by the compiled kernel."""

from functools import cached_property

import gmpy2
import numpy as np

from lattice_forms._core.storage import Array, Coordinates, Data, Element
from lattice_forms._engines.euclidean import coordinates
from lattice_forms._engines.euclidean.pivots import Stage
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.modular.limbs import WORD, magnitude, narrow, symmetric
from lattice_forms._engines.sparse.network import MODULUS_LIMIT, Network


class Triangle(Stage):
    """The rows of A that hold these entries, each divided by its own.

    Its networks have a node for each occupied column of A: the `others`, and then the pivots'. If
    the modulus is too long for the kernel, the pivots must be ±1, and the work is done over ZZ.
    """

    def __init__(self, A: Coordinates, entries: Array, modulus: Element) -> None:
        self.rows, self.columns = A.i[entries].astype(np.int64), A.j[entries].astype(np.int64)
        self.modulus, self.width = modulus, A.shape[1]
        self.word_modulus = int(modulus) if modulus and modulus < MODULUS_LIMIT else None
        occupied = coordinates.renumbered(A.j, self.width)[0]
        self.others = occupied[coordinates.places_in(occupied, self.columns, self.width) < 0]
        self.nodes = np.concatenate([self.others, self.columns])
        self.inverses, self.factors = _inverted(A.values[entries], modulus)
        owners = coordinates.places_in(A.i, self.rows, A.shape[0])
        owners[entries] = -1
        mine = np.flatnonzero(owners >= 0)
        weights = _products(narrow(A.values[mine]), -self.inverses[owners[mine]], modulus)
        # A pivot's unknown is minus the rest of its row.
        self.edges = self.node_of(A.j[mine]), owners[mine] + len(self.others), weights

    def node_of(self, columns: Array) -> Array:
        return coordinates.places_in(columns, self.nodes, self.width)

    def backward(self, first: int, modulus: int | None) -> Network:
        """The transposed network, whose nodes are numbered from the last."""
        (sources, targets, weights), last = self.edges, len(self.nodes) - 1
        return Network(last + 1, (last - targets, last - sources, weights), first, modulus)

    @cached_property
    def _solving(self) -> Network:
        return Network(len(self.nodes), self.edges, len(self.others), self.word_modulus)

    @cached_property
    def _reducing(self) -> Network:
        return self.backward(len(self.rows), self.word_modulus)

    def inputs(self, V: Coordinates, *, backward: bool) -> Coordinates:
        """The entries of V that have a node."""
        nodes = self.node_of(V.j)
        inside, shape = nodes >= 0, (V.shape[0], len(self.nodes))
        nodes = len(self.nodes) - 1 - nodes[inside] if backward else nodes[inside]
        return coordinates.ordered(shape, V.i[inside], nodes, narrow(V.values[inside]))

    def _placed(self, found: Coordinates, columns: Array, rest: Coordinates) -> Coordinates:
        if self.modulus and not self.word_modulus:
            found = coordinates.with_values(found, INTEGERS.remainders(found.values, self.modulus))
        places = columns.astype(rest.j.dtype)[found.j]
        return coordinates.add(rest, Coordinates(rest.shape, found.i, places, found.values))

    def reduce(self, V: Data) -> Coordinates:
        V = coordinates.of(V)
        found = self._reducing.sparse(self.inputs(V, backward=True), "substitution")
        return self._placed(found, self.others[::-1], coordinates.kept(V, self.node_of(V.j) < 0))

    def complement(self, A: Coordinates, rows: Array) -> Coordinates:
        """These rows of the Schur complement, which may have entries of any length."""
        reduced = self.reduce(coordinates.select(A, rows, range(self.width)))
        return coordinates.select(reduced, range(len(rows)), self.others)

    def back_substitute(self, V: Data, sides: Data | None = None) -> Coordinates:
        """With `sides`, a pivot's row gives the entry in that row's own column there, and not 0."""
        V = coordinates.of(V)
        inputs = self.inputs(V, backward=False)
        if sides is not None:
            B = coordinates.select(coordinates.of(sides), range(V.shape[0]), self.rows)
            values = _products(B.values, self.inverses[B.j], self.modulus)
            shifted = Coordinates(inputs.shape, B.i, B.j + len(self.others), values)
            inputs = coordinates.add(inputs, shifted)
        return self._placed(self._solving.sparse(inputs, "back substitution"), self.columns, V)

    def multipliers(self, V: Data, height: int) -> Coordinates:
        """The multiples of the rows of A that `reduce` subtracts. A has this height."""
        count, inputs = len(self.rows), self.inputs(coordinates.of(V), backward=True)
        found = self.backward(0, self.word_modulus).sparse(inputs, "substitution")
        found = coordinates.select(found, range(V.shape[0]), range(count)[::-1])
        values = _products(found.values, self.inverses[found.j], self.modulus)
        return coordinates.ordered((V.shape[0], height), found.i, self.rows[found.j], values)

    def matrix(self, width: int) -> Coordinates:
        (sources, targets, weights), count = self.edges, len(self.rows)
        i = np.concatenate([np.arange(count), targets - len(self.others)])
        j = np.concatenate([self.columns, self.nodes[sources]])
        values = np.concatenate([np.ones(count, dtype=np.int64), -weights])
        return coordinates.ordered((count, width), i, j, values)


def _inverted(units: Array, modulus: Element) -> tuple[Array, list[Element]]:
    """The inverses, and factors with the product of the units."""
    distinct, places, counts = np.unique(narrow(units), return_inverse=True, return_counts=True)
    pairs = zip(distinct.tolist(), counts.tolist(), strict=True)
    factors = [pow(a, count, modulus) if modulus else a ** (count % 2) for a, count in pairs]
    inverses = [a if abs(a) == 1 else int(gmpy2.invert(a, modulus)) for a in distinct.tolist()]
    return np.array(inverses, dtype=np.int64)[places], factors


def _products(values: Array, units: Array, modulus: Element) -> Array:
    if magnitude(units) <= 1:
        return values * units
    is_short = magnitude(values) * magnitude(units) + modulus < WORD
    return narrow(
        values * units % int(modulus)
        if is_short
        else symmetric(values.astype(object) * units, modulus)
    )
