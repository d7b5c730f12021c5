import math

import flint
import pytest
import sympy
from sympy.matrices.normalforms import hermite_normal_form

from lattice_forms import ArgumentError, IntegerMatrix
from lattice_forms._engines.euclidean import smith
from lattice_forms._engines.euclidean.diagonal import classical_factors, diagonal_factors
from lattice_forms._engines.integer import tiny
from lattice_forms._engines.integer.domain import INTEGERS
from tests.support import associated, bits, cofactor_det, is_unit, minor_gcds, sparse


def check_smith(A, expected):
    S, U, V = A.smith_decomposition()
    assert U @ A @ V == S == A.smith_form()
    assert U.is_unimodular()
    assert V.is_unimodular()
    assert S.is_smith()
    assert A.invariant_factors() == tuple(expected) == tuple(S[i, i] for i in range(len(expected)))


def test_smith_form_against_minors(draw):
    for _ in draw.cases(120):
        A = draw.matrix()
        factors, divisors = A.invariant_factors(), minor_gcds(A)
        assert len(factors) == len(divisors)
        assert all(associated(math.prod(factors[: k + 1]), d) for k, d in enumerate(divisors))
        check_smith(A, factors)


def test_a_planted_diagonal_is_recovered(draw):
    if draw.is_integer:
        steps = [1, 1, 2, 3, 6, 2**40, 3**30, 2**89 - 1, 30030]
    else:
        steps = [draw.scalar(f) for f in ("1", "1", "x", "x + 1", "x^2 + x", "x^2 + x + 1")]
    for _ in draw.cases(40):
        m, n = (draw.size(7 if draw.is_integer else 4) for _ in range(2))
        chosen = draw.rng.choices(steps, k=max(min(m, n) - draw.rng.randint(0, 1), 0))
        factors = [math.prod(chosen[: k + 1]) for k in range(len(chosen))]
        check_smith(draw.disguised(draw.diagonal(factors, (m, n))), factors)


def test_diagonals_in_the_worst_order(draw):
    # Every small multiplier is ruled out by some prime, also over GF(2).
    primes = [2, 3, 5, 7] if draw.is_integer else ["x", "x + 1", "x^2 + x + 1", "x^3 + x + 1"]
    primes = list(map(draw.scalar, primes))
    for _ in draw.cases(40):
        entries = [math.prod(draw.rng.choices(primes, k=3)) for _ in range(4)]
        A = draw.diagonal(entries) + draw.dense(4, 1) @ draw.make([[0, 0, 0, entries[0]]])
        check_smith(A, A.invariant_factors())


def test_smith_transforms_are_about_as_large_as_the_determinant():
    for seed, scale in enumerate([[1] * 20, [2, 3, 4, 5] * 5, [2**k for k in range(20)]]):
        A = IntegerMatrix.random(20, 20, seed=seed) @ IntegerMatrix.diagonal(scale)
        _, U, V = A.smith_decomposition()
        assert max(bits(U), bits(V)) <= A.det().bit_length() + 16


@pytest.mark.parametrize("shape", [(9, 14), (14, 9)])
def test_u_is_small_if_the_columns_span_a_small_lattice(shape):
    left = IntegerMatrix.random(shape[0], 6, bits=2, seed=1)
    A = left @ IntegerMatrix.random(6, shape[1], bits=64, seed=2)
    assert bits(A.smith_decomposition().U) < 32


@pytest.mark.parametrize("rows", [[[2, 0], [0, 3]], [[2, 1], [0, 4]]])
def test_a_wrong_conditioner_is_rejected(rows, monkeypatch):
    monkeypatch.setattr(smith, "_column_additions", lambda *_: [])
    monkeypatch.setattr(tiny, "_conditioner", lambda _: IntegerMatrix.identity(2).to_flint())
    for A in IntegerMatrix(rows), IntegerMatrix(rows + [[0, 0]] * 5):
        with pytest.raises(ArithmeticError, match="no triangular Smith form"):
            A.smith_decomposition()


def test_classical_factors(draw):
    for _ in draw.cases(100):
        A, d = draw.matrix(), draw.make([[draw.nonzero() * draw.prime]]).hermite_form()[0, 0]
        ring, rows = A.ring, A._array.tolist()
        found = classical_factors(rows, ring._domain)
        divisors = minor_gcds(A)
        assert len(found) == len(divisors)
        for k, divisor in enumerate(divisors):
            assert associated(math.prod(map(ring._wrap, found[: k + 1])), divisor)
        if rows:
            found = classical_factors(rows, ring._domain, ring._unwrap(d))
            stack = A.vstack(d * draw.identity(A.shape[1]))
            assert tuple(map(ring._wrap, found)) == stack.invariant_factors()


def test_diagonal_factors_against_flint(integers):
    for _ in range(100):
        entries = integers.rng.choices([1, -1, 2, -2, 3, 4, 6, 9, 10, 35], k=integers.size(12))
        S = flint.fmpz_mat(integers.diagonal(entries).tolist()).snf()
        assert diagonal_factors(entries, INTEGERS) == [int(S[i, i]) for i in range(len(entries))]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([[2, 0, 0], [0, 4, 0]], True),
        ([[0, 0], [0, 0]], True),
        ([[3, 0], [0, 0]], True),
        ([[0, 0], [0, 3]], False),
        ([[-2]], False),
        ([[2, 0], [0, 3]], False),
        ([[1, 1], [0, 3]], False),
        ([[1], [1]], False),
    ],
)
def test_is_smith(rows, expected):
    assert IntegerMatrix(rows).is_smith() is sparse(IntegerMatrix(rows)).is_smith() is expected


def test_hermite_decomposition(draw):
    for _ in draw.cases(60):
        A = draw.matrix()
        H, U = A.hermite_decomposition()
        assert U @ A == H == A.hermite_form() == (draw.unimodular(A.shape[0]) @ A).hermite_form()
        assert H.is_hermite()
        assert A.is_hermite() is (A == H)
        assert is_unit(cofactor_det(U.tolist()))


def test_the_column_convention_is_sympys(integers):
    for _ in range(60):
        A = integers.matrix()
        expected = hermite_normal_form(sympy.Matrix(*A.shape, [a for row in A for a in row]))
        for B in (A, sparse(A)):
            H = B.hermite_form(convention="column")
            assert (H.shape, H.tolist()) == (expected.shape, expected.tolist())
    with pytest.raises(ArgumentError, match="convention"):
        A.hermite_form(convention="diagonal")
