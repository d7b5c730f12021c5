"""Structured matrices over F[x] that take routes of their own, against the plainest engines."""

import random

import numpy as np
import pytest

from lattice_forms import GF, QQ, NoSolutionError, PolyMatrix
from lattice_forms._engines.polynomial import packed, products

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
def test_a_constant_matrix_times_joined_rows(ring):
    A = np.asarray(PolyMatrix.random(12, 20, ring, degree=0, seed=1)._data)
    B = np.asarray(with_degrees(ring, 20, 10, lambda i, j: (i * j + j) % 7 - 1)._data)
    assert products._joining_pays(A, B)
    assert products.multiply(A, B, ring._domain).tolist() == (A @ B).tolist()


@pytest.mark.parametrize("ring", RINGS, ids=str)
def test_a_matrix_that_fills_in_is_packed_on_the_way(ring, monkeypatch):
    A = with_degrees(ring, 14, 12, lambda i, j: 2 if abs(i - j) < 2 or i == 13 else -1)
    expected = A.hermite_decomposition(algorithm="classical")
    monkeypatch.setattr(packed, "SMALL_COEFFICIENTS", 20)
    assert A.hermite_decomposition(algorithm="reduction") == expected
    assert A.howell_form("x^2 + 1", algorithm="lift") == A.howell_form(
        "x^2 + 1", algorithm="howell"
    )
