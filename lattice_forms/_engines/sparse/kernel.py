"""The canonical basis of all x with A·x = 0, as sparse rows."""

import numpy as np

from lattice_forms._core.options import check_entries
from lattice_forms._core.storage import Array, Data, Sparse
from lattice_forms._engines.euclidean import layout
from lattice_forms._engines.euclidean.pivots import Goal
from lattice_forms._engines.integer import lattices
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.sparse import forecast
from lattice_forms._engines.sparse.cores import Engines, by_blocks, in_echelon_order, integer_points
from lattice_forms._engines.sparse.elimination import eliminate, free_pivots_pay
from lattice_forms._engines.sparse.hermite import any_basis, hermite


def kernel(A: Sparse, engines: Engines) -> Sparse:
    domain, n = engines.domain, A.shape[1]
    check_entries(n - min(A.shape[0], A.count()), "kernel basis")
    columns, occupied = layout.trim(A)
    found = _on_occupied(layout.as_sparse(occupied), engines)
    if len(columns) == n:
        return found
    empty = np.ones(n, dtype=bool)
    empty[columns] = False
    units = layout.unit_rows(np.flatnonzero(empty), n, domain)
    return in_echelon_order(layout.vstack([layout.spread(found, columns, n, domain), units]))


def _on_occupied(A: Sparse, engines: Engines) -> Sparse:
    """With pivots that come last in their rows, the solutions keep the first entries that they have
    on the other columns. So a canonical basis there stays one."""
    domain, modulus, (m, n) = engines.domain, engines.modulus, A.shape
    mirrored = layout.as_sparse(layout.select(A, range(m), range(n)[::-1]))
    if 5 * m > 4 * n and free_pivots_pay(mirrored, domain, modulus):
        found = eliminate(A, domain, Goal(divisors=True, saturated=True), modulus)
        # Any basis of a small kernel comes sooner, and its Hermite form then costs little.
        if 5 * (len(found.pivots) + len(found.rows)) > 4 * n:
            return hermite(any_basis(found, n, engines), engines)
    pivots, core, rows, columns = found = eliminate(
        mirrored, domain, Goal(leading=True, saturated=True), modulus
    )

    def some_vectors(columns: Array, _: Array) -> Data:
        return kernel(layout.as_sparse(layout.select(mirrored, range(m), columns[::-1])), engines)

    if domain is INTEGERS and modulus is None:
        forecast.check_result(mirrored, found, "kernel basis", some_vectors)
    core = layout.select(core, range(len(rows)), range(len(columns))[::-1])
    places = [n - 1 - j for j in reversed(columns)]
    known = [
        by_blocks(engines.kernel, core, places, n, domain),
        layout.unit_rows(n - 1 - found.free_columns(n)[::-1], n, domain),
    ]
    del core, found
    basis: Data = in_echelon_order(layout.vstack(known))
    basis = pivots.back_substitute(layout.select(basis, range(basis.shape[0]), range(n)[::-1]))
    return layout.as_sparse(layout.select(basis, range(basis.shape[0]), range(n)[::-1]))


def of_wide_core(A: Array) -> Sparse:
    """The kernel of a dense integer matrix, which is mostly columns of the identity."""
    space = lattices.kernel_space(A)
    return integer_points(space, lattices.denominator(space.numerators, space.denominator))
