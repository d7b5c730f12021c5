"""Matrix fractions: their answers, their proof, and the lifting under them."""

import random
from dataclasses import replace

import numpy as np
import pytest

from lattice_forms import IntegerMatrix
from lattice_forms._engines.integer import (
    compact_lifting,
    lattices,
    matrix_fraction,
    profiles,
    solving,
)
from lattice_forms._engines.integer.compact_lifting import CompactLifting
from lattice_forms._engines.integer.solving import FRACTION_ORDER
from lattice_forms._engines.modular import blas
from lattice_forms._kernels.loading import load
from tests.engines.integer import matrices


@pytest.fixture(autouse=True, params=["inverse", "factors"])
def small_fractions(request, monkeypatch):
    monkeypatch.setattr(solving, "FRACTION_ORDER", 9)
    monkeypatch.setattr(solving, "is_loaded", lambda _: request.param == "factors")


def fraction_of(A, V):
    return profiles.nonsingular(A._array).fraction(V._array, matrices.det(A).bit_length())


def parts(fraction):
    return IntegerMatrix(fraction.numerators(slice(None))), IntegerMatrix(fraction.D)


def with_factors(seed, n, factors):
    """A matrix with a long determinant, whose Smith form has these factors too."""
    A, B = (
        IntegerMatrix.random(n, bits=6, seed=seed),
        IntegerMatrix.random(n, bits=2, seed=seed + 1),
    )
    return A @ IntegerMatrix.diagonal([*factors] + [1] * (n - len(factors))) @ B


@pytest.mark.parametrize("bits", [1, 8, 15, 16, 24, 28, 50])
def test_a_fraction_solves_its_system(bits):
    rng = random.Random(bits)
    A, V = matrices.dense(rng, 49, 49, bits), matrices.dense(rng, 49, 4, 7)
    fraction, det = fraction_of(A, V), matrices.det(A)
    N, D = parts(fraction)
    assert A @ N == V @ D
    assert fraction.index == abs(matrices.det(D)) > 0
    assert det % fraction.divisor() == 0
    assert abs(det) < 1000 * fraction.divisor()


@pytest.mark.parametrize("factors", [(), (2, 2), (3, 9, 12), (2,) * 9, (2**70,) * 2, (5,) * 30])
@pytest.mark.parametrize("seed", range(4))
def test_operations_on_fractions(seed, factors):
    A = with_factors(seed, 40, factors)
    assert A.hermite_form(algorithm="hybrid") == matrices.hermite(A)
    assert A.det(algorithm="hybrid") == matrices.det(A)
    assert A[1:, :].T.kernel(side="left", algorithm="dixon").basis == matrices.left_kernel(
        A[1:, :].T
    )


def test_structured_input_on_fractions():
    for seed in range(60):
        A = matrices.draw(seed, 40, square=seed % 2)
        assert A.hermite_form(algorithm="hybrid") == matrices.hermite(A)
        if seed % 2:
            assert A.det(algorithm="hybrid") == matrices.det(A)


def test_the_whole_denominator_is_the_hermite_form():
    found = 0
    for seed in range(12):
        A = with_factors(seed, 36, (2, 6))
        fraction = fraction_of(A, IntegerMatrix.random(36, 4, seed=seed + 50))
        if fraction.index == abs(matrices.det(A)):
            found += 1
            assert IntegerMatrix(
                lattices.fraction_denominator(fraction).dense()
            ) == matrices.hermite(A)
    assert found >= 3


def test_last_rows_that_do_not_generate_give_no_denominator():
    top = IntegerMatrix.random(20, bits=20).hstack(IntegerMatrix.zeros(20, 16))
    A = top.vstack(IntegerMatrix.zeros(16, 20).hstack(IntegerMatrix.identity(16)))
    assert lattices.fraction_denominator(fraction_of(A, IntegerMatrix.random(36, 4))) is None
    assert A.hermite_form(algorithm="hybrid") == matrices.hermite(A)


def test_a_common_factor_of_the_fraction_stays_out_of_its_divisor():
    A, V = IntegerMatrix.random(40), IntegerMatrix.random(40, 4, seed=1)
    found, det = fraction_of(A, V), matrices.det(A)
    digits = np.concatenate([found.digits * 101, found.digits[:1] * 0])
    matrix_fraction._carry(digits, found.p)
    scaled = replace(found, digits=digits, D=found.D * 101, index=found.index * 101**4)
    assert det % scaled.index != 0 == det % scaled.divisor()


