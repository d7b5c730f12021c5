"""Structured matrices over F[x] that take routes of their own, against the plainest engines."""

import random

import numpy as np
import pytest

from lattice_forms import GF, QQ, NoSolutionError, PolyMatrix
from lattice_forms._engines.polynomial import constants, packed, products

RINGS = [GF(2)["x"], GF(65521)["x"], GF(2**61 - 1)["x"], GF(2, 3)["x"]]


def with_degrees(ring, m, n, degree):
    rng = random.Random(m + n)

    def entry(d):
        return [rng.randint(-9, 9) for _ in range(d)] + [1] if d >= 0 else []

    rows = [[entry(degree(i, j)) for j in range(n)] for i in range(m)]
    return PolyMatrix.from_coefficients(rows, ring)


@pytest.mark.parametrize("ring", RINGS, ids=str)
@pytest.mark.parametrize("shape", [(6, 6), (9, 5), (4, 7)])
@pytest.mark.parametrize("high", [80, 200])
def test_one_high_row(ring, shape, high):
    A = with_degrees(ring, *shape, lambda i, j: high if i == 2 else (i + j) % 3)
    H, U = A.hermite_decomposition(algorithm="reduction")
    assert A.hermite_form(algorithm="reduction") == A.hermite_form(algorithm="classical") == H
    assert U @ A == H


@pytest.mark.parametrize("ring", [*RINGS, QQ["x"]], ids=str)
@pytest.mark.parametrize("degree", [1, 30])
def test_systems_that_split_into_blocks(ring, degree):
    block = [0, 1, 1, 2, 3, 3, 3, 4, 5, 5, 6]
    A = with_degrees(ring, 11, 11, lambda i, j: degree + (i == j) if block[i] == block[j] else -1)
    A = A[[3, 9, 0, 5, 1, 10, 2, 8, 4, 7, 6], ::-1]
    for B in with_degrees(ring, 11, 2, lambda i, j: i % 3 - 1), A[:, :1], 0 * A[:, :1]:
        N, d = A.solve_rational(B)
        assert B * d == A @ N
        column = PolyMatrix([[d], *([f] for row in N.tolist() for f in row)], ring)
        assert column.hermite_form()[0, 0] == 1 == d.coefficients[-1]
    b = [int(i == 10) for i in range(11)]
    for singular in A[[*range(10), 0], :], A[[*range(10), 3], :]:
        with pytest.raises(NoSolutionError):
            singular.solve_rational(b)


@pytest.mark.parametrize("ring", RINGS[:3], ids=str)
@pytest.mark.parametrize("degree", [0, 1, 5])
def test_a_product_by_joined_rows(ring, degree):
    A = np.asarray(with_degrees(ring, 12, 20, lambda i, j: degree - (i + j) % 3 // 2)._data)
    # Column 0 is zero, and the others reach their full width.
    B = np.asarray(with_degrees(ring, 20, 10, lambda i, j: (i * j + j) % 7 - 1)._data)
    assert products._joining_pays(A, B, ring._domain)
    assert products.multiply(A, B, ring._domain).tolist() == (A @ B).tolist()


@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_a_constant_matrix_of_entries_is_eliminated_as_scalars(ring):
    samples = [PolyMatrix.random(13, 13, ring, degree=0, seed=seed) for seed in range(8)]
    B = PolyMatrix.random(13, 2, ring, degree=2, seed=1)
    for A in [*samples, samples[0][[*range(12), 3], :]]:
        det = A.det(algorithm="reduction")
        assert det == A.det(algorithm="fraction-free")
        if det:
            N, d = A.solve_rational(B)
            assert d == 1 and A @ N == B
        else:
            with pytest.raises(ArithmeticError, match="singular"):
                constants.inverse_of(np.asarray(A._data), ring._domain)
    assert any(A.det() for A in samples)


@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_a_matrix_that_fills_in_is_packed_on_the_way(ring, monkeypatch):
    A = with_degrees(ring, 14, 12, lambda i, j: 2 if abs(i - j) < 2 or i == 13 else -1)
    expected = A.hermite_decomposition(algorithm="classical")
    monkeypatch.setattr(packed, "SMALL_COEFFICIENTS", 20)
    assert A.hermite_decomposition(algorithm="reduction") == expected
    S, B = A[2:, :], PolyMatrix.identity(12, ring)[:, :2]
    N, d = (S := S + PolyMatrix.identity(12, ring) * ring("x^3")).solve_rational(B)
    assert d and B * d == S @ N
    assert A.howell_form("x^2 + 1", algorithm="lift") == A.howell_form(
        "x^2 + 1", algorithm="howell"
    )


def test_a_triangular_matrix_over_the_rationals():
    A = with_degrees(QQ["x"], 6, 7, lambda i, j: 2 + j - i if j >= i else -1)
    assert A.explain("hermite_decomposition").algorithm == "classical"
    assert A.hermite_decomposition() == A.hermite_decomposition(algorithm="modular")


def test_a_long_prime_at_a_low_order():
    A = with_degrees(GF(2**127 - 1)["x"], 4, 4, lambda i, j: 40)
    assert A.explain("det").algorithm == "fraction-free"
    assert A.det() == A.det(algorithm="reduction")


@pytest.mark.parametrize(
    ("ring", "n", "width", "method", "engine"),
    [
        (RINGS[1], 32, 32, "howell_form", "lift"),
        (RINGS[1], 20, 2, "kernel", "sparse"),
        (RINGS[3], 32, 32, "howell_form", "howell"),
        (QQ["x"], 10, 10, "howell_form", "howell"),
        (QQ["x"], 10, 10, "det", "lift"),
    ],
    ids=str,
)
def test_the_choice_modulo_a_polynomial(ring, n, width, method, engine):
    A = with_degrees(ring, n, n, lambda i, j: 1 if abs(i - j) < width else -1)
    assert A.explain(method, modulus="x^2 + x").algorithm == engine
    call, other = getattr(A, method), "sparse" if engine == "howell" else "howell"
    assert call(modulus="x^2 + x") == call(modulus="x^2 + x", algorithm=other)


@pytest.mark.parametrize("ring", RINGS[:2], ids=str)
@pytest.mark.parametrize("shape", [(6, 6), (8, 5), (4, 7)])
def test_one_high_entry(ring, shape):
    A = with_degrees(ring, *shape, lambda i, j: 500 if i == j == 2 else (i + j) % 2)
    expected = A.hermite_decomposition(algorithm="classical")
    assert A.hermite_decomposition(algorithm="reduction") == expected
    shift = [10**4 * (3 * j % 4) for j in range(shape[1])]
    P = A.popov_form(shift=shift)
    assert P.is_popov(shift=shift) and P.hermite_form() == expected[0]


def test_a_sparse_system_with_many_right_sides():
    A = with_degrees(RINGS[1], 40, 40, lambda i, j: 3 if abs(i - j) < 2 else -1)
    N, d = A.solve_rational(B := PolyMatrix.identity(40, A.ring))
    assert (A @ N, d) == (B * d, -A.det())


@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_a_few_generators_above_a_diagonal(ring):
    lower = PolyMatrix.identity(8, ring) * ring("x^40 - 1")
    A = (with_degrees(ring, 2, 8, lambda i, j: 38) * ring("x - 1")).vstack(lower)
    assert A.explain("hermite_form").algorithm == "classical"
    assert A.hermite_form() == A.hermite_form(algorithm="reduction")
    B = A[::-1, :]
    assert B.explain("hermite_form").algorithm != "classical"
