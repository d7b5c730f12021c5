"""Modules L / K, for lattices K ⊆ L ⊆ Rⁿ. K is given by relations, and L in one of three ways.

Each keeps what it has computed. Two threads may both compute a value, but store it whole.
"""

from abc import ABC, abstractmethod
from bisect import bisect_left
from typing import NamedTuple

from lattice_forms._core.storage import Array, Data, Element, Sparse
from lattice_forms._engines.euclidean import layout
from lattice_forms._engines.euclidean.backend import Backend
from lattice_forms._engines.euclidean.cyclic import CyclicParts, cyclic_parts
from lattice_forms._engines.euclidean.pivots import Goal
from lattice_forms._engines.euclidean.presentation import (
    Presentation,
    clear_rows,
    present_cycles,
    present_span,
)

# In a larger ambient space a Hermite basis of the relations may cost far more than the module.
_CANONICAL_DIMENSION = 256


class Invariants(NamedTuple):
    rank: int
    # The invariant factors that are no units.
    factors: list[Element]


class Subquotient(ABC):
    def __init__(self, relations: Data, backend: Backend) -> None:
        self.relations, self.backend, self.domain = relations, backend, backend.domain
        self.dimension: int = relations.shape[1]
        self.has_canonical_lifts = self.dimension <= _CANONICAL_DIMENSION
        self._invariants: Invariants | None = None
        self._presentation: Presentation | None = None
        self._parts: CyclicParts | None = None
        self._relation_basis: Array | None = None

    @abstractmethod
    def contains(self, V: Data) -> bool:
        """Whether all the rows lie in L."""

    @abstractmethod
    def modulo(self, V: Data) -> "Subquotient":
        """L / (K + these rows), which lie in L."""

    @abstractmethod
    def _present(self) -> Presentation: ...

    @abstractmethod
    def _find_invariants(self) -> Invariants: ...

    def is_whole(self) -> bool:
        """Whether L is plainly all of Rⁿ."""
        return False

    def generated_by(self, V: Data) -> "Subquotient":
        """(K + these rows) / K, for rows that lie in L."""
        return Span(self.relations, V, self.backend)

    def invariants(self) -> Invariants:
        if self._invariants is None:
            self._invariants = self._find_invariants()
        return self._invariants

    def presentation(self) -> Presentation:
        if self._presentation is None:
            self._presentation = self._present()
        return self._presentation

    def parts(self) -> CyclicParts:
        if self._parts is None:
            self._parts = cyclic_parts(self.presentation().relations(), self.backend)
        return self._parts

    def spanning(self) -> Data:
        """Vectors that generate L together with the relations."""
        return self.presentation().vectors(self.parts().generators)

    def project(self, V: Data) -> Sparse:
        """The coefficients, on the cyclic parts, of rows that lie in L."""
        found = layout.as_sparse(self._unreduced(V))
        rows = ((i, self.reduced(row)) for i, row in found.rows.items())
        return Sparse(found.shape, {i: row for i, row in rows if row})

    def reduced(self, coefficients: dict[int, Element]) -> dict[int, Element]:
        """Modulo the parts' orders, and without zeros."""
        orders = self.parts().orders
        pairs = ((k, c % orders[k] if orders[k] else c) for k, c in coefficients.items())
        return {k: c for k, c in pairs if c}

    def lift(self, coefficients: Data) -> Data:
        """Vectors of L with these coefficients. In a small space they are the canonical ones."""
        combinations = layout.multiply(coefficients, self.parts().generators, self.domain)
        V = self.presentation().vectors(combinations)
        if not self.has_canonical_lifts:
            return V
        if self._relation_basis is None:
            self._relation_basis = self.backend.basis(self.relations)
        return self.backend.divide(self.domain.dense(V), self._relation_basis)[1]

    def first_outside(self, V: Data) -> int | None:
        """The first row that does not lie in L, if there is one."""
        if self.contains(V):
            return None

        def spoiled(last: int) -> bool:
            return not self.contains(layout.select(V, range(last + 1), range(self.dimension)))

        return bisect_left(range(V.shape[0]), True, key=spoiled)

    def first_nonzero(self, V: Data) -> int | None:
        """The first row that does not lie in K, if there is one."""
        if (outside := self.first_outside(V)) is not None:
            V = layout.select(V, range(outside), range(self.dimension))
        return min(self.project(V).rows, default=outside)

    def maps_into(self, other: "Subquotient") -> bool:
        """Whether K lies in the other's K, so that a class here is within one class there."""
        return (
            layout.equal(self.relations, other.relations)
            or other.first_nonzero(self.relations) is None
        )

    def equals(self, other: "Subquotient") -> bool:
        if self.dimension != other.dimension or self.invariants() != other.invariants():
            return False
        return (
            self.maps_into(other)
            and other.maps_into(self)
            and self._within(other)
            and other._within(self)
        )

    def _within(self, other: "Subquotient") -> bool:
        return other.is_whole() or other.contains(self.spanning())

    def _unreduced(self, V: Data) -> Data:
        coordinates = self.presentation().coordinates(V)
        return layout.multiply(coordinates, self.parts().projection, self.domain)

    def _invariants_of(self, relations: Data, generator_count: int) -> Invariants:
        factors = self.backend.invariant_factors(relations)
        return Invariants(generator_count - len(factors), factors[factors.count(self.domain.one) :])


