"""Matrices of fractions as values, and their linear algebra, against arithmetic on scalars."""

import pickle
from fractions import Fraction
from math import comb

import flint
import numpy as np
import pytest

import lattice_forms
from lattice_forms import (
    IntegerMatrix,
    LimitError,
    NoSolutionError,
    ParseError,
    PolyMatrix,
    RationalFunction,
    RationalMatrix,
    RingError,
    ShapeError,
    SingularMatrixError,
    ZeroDenominatorError,
)
from tests.fractions.support import entry, matrix, of, product
from tests.support import cofactor_det, gcd, is_unit, minor_gcds


def test_a_matrix_is_its_entries(draw):
    for _ in draw.cases(40):
        A = matrix(draw)
        B = of(draw, A.tolist(), A.shape[1])
        N, d = A.numerator, A.denominator
        assert (
            A == B == N / d == pickle.loads(pickle.dumps(A)) == eval(repr(A), vars(lattice_forms))
        )
        assert hash(A) == hash(B) == hash(N / d)
        assert (B.numerator, B.denominator) == (N, d)
        assert is_unit(gcd([d, *(a for row in N for a in row)]))
        assert A * d == N
        assert d * A == N
        assert hash(A * d) == hash(N)


def test_arithmetic(draw):
    for _ in draw.cases(40):
        A, c = matrix(draw), entry(draw)
        B, C = matrix(draw, *A.shape), matrix(draw, A.shape[1])
        pairs = [list(zip(*rows, strict=True)) for rows in zip(A, B, strict=True)]
        assert (A + B).tolist() == [[a + b for a, b in row] for row in pairs]
        assert (A - c * B).tolist() == [[a - c * b for a, b in row] for row in pairs]
        assert (A @ C).tolist() == product(A, C)
        assert not c or (A / c) * c == A
        v = [entry(draw) for _ in range(A.shape[1])]
        assert A @ v == v @ A.T == (A @ of(draw, [v], len(v)).T).T[0]


def test_slices_and_stacks(draw):
    for _ in draw.cases(30):
        A = matrix(draw, 3, 4)
        B, rows = matrix(draw, 2, 4), A.tolist()
        assert A[1:, ::-2].tolist() == [row[::-2] for row in rows[1:]]
        assert A[:1, :1].denominator == A[0, 0].denominator
        assert A[2] == tuple(rows[2])
        assert A.vstack(B).tolist() == rows + B.tolist()
        assert A.T.hstack(B.T, A.T) == A.vstack(B, A).T


def test_matrices_over_the_ring_mix_in(draw):
    A, P, Z = matrix(draw, 2, 2), draw.dense(2, 2), IntegerMatrix([[1, 2], [3, 4]])
    for B in P, Z:
        F = of(draw, B)
        assert [A + B, B + A, B - A, B @ A, A @ B] == [A + F, F + A, F - A, F @ A, A @ F]
        assert B.vstack(A) == F.vstack(A)
        assert A.hstack(B) == A.hstack(F)


def test_rational_numbers_act_on_functions():
    half, s = RationalMatrix([["1/2"]]), RationalFunction("s", "QQ[s]")
    assert half * s == half @ PolyMatrix([["s"]]) == RationalMatrix([["s/2"]])
    assert IntegerMatrix([[1]]) / "s" == (1 / RationalFunction("s", "QQ[s]")) * IntegerMatrix([[1]])
    G = RationalMatrix([["4*s"]], "GF(7)(s)")
    assert RationalMatrix(half, G.ring) * "s" == G == (2 * half) @ G
    for mixed in lambda: half + G, lambda: G @ half, lambda: half * G[0, 0]:
        with pytest.raises(RingError, match=r"QQ and GF\(7\)"):
            mixed()


def test_det_rank_inverse_and_powers(draw):
    for _ in draw.cases(40):
        n = draw.size()
        A, one = matrix(draw, n, n), RationalMatrix.identity(n, draw.ring)
        assert A.det() == cofactor_det(A.tolist())
        assert A.trace() == sum(A[k, k] for k in range(n))
        assert A.rank() == len(minor_gcds(A.numerator))
        assert [one, A @ A @ A] == [A**0, A**3]
        if A.det():
            assert A @ A.inverse() == one == A**-2 @ A @ A
        else:
            with pytest.raises(SingularMatrixError, match=f"rank {A.rank()}"):
                A.inverse()


@pytest.mark.parametrize("side", ["left", "right"])
def test_a_system_is_solved_or_refuted(draw, side):
    for _ in draw.cases(40):
        A = matrix(draw)
        M = A if side == "right" else A.T
        B = M @ matrix(draw, M.shape[1], 2)
        if side == "right":
            assert A @ A.solve(B) == B
        else:
            assert A.solve(B.T, side=side) @ A == B.T
        assert not any(map(any, M @ A.kernel(side=side).basis.T))
        assert A.kernel(side=side).rank == M.shape[1] - A.rank()
        b = tuple(entry(draw) for _ in range(M.shape[0]))
        if M.hstack(of(draw, [b], len(b)).T).rank() == A.rank():
            assert M @ A.solve(b, side=side) == b
            continue
        with pytest.raises(NoSolutionError) as caught:
            A.solve(b, side=side)
        y, d = caught.value.certificate
        assert not any(y @ M)
        assert (sum(p * q for p, q in zip(b, y, strict=True)) / d).denominator != 1


