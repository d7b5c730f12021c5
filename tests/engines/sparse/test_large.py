"""Matrices past every threshold, with answers known from theory or checked by a product."""

import random
from collections import Counter
from functools import partial
from itertools import combinations
from math import comb, prod

import flint
import pytest

from examples.homology import glued_square
from lattice_forms import IntegerMatrix, Module, boundary_maps
from tests.engines.sparse.families import is_sparse, laplacian, parity_checks, rooks, shuffled


@pytest.mark.parametrize("arrange", [lambda A: A, lambda A: A.T, shuffled])
def test_the_torsion_of_a_chessboard_complex(arrange):
    """H₃ of the 6×6 complex is Z^210 + (Z/3)^10 (Shareshian and Wachs, 2007)."""
    A = arrange(rooks(6, 6, 5))
    assert Counter(A.invariant_factors()) == {1: 3380, 3: 10}
    assert [A.rank(), A.rank(modulus=2), A.rank(modulus=3)] == [3390, 3390, 3380]


@pytest.mark.parametrize("modulus", [None, 65521])
def test_a_full_first_column_is_not_eliminated_first(modulus, monkeypatch):
    rng, n = random.Random(0), 150
    border = {place: rng.randint(1, 9) for i in range(n) for place in ((0, i), (i, 0))}
    A = IntegerMatrix.from_entries((n, n), border | {(i, i): 1 for i in range(1, n)})
    monkeypatch.delattr("lattice_forms._engines.sparse.hermite._from_leading_pivots")
    form = A.hermite_form if modulus is None else partial(A.howell_form, modulus)
    assert form(algorithm="sparse") == form(algorithm="flint")


def test_generators_of_large_homology_are_cycles_of_the_stated_orders():
    incoming, outgoing = rooks(6, 6, 5), rooks(6, 6, 4)
    H = Module.homology(incoming, outgoing)
    assert H.invariant_factors() == (3,) * 10
    assert H.rank == outgoing.shape[0] - outgoing.rank() - 3390
    for g in H.generators()[:12:3]:
        assert not any(g.lift() @ outgoing)
        assert H(g.lift()) == g
    assert [g.order() for g in H.generators()[9:11]] == [3, 0]


def test_a_large_kernel_and_hermite_form_stay_sparse():
    A = rooks(6, 6, 5)
    K, H = A.kernel().basis, A.hermite_form()
    assert all(map(is_sparse, [K, H, A @ K.T, H.T, H[5:900, ::2]]))
    assert K.shape == (5400 - 3390, 5400)
    assert all(M.is_hermite() for M in (K, H))
    assert not any((M @ K.T).to_scipy().nnz for M in (A, H))
    assert set(K.invariant_factors()) == {1}
    assert H.invariant_factors() == A.invariant_factors()
    assert A.row_lattice().coordinates(A[17]) @ H[:3390, :] == A[17]


def test_the_kernel_of_a_single_entry():
    n = 10**5
    K = IntegerMatrix.from_entries((n, n), {(3, 7): 5}).kernel().basis
    assert IntegerMatrix.from_entries((n - 1, n), {(i, i + (i >= 7)): 1 for i in range(n - 1)}) == K


def test_the_spanning_trees_of_a_cube():
    d = 9
    edges = [(u, u | 1 << k) for u in range(1 << d) for k in range(d) if not u >> k & 1]
    L = laplacian(edges, 1 << d)
    trees = prod((2 * k) ** comb(d, k) for k in range(1, d + 1)) >> d
    assert L[1:, 1:].det() == prod(L.invariant_factors()) == trees
    assert L.kernel().basis.tolist() == [[1] * (1 << d)]


def test_a_large_system_is_solved():
    rng, n = random.Random(2), 1500
    edges = [(u, (u + 1) % n) for u in range(n)] + rng.sample(list(combinations(range(n), 2)), n)
    A = laplacian(edges, n)[1:, 1:]
    x = tuple(rng.randint(-99, 99) for _ in range(n - 1))
    assert A.solve(A @ x) == x
    y, d = A.solve_rational(x)
    assert A @ y == tuple(d * a for a in x)


@pytest.mark.parametrize("p", [2, 65521])
def test_a_code_modulo_a_prime(p):
    A = parity_checks(900, 1800)
    rank = flint.nmod_mat(A.tolist(), p).rank()
    K = A.kernel(modulus=p).howell_basis(p)
    assert A.rank(modulus=p) == A.howell_form(p).shape[0] == 1800 - K.shape[0] == rank
    assert not ((A @ K.T) % p).to_scipy().nnz


def test_a_wide_core_over_the_integers():
    A = parity_checks(300, 800)
    D = IntegerMatrix(A.tolist())
    assert A.kernel(algorithm="sparse") == D.kernel(algorithm="dixon")
    assert A.hermite_form(algorithm="sparse") == D.hermite_form(algorithm="hybrid")


def test_a_large_surface():
    d1, d2 = boundary_maps(glued_square(90, twisted=True))
    assert str(Module.homology(d2, d1)) == "Z + Z/2"
    assert Module.homology(d2, d1, modulus=2).invariant_factors() == (2, 2)


@pytest.mark.parametrize("N", [2**61 - 1, 2**127 - 1])
def test_a_cycle_modulo_a_long_prime(N):
    """Pivots ±1 alone would leave a dense core of half the order."""
    n = 2000
    A = laplacian([(i, (i + 1) % n) for i in range(n)], n)
    assert A.rank(modulus=N) == n - 1
    assert A[1:, 1:].det(modulus=N) == n
    x = A.solve(b := [1, -1] * (n // 2), modulus=N)
    assert [a % N for a in A @ x] == [a % N for a in b]
