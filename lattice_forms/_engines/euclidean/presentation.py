"""A basis of a lattice L modulo some of its vectors, found after unit pivots have removed most.

Each relation with a unit pivot gives one coordinate in terms of the others, so L / K is the same
module as L' / K', the vectors of L and K that are zero in the pivots' columns. L' has a basis in
two parts: unit vectors, and a dense block on a few columns.
"""

from dataclasses import dataclass

from lattice_forms._core.storage import Array, Data, Sparse
from lattice_forms._engines.euclidean import layout
from lattice_forms._engines.euclidean.backend import Backend
from lattice_forms._engines.euclidean.pivots import Goal, Pivots

# Dense relations go through sparse elimination if at most one entry in this many is nonzero.
_SPARSE_RATIO = 8


@dataclass(frozen=True)
class Presentation:
    backend: Backend
    # The relations with unit pivots, and the others, which generate K'.
    pivots: Pivots
    others: Data
    # The basis of L': a unit vector for each of `free`, then `block`, which lies in `columns`.
    free: list[int]
    columns: list[int]
    block: Array
    # Equations that give the remaining entries of a vector of L'.
    equations: Pivots

    def relations(self) -> Data:
        """Generators of K', in the basis of L'."""
        return self._in_basis(self.others)

    def coordinates(self, V: Data) -> Data:
        """The rows of V, which lie in L, in the basis of L', up to relations."""
        return self._in_basis(self.pivots.reduce(V))

    def vectors(self, coordinates: Data) -> Data:
        domain, split = self.backend.domain, len(self.free)
        rows, width = range(coordinates.shape[0]), coordinates.shape[1]
        combinations = layout.select(coordinates, rows, range(split, width))
        parts = [
            layout.select(coordinates, rows, range(split)),
            layout.multiply(combinations, self.block, domain),
        ]
        known = layout.spread(layout.hstack(parts), self.free + self.columns, self.width, domain)
        return self.equations.back_substitute(known)

    def contains(self, V: Data) -> bool:
        """Whether the rows of V lie in L."""
        reduced = self.pivots.reduce(V)
        return layout.equal(self.vectors(self._in_basis(reduced)), reduced)

    @property
    def width(self) -> int:
        return int(self.others.shape[1])

    def _in_basis(self, V: Data) -> Data:
        rows = range(V.shape[0])
        on_free = layout.select(V, rows, self.free)
        if not len(self.block):
            return on_free
        on_block = self.backend.domain.dense(layout.select(V, rows, self.columns))
        return layout.hstack([on_free, self.backend.divide(on_block, self.block)[0]])


def present_cycles(relations: Data, outgoing: Data, backend: Backend) -> Presentation:
    """For L the left kernel of `outgoing`."""
    domain = backend.domain
    pivots, others = _eliminate(relations, backend)
    surviving = clear_rows(outgoing, pivots).transpose()
    equations, core, _, columns = found = backend.eliminate(
        surviving, Goal(divisors=True, patient=True, saturated=True)
    )
    free = found.free_columns(relations.shape[1], pivots).tolist()
    block = backend.kernel(domain.dense(core.transpose())) if columns else domain.zeros(0, 0)
    return Presentation(backend, pivots, others, free, columns, block, equations)


def clear_rows(outgoing: Data, pivots: Pivots) -> Sparse:
    """The map on L'. The relations that it annuls show that the other rows add nothing to it."""
    return layout.without_rows(outgoing, pivots.columns)


def present_span(relations: Data, generators: Data, backend: Backend) -> Presentation:
    """For L the span of the generators and the relations."""
    pivots, others = _eliminate(relations, backend)
    columns, occupied = layout.trim(layout.vstack([pivots.reduce(generators), others]))
    return Presentation(backend, pivots, others, [], columns, backend.basis(occupied), Pivots())


def _eliminate(relations: Data, backend: Backend) -> tuple[Pivots, Data]:
    m, n = relations.shape
    if not isinstance(relations, Sparse) and relations.astype(bool).sum() * _SPARSE_RATIO > m * n:
        return Pivots(), relations
    pivots, core, _, columns = backend.eliminate(relations, Goal(patient=True))
    return pivots, layout.spread(layout.as_sparse(core), columns, n, backend.domain)