def test_against_flint(integers):
    rng = integers.rng
    rows = [
        [Fraction(rng.randint(-99, 99), rng.randint(1, 99)) for _ in range(70)] for _ in range(70)
    ]
    M = flint.fmpq_mat([[flint.fmpq(*a.as_integer_ratio()) for a in row] for row in rows])
    A = RationalMatrix(rows)
    assert RationalMatrix(M) == A
    assert A.det() == Fraction(int(M.det().p), int(M.det().q))
    assert A.inverse() == RationalMatrix(M.inv())


def test_the_hilbert_matrix():
    n = 80
    H = RationalMatrix([[Fraction(1, i + j + 1) for j in range(n)] for i in range(n)])
    inverse = H.inverse()
    assert inverse.denominator == 1
    assert inverse[0, n - 1] == (-1) ** (n - 1) * n * comb(2 * n - 1, n - 1)
    assert sum(map(sum, inverse)) == n * n
    assert 1 / H.det() == np.prod(
        [(2 * k + 1) * comb(2 * k, k) ** 2 for k in range(n)], dtype=object
    )


def test_many_denominators_are_never_multiplied_together(integers):
    rng, n = integers.rng, 150
    A = RationalMatrix([[Fraction(1, rng.getrandbits(62) + 1) for _ in range(n)] for _ in range(n)])
    assert (A + A.T - A).T == A
    assert (A @ ([1] * n))[3] == sum(A[3])
    assert A.rank() == n
    with pytest.raises(LimitError, match="numerator"):
        _ = A.numerator


def test_words_do_not_overflow():
    a = Fraction(2**62 + 1, 2**62 - 1)
    A = RationalMatrix([[a, 1 / a]])
    assert (A + A[:, ::-1])[0, 0] == a + 1 / a
    assert (A @ A.T)[0, 0] == a * a + 1 / (a * a)
    assert (-RationalMatrix([[Fraction(-(2**63), 3)]]))[0, 0] == Fraction(2**63, 3)


def test_powers_of_any_exponent():
    assert RationalMatrix([[0, "1/2"], [2, 0]]) ** 10**30 == RationalMatrix.identity(2)
    assert (RationalMatrix([[1, "1/2"], [0, 1]]) ** 10**30)[0, 1] == 10**30 // 2
    with pytest.raises(LimitError):
        RationalMatrix([["1/3"]]) ** 10**30


def test_values_and_compositions():
    G = RationalMatrix([["(s + 1)/(s^2 - 4)", "s"]])
    assert G(1) == RationalMatrix([["-2/3", 1]], "QQ(s)")
    assert G("1/s")("1/s") == G
    assert G("(s - 1)/(s + 1)")(3) == G("1/2")
    assert G[0, 0](3) == Fraction(4, 5)
    assert np.array(G(0), dtype=float).tolist() == [[-0.25, 0]]


def test_functions_form_a_field(draw):
    for _ in draw.cases(0 if draw.is_integer else 80):
        f, g, h = (entry(draw) for _ in range(3))
        assert (f + g) * h == f * h + h * g
        assert f - g == -(g - f)
        assert not g or (f / g * g, g**-2 * g * g) == (f, 1)
        assert f * f.denominator == f.numerator
        assert hash(f * f.denominator) == hash(f.numerator)
        assert f.denominator.coefficients[-1] == 1
        assert RationalFunction(str(f), f.ring) == f == pickle.loads(pickle.dumps(f))


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: RationalMatrix([["1/0"]]), ZeroDenominatorError, r"entry \(0, 0\).*zero"),
        (lambda: RationalMatrix([[1, "s/(s - s)"]]), ZeroDivisionError, r"entry \(0, 1\)"),
        (lambda: RationalMatrix([["1/7"]], "GF(7)[s]"), ZeroDenominatorError, "zero"),
        (lambda: IntegerMatrix([[1]]) / 0, ZeroDenominatorError, "zero"),
        (lambda: RationalMatrix([["1/s"]])(0), ZeroDenominatorError, "pole"),
        (lambda: RationalMatrix([["1/s", "1/t"]]), RingError, "one variable s, got t"),
        (lambda: RationalMatrix([["1/s"]], "QQ"), RingError, "number"),
        (lambda: RationalMatrix([["1/s"]]) + RationalMatrix([["t"]]), RingError, r"QQ\[t\]"),
        (lambda: RationalMatrix([["1/(s + 1)(s + 2)"]]), ParseError, "ambiguous"),
        (lambda: RationalMatrix([["1/s^2000000"]]), LimitError, "degree"),
        (lambda: RationalMatrix([["(1/s + 1)^2000000"]]), LimitError, "degree"),
        (lambda: RationalMatrix([[0.1]]), RingError, "floats='decimal'"),
        (lambda: RationalMatrix([[1]], floats="near"), ValueError, "floats"),
        (lambda: RationalMatrix([[float("nan")]], floats="binary"), RingError, "finite"),
        (lambda: RationalMatrix([[None]]), RingError, "None"),
        (lambda: RationalMatrix([[1, 2]]).det(), ShapeError, "square"),
        (lambda: RationalMatrix([[1, 2]]).solve([1, 2]), ShapeError, "length 1"),
        (lambda: RationalMatrix([[1]]) * IntegerMatrix([[1]]), RingError, "A @ B"),
        (lambda: IntegerMatrix([[1]]) / IntegerMatrix([[1]]), RingError, "inverse"),
        (lambda: IntegerMatrix(RationalMatrix([["1/2"]])), RingError, "1/2"),
        (lambda: PolyMatrix(RationalMatrix([["1/s"]])), RingError, "1/s"),
        (lambda: np.array(RationalMatrix([["1/2"]]), dtype=int), RingError, "1/2"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