def test_a_congruence_that_the_right_side_could_wrap_is_no_proof():
    N, D, p = np.zeros((3, 4, 5)), np.eye(4, dtype=np.int64), 65537
    N[0] = 1
    assert matrix_fraction._proved(N, D, p, 5, p**3 // 8) is not None
    assert matrix_fraction._proved(N, D, p, 5, p**3 // 4) is None


def test_the_low_product_is_exact_on_the_largest_digits():
    p, length = 2**24 - 3, 150
    X, D = np.full((length, 4, 1), p // 2 - 1.0), np.full((length, 4, 4), p // 2 - 1.0)
    value = (p // 2 - 1) * (p**length - 1) // (p - 1)
    found = matrix_fraction.from_digits(matrix_fraction._low_product(X, D, p), p)
    assert not ((found - 4 * value**2) % p**length).any()


def test_a_right_side_beyond_32_bits_is_not_lifted_in_them():
    A, V = IntegerMatrix.random(40), IntegerMatrix.random(40, 4, bits=33, seed=1)
    N, D = parts(fraction_of(A, V))
    assert A @ N == V @ D


def test_compact_lifting_refuses_primes_that_it_would_round():
    assert CompactLifting.takes(9, 2**25 - 39, 9)
    assert not CompactLifting.takes(9, 2**25 + 35, 9)
    assert not CompactLifting.takes(17, 2**25 - 39, 9)


def test_too_few_digits_give_no_fraction():
    A, V = IntegerMatrix.random(60, bits=20), IntegerMatrix.random(60, 4, seed=1)
    assert profiles.nonsingular(A._array).fraction(V._array, 100) is None


def spoil_denominator(monkeypatch, spoil):
    denominator = matrix_fraction._denominator

    def spoiled(*arguments):
        X, D = denominator(*arguments)
        spoil(X, D)
        return X, D

    monkeypatch.setattr(matrix_fraction, "_denominator", spoiled)


@pytest.mark.parametrize("fault", ["digit", "singular"])
def test_a_wrong_denominator_is_rejected(fault, monkeypatch):
    def spoil(X, D):
        if fault == "digit":
            D[0, 1, 2] -= np.sign(D[0, 1, 2])
        else:
            D[:, :, 1] = D[:, :, 0]

    spoil_denominator(monkeypatch, spoil)
    A = IntegerMatrix.random(40)
    assert fraction_of(A, IntegerMatrix.random(40, 4, seed=1)) is None
    assert A.hermite_form(algorithm="hybrid") == matrices.hermite(A)


@pytest.mark.parametrize("error", [0.5, 2.0**60, np.nan])
def test_floats_from_the_reduction_that_are_no_digits_are_rejected(error, monkeypatch):
    load("approximation")
    from lattice_forms._kernels import approximation

    def multiply(digits, *arguments, right=approximation.multiply):
        right(digits, *arguments)
        digits[0] += error

    monkeypatch.setattr(approximation, "multiply", multiply)
    # The product with D is exact only for true digits, so it must not even be tried.
    monkeypatch.setattr(matrix_fraction, "_low_product", None)
    assert fraction_of(IntegerMatrix.random(40), IntegerMatrix.random(40, 4, seed=1)) is None


def test_a_fractional_digit_does_not_pass_the_checksum():
    A, V = IntegerMatrix.random(40), IntegerMatrix.random(40, 4, seed=1)
    found = fraction_of(A, V)
    spoiled = replace(found, digits=found.digits + np.sign(found.digits) / 4)
    with pytest.raises(blas.BlasError):
        matrix_fraction._check(A._array, V._array, spoiled)


def test_digits_of_another_short_solution_are_rejected(monkeypatch):
    def spoil(X, D):
        X[0, 0, 7] -= np.sign(X[0, 0, 7])

    spoil_denominator(monkeypatch, spoil)
    with pytest.raises(blas.BlasError):
        fraction_of(IntegerMatrix.random(40), IntegerMatrix.random(40, 4, seed=1))


def test_a_factor_that_the_probes_miss_is_found(monkeypatch):
    class Even:
        def integers(self, low, high, size):
            return 6 * np.random.default_rng(0).integers(low, high, size=size)

    A, V = with_factors(0, 40, (6, 6)), IntegerMatrix.random(40, 4, seed=1)
    monkeypatch.setattr(matrix_fraction, "generator", Even)
    N, D = parts(fraction_of(A, V))
    assert A @ N == V @ D


@pytest.mark.parametrize("largest", [2**15 - 1, 2**15, (2**31 - 1) // 33])
@pytest.mark.parametrize("on_threads", [False, True])
def test_compact_lifting_at_its_bounds(largest, on_threads, monkeypatch):
    if on_threads:
        monkeypatch.setattr(compact_lifting.pieces, "_SHARE", 1)
    rng = np.random.default_rng(largest)
    A = largest - rng.integers(3, size=(33, 33))
    A[::2] *= -1
    V = rng.choice([2**31 - 1, 1 - 2**31], size=(33, 4))
    solver = profiles.nonsingular(A)
    p = solver.prime
    assert CompactLifting.takes(33, p, max(solver.row_sum, 2**31 - 1))
    assert not CompactLifting.takes(33, p, 2**31)
    lift = CompactLifting(A, solver.inverse, p, V)
    digits = np.concatenate([lift(3), lift(6)]).astype(np.int64)
    assert np.abs(digits).max() <= p // 2
    X = sum(digit.T.astype(object) * p**i for i, digit in enumerate(digits))
    assert not ((A.astype(object) @ X - V) % p**9).any()


def test_a_large_matrix_takes_the_fraction_by_itself(monkeypatch):
    monkeypatch.setattr(solving, "FRACTION_ORDER", FRACTION_ORDER)
    A, found, fraction = IntegerMatrix.random(384, bits=3), [], solving.matrix_fraction
    monkeypatch.setattr(
        solving, "matrix_fraction", lambda *x: found.append(fraction(*x)) or found[-1]
    )
    H = A.hermite_form()
    assert len(found) == 1 and found[0] is not None
    assert H.is_hermite() and H.det() == abs(matrices.det(A))
    assert all(row in H.row_lattice() for row in A.tolist()[::50])
