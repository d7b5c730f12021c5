"""Values at roots of unity, against fraction-free elimination."""

import pytest

from lattice_forms import QQ, IntegerMatrix, PolyMatrix
from lattice_forms._engines.euclidean import fraction_free
from lattice_forms._engines.modular.transforms import transform_primes
from lattice_forms._engines.polynomial import fourier, packed
from tests.engines.polynomial.support import Draw

LARGEST = next(transform_primes())


@pytest.fixture(autouse=True)
def always_large(monkeypatch):
    monkeypatch.setattr(packed, "SMALL_COEFFICIENTS", 0)


def matrices(draw, p):
    x, A = draw.ring("x"), draw.dense(9, 9, 3)
    yield A
    yield draw.dense(9, 4, 1) @ draw.dense(4, 9, 2)
    yield draw.unimodular(5, 3)
    # No leading minor but the last is nonzero.
    yield draw.uneven(9, 9, lambda i, j: 3 if i + j >= 8 else -1)
    # Singular at some roots of unity, at all of them, and at the first points that are tried.
    for f in x**4 - 1, x**16 - 1, (x - p * 5 // 13) * (x - p * 5 // 13 - 1):
        yield PolyMatrix.diagonal([f] * 9, draw.ring) @ A
    # Here the adjugate is not zero at those points.
    yield PolyMatrix.diagonal([f] + [1] * 8, draw.ring) @ A
    halves = [[draw.rng.choice([p // 2, p // 2 + 1]) for _ in range(20)] for _ in range(20)]
    yield PolyMatrix(halves, draw.ring)


@pytest.mark.parametrize("p", [LARGEST, 998244353])
def test_adjugates(p):
    draw = Draw(f"GF({p})[x]", 0)
    domain = draw.ring._domain
    for A in matrices(draw, p):
        for k in 0, 2:
            B = draw.dense(A.shape[0], 2, 4)._array[:, :k]
            found = fourier.adjugate_product(A._array, B, domain)
            expected = fraction_free.adjugate_product(A._array, B, domain)
            assert (found and (found[0].tolist(), found[1])) == (
                expected and (expected[0].tolist(), expected[1])
            )


@pytest.mark.parametrize("ring", ["QQ[x]", "GF(257)[x]", "GF(998244353)[x]"])
def test_determinants_choose_it(ring):
    draw = Draw(ring, 1)
    A = draw.dense(8, 8, 5)
    assert "roots of unity" in A.explain("det").reason
    for M in A, A[[0, 1, 2, 3, 4, 5, 6, 0], :], A * draw.ring("x^2 - 1"):
        assert M.det() == M.det(algorithm="fraction-free")


def test_rational_systems():
    draw = Draw("QQ[x]", 2)
    A, B = draw.dense(6, 6, 4) * draw.ring("x - 1"), draw.dense(6, 2, 9)
    N, d = A.solve_rational(B)
    assert B * d == A @ N
    assert d.degree == 6 * 4 + 1


@pytest.mark.parametrize("rank", [70, 40])
def test_the_blocks_of_a_large_pencil(rank):
    A = IntegerMatrix.random(70, rank, bits=3) @ IntegerMatrix.random(rank, 70, bits=3, seed=1)
    x, constant = QQ["x"]("x/2"), PolyMatrix(A.tolist(), "QQ[x]")
    pencil = x * constant**0 - constant
    expected = QQ["x"](list(map(int, A.to_flint().charpoly().coeffs())))(x)
    assert pencil.det(algorithm="modular") == pencil.det() == expected
    assert not pencil[[*range(69), 0], :].det()
