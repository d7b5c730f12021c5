import random
from fractions import Fraction
from itertools import islice
from math import gcd, prod

import gmpy2
import numpy as np
import pytest
from flint import nmod_mat
from hypothesis import given, settings
from hypothesis import strategies as st

from lattice_forms import ArgumentError, IntegerMatrix, LimitError, SingularMatrixError, algorithms
from lattice_forms._engines.modular import batched, limbs, residues
from lattice_forms._engines.modular.crt import ResidueBasis, quotient
from lattice_forms._engines.modular.primes import covering, primes, primes_below, word_limit
from tests.engines.integer import matrices

LARGEST_PRIME = 2**26 - 5


def congruent(A, B, modulus):
    return all(a % modulus == 0 for row in (A - B).tolist() for a in row)


def schoolbook(A, B):
    columns = B.T.tolist()
    return [[sum(map(int.__mul__, row, column)) for column in columns] for row in A.tolist()]


@pytest.mark.parametrize("modulus", [2, 3, 100, 4194301, LARGEST_PRIME])
def test_reduce_at_the_edge_of_its_range(modulus):
    top = residues.EXACT - 1
    near_half = top // modulus * modulus - modulus + modulus // 2
    values = [s * (v + k) for v in (top - 2, near_half, 2) for k in range(-2, 3) for s in (1, -1)]
    for value, found in zip(values, residues.reduce(np.array(values, float), modulus), strict=True):
        assert (value - int(found)) % modulus == 0
        assert abs(found) <= modulus // 2


@pytest.mark.parametrize("inner", [1, 3, 4, 5, 64, 1000])
def test_products_of_the_largest_residues(inner):
    for p in (next(primes(inner)), LARGEST_PRIME):
        row = IntegerMatrix([[p // 2] * inner])
        assert algorithms.matmul_mod(row, row.T, p)[0, 0] % p == inner * (p // 2) ** 2 % p
    half = word_limit(inner) // 2
    assert inner * half**2 + half < residues.EXACT


def test_an_inexact_bound_is_refused():
    residues.require_exact(residues.EXACT - 1)
    with pytest.raises(FloatingPointError):
        residues.require_exact(residues.EXACT)
    with pytest.raises(FloatingPointError):
        residues.matmul_mod(np.ones((1, 1)), np.ones((1, 1)), 2**27 + 1)


@pytest.mark.parametrize("seed", range(60))
def test_exact_products(seed):
    rng = random.Random(seed)
    m, inner, n = (rng.choice([0, 1, 2, 9, 40, 70]) for _ in range(3))
    A = matrices.dense(rng, m, inner, rng.choice([*matrices.SIZES, 900]))
    B = matrices.dense(rng, inner, n, rng.choice([*matrices.SIZES, 900]))
    if seed % 3 == 0:
        B = B.hstack(matrices.dense(rng, inner, 1, 3000))
    assert (A @ B).tolist() == schoolbook(A, B)
    assert (B.T @ A.T).T == A @ B


@pytest.mark.parametrize("bits", [23, 24, 26, 28, 29, 31, 32, 62, 63])
def test_products_whose_every_term_is_largest(bits):
    for inner in (1, 16, 64):
        A = IntegerMatrix([[2**bits - 1] * inner] * 40)
        assert (A @ -A.T).tolist() == [[-inner * (2**bits - 1) ** 2] * 40] * 40


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.integers(), min_size=1), st.sampled_from([16, 32]))
def test_limbs_round_trip(values, width):
    A = np.array(values, dtype=object)
    split = limbs.to_limbs(limbs.narrow(A), limbs.magnitude(A).bit_length(), width)
    assert limbs.from_limbs(split, width).tolist() == values


@pytest.mark.parametrize("seed", range(40))
def test_pluq_reveals_the_rank_profiles(seed):
    rng = random.Random(seed)
    A, p = matrices.draw(seed, 80 if seed % 4 == 0 else 9), rng.choice([2, 3, 101, LARGEST_PRIME])
    P, L, U, Q = algorithms.pluq_mod(A, p)
    assert congruent(P @ L @ U @ Q, A, p)
    rank = L.shape[1]
    assert all(L[i, j] == (i == j) for j in range(rank) for i in range(j + 1))
    assert all(bool(U[i, j]) == (i == j) for i in range(rank) for j in range(i + 1))
    for M, order in ((A, Q), (A.T, P.T)):
        form, expected = nmod_mat(matrices.to_flint(M), p).rref()
        pivots = [next(j for j, a in enumerate(row) if a) for row in form.tolist()[:expected]]
        assert sorted(row.index(1) for row in order.tolist()[:rank]) == pivots


@pytest.mark.parametrize("modulus", [2, 100, 65521, LARGEST_PRIME, 2**64, 2**127 - 1])
def test_inverse_modulo(modulus):
    for seed in range(25):
        A = matrices.draw(seed, 70 if seed == 3 else 8, square=True)
        if gcd(matrices.det(A), modulus) == 1:
            product = A @ algorithms.inverse_mod(A, modulus)
            assert congruent(product, IntegerMatrix.identity(A.shape[0]), modulus)
        else:
            with pytest.raises(SingularMatrixError):
                algorithms.inverse_mod(A, modulus)


@pytest.mark.parametrize("n", [1, 7, 20, 140])
def test_batches_with_zero_pivots(n):
    moduli, rng = [3, 5, 7, 101, next(primes(n))], np.random.default_rng(n)
    A = rng.integers(-2, 3, size=(n, n))
    stack, expected = ResidueBasis(moduli).residues(A), matrices.det(IntegerMatrix(A))
    inverses, determinants = batched.inverses(stack, moduli)
    assert batched.determinants(stack, moduli) == determinants == [expected % p for p in moduli]
    for inverse, p in zip(inverses, moduli, strict=True):
        assert expected % p == 0 or np.array_equal(inverse.astype(int) @ A % p, np.eye(n))


@pytest.mark.parametrize("count", [1, 2, 3, 40, 600])
def test_residue_systems_up_to_their_edges(count):
    moduli = [1024, *islice(primes(1), count - 1)]
    target, rng, half = [101, 103, 2**26 - 1], random.Random(count), prod(moduli) // 2
    A = IntegerMatrix([[half, 1 - half, half - 1, 0, *(rng.randrange(half) for _ in range(9))]])
    images = algorithms.to_residues(A, moduli)
    assert all(congruent(image, A, p) for image, p in zip(images, moduli, strict=True))
    assert algorithms.from_residues(images, moduli) == A
    assert algorithms.convert_residues(images, moduli, target) == algorithms.to_residues(A, target)


def test_rational_reconstruction_against_a_search():
    for modulus in [2, 3, 19, 64, 73, 100, 243]:
        for bound in (1, 2, 5, 6):
            top = (modulus - 1) // (2 * bound)
            fractions = {
                n * pow(d, -1, modulus) % modulus: Fraction(n, d)
                for n in range(-top, top + 1)
                for d in range(1, bound + 1)
                if gcd(d, modulus) == 1
            }
            for residue in range(modulus):
                found = algorithms.rational_reconstruction(
                    residue, modulus, denominator_bound=bound
                )
                assert found == fractions.get(residue)


@pytest.mark.parametrize("sizes", [(400, 400), (5000, 20), (20, 5000), (9000, 9000)])
def test_rational_reconstruction_of_long_fractions(sizes):
    rng, modulus = random.Random(1), 2 ** (sum(sizes) + 2)
    n, d = -rng.getrandbits(sizes[0]), rng.getrandbits(sizes[1]) | 1
    residue = n * pow(d, -1, modulus)
    found = algorithms.rational_reconstruction(residue, modulus, denominator_bound=2 ** sizes[1])
    assert found == Fraction(n, d)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: algorithms.pluq_mod([[1]], 6), "prime"),
        (lambda: algorithms.matmul_mod([[1]], [[1]], 2**26), "below 2"),
        (lambda: algorithms.inverse_mod([[1]], 0), "modulus"),
        (lambda: algorithms.to_residues([[1]], [4, 6]), "coprime"),
    ],
)
def test_bad_moduli(call, message):
    with pytest.raises(ArgumentError, match=message):
        call()


