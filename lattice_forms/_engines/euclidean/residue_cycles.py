"""Homology with coefficients in R/(N), as a module over R."""

from functools import cached_property
from typing import NamedTuple, Protocol

from lattice_forms._core.storage import Array, Data, Element, Sparse
from lattice_forms._engines.euclidean import layout
from lattice_forms._engines.euclidean.backend import Backend
from lattice_forms._engines.euclidean.components import blocks
from lattice_forms._engines.euclidean.pivots import Goal, Pivots
from lattice_forms._engines.euclidean.presentation import Presentation, clear_rows
from lattice_forms._engines.euclidean.subquotient import Invariants, Subquotient


class Residues(Protocol):
    """The operations modulo N that are needed here."""

    modulus: Element

    def howell(self, A: Data) -> Array: ...

    def kernel(self, A: Data) -> Array: ...

    def free_rank(self, A: Data) -> int | None: ...


class _Reduction(NamedTuple):
    """A relation with a unit pivot removes a coordinate, and so does an equation with one."""

    pivots: Pivots
    relations: Sparse
    equations: Pivots
    # The other equations, on these columns.
    core: Data
    columns: list[int]
    free: list[int]


class ResidueCycles(Subquotient):
    """L is all x with x·outgoing ≡ 0. The relations must span N·Rⁿ, among other vectors."""

    def __init__(self, relations: Data, outgoing: Data, ring: Residues, backend: Backend) -> None:
        super().__init__(relations, backend)
        self.outgoing, self.ring = outgoing, ring

    def contains(self, V: Data) -> bool:
        images = layout.multiply(V, self.outgoing, self.domain)
        return layout.is_zero(layout.remainders(images, self.ring.modulus, self.domain))

    def modulo(self, V: Data) -> Subquotient:
        relations = layout.vstack([self.relations, V])
        return ResidueCycles(relations, self.outgoing, self.ring, self.backend)

    @cached_property
    def _reduction(self) -> _Reduction:
        N, domain, n = self.ring.modulus, self.domain, self.dimension
        pivots, rest, _, places = self.backend.eliminate(self.relations, Goal(), N)
        surviving = clear_rows(self.outgoing, pivots).transpose()
        equations, core, _, columns = found = self.backend.eliminate(surviving, Goal(), N)
        free = found.free_columns(n, pivots).tolist()
        relations = layout.spread(layout.as_sparse(rest), places, n, domain)
        return _Reduction(pivots, relations, equations, core, columns, free)

    def _present(self) -> Presentation:
        """A cycle is fixed modulo N by its other entries, so those at the equations are ignored."""
        N, domain, n = self.ring.modulus, self.domain, self.dimension
        pivots, relations, equations, core, columns, free = self._reduction
        places = sorted(free + columns)
        few = [
            layout.spread(layout.as_sparse(self.ring.howell(block)), kept, n, domain)
            for block, _, kept in blocks(relations)
        ]
        multiples = Sparse((len(places), n), {i: {j: N} for i, j in enumerate(places)})
        others = layout.vstack([*few, multiples])
        block = layout.with_multiples(self.ring.kernel(core), N, domain)
        block = self.backend.basis(block) if columns else block
        return Presentation(self.backend, pivots, others, free, columns, block, equations)

    def _find_invariants(self) -> Invariants:
        N, reduction = self.ring.modulus, self._reduction
        if self.domain.is_unit(N):
            return Invariants(0, [])
        ranks = [self.ring.free_rank(A) for A in (reduction.relations, reduction.core)]
        if ranks[0] is None or ranks[1] is None:
            relations = self.presentation().relations()
            return self._invariants_of(relations, relations.shape[1])
        # Both spans have bases with unit pivots, so the cycles split as the boundaries and a rest.
        return Invariants(0, [N] * (len(reduction.free + reduction.columns) - ranks[0] - ranks[1]))
