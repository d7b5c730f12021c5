"""The kernels against Python's integers, at the extremes of their exactness bounds."""

import random

import numpy as np
import pytest

from lattice_forms import LatticeFormsError
from lattice_forms._engines.modular.transforms import Transform, transform_primes
from lattice_forms._engines.polynomial import schoolbook, transforms
from lattice_forms._engines.polynomial.matrices import polynomials
from lattice_forms._engines.polynomial.packed import Packed
from lattice_forms._kernels.field import TERMS, as_integers, as_words, limbs_of
from tests.engines.packed.support import PRIMES

LARGEST = next(transform_primes())


def extremes(p):
    return sorted({0, 1, (p - 1) // 2, (p + 1) // 2 % p, p - 1})


@pytest.mark.parametrize("p", [*PRIMES, LARGEST, 2**521 - 1])
@pytest.mark.parametrize("terms", [1, 6, 7, TERMS, 2 * TERMS + 3])
def test_linear_combinations(p, terms):
    rng, limbs = random.Random(p + terms), limbs_of(p)
    draws = [lambda c=c: c for c in extremes(p)]
    draws += [lambda: rng.randrange(p), lambda: rng.choice(extremes(p))]
    draws += [lambda c=c: (c - rng.randrange(1 << 20)) % p for c in (p // 2, p - 1)] * 7
    left, right = ([[draw() for _ in range(terms)] for draw in draws] for _ in range(2))
    C = as_words([c for row in left for c in row], limbs).reshape(len(draws), terms, limbs)
    rows = as_words([c for row in zip(*right, strict=True) for c in row], limbs).reshape(terms, -1)
    found = schoolbook.constant_product(C, rows, polynomials(p, None))
    expected = np.array(left, dtype=object) @ np.array(right, dtype=object).T % p
    assert as_integers(found.ravel(), limbs) == expected.ravel().tolist()


@pytest.mark.parametrize("q", [LARGEST, 998244353, 12289])
def test_every_truncation_returns_its_input(q):
    rng, domain = np.random.default_rng(q), polynomials(q, None)
    for length in [*range(1, 530, 16), 1000, 4096]:
        transform = Transform.of_length(q, length)
        rows = [rng.integers(0, q, length), rng.choice(extremes(q), length)]
        rows += [np.full(length, c) for c in extremes(q)]
        pool = np.concatenate(rows).astype(np.uint64)
        A = Packed.consecutive(domain, pool, np.full((1, len(rows)), length))
        values, digits = (
            transforms.evaluated(A, transform, np.empty(transform.points * A.size)),
            np.empty_like(pool),
        )
        assert np.abs(values).max() <= q / 2 + 1
        transform.backward(values, 0, length, digits)
        assert digits.tolist() == pool.tolist()


def test_interpolating_the_largest_values():
    q, rng, domain = LARGEST, np.random.default_rng(0), polynomials(LARGEST, None)
    transform = Transform.of_length(q, 1024)
    for signs in np.ones(1024), *rng.choice([-1.0, 1.0], (20, 1024)):
        values, digits = signs * (q // 2), np.empty(1024, dtype=np.uint64)
        transform.backward(values, 0, 1024, digits)
        A = Packed.consecutive(domain, digits, np.array([[1024]]))
        again = transforms.evaluated(A, transform, np.empty(1024))
        assert not ((again.astype(np.int64) - values.astype(np.int64)) % q).any()


@pytest.mark.parametrize("inner", [1, 8, 9, 200])
def test_products_of_the_largest_values(inner):
    q, rng = LARGEST, np.random.default_rng(inner)
    left, right = q // 2 + 1 - rng.integers(0, 1 << 24, (2, inner, 16))
    left[:, :2] = right[:, :2] = q // 2 + 1
    left[:, ::2] *= -1
    transform = Transform.of_length(q, 16)
    found = transform.product(left.ravel() * 1.0, right.ravel() * 1.0, np.empty(16), 1, inner, 1)
    expected = (left.astype(object) * right).sum(axis=0) % q
    assert (found.astype(np.int64) % q).tolist() == expected.tolist()


def test_a_multiply_add_that_rounds_twice_is_refused():
    from lattice_forms._kernels import compiler, floats

    floats.check_fma(compiler.kernel(compiler.FLOAT, compiler.FLOAT)(floats._rounded_off))
    with pytest.raises(LatticeFormsError, match="multiply-add"):
        floats.check_fma(lambda a, b: a * b - a * b)
