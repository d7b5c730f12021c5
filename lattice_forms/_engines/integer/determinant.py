"""Determinants from their images modulo primes."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import gmpy2
import numpy as np

from lattice_forms._core.progress import images
from lattice_forms._core.storage import Array
from lattice_forms._engines.integer.bounds import determinant_bound, hadamard_bound
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.profiles import nonsingular
from lattice_forms._engines.integer.projection import Extraction, finish, first_projection
from lattice_forms._engines.integer.solving import Solver
from lattice_forms._engines.modular.batched import determinants
from lattice_forms._engines.modular.crt import ResidueBasis
from lattice_forms._engines.modular.primes import covering, primes

# Entries in one stack of images: 32 MB.
_BATCH = 1 << 22
# Beyond this many primes, extracting the rest of the determinant is cheaper than its images.
# Long entries make extraction dearer: at order 200, by the time of four primes for each bit.
_MAX_PRIMES, _PRIMES_PER_BIT = 40, 2


def multimodular(A: Array) -> Any:
    return _quotient(A, 1, hadamard_bound(A))


def of_any(engine: Callable[[Solver], Any], A: Array) -> Any:
    """Run an engine that needs a nonsingular matrix."""
    A, content = INTEGERS.primitive(A)
    solver = nonsingular(A)
    return 0 if solver is None else engine(solver) * content ** len(A)


def hybrid(solver: Solver) -> Any:
    """A divisor from one projection (Abbott, Bronstein and Mulders), then the rest."""
    state, bound = Extraction(solver), determinant_bound(solver.A)
    N, d = first_projection(state, bound)
    divisor = state.index * d
    if state.is_exact(bound // d):
        return divisor * state.cofactor(d)
    most = max(_MAX_PRIMES, _PRIMES_PER_BIT * solver.row_sum.bit_length())
    if (gap := bound // divisor).bit_length() <= 22 * most:
        return divisor * _quotient(solver.A, divisor, gap)
    return finish(state, bound, N, d).determinant()


def _quotient(A: Array, divisor: Any, bound: Any) -> Any:
    """det A / divisor, an integer of at most `bound` in absolute value."""
    moduli = primes_for(len(A), [divisor], bound)
    size = max(_BATCH // max(A.size, 1), 1)
    batches = [moduli[start : start + size] for start in range(0, len(moduli), size)]
    found = [[d] for batch in images(partial(_images, A), batches, "determinant") for d in batch]
    return quotients(found, moduli, [divisor])[0]


def primes_for(order: int, divisors: list[Any], bound: Any) -> list[int]:
    """Enough primes, none in a divisor, for quotients of at most `bound` in absolute value."""
    return covering((p for p in primes(order) if all(d % p for d in divisors)), 2 * bound)


def quotients(found: Sequence[Sequence[int]], moduli: list[int], divisors: list[Any]) -> list[Any]:
    """Determinants over their known divisors, from a row of their residues for each prime."""
    table = [
        [a * int(gmpy2.invert(d, p)) % p for a, d in zip(row, divisors, strict=True)]
        for row, p in zip(found, moduli, strict=True)
    ]
    basis = ResidueBasis(moduli)
    return list(basis.reconstruct(basis.reduce(np.array(table, dtype=np.float64))).tolist())


def _images(A: Array, moduli: list[int]) -> list[int]:
    return determinants(ResidueBasis(moduli).residues(A), moduli)
