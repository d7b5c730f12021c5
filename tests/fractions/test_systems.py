"""Smith–McMillan forms, coprime fractions and realizations, by their defining properties."""

from itertools import combinations
from math import prod

import pytest

from lattice_forms import (
    ArgumentError,
    PolyMatrix,
    RationalFunction,
    RationalMatrix,
    RingError,
    ShapeError,
)
from tests.fractions.support import matrix, of
from tests.support import RINGS, Draw, associated, cofactor_det, minor_gcds


@pytest.fixture(params=[*RINGS[1:], "GF(3)[x]"])
def functions(request):
    return Draw(request.param, request.node.name)


def minors(G):
    rows, (m, n) = G.tolist(), G.shape
    for k in range(1, min(m, n) + 1):
        for chosen in combinations(rows, k):
            yield from (
                cofactor_det([[row[j] for j in J] for row in chosen])
                for J in combinations(range(n), k)
            )


def test_the_form_has_the_gcds_of_the_minors(draw):
    for _ in range(40):
        G = matrix(draw)
        M, divisors = G.smith_mcmillan_form(), minor_gcds(G.numerator)
        diagonal = [M[k, k] for k in range(min(G.shape))]
        assert sum(map(bool, (a for row in M for a in row))) == len(divisors)
        for k, g in enumerate(divisors, start=1):
            found = prod(diagonal[:k]) * G.denominator**k
            assert found.denominator == 1
            assert associated(found.numerator, g)
        assert M.numerator.is_smith()


def test_the_decomposition(draw):
    for _ in draw.cases(24):
        G = matrix(draw, draw.size(3), draw.size(3))
        M, U, V = G.smith_mcmillan_decomposition()
        assert U @ G @ V == M == G.smith_mcmillan_form()
        assert U.is_unimodular()
        assert V.is_unimodular()


def test_coprime_fractions(draw):
    for _ in range(25):
        G = matrix(draw, draw.size(3), draw.size(3))
        N, D = G.right_coprime_fraction()
        assert G @ D == N
        assert N.is_right_coprime(D)
        assert D.column_lattice().basis == D.T
        N, D = G.left_coprime_fraction()
        assert D @ G == N
        assert N.is_left_coprime(D)
        assert D.row_lattice().basis == D


def test_poles_and_zeros(functions):
    for _ in range(25):
        G = matrix(functions, functions.size(3), functions.size(3))
        poles, (N, D) = G.pole_polynomial(), G.right_coprime_fraction()
        assert poles == of(functions, [[1, *minors(G)]]).denominator == D.det()
        assert G.zero_polynomial() == prod(N.invariant_factors())


def test_the_degree_counts_poles_at_infinity(functions):
    for _ in range(25):
        G = matrix(functions, functions.size(3), functions.size(3))
        excess = [f.numerator.degree - f.denominator.degree for f in minors(G) if f]
        assert G.mcmillan_degree() == G.pole_polynomial().degree + max([0, *excess])
        assert G.mcmillan_degree() == G("1/x").mcmillan_degree()
        assert G.is_proper() is all(
            f.numerator.degree <= f.denominator.degree for row in G for f in row
        )


def test_a_realization_is_minimal(functions):
    for _ in range(20):
        G = matrix(functions, functions.size(3), functions.size(3))
        rows = [
            [f - f.numerator // f.denominator + functions.rng.randrange(3) for f in row]
            for row in G
        ]
        G = of(functions, rows, G.shape[1])
        A, B, C, D = G.realization()
        n = A.shape[0]
        assert RationalMatrix.from_state_space(A, B, C, D, functions.ring) == G
        assert n == G.mcmillan_degree()
        for M, V in (A, B), (A.T, C.T):
            blocks = [V]
            for _ in range(n - 1):
                blocks.append(M @ blocks[-1])
            assert V.hstack(*blocks).rank() == n


def test_a_hidden_mode_cancels():
    G = RationalMatrix.from_state_space([[-1, 0], [0, -2]], [[1], [0]], [[1, 1]], 0, "QQ[z]")
    assert RationalMatrix([["1/(z + 1)"]]) == G
    assert RationalMatrix.from_state_space(*G.realization()) == RationalMatrix([["1/(s + 1)"]])
    assert RationalMatrix.from_state_space([], [], [], [[1, 2]]) == RationalMatrix(
        [[1, 2]], "QQ(s)"
    )


def test_a_planted_form_of_order_eight():
    draw, x = Draw("QQ[x]", 0), RationalFunction("x", "QQ[x]")
    p, q = x * x + 1, x - 2
    diagonal = [1 / (p**2 * q), 1 / (p * q), x / p, x, x * q, x * x * q * p, 0, 0]
    M = RationalMatrix.diagonal(diagonal)
    assert draw.disguised(M).smith_mcmillan_form() == M


def test_an_inverse_exchanges_poles_and_zeros():
    P = PolyMatrix.random(6, degree=3)
    assert (
        (P / 1).inverse().pole_polynomial()
        == (P / 1).zero_polynomial()
        == P.invariant_factors()[-1]
    )


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (
            lambda: RationalMatrix([[1, "s^2/(s + 1)"]]).realization(),
            ArgumentError,
            r"improper entry \(0, 1\)",
        ),
        (lambda: RationalMatrix([["1/2"]]).pole_polynomial(), RingError, "QQ"),
        (lambda: RationalMatrix.from_state_space([[1, 2]], [[1]], [[1]]), ShapeError, "A: "),
        (lambda: RationalMatrix.from_state_space([[1]], [[1], [2]], [[1]]), ShapeError, "B: "),
        (lambda: RationalMatrix.from_state_space([[1]], [[1]], [[1]], [[1, 2]]), ShapeError, "D: "),
        (
            lambda: RationalMatrix.from_state_space([["s"]], [[1]], [[1]]),
            RingError,
            "A: .*constant",
        ),
        (lambda: RationalMatrix.from_state_space([[1]], [[0.1]], [[1]]), RingError, "B: .*floats="),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()
