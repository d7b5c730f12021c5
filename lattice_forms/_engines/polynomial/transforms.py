"""Products of packed matrices by number-theoretic transforms, in nearly linear time.

The residues are multiplied as integers, modulo primes whose product exceeds every coefficient of
the result. A field whose own prime has the roots of unity needs no other.
"""

from itertools import count
from math import prod

import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._engines.modular.primes import covering
from lattice_forms._engines.modular.transforms import (
    LONGEST,
    Transform,
    has_roots,
    signed_floats,
    transform_prime,
)
from lattice_forms._engines.modular.workspace import borrowed
from lattice_forms._engines.polynomial import schoolbook, series
from lattice_forms._engines.polynomial.domain import PolynomialDomain
from lattice_forms._engines.polynomial.packed import Packed, starts_of
from lattice_forms._kernels.field import as_words
from lattice_forms._kernels.loading import load
from lattice_forms._kernels.pieces import run
from lattice_forms.errors import LimitError


def evaluated(A: Packed, transform: Transform, values: Array) -> Array:
    """Fill values[group, entry, 16], taking the residues of a prime field as integers."""
    return transform.forward(A.pool.reshape(-1, A.domain.words), A.starts, A.lengths, values)


def cost(A: Packed, B: Packed, start: int, length: int) -> float:
    """In nanoseconds, as measured."""
    (m, inner), n, domain = A.shape, B.shape[1], A.domain
    plan = _plan(A, B, start, length)
    each = 25_000 + (m * inner + inner * n + m * n) * plan[0].cost
    each += m * (inner + 4) * n * plan[0].points * 0.12
    return 40_000 + len(plan) * each + m * n * length * (len(plan) + 6) * domain.product_cost


def multiply(A: Packed, B: Packed, start: int, length: int) -> Packed:
    """`length` coefficients of A·B from that of x^start on. No entry is longer than their end."""
    if A.domain.modulus:
        return _by_substitution(A, B, start, length)
    lengths = np.full((len(A), B.shape[1]), length)
    pool = _coefficients(A, B, start, length)
    return series.trimmed(A.domain, pool, starts_of(lengths), lengths)


def _plan(A: Packed, B: Packed, start: int, length: int) -> list[Transform]:
    p, k = A.domain.characteristic, A.domain.field_degree
    a, b, spread = A.longest, B.longest, 2 * k - 1
    whole = Transform.of_length(0, (a + b - 1) * spread)
    # Modulo x^size − 1 the top wraps around, which does no harm below the start.
    size = Transform.of_length(0, max(start + length, a + b - 1 - start) * spread).size
    shape = (size, size) if size < whole.points else whole[1:]
    if shape[0] > LONGEST:
        raise LimitError(f"a product of polynomials would have over {LONGEST} coefficients")
    if has_roots(p, shape[0]):
        return [Transform(p, *shape)]
    moduli = covering(map(transform_prime, count()), len(B) * min(a, b) * k * (p - 1) ** 2)
    return [Transform(q, *shape) for q in moduli]


def _coefficients(A: Packed, B: Packed, start: int, length: int) -> Array:
    """The words of the product over a prime field, with every entry of that length."""
    (m, inner), n, plan = A.shape, B.shape[1], _plan(A, B, start, length)
    primes, points = tuple(transform.q for transform in plan), plan[0].points
    sizes = points * A.size, points * B.size, points * m * n, len(plan) * m * n * length
    with borrowed(*sizes) as (left, right, values, room):
        digits = room.view(np.uint64).reshape(len(plan), -1)
        for t, transform in enumerate(plan):
            factors = evaluated(A, transform, left), evaluated(B.T, transform, right)
            transform.product(*factors, values, m, inner, n)
            transform.backward(values, start, length, digits, primes[:t])
        return _residues(digits, primes, A.domain)


def _residues(digits: Array, primes: tuple[int, ...], domain: PolynomialDomain) -> Array:
    """New words for the numbers with these mixed-radix digits, modulo the field's prime."""
    p, limbs = domain.characteristic, domain.words
    if primes == (p,):
        return digits.flatten()
    radices = as_words([prod(primes[:t]) % p for t in range(len(primes))], limbs)
    if limbs == 1 and p >> 50:
        return schoolbook.constant_product(radices.reshape(1, -1, 1), digits, domain).ravel()
    if limbs == 1:
        return _short(digits, radices, p)
    padded = np.zeros((*digits.shape, limbs), dtype=np.uint64)
    padded[..., 0] = digits
    rows = padded.reshape(len(primes), -1)
    return schoolbook.constant_product(radices.reshape(1, -1, limbs), rows, domain).ravel()


def _short(digits: Array, radices: Array, p: int) -> Array:
    load("transform")
    from lattice_forms._kernels.transform import remainder

    out, factors = np.empty(digits.shape[1], dtype=np.uint64), signed_floats(radices.tolist(), p)
    arguments = digits.ravel(), factors, float(p), out
    run(lambda i, j: remainder(i, j, *arguments), len(out), digits.size / 2, "product")
    return out


def _by_substitution(A: Packed, B: Packed, start: int, length: int) -> Packed:
    """Kronecker's x = a^(2k − 1) gives a product over the prime field, with room for no overlap."""
    domain, base = A.domain, A.domain.over_prime_field()
    k, limbs = domain.field_degree, base.words
    spread = 2 * k - 1

    def substituted(M: Packed) -> Packed:
        scalars = M.words().reshape(-1, k, limbs)
        pool = np.zeros((len(scalars), spread, limbs), dtype=np.uint64)
        pool[:, :k] = scalars
        lengths = M.lengths * spread
        return Packed(base, pool.ravel(), starts_of(lengths), np.maximum(lengths - k + 1, 0))

    words = _coefficients(substituted(A), substituted(B), start * spread, length * spread)
    by_power = words.reshape(-1, spread, limbs).transpose(1, 0, 2).reshape(spread, -1)
    digits = schoolbook.constant_product(domain.reduction_matrix, by_power, base)
    pool = digits.reshape(k, -1, limbs).transpose(1, 0, 2).ravel()
    lengths = np.full((len(A), B.shape[1]), length)
    return series.trimmed(domain, pool, starts_of(lengths), lengths)
