"""The rank, the determinant and the invariant factors of a sparse matrix, from those of its core.

Each function takes the dense engine for the same operation, and calls it on the core or its blocks.
"""

from collections.abc import Callable
from math import prod

from lattice_forms._core.storage import Array, Data, Element, Sparse
from lattice_forms._engines.euclidean import layout
from lattice_forms._engines.euclidean.components import blocks
from lattice_forms._engines.euclidean.diagonal import diagonal_factors
from lattice_forms._engines.euclidean.domain import Domain
from lattice_forms._engines.euclidean.pivots import Elimination, Goal
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.modular.elimination import permutation_sign
from lattice_forms._engines.modular.panels import clear_downwards
from lattice_forms._engines.modular.primes import primes
from lattice_forms._engines.modular.residues import residues
from lattice_forms._engines.sparse.cores import dense_core, without_content
from lattice_forms._engines.sparse.elimination import eliminate, is_large

# From here on, a full rank shows in half the time that the dense engine takes.
_LARGE_ORDER = 768


def rank(A: Sparse, domain: Domain, engine: Callable[[Array], int]) -> int:
    pivots, core, _, _ = eliminate(A, domain, Goal(divisors=True, saturated=True, equivalent=True))
    if domain is INTEGERS and _has_full_rank_modulo_a_prime(core):
        return len(pivots) + int(min(core.shape))
    return len(pivots) + sum(engine(dense_core(block, domain)) for block, _, _ in blocks(core))


def _has_full_rank_modulo_a_prime(A: Data) -> bool:
    """Tried for a large core only. If that is sparse and has run out of units, all are units."""
    if not (is_large(A, INTEGERS) if isinstance(A, Sparse) else min(A.shape) >= _LARGE_ORDER):
        return False
    p, count, order = next(primes(min(A.shape))), 0, int(min(A.shape))
    if isinstance(A, Sparse):
        pivots, A, _, _ = eliminate(A, INTEGERS, Goal(equivalent=True), p)
        count = len(pivots)
    parts = (residues(dense_core(block, INTEGERS), p) for block, _, _ in blocks(A))
    return count + sum(clear_downwards(part, p).rank for part in parts) == order


def det(A: Sparse, domain: Domain, engine: Callable[[Array], Element]) -> Element:
    n = A.shape[0]
    if len(layout.occupied_rows(A)) < n:
        return domain.zero
    A, content = without_content(A)
    found = eliminate(A, domain, Goal(divisors=True))
    factors = determinant_factors(found, n, lambda block: engine(dense_core(block, domain)))
    return prod(factors, start=domain.one) * content**n if factors else domain.zero


def determinant_factors(
    found: Elimination, n: int, engine: Callable[[Data], Element]
) -> list[Element]:
    """Factors of the determinant of a matrix of order n, or none if its shape shows it zero."""
    pivots, core, rows, columns = found
    if len(pivots) + len(rows) < n:
        return []
    parts = list(blocks(core))
    if any(len(its_rows) != len(its_columns) for _, its_rows, its_columns in parts):
        return []
    row_order = pivots.rows.tolist() + [rows[i] for _, some, _ in parts for i in some]
    column_order = pivots.columns.tolist() + [columns[j] for _, _, some in parts for j in some]
    sign = permutation_sign(row_order) * permutation_sign(column_order)
    return [sign, *pivots.factors, *(engine(block) for block, _, _ in parts)]


def invariant_factors(
    A: Sparse, domain: Domain, engine: Callable[[Array], list[Element]]
) -> list[Element]:
    A, content = without_content(A)
    pivots, core, _, _ = eliminate(A, domain, Goal(divisors=True, equivalent=True))
    diagonal = [a for block, _, _ in blocks(core) for a in engine(dense_core(block, domain))]
    others = [a for a in pivots.factors + diagonal if not domain.is_unit(a)]
    ones = len(pivots) + len(diagonal) - len(others)
    return [domain.one * content] * ones + [a * content for a in diagonal_factors(others, domain)]
