"""Each proof step rejects a wrong candidate, and each bound holds at its edges."""

import random
from math import gcd

import numpy as np
import pytest
from gmpy2 import mpz

from lattice_forms import IntegerMatrix
from lattice_forms._engines.euclidean.triangular import Triangular
from lattice_forms._engines.integer import bounds, pernet_stein, profiles, projection, rectangular
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.solving import recover
from lattice_forms._engines.modular.elimination import echelon
from lattice_forms._engines.modular.residues import residues
from tests.engines.integer import matrices

TALL = rectangular.by_bordering(lambda solver: projection.hybrid(solver).hermite())
# Modulo 5, the first has a lower rank, the second a later pivot, the third a non-integral rest.
MISLEADING = [[[1, 2], [1, 7]], [[5, 1]], [[2, 1], [7, 1], [0, 5]]]


def modulo_five(rows):
    A = np.array(rows)
    return A, echelon(residues(A, 5), 5)


@pytest.mark.parametrize("rows", MISLEADING)
@pytest.mark.parametrize("padding", [0, 3])
def test_a_wrong_rank_profile_is_rejected(rows, padding):
    rows = [row + [0] * padding for row in rows]
    assert rectangular._attempt(*modulo_five(rows), TALL) is None
    assert profiles._proved_echelon(*modulo_five(rows)) is None


def test_pernet_stein_rejects_a_late_pivot():
    assert pernet_stein._from_profile(*modulo_five([[5, 1]])) is None