@pytest.mark.parametrize("limit", [3, 2050, 2053, 300_000])
def test_the_sieve_continues_the_tested_primes(limit):
    expected = [p for p in range(limit, 2, -1) if gmpy2.is_prime(p)]
    source = primes_below(limit)
    assert list(islice(source, len(expected))) == expected
    with pytest.raises(LimitError):
        next(source)


def test_a_covering_is_the_shortest_and_takes_no_more():
    every = list(islice(primes_below(2**24), 900))
    for count in 1, 2, 341, 342, 343, 700:
        for excess in -1, 0:
            source = iter(every)
            assert covering(source, prod(every[:count]) + excess) == every[: count + 1 + excess]
            assert next(source) == every[count + 1 + excess]


@pytest.mark.parametrize("count", [1, 2, 3, 6, 37, 600])
def test_one_quotient_from_its_residues(count):
    moduli = list(islice(primes_below(2**24), count))
    for x in 0, 1, -1, prod(moduli) // 2, -(prod(moduli) // 2), prod(moduli) // 7:
        for divisor in 1, 6**200:
            assert quotient([x * divisor % p for p in moduli], moduli, divisor) == x


@pytest.mark.parametrize("line", [np.s_[3], np.s_[:, 3], np.s_[3, 4]])
def test_products_with_one_long_line(line):
    rng = np.random.default_rng(0)
    A, B = (rng.integers(-99, 99, size=(30, 30)).astype(object) for _ in range(2))
    A[line] *= 3**900
    for left, right in (A, B), (B, A), (A, A):
        assert (IntegerMatrix(left) @ IntegerMatrix(right)).tolist() == (left @ right).tolist()
