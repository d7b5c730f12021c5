"""The dual of a lattice, within its span."""

from math import prod

from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean.backend import Backend
from lattice_forms._engines.euclidean.fractions import Fractions


def dual_basis(B: Array, backend: Backend) -> Fractions | None:
    """(B·Bᵀ)⁻¹·B for independent rows; None if B·Bᵀ is singular, as it may be modulo p."""
    domain, (rank, n) = backend.domain, B.shape
    if rank == n and type(domain.one) is int:
        # The dual of a lower triangular basis is upper triangular, and so nearly canonical. That of
        # any other has long entries throughout.
        H = backend.hermite(B[:, ::-1])
        d = prod(H.diagonal().tolist(), start=domain.one)
        inverse, _ = domain.divide_triangular(domain.scale(domain.identity(n), d), H)
        return Fractions.over(inverse[::-1, ::-1].T, d, domain)
    if rank == n:
        solved = backend.solve(B.T, domain.identity(n))
    else:
        solved = backend.solve(domain.matmul(B, B.T), B)
    return solved and Fractions(*solved, domain)
