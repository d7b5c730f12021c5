"""Solving from L·U modulo a prime, with no inverse."""

import random

import flint
import numpy as np
import pytest

from lattice_forms import IntegerMatrix
from lattice_forms._engines.integer import profiles, solving
from lattice_forms._engines.integer.compact_lifting import CompactLifting
from lattice_forms._engines.modular import crout
from lattice_forms._engines.modular.primes import primes
from tests.engines.integer import matrices


@pytest.fixture(autouse=True)
def small_factors(monkeypatch):
    monkeypatch.setattr(solving, "FRACTION_ORDER", 9)
    monkeypatch.setattr(solving, "is_loaded", lambda _: True)


def require_factors_solve(A, p):
    found, V = crout.factored(A, p), np.random.default_rng(0).integers(-99, 99, size=(len(A), 4))
    assert found.determinant() == int(flint.nmod_mat(A.tolist(), p).det())
    digits = CompactLifting(A, found, p, V)(3).astype(np.int64)
    X = sum(digit.T.astype(object) * p**i for i, digit in enumerate(digits))
    assert not ((A.astype(object) @ X - V) % p**3).any()


@pytest.mark.parametrize("n", [1, 15, 16, 17, 32, 33, 48, 70])
def test_factors_with_pivots_anywhere_in_their_blocks(n):
    rng = np.random.default_rng(n)
    A = np.triu(rng.integers(1, 2**20, size=(n, n)))
    for order in rng.permutation, np.flip:
        rows = np.concatenate([order(np.arange(top, min(top + 16, n))) for top in range(0, n, 16)])
        require_factors_solve(A[rows], next(primes(max(n, 16))))
    require_factors_solve(rng.integers(-(2**20), 2**20, size=(n, n)), next(primes(max(n, 16))))


def test_a_pivot_beyond_its_block_is_left_to_the_elimination():
    A = IntegerMatrix.random(40).tolist()
    A = IntegerMatrix([[0, *row[1:]] for row in A[:16]] + A[16:])
    assert crout.factored(A._array, next(primes(40))) is None
    assert A.det(algorithm="hybrid") == matrices.det(A) != 0


def test_a_singular_matrix_has_no_factors():
    A = IntegerMatrix.random(40, 39) @ IntegerMatrix.random(39, 40, bits=2, seed=1)
    assert crout.factored(A._array, next(primes(40))) is None
    assert A.rank(algorithm="dixon") == 39


@pytest.mark.parametrize(
    ("n", "entry", "p"), [(2, 1, 2**25 + 35), (100, 1, 2**25 - 39), (2, 2**53 + 1, 65521)]
)
def test_factors_refuse_what_floats_would_round(n, entry, p):
    with pytest.raises(FloatingPointError):
        crout.factored(np.eye(n, dtype=np.int64) * entry, p)


@pytest.mark.parametrize("solution", ["long", "integral", "short", "zero"])
def test_one_column_needs_no_inverse(solution, monkeypatch):
    rng = random.Random(1)
    A, b = matrices.dense(rng, 50, 50, 12), matrices.dense(rng, 50, 1, 9)
    b = {"long": b, "zero": b * 0}.get(solution, A @ b)
    A = A * 35 if solution == "short" else A
    monkeypatch.delattr(crout, "echelon")
    if solution != "long":
        monkeypatch.delattr(solving, "matrix_fraction")
    N, d = profiles.solve(A._array, b._array)
    assert A @ IntegerMatrix(N) == b * d
    assert d > 2**500 if solution == "long" else d == (35 if solution == "short" else 1)


def test_first_digits_that_only_seem_short_are_not_taken(monkeypatch):
    A, b = IntegerMatrix.random(50, bits=12), IntegerMatrix.random(50, 1, seed=1)
    monkeypatch.setattr(solving, "_guess", lambda *_: (1, 1))
    monkeypatch.setattr(solving, "check_solution", lambda *_: None)
    N, d = profiles.solve(A._array, b._array)
    assert A @ IntegerMatrix(N) == b * d


def test_a_right_side_that_wraps_around_the_first_digits_is_no_solution(monkeypatch):
    A = IntegerMatrix.random(50, bits=12)
    x, p = IntegerMatrix.random(50, 1, bits=1, seed=1), next(primes(50))
    b = A @ x + IntegerMatrix([[p**2]] * 50)
    monkeypatch.setattr(solving, "_GLANCE", p.bit_length())
    monkeypatch.setattr(solving, "_guess", lambda *_: (1, 1))
    N, d = profiles.solve(A._array, b._array)
    assert A @ IntegerMatrix(N) == b * d


@pytest.mark.parametrize(("columns", "bits"), [(1, 40), (1, 62), (1, 200), (7, 8)])
def test_other_right_sides_get_the_inverse(columns, bits):
    rng = random.Random(bits)
    A, B = matrices.dense(rng, 50, 50, 8), matrices.dense(rng, 50, columns, bits)
    assert isinstance(next(profiles.guesses(A._array)), crout.Factored)
    N, d = profiles.solve(A._array, B._array)
    assert A @ IntegerMatrix(N) == B * d
