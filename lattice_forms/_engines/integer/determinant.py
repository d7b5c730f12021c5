"""Determinants from their images modulo primes."""

from collections.abc import Callable
from functools import partial
from itertools import chain
from math import prod
from typing import Any

from lattice_forms._core.options import settings
from lattice_forms._core.progress import images
from lattice_forms._core.storage import Array
from lattice_forms._engines.integer.bounds import determinant_bound, hadamard_bound
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.profiles import nonsingular
from lattice_forms._engines.integer.projection import (
    Extraction,
    finish,
    first_fraction,
    first_projection,
    is_unit,
)
from lattice_forms._engines.integer.solving import Solver
from lattice_forms._engines.modular import crout
from lattice_forms._engines.modular.batched import determinants
from lattice_forms._engines.modular.crt import ResidueBasis, quotient
from lattice_forms._engines.modular.limbs import magnitude
from lattice_forms._engines.modular.primes import covering, primes

# Entries in one stack of images: 32 MB.
_BATCH = 1 << 22
# Beyond this many primes, extracting the rest of the determinant is cheaper than its images.
# Long entries make extraction dearer: at order 200, by the time of four primes for each bit.
_MAX_PRIMES, _PRIMES_PER_BIT = 40, 2
# The kernel takes a third of the time that BLAS does for an image.
_COMPILED_GAIN = 3
_TINY = 1 << 10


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
    if is_unit(state, bound):
        return state.cofactor()
    fraction = first_fraction(state, bound)
    if not fraction:
        N, d = first_projection(state, bound, None)
    divisor = fraction.divisor() if fraction else d
    if state.is_exact(gap := bound // divisor):
        return divisor * state.cofactor(divisor)
    count = gap.bit_length() // 22
    most = _MAX_PRIMES * (_COMPILED_GAIN if crout.pays(state.order, count) else 1)
    # A tiny residue suggests a tiny quotient under a loose bound, which extraction proves sooner.
    if abs(state.cofactor(divisor)) > _TINY:
        most = max(most, _PRIMES_PER_BIT * solver.row_sum.bit_length())
    if count < most:
        return divisor * _quotient(solver.A, divisor, gap)
    if fraction:
        N, d = first_projection(state, bound, fraction)
    return finish(state, bound, N, d).determinant()


def _quotient(A: Array, divisor: Any, bound: Any) -> Any:
    """det A / divisor, an integer of at most `bound` in absolute value."""
    moduli = primes_for(len(A), [divisor], bound)
    engine, size = _on_blas, max(_BATCH // max(A.size, 1), 1)
    if crout.pays(len(A), len(moduli)):
        engine = crout.determinants
        if magnitude(A) < crout.SHORT and settings().executor is None:
            size = len(moduli)
    batches = [moduli[start : start + size] for start in range(0, len(moduli), size)]
    found = chain.from_iterable(images(partial(engine, A), batches, "determinant"))
    return quotient(list(found), moduli, divisor)


def primes_for(order: int, divisors: list[Any], bound: Any) -> list[int]:
    """Enough primes, none in a divisor, for quotients of at most `bound` in absolute value."""
    product = prod(divisors)
    return covering((p for p in primes(order) if product % p), 2 * bound)


def _on_blas(A: Array, primes: list[int]) -> list[int]:
    return determinants(ResidueBasis(primes).residues(A), primes)
