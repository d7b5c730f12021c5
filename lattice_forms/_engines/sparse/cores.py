"""Between sparse storage and the dense engines."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from lattice_forms._core.memory import check_memory
from lattice_forms._core.options import check_entries, check_size, settings
from lattice_forms._core.storage import MANY_ENTRIES, Array, Coordinates, Data, Element, Sparse
from lattice_forms._engines.euclidean import coordinates, layout
from lattice_forms._engines.euclidean.components import blocks
from lattice_forms._engines.euclidean.domain import Domain
from lattice_forms._engines.euclidean.howell import Howell
from lattice_forms._engines.euclidean.residue_ring import ResidueRing
from lattice_forms._engines.euclidean.triangular import Triangular
from lattice_forms._engines.integer import lattices
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.profiles import RationalEchelon
from lattice_forms._engines.modular.elimination import complement

# The dense engines hold about so many bytes for each entry.
_DENSE_BYTES = 56
# Rows that are turned into sparse ones at once.
_SLICE = 128
# The advice when nothing else is cheaper.
BY_RANKS = "rank(modulus=p) for a prime p, such as modulus=2"


class Engines(NamedTuple):
    """The ring, R or R/(modulus), and the dense engines that give canonical rows over it."""

    domain: Domain
    modulus: Element
    # For the span of the rows, and for all x with A·x = 0.
    form: Callable[[Data], Data]
    kernel: Callable[[Data], Data]


def check_core(m: int, n: int) -> None:
    check_size(m, n, "core, which is what sparse elimination leaves,")
    check_memory(f"a dense {m}×{n} core", _DENSE_BYTES * m * n)


def dense_core(core: Data, domain: Domain) -> Array:
    if isinstance(core, Sparse):
        check_core(*core.shape)
    return domain.dense(core)


def settled(given: Data, result: Data, domain: Domain) -> Data:
    """A result stays sparse if it is large, and the matrix given was sparse or it would not fit."""
    m, n = result.shape
    if not isinstance(result, Sparse) or m * n > settings().max_entries:
        if isinstance(result, Sparse):
            check_entries(result.count(), "result")
        return result
    is_sparse = isinstance(given, Sparse) and domain is INTEGERS and m * n >= MANY_ENTRIES
    return result if is_sparse else domain.dense(result)


def without_content(A: Sparse) -> tuple[Sparse, int]:
    """A large integer matrix over the gcd of its entries, which may uncover units; and that gcd."""
    if not isinstance(A, Coordinates) or not A.count():
        return A, 1
    content = abs(int(np.gcd.reduce(A.values)))
    return (A if content == 1 else coordinates.with_values(A, A.values // content)), content


def by_blocks(
    engine: Callable[[Data], Data], core: Data, columns: list[int], width: int, domain: Domain
) -> Sparse:
    """The engine's rows for each block of a core, in the columns of the whole matrix."""
    parts = [
        layout.spread(layout.as_sparse(engine(block)), [columns[j] for j in its], width, domain)
        for block, _, its in blocks(core)
    ]
    return (
        parts[0]
        if len(parts) == 1
        else layout.as_sparse(layout.vstack([Sparse((0, width), {}), *parts]))
    )


def in_echelon_order(A: Data) -> Sparse:
    """Nonzero rows, sorted by their first columns."""
    A = layout.as_sparse(A)
    leading = layout.leading_entries(A)[0]
    if (np.diff(leading) > 0).all():
        return A
    return layout.as_sparse(layout.select(A, np.argsort(leading), range(A.shape[1])))


def with_sparse_multiples(H: Sparse, N: Element, domain: Domain) -> Sparse:
    """The Hermite form of a Howell form H stacked on N·I."""
    n = H.shape[1]
    absent = layout.unit_rows(complement(layout.leading_entries(H)[0].tolist(), n), n, domain)
    return in_echelon_order(layout.vstack([H, layout.scale(absent, N, domain)]))


def integer_points(space: RationalEchelon, T: Triangular) -> Coordinates:
    """`lattices.integer_points`, without the columns of the identity written out."""
    pivots, width = coordinates.as_array(space.pivots), sum(space.numerators.shape)
    columns = np.array(pivots[T.columns].tolist() + complement(space.pivots, width), dtype=np.int64)
    block = np.hstack([T.block, lattices.beside_pivots(space, T)])
    has_one = np.ones(T.order, dtype=bool)
    has_one[T.columns] = False
    return _unpacked(pivots, has_one, columns, lambda rows: block[rows], width)


def howell_rows(H: Howell, ring: ResidueRing) -> Data:
    """The form, as sparse rows if those take less memory."""
    size = len(H.columns) * H.width
    if ring.domain is not INTEGERS or size < 1 << 16 or 2 * np.count_nonzero(H.block) > size:
        return H.dense(ring)
    has_one = np.array([g == 1 for g in H.divisors], dtype=bool)
    pivots, columns = coordinates.as_array(H.columns), coordinates.as_array(H.others)
    return _unpacked(pivots, has_one, columns, lambda rows: ring.lifted(H.block[rows]), H.width)


def _unpacked(
    pivots: Array, has_one: Array, columns: Array, block: Callable[[slice], Array], width: int
) -> Coordinates:
    """Rows with a dense block in some columns, and where they have one, a 1 in another."""
    shape, parts, count = (len(pivots), width), [], 0
    step = max(_SLICE, (1 << 18) // max(len(columns), 1))
    for start in range(0, max(len(pivots), 1), step):
        rows = slice(start, start + step)
        found, ones = coordinates.of(block(rows)), np.flatnonzero(has_one[rows])
        i = np.concatenate([ones, found.i]) + start
        j = np.concatenate([pivots[rows][ones], columns[found.j]])
        parts.append(coordinates.ordered(shape, i, j, np.concatenate([ones * 0 + 1, found.values])))
        coordinates.check_room("form", count := count + parts[-1].count())
    return coordinates.joined(shape, parts)
