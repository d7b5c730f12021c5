"""Classical elimination on the entries, also as a first try for the Hermite form.

On triangular, banded and other structured matrices its entries never grow, and nothing is faster.
On the rest they grow from the first few rows on, so giving up costs next to nothing.
"""

from collections.abc import Callable

import numpy as np

from lattice_forms._core.progress import logger, steps
from lattice_forms._core.storage import Array, Element
from lattice_forms._engines.euclidean import fraction_free
from lattice_forms._engines.euclidean.backend import Profile
from lattice_forms._engines.euclidean.hermite import (
    HermiteBasis,
    classical_hermite,
    classical_transform,
)
from lattice_forms._engines.polynomial import bounds, modular, popov
from lattice_forms._engines.polynomial.domain import PolynomialDomain
from lattice_forms._engines.polynomial.packed import degrees, entries

_GROWTH = 4


def hermite(A: Array, domain: PolynomialDomain) -> Array:
    return classical_hermite(entries(A), domain)


def transform(
    A: Array, domain: PolynomialDomain, basis: Callable[[Array], Array]
) -> popov.Transform:
    """`basis` gives the Popov basis of the kernel."""
    H, U = classical_transform(entries(A), domain)
    K = basis(U[len(H) :])
    return popov.Transform(H, popov.remainder(U[: len(H)], K, domain), K)


def profile(A: Array, domain: PolynomialDomain) -> Profile:
    found = fraction_free.eliminate(A, domain, A.shape[1])
    return Profile(sorted(found.rows), found.columns)


def adaptive(A: Array, domain: PolynomialDomain) -> Array:
    if (basis := hermite_without_growth(entries(A), domain)) is not None:
        return basis
    name, engine = ("reduction", popov.hermite) if domain.order else ("modular", modular.hermite)
    logger.debug("hermite_form: %s (classical elimination was given up)", name)
    return engine(A, domain)


def adaptive_transform(
    A: Array, domain: PolynomialDomain, basis: Callable[[Array], Array]
) -> popov.Transform:
    if hermite_without_growth(entries(A), domain) is not None:
        return transform(A, domain, basis)
    engine = popov.hermite_transform if domain.order else modular.hermite_transform
    return engine(A, domain)


def hermite_without_growth(A: Array, domain: PolynomialDomain) -> Array | None:
    """The nonzero rows of the Hermite form, or None once row reduction promises to be quicker."""
    if not A.size:
        return A[:0]
    rows, lengths = A.tolist(), degrees(A) + 1

    def words(row: list[Element]) -> int:
        if domain.order:
            return sum(f.length() for f in row)
        return sum(f.length() * (1 + f.numer().height_bits() // 64) for f in row if f)

    # Twice what row reduction is expected to take, in microseconds.
    degree = bounds.minor_degree(lengths, min(A.shape))
    budget = degree * (300 + 0.15 * A.size) + lengths.sum()
    totals = lengths.sum(axis=1)
    typical = np.argsort(totals, kind="stable")[len(A) - 1 - np.count_nonzero(totals) // 2]
    limit = _GROWTH * max(words(rows[typical]), words(rows[0]), A.shape[1], degree // 2)
    basis = HermiteBasis(domain, A.shape[1])
    for row in steps(rows, "Hermite form", len(rows)):
        basis.add_row(row)
        sample = basis.rows[len(basis.rows) // 2] if basis.rows else row
        size = words(sample)
        budget -= len(basis.rows) * (0.05 * len(row) + sum(map(bool, sample)) + 0.02 * size)
        if budget < 0 or size > limit:
            return None
    return domain.matrix(basis.rows, A.shape[1])