def test_a_wrong_denominator_is_rejected():
    modulus, d = 7**120, 2**70 + 2
    X = np.array([[pow(d, -1, modulus)]], dtype=object)
    assert recover(X, modulus, d, d, 1)[0].tolist() == [[1]]
    assert recover(X, modulus, d // 2, d, 1)[1] == d
    assert recover(X, modulus, d + 2, d, 1) is None
    # The right denominator proves nothing while the modulus is too short.
    assert recover(X % 7**24, 7**24, d, d, 1) is None


def test_an_incomplete_extraction_is_rejected():
    A = matrices.planted(random.Random(0), 6, 6, [1, 1, 1, 1, 7, 7])
    state = projection.Extraction(profiles.nonsingular(A._array))
    state.take(projection.denominator(*state.project(1)))
    assert state.index == 7
    assert not state.certify()
    state.take(projection.denominator(*state.project(6)))
    assert state.certify()


@pytest.mark.parametrize("long_row", [False, True])
def test_a_determinant_that_is_one_modulo_the_prime_is_no_unit(long_row):
    U = matrices.unimodular(random.Random(0), 12, steps=3)
    rows = IntegerMatrix.identity(12).tolist()
    rows[0][1:] = [2**100 * long_row + j for j in range(11)]
    p = profiles.nonsingular(U._array).prime
    for det in 1, p + 1:
        rows[0][0] = det
        solver = profiles.nonsingular((IntegerMatrix(rows) @ U)._array)
        assert solver.prime == p and bool(solver.linearized) == long_row
        assert projection.is_unit(projection.Extraction(solver), mpz(1) << 999) == (det == 1)


def test_a_factor_that_does_not_divide_is_rejected():
    state = projection.Extraction(profiles.nonsingular(np.array([[1, 1], [0, 3]])))
    state.take(Triangular.pack(np.array([[1, 2], [0, 3]]), INTEGERS))
    with pytest.raises(ArithmeticError, match="does not divide"):
        state.certify()


def test_combinations_that_do_not_span_are_rejected():
    rng = random.Random(0)
    core, extra = 2 * np.eye(30, dtype=np.int64), matrices.dense(rng, 80, 30, 3)._array
    assert TALL(profiles.nonsingular(core), extra).hermite.determinant() == 1


def hard_determinants():
    rng = random.Random(0)
    yield from (matrices.draw(seed, 20, square=True) for seed in range(150))
    for bits in (26, 52, 53, 54, 63, 64, 1100):
        big = 2**bits
        # Rounding to float64 makes the first two singular, and the third underflow.
        yield IntegerMatrix([[big, big - 1], [big - 1, big]])
        yield IntegerMatrix([[big + 1, big], [big, big - 1]])
        yield IntegerMatrix([[big, 1, 0], [big, 0, 1], [big, 0, 0]])
        yield IntegerMatrix.diagonal([big - 1] * 9)
        yield matrices.dense(rng, 9, 1, bits) @ matrices.dense(rng, 1, 9, 9) + matrices.dense(
            rng, 9, 9, 1
        )
    yield IntegerMatrix([[i**j for j in range(30)] for i in range(30)])
    yield IntegerMatrix([[(i == j) - 1000 * (j > i) for j in range(80)] for i in range(80)])
    yield matrices.unimodular(rng, 70, steps=40)


def test_the_gram_matrix_bounds_input_at_the_edge_of_its_reach():
    rng, taken = random.Random(1), 0
    for n, bits in [(n, bits) for n in (2, 9, 140) for bits in (4, 8, 12, 16, 19)]:
        A = matrices.dense(rng, n, n - 1, bits // 2) @ matrices.dense(rng, n - 1, n, bits // 2)
        A += IntegerMatrix.diagonal([1] + [0] * (n - 1))
        if (bound := bounds._by_gram_matrix(A._array)) is not None:
            taken += 1
            assert bound >= abs(matrices.det(A))
    assert taken >= 5


@pytest.mark.parametrize("scale", [0.999, 1 - 1e-9])
def test_a_wrong_factor_of_the_gram_matrix_is_rejected(scale, monkeypatch):
    A, cholesky = IntegerMatrix.random(40)._array, np.linalg.cholesky
    assert bounds._by_gram_matrix(A) is not None
    monkeypatch.setattr(np.linalg, "cholesky", lambda S: cholesky(S) * scale)
    assert bounds._by_gram_matrix(A) is None


def test_a_gram_matrix_that_floats_would_round_is_not_taken():
    assert bounds._by_gram_matrix(np.diag([2**25 - 1] * 4)) >= (2**25 - 1) ** 4
    assert bounds._by_gram_matrix(np.diag([2**25] * 4)) is None


def test_the_gram_residual_leaves_room_for_its_own_rounding(monkeypatch):
    """A factor that is off by half the shift would pass if that rounding were zero."""
    A, cholesky = 1000 * np.eye(40, dtype=np.int64), np.linalg.cholesky
    error = np.zeros((40, 40))
    error[0, 0] = 1.5 * 42 * 2.0**-53 * 40 * 1000**2
    monkeypatch.setattr(np.linalg, "cholesky", lambda S: cholesky(S - error))
    assert bounds._by_gram_matrix(A) is None


def test_a_bound_that_the_shift_has_swamped_is_not_taken():
    A = IntegerMatrix.random(60, bits=2) @ IntegerMatrix.diagonal([2**20] + [1] * 59)
    assert bounds._by_gram_matrix(A._array) is None
    assert 1000 * bounds.determinant_bound(A._array) < 1001 * abs(matrices.det(A))


@pytest.mark.parametrize("shape", [(80, 66)])
@pytest.mark.parametrize("bits", [40, 60])
def test_a_core_with_further_rows_is_lifted_exactly(shape, bits):
    # Many small invariant factors call for more rows than the prime has room for.
    m, n = shape
    A = IntegerMatrix.random(m, n, bits=bits)
    for scales in [1] * m, [6] * n + [1] * (m - n):
        B = IntegerMatrix.diagonal(scales) @ A
        H = B.hermite_form(algorithm="hybrid")
        assert H.is_hermite()
        # The maximal minors have the gcd det H, as do those of a basis of the same lattice.
        blocks = (IntegerMatrix.random(n, m, bits=2, seed=seed) @ B for seed in range(24))
        assert gcd(*map(matrices.det, blocks)) == matrices.det(H[:n, :])
        assert B @ H[:n, :].adjugate() % H[:n, :].det() == IntegerMatrix.zeros(m, n)
    core = profiles.nonsingular(A[:n, :]._array).bordered(A[n:, :]._array)
    b = IntegerMatrix.random(m, 1)
    N, d = core.solve(b._array)
    assert IntegerMatrix(core.A) @ IntegerMatrix(N) == int(d) * b


def test_bounds_hold_on_ill_conditioned_input():
    for A in hard_determinants():
        exact = abs(matrices.det(A))
        assert bounds.determinant_bound(A._array) >= exact
        assert bounds.hadamard_bound(A._array) >= exact


@pytest.mark.parametrize("bits", [8, 62, 500])
def test_the_determinant_bound_is_tight_on_random_input(bits):
    A = matrices.dense(random.Random(bits), 70, 70, bits)
    assert 1000 * bounds.determinant_bound(A._array) < 1001 * abs(matrices.det(A))


def test_division_notices_overflow():
    H = np.triu(np.full((30, 30), 2**20)) + np.diag([1 - 2**20] * 30)
    V = np.eye(1, 30, dtype=np.int64)
    Q, R = INTEGERS.divide_triangular(V, H)
    assert (Q @ H.astype(object)).tolist() == V.tolist()
    assert not R.any()


@pytest.mark.parametrize("bits", [30, 47, 63, 64, 70])
def test_lifting_on_limbs_is_exact_at_the_extremes(bits):
    rng, n = random.Random(bits), 64
    rows = [
        [rng.choice([-1, 1]) * (2**bits - rng.randint(1, 9)) for _ in range(n)] for _ in range(n)
    ]
    A = IntegerMatrix(rows)
    solver = profiles.nonsingular(A._array)
    assert type(solver.lifter).__name__ == "LimbLifter"
    for B in IntegerMatrix.random(n, 2, bits=900), A @ IntegerMatrix.random(n, 1, bits=200):
        N, d = solver.solve(B._array)
        assert A @ IntegerMatrix(N) == int(d) * B
