"""The nonzero rows of the Hermite form, or of the Howell form, as sparse rows."""

from math import prod

import gmpy2
import numpy as np

from lattice_forms._core.storage import MANY_ENTRIES, Array, Data, Sparse
from lattice_forms._engines.euclidean import coordinates, layout
from lattice_forms._engines.euclidean.fraction_free import lowest_terms
from lattice_forms._engines.euclidean.pivots import Elimination, Goal
from lattice_forms._engines.integer import lattices
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.modular.elimination import complement
from lattice_forms._engines.modular.limbs import narrow
from lattice_forms._engines.sparse import cores, forecast
from lattice_forms._engines.sparse.cores import Engines, by_blocks, in_echelon_order
from lattice_forms._engines.sparse.division import divide
from lattice_forms._engines.sparse.elimination import eliminate, free_pivots_pay

# The quotient counts as small while it has at most one generator for so many columns.
_SMALL_QUOTIENT = 32


def hermite(A: Sparse, engines: Engines) -> Sparse:
    domain, width = engines.domain, A.shape[1]
    A, content = cores.without_content(A) if engines.modulus is None else (A, 1)
    columns, occupied = layout.trim(A)
    A = layout.as_sparse(occupied)
    H = _from_small_quotient(A, engines) or _from_leading_pivots(A, engines)
    H = H if content == 1 else layout.as_sparse(layout.scale(H, content, domain))
    return H if len(columns) == width else layout.spread(H, columns, width, domain)


def any_basis(found: Elimination, n: int, engines: Engines) -> Sparse:
    """Rows that span all x with A·x = 0, for the matrix A of width n that was eliminated."""
    known = [
        layout.unit_rows(found.free_columns(n), n, engines.domain),
        by_blocks(engines.kernel, found.core, found.columns, n, engines.domain),
    ]
    return layout.as_sparse(found.pivots.back_substitute(layout.vstack(known)))


def _from_leading_pivots(A: Sparse, engines: Engines) -> Sparse:
    """The rows with pivot 1 span the same as [I | X], and the solutions that they annul are
    [−Xᵀ | I]. The core's such rows go in first, which keeps the solutions short."""
    domain, modulus, n = engines.domain, engines.modulus, A.shape[1]

    def some_columns(columns: Array, places: Array) -> Data:
        H = hermite(layout.as_sparse(layout.select(A, range(A.shape[0]), columns)), engines)
        return layout.select(H, range(H.shape[0]), places).transpose()

    pivots, core, _, columns = found = eliminate(A, domain, Goal(leading=True), modulus)
    if domain is INTEGERS and modulus is None:
        forecast.check_result(A, found, "Hermite form", some_columns)
    lower = in_echelon_order(by_blocks(engines.form, core, columns, n, domain))
    del core, found
    leading, values = layout.leading_entries(lower)
    is_one = np.array([a == domain.one for a in values.tolist()], dtype=bool)
    others = complement([*pivots.columns.tolist(), *leading[is_one].tolist()], n)
    below = layout.select(lower, np.flatnonzero(is_one), others).transpose()
    known = layout.add(
        layout.scale(layout.unit_rows(others, n, domain), -domain.one, domain),
        layout.spread(layout.as_sparse(below), leading[is_one], n, domain),
        domain,
    )
    units = np.sort(pivots.columns)
    X = pivots.back_substitute(known)
    if domain is INTEGERS and isinstance(X, Sparse) and X.count() >= MANY_ENTRIES:
        # The solutions have filled in, beyond what dictionaries suit.
        X = coordinates.of(X)
    X = layout.select(X, range(len(others)), units).transpose()
    if not is_one.all():
        X = divide(
            X, layout.as_sparse(layout.select(lower, np.flatnonzero(~is_one), others)), domain
        )[1]
    X = layout.as_sparse(X if modulus is None else layout.remainders(X, modulus, domain))
    upper = layout.add(
        layout.unit_rows(units, n, domain), layout.spread(X, others, n, domain), domain
    )
    return in_echelon_order(layout.vstack([upper, lower]))


def _from_small_quotient(A: Sparse, engines: Engines) -> Sparse | None:
    """With pivots anywhere, which leave a far smaller core; None if that does not pay.

    The rows' lattice is all that some characters annul, and they extend from the core by
    substitution. Modulo N it is the kernel of the kernel, for any N, though only a prime pays.
    """
    (m, n), modulus = A.shape, engines.modulus
    most = n // _SMALL_QUOTIENT
    if n - m > most or not (
        modulus is None or (engines.domain is INTEGERS and gmpy2.is_prime(modulus))
    ):
        return None
    if not free_pivots_pay(A, engines.domain, modulus):
        return None
    found = eliminate(A, INTEGERS, Goal(), modulus)
    if n - len(found.pivots) - len(found.rows) > most:
        return None
    if modulus is not None:
        return layout.as_sparse(engines.kernel(INTEGERS.dense(any_basis(found, n, engines))))
    lower = in_echelon_order(by_blocks(engines.form, found.core, found.columns, n, INTEGERS))
    leading, values = layout.leading_entries(lower)
    free = complement([*found.pivots.columns.tolist(), *leading.tolist()], n)
    if len(free) + np.count_nonzero(values != 1) > most:
        return None
    Z, d = _characters(lower, free)
    Z = INTEGERS.dense(found.pivots.back_substitute(Z))
    return _annulled(Z[: len(free)], INTEGERS.remainders(Z[len(free) :], d), d)


def _characters(H: Sparse, free: list[int]) -> tuple[Data, int]:
    """For a Hermite form: a solution of H·z = 0 for each free column, then d times the column of
    the inverse at each pivot other than 1. Those tell the lattice from its saturation."""
    (leading, values), k = layout.leading_entries(H), len(free)
    ones, proper = np.flatnonzero(values == 1), np.flatnonzero(values != 1)
    columns = [*free, *leading[proper].tolist()]
    block = INTEGERS.dense(layout.select(H, proper, columns))
    sides = np.hstack([-block[:, :k], INTEGERS.identity(len(proper))])
    # The triangle's determinant clears all denominators. Mirrored, its transpose is upper again.
    d, mirrored = prod(values[proper].tolist()), block[:, k:].T[::-1, ::-1]
    N = INTEGERS.divide_triangular(INTEGERS.scale(sides.T[:, ::-1], d), mirrored)[0]
    N, d = lowest_terms(N[:, ::-1].T, d, INTEGERS)
    top = INTEGERS.scale(np.eye(k, len(columns), dtype=np.int64), d)
    known = narrow(np.vstack([top, N]))
    rest = -INTEGERS.matmul(INTEGERS.dense(layout.select(H, ones, columns)), known)
    places = [*columns, *leading[ones].tolist()]
    Z = layout.as_sparse(np.vstack([known, rest]).T)
    return layout.spread(Z, places, H.shape[1], INTEGERS), d


def _annulled(K: Array, C: Array, d: int) -> Sparse:
    """The Hermite form of all v with K·v = 0 and C·v ≡ 0 modulo d."""
    for row in range(len(K)):
        K[row] = INTEGERS.primitive(K[row : row + 1])[0]
    space = lattices.kernel_space(narrow(K))
    (pivots, X, e), C = space, C.T
    free = complement(pivots, len(C))
    # A vector of the space is y at its pivots and y·X/e elsewhere.
    values = INTEGERS.add(INTEGERS.scale(C[pivots], e), INTEGERS.matmul(X, C[free]))
    T = lattices.denominator(np.hstack([INTEGERS.scale(X, d), values]), d * e)
    return cores.integer_points(space, T)