class Cycles(Subquotient):
    """L is the left kernel of `outgoing`: all of Rⁿ, if that has no columns."""

    def __init__(self, relations: Data, outgoing: Data, backend: Backend) -> None:
        super().__init__(relations, backend)
        self.outgoing = outgoing

    def contains(self, V: Data) -> bool:
        return self.is_whole() or layout.is_zero(layout.multiply(V, self.outgoing, self.domain))

    def is_whole(self) -> bool:
        return not self.outgoing.shape[1]

    def modulo(self, V: Data) -> Subquotient:
        return Cycles(layout.vstack([self.relations, V]), self.outgoing, self.backend)

    def _present(self) -> Presentation:
        return present_cycles(self.relations, self.outgoing, self.backend)

    def _find_invariants(self) -> Invariants:
        # A kernel is a direct summand of Rⁿ, so L / K and Rⁿ / K have the same torsion.
        if self.is_whole():
            return self._invariants_of(self.relations, self.dimension)
        relations, outgoing, count = self.relations, self.outgoing, self.dimension
        if isinstance(relations, Sparse):
            pivots, relations, _, _ = self.backend.eliminate(relations, Goal(equivalent=True))
            outgoing, count = clear_rows(outgoing, pivots), count - len(pivots)
        return self._invariants_of(relations, count - self.backend.rank(outgoing))


class _Generated(Subquotient):
    """L is generated by `spanning()` and the relations."""

    def contains(self, V: Data) -> bool:
        return self.presentation().contains(V)

    def modulo(self, V: Data) -> Subquotient:
        return Span(layout.vstack([self.relations, V]), self.spanning(), self.backend)

    def _present(self) -> Presentation:
        return present_span(self.relations, self.spanning(), self.backend)


class Span(_Generated):
    def __init__(self, relations: Data, generators: Data, backend: Backend) -> None:
        super().__init__(relations, backend)
        self._generators = generators

    def spanning(self) -> Data:
        return self._generators

    def _find_invariants(self) -> Invariants:
        relations = self.presentation().relations()
        return self._invariants_of(relations, relations.shape[1])


class Torsion(_Generated):
    """The torsion of another module. Its invariants need no generators."""

    def __init__(self, whole: Subquotient) -> None:
        super().__init__(whole.relations, whole.backend)
        self._whole = whole

    def spanning(self) -> Data:
        orders, generators, _ = self._whole.parts()
        finite = range(sum(map(bool, orders)))
        chosen = layout.select(generators, finite, range(generators.shape[1]))
        return self._whole.presentation().vectors(chosen)

    def _find_invariants(self) -> Invariants:
        return Invariants(0, self._whole.invariants().factors)


def direct_sum(first: Subquotient, second: Subquotient) -> Subquotient:
    relations = layout.block_diagonal(first.relations, second.relations)
    if isinstance(first, Cycles) and isinstance(second, Cycles):
        outgoing = layout.block_diagonal(first.outgoing, second.outgoing)
        return Cycles(relations, outgoing, first.backend)
    generators = layout.block_diagonal(first.spanning(), second.spanning())
    return Span(relations, generators, first.backend)


def kernel_of_map(source: Subquotient, target: Subquotient, matrix: Data) -> Subquotient:
    """The kernel of the well-defined map v ↦ v·matrix."""
    domain, generators = source.domain, source.spanning()
    orders = target.parts().orders
    images = target.project(layout.multiply(generators, matrix, domain))
    finite = [order for order in orders if order]
    relations = domain.dense(layout.diagonal(finite, (len(finite), len(orders))))
    stack = layout.vstack([domain.dense(images), relations])
    combinations = source.backend.kernel(stack)[:, : images.shape[0]]
    return Span(source.relations, layout.multiply(combinations, generators, domain), source.backend)
