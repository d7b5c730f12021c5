"""Compiled eliminations modulo a prime, against FLINT's."""

import random

import numpy as np
import pytest
from flint import nmod_mat

from lattice_forms import IntegerMatrix, options
from lattice_forms._core.options import overridden
from lattice_forms._engines.modular import crout, elimination
from lattice_forms._engines.modular.primes import primes
from lattice_forms._engines.modular.residues import residues
from lattice_forms._kernels.loading import load
from tests.engines.integer import matrices


def expected(A, moduli):
    return [int(nmod_mat(A.tolist(), p).det()) for p in moduli]


@pytest.mark.parametrize("n", [1, 3, 15, 16, 17, 33, 64, 70])
@pytest.mark.parametrize("bits", [3, 40, 41, 52, 200])
def test_determinants(n, bits):
    A, source = matrices.dense(random.Random(n), n, n, bits), primes(n)
    moduli = [next(source), 3, 5, 65521, next(source)]
    assert crout.determinants(A._array, moduli) == expected(A, moduli)


def test_determinants_with_vanishing_minors():
    for seed in range(40):
        A = matrices.draw(seed, 35, square=True)
        if A.shape[0]:
            assert crout.determinants(A._array, [65521, 7]) == expected(A, [65521, 7])


def test_determinants_where_every_product_is_extreme():
    n = 96
    p = next(primes(n))
    L = IntegerMatrix(
        [[p // 2 * (j < i // 16 * 16) + (i == j) for j in range(n)] for i in range(n)]
    )
    for sign in 1, -1:
        A = L @ (sign * (L.T - IntegerMatrix.identity(n)) + IntegerMatrix.identity(n)) % p
        assert crout._unpivoted(crout._stack(A._array, [p]), [p]) == [1]


def test_determinants_refuse_a_prime_that_floats_would_round():
    with pytest.raises(FloatingPointError):
        crout.determinants(np.eye(20, dtype=np.int64), [2**25 - 39])


@pytest.mark.parametrize("tiny", [False, True])
def test_the_multimodular_determinant_on_kernels(tiny, monkeypatch):
    monkeypatch.setattr(crout, "pays", lambda *_: True)
    with options(seed=1), overridden(tiny_primes=tiny):
        for seed in range(20):
            A = matrices.draw(seed, 20, square=True)
            assert A.det(algorithm="multimodular") == matrices.det(A)


def test_long_entries_go_to_images():
    A = matrices.dense(random.Random(0), 12, 12, 13_000)
    assert "multimodular" in str(A.explain("det"))
    assert A.det() == matrices.det(A)


@pytest.mark.parametrize("p", [3, 65521, 2**26 - 5])
@pytest.mark.parametrize("shape", [(33, 33), (70, 45), (45, 130), (97, 97)])
def test_both_eliminations_give_one_table(p, shape, monkeypatch):
    load("pivoting")
    rng = np.random.default_rng(p)
    full = rng.integers(p, size=shape)
    thin = rng.integers(9, size=(shape[0], 20)) @ rng.integers(9, size=(20, shape[1]))
    for A in full, thin, full * (rng.random(shape) < 0.04), np.triu(full)[::-1]:
        monkeypatch.setattr(elimination, "is_loaded", lambda _: True)
        found = elimination.echelon(residues(A, p), p)
        monkeypatch.setattr(elimination, "is_loaded", lambda _: False)
        plain = elimination.echelon(residues(A, p), p)
        assert (found.rows, found.pivots) == (plain.rows, plain.pivots)
        assert found.pivot_product == plain.pivot_product
        assert (found.table == plain.table).all()
        form, rank = nmod_mat(A.tolist(), p).rref()
        assert (found.reduced() % p).tolist() == [
            list(map(int, row)) for row in form.tolist()[:rank]
        ]


@pytest.mark.parametrize(("n", "rank"), [(18, 17), (30, 3), (50, 20)])
def test_a_singular_matrix_of_long_entries(n, rank):
    rng, source = random.Random(n), primes(n)
    A = matrices.dense(rng, n, rank, 13_000) @ matrices.dense(rng, rank, n, 3)
    assert (A * 2**50_000).explain("det").algorithm == "fraction-free"
    # Two of the primes see it as singular.
    moduli = [next(source) for _ in range(6)]
    B = A + moduli[0] * moduli[3] * matrices.dense(rng, n, n, 3)
    found = crout.determinants(B._array, moduli)
    assert found == expected(B, moduli) and found.count(0) == 2
