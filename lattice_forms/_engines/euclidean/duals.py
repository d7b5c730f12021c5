"""The dual of a lattice, within its span."""

from math import prod

import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean.backend import Backend
from lattice_forms._engines.euclidean.domain import Domain
from lattice_forms._engines.euclidean.fractions import Fractions, lcm


def dual_basis(B: Array, backend: Backend) -> Fractions | None:
    """(B·Bᵀ)⁻¹·B for independent rows; None if B·Bᵀ is singular, as it may be modulo p."""
    domain, (rank, n) = backend.domain, B.shape
    if rank == n and type(domain.one) is int:
        if not np.tril(B, -1).any() and (B.diagonal() > 0).all():
            return _inverse(B, domain).transpose()
        # The dual of a lower triangular basis is upper triangular, and so nearly canonical. That of
        # a dense one has long entries throughout.
        return _inverse(backend.hermite(B[:, ::-1]), domain)[::-1, ::-1].transpose()
    if rank == n:
        solved = backend.solve(B.T, domain.identity(n))
    else:
        solved = backend.solve(domain.matmul(B, B.T), B)
    return solved and Fractions(*solved, domain)


def _inverse(T: Array, domain: Domain) -> Fractions:
    """Of an upper triangular matrix. The determinant is a denominator, but may be far too long."""
    diagonal = T.diagonal().tolist()
    for d in (lcm(diagonal, domain), prod(diagonal, start=domain.one)):
        inverse, rest = domain.divide_triangular(domain.scale(domain.identity(len(T)), d), T)
        if not rest.any():
            break
    return Fractions.over(inverse, d, domain)
