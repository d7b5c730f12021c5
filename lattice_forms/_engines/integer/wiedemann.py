"""The minimal and the characteristic polynomial, from sequences v·Aⁱ·u modulo many primes.

Modulo p, the sequence's minimal polynomial divides that of A. So one of degree n is the
characteristic polynomial modulo p, and needs no proof. One of lower degree gives a candidate m,
which no polynomial of lower degree can replace; it remains to prove that m(A) = 0.
"""

from collections.abc import Callable
from functools import partial
from itertools import count, islice
from math import prod
from typing import Any, NamedTuple

import flint
import gmpy2
import numpy as np

from lattice_forms._core.options import check_size, generator, settings
from lattice_forms._core.progress import images
from lattice_forms._core.storage import Array
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.prime_charpoly import by_flint
from lattice_forms._engines.modular.crt import ResidueBasis
from lattice_forms._engines.modular.elimination import echelon
from lattice_forms._engines.modular.krylov import Powers, recurrences
from lattice_forms._engines.modular.limbs import magnitude, symmetric
from lattice_forms._engines.modular.primes import covering, primes, primes_below, word_limit

Rank = Callable[[Array], int]

# Spare bits of the primes' product. A wrong product from BLAS shows in them.
_SPARE_BITS = 30
# Factors with very many Jordan blocks are applied to all of A, up to this degree in all.
_APPLIED_DEGREE = 6
# An executor gets the primes in at most so many tasks, since each carries a copy of A.
_TASKS = 16


class Polynomials(NamedTuple):
    minimal: flint.fmpz_poly
    characteristic: flint.fmpz_poly


class _Factor(NamedTuple):
    irreducible: flint.fmpz_poly
    # Its exponents in the two polynomials.
    minimal: int
    characteristic: int


def polynomials(A: Array, rank: Rank) -> Polynomials:
    """Of a square matrix with at least one row. `rank` proves the rank of an integer matrix."""
    powers, rng, bound = Powers(A), generator(), _coefficient_bound(A)
    # Each attempt draws afresh, from a wider range, and goes on to other primes.
    for attempt in count():
        v, u = rng.integers(-(size := 1 << min(7 + 4 * attempt, 20)), size, (2, len(A)))
        m = _candidate(powers, v, u, bound, attempt)
        if m is not None and m.degree() == len(A):
            return Polynomials(m, m)
        factors = None if m is None else _factors(m, A)
        if m is not None and factors and _annuls(m, factors, powers, rank, rng, attempt):
            return Polynomials(m, _product([f**exponent for f, _, exponent in factors]))
    raise AssertionError("unreachable")


def _product(factors: list[flint.fmpz_poly]) -> flint.fmpz_poly:
    return prod(factors, start=flint.fmpz_poly([1]))


def _coefficient_bound(A: Array) -> Any:
    """On the unit circle |det(z·I − A)| is at most this, by Hadamard's inequality. So are all the
    coefficients, and Mahler's measure of the polynomial and of its monic factors."""
    if A.dtype == object or magnitude(A) ** 2 * len(A) >= 1 << 61:
        A = A.astype(object)
    bounds = []
    for M in (A, A.T):
        bounds.append(_norms(M, 1))
        # With the mean row μ taken from each row, this is the determinant of [z·I − M, 1; μ, 1].
        mean = M.sum(axis=0) // len(M)
        bounds.append(_norms(M - mean, 2) * _norms(mean[None], 1))
    return min(bounds)


def _norms(M: Array, added: int) -> Any:
    """At least the product over the rows of the Euclidean norm plus `added`."""
    squares = (M * M).sum(axis=1).tolist()
    scaled = [gmpy2.isqrt(gmpy2.mpz(s) << 16) + 1 + (added << 8) for s in squares]
    return (prod(scaled) >> 8 * len(M)) + 1


