"""Tiny matrices, against the engines on arrays and against the definitions."""

import random
from itertools import combinations, product
from math import gcd, prod

import numpy as np
import pytest
import sympy

from lattice_forms import IntegerMatrix, LimitError, NoSolutionError, SingularMatrixError, options
from lattice_forms._dispatch.integer import BACKEND
from lattice_forms._engines.euclidean import smith
from lattice_forms._engines.integer import augmented, classical, tiny, transform
from lattice_forms.matrix import Matrix
from tests.engines.integer import matrices


def samples(seed):
    """A matrix of each shape, of any rank, with entries of any size and often common factors."""
    rng = random.Random(seed)
    for m, n in product(range(7), repeat=2):
        rank, bits = rng.randint(0, min(m, n) + 2), rng.choice([0, 0, 3, 3, 10, 64, 100])
        scales = IntegerMatrix.diagonal(rng.choices([1, 1, 1, 2, 3, 4, 30], k=rank))
        A = matrices.dense(rng, m, rank, bits) @ scales @ matrices.dense(rng, rank, n, 1)
        yield IntegerMatrix(A.tolist()) if m else A


def minors_gcd(A, k):
    rows, columns = (map(list, combinations(range(size), k)) for size in A.shape)
    return gcd(*(matrices.det(A[chosen]) for chosen in product(rows, columns)))


@pytest.mark.parametrize("seed", range(3))
def test_smith_decompositions(seed):
    for A in samples(seed):
        S, U, V = A.smith_decomposition()
        assert U @ A @ V == S
        assert S.is_smith()
        assert abs(matrices.det(U)) == abs(matrices.det(V)) == 1
        assert {type(a) for M in (S, U, V) for row in M.tolist() for a in row} <= {int}
        factors, *on_arrays = smith.smith_decomposition(A._array, BACKEND)
        assert list(map(IntegerMatrix, on_arrays)) == [U, V]
        assert A.invariant_factors() == tuple(factors)
        assert prod(factors) == minors_gcd(A, len(factors))


@pytest.mark.parametrize("seed", range(3))
def test_hermite_decompositions(seed):
    def on_arrays(A):
        return augmented.transform(classical.hermite, A)

    for A in samples(seed):
        H, U = A.hermite_decomposition()
        assert U @ A == H == A.hermite_form(algorithm="classical")
        assert IntegerMatrix(transform.shortened(on_arrays, A._array)[1]) == U
        assert A.hermite_decomposition(algorithm=A.explain("hermite_decomposition")[0]) == (H, U)


def test_kernels_and_saturations():
    for A in samples(3):
        for side in ("left", "right"):
            assert A.kernel(side=side).basis == A.kernel(side=side, algorithm="classical").basis
        assert A.saturation() == A.saturation(algorithm="classical")


def test_solutions():
    rng = random.Random(4)
    for A in samples(4):
        m, n = A.shape
        B = A @ matrices.dense(rng, n, 2, 3)
        X, kernel = A.solve_diophantine(B)
        assert A @ X == B
        assert kernel == A.kernel(algorithm="classical")
        assert A.T.solve(B.T, side="left") == X.T
        b = rng.choices(range(3), k=m)
        if b in A.column_lattice():
            assert A @ A.solve(b) == tuple(b)
        else:
            with pytest.raises(NoSolutionError):
                A.solve(b)


def test_inverses():
    rng = random.Random(5)
    for n in range(1, 7):
        U = matrices.unimodular(rng, n)
        for A in U, -U:
            assert A @ A.inverse() == IntegerMatrix.identity(n)
        with pytest.raises(SingularMatrixError):
            (2 * U).inverse()


@pytest.mark.parametrize("source", [np.array, sympy.Matrix, sympy.ImmutableMatrix, tuple])
@pytest.mark.parametrize("entry", [0, 7, 2**70])
def test_any_source_skips_the_arrays(source, entry, monkeypatch):
    rows = [[2, 4, entry], [-6, 6, 12]]
    expected = Matrix.smith_decomposition(IntegerMatrix(rows))
    monkeypatch.delattr(Matrix, "smith_decomposition")
    assert IntegerMatrix(source(rows)).smith_decomposition() == expected


def test_a_named_engine_runs(monkeypatch):
    monkeypatch.delattr(tiny, "hermite_decomposition")
    A = IntegerMatrix([[2, 1], [4, 5]])
    assert A.hermite_form() == A.hermite_decomposition(algorithm="classical").H


@pytest.mark.parametrize("operation", ["kernel", "saturation"])
def test_explain_tells_when_long_entries_leave_flint(operation):
    for bits in range(80, 100):
        A = IntegerMatrix.random(6, bits=bits)
        assert bool(A._tiny_and_short()) == (A.explain(operation).algorithm == "flint")


@pytest.mark.parametrize("operation", ["hermite_decomposition", "smith_decomposition"])
def test_the_limit_on_entries_holds(operation):
    with options(max_entries=8), pytest.raises(LimitError, match="3×3 transform"):
        getattr(IntegerMatrix([[1], [2], [3]]), operation)()


def test_a_conditioner_that_fails_is_noticed(monkeypatch):
    monkeypatch.setattr(tiny, "_conditioner", lambda _: tiny.fmpz_mat([[1, 0], [0, 1]]))
    with pytest.raises(ArithmeticError, match="no triangular Smith form"):
        IntegerMatrix.diagonal([2, 3]).smith_decomposition()