def _candidate(
    powers: Powers, v: Array, u: Array, bound: Any, attempt: int
) -> flint.fmpz_poly | None:
    """The sequence's minimal polynomial over ZZ, unless the first prime is unlucky."""
    n, limit = len(v), powers.shared_limit(u)
    source = islice(primes(n) if limit is None else primes_below(limit), attempt, None)
    work = n * n * bound.bit_length() // 8

    sequences = powers.sequences if limit is None else powers.shared_sequences
    terms = partial(sequences, v, u, checked=attempt > 0)
    moduli, dropped = [next(source)], 0
    found = _images(terms, 2 * n, work, moduli)
    if not 0 < (degree := len(found[0]) - 1) <= n:
        return None
    if degree < n:
        bound = min(bound << degree, gmpy2.mpz(powers.norm + 1) ** degree)
    # The Hankel determinant of this order is not zero, so few primes give another degree.
    while (missing := (bound << _SPARE_BITS) // prod(moduli, start=gmpy2.mpz(1))) > 0:
        chosen = covering(source, missing)
        pairs = zip(chosen, _spread(partial(_images, terms, 2 * degree, work), chosen), strict=True)
        kept = [(p, f) for p, f in pairs if len(f) == degree + 1]
        # If the first image was wrong, no other has its degree.
        if (dropped := 0 if kept else dropped + len(chosen)) > 8:
            return None
        moduli += [p for p, _ in kept]
        found += [f for _, f in kept]
    coefficients = _reconstructed(np.array(found), moduli)
    if magnitude(coefficients) > bound:
        return None
    return flint.fmpz_poly([int(c) for c in coefficients.ravel().tolist()])


def _images(terms: Callable[..., Array], length: int, work: int, moduli: list[int]) -> list[Array]:
    return recurrences(terms(length, moduli), moduli, work)


def _spread(image: Callable[[list[int]], list[Array]], moduli: list[int]) -> list[Array]:
    """With no executor, all the primes share each product."""
    if settings().executor is None:
        return image(moduli)
    size = -(-len(moduli) // _TASKS)
    batches = [moduli[start : start + size] for start in range(0, len(moduli), size)]
    return [f for batch in images(image, batches, "Krylov sequences") for f in batch]


def _reconstructed(stack: Array, moduli: list[int]) -> Array:
    if max(moduli) <= word_limit(0):
        return ResidueBasis(moduli).reconstruct(stack)
    product = prod(moduli, start=gmpy2.mpz(1))
    weights = [product // p * gmpy2.invert(product // p, p) for p in moduli]
    total = INTEGERS.matmul(INTEGERS.matrix([weights], len(moduli)), stack.astype(np.int64))
    return symmetric(total, product)


def _factors(m: flint.fmpz_poly, A: Array) -> list[_Factor] | None:
    """If m(A) = 0, one prime that keeps its factors coprime shows their exponents."""
    pairs, n = m.factor()[1], len(A)
    if len(pairs) == 1:
        ((f, exponent),) = pairs
        return None if n % f.degree() else [_Factor(f, exponent, n // f.degree())]
    radical = _product([f for f, _ in pairs])
    # Only the divisors of the discriminant are passed over.
    for p in primes_below(1 << 60):
        image = flint.nmod_poly(radical, p)
        if image.gcd(image.derivative()).degree() == 0:
            break
    rest, factors = flint.nmod_poly(by_flint(A, p, minimal=False), p), []
    for f, exponent in pairs:
        divisor, found = flint.nmod_poly(f, p), 0
        while not (step := divmod(rest, divisor))[1]:
            rest, found = step[0], found + 1
        factors.append(_Factor(f, exponent, found))
    fits = rest.degree() == 0 and all(f.minimal <= f.characteristic for f in factors)
    return factors if fits else None


def _annuls(
    m: flint.fmpz_poly,
    factors: list[_Factor],
    powers: Powers,
    rank: Rank,
    rng: np.random.Generator,
    attempt: int,
) -> bool:
    """A proof of m(A) = 0, for m = g·h: V·m(A) = 0, and the rows of V·h(A)·Aⁱ span those of h(A).

    V needs a row for each Jordan block of a factor of g, so h takes those with very many.
    """
    A, h, vectors = powers.A, flint.fmpz_poly([1]), 1
    n, degree = len(A), m.degree()
    for f, exponent, total in sorted(factors, key=lambda f: f.minimal - f.characteristic):
        blocks = total - exponent + 1
        if blocks * degree > 8 * n and h.degree() + exponent * f.degree() <= _APPLIED_DEGREE:
            h *= f**exponent
        else:
            vectors = max(vectors, blocks + 1)
    image = identity = INTEGERS.identity(n)
    for c in h.coeffs()[-2::-1]:
        image = INTEGERS.add(INTEGERS.matmul(image, A), INTEGERS.scale(identity, int(c)))
    V = identity
    if vectors < n:
        V, steps = rng.integers(-128, 128, (vectors, n)), degree - h.degree()
        check_size(vectors * steps, n, "Krylov matrix")
        p = next(islice(primes(n), attempt, None))
        spanned = echelon(powers.orbit(INTEGERS.matmul(V, image), steps, p), p).rank
        if spanned < (rank(image) if h.degree() else n):
            return False
    coefficients = [int(c) for c in m.coeffs()]
    largest = int(flint.fmpz_poly([abs(c) for c in coefficients])(powers.norm)) * magnitude(V)
    return powers.annul(V, coefficients, covering(primes(n), largest))
