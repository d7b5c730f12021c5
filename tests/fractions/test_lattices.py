"""Fractional lattices and duals."""

import pickle

import pytest

import lattice_forms
from lattice_forms import (
    FractionalLattice,
    IntegerMatrix,
    Lattice,
    NoSolutionError,
    PolyMatrix,
    RationalMatrix,
    RingError,
    ShapeError,
    SingularMatrixError,
)
from tests.fractions.support import entry, matrix, of
from tests.support import associated


def test_the_basis_is_canonical(draw):
    for _ in draw.cases(30):
        G = matrix(draw)
        L, M = G.row_lattice(), (draw.unimodular(G.shape[0]) @ G).vstack(G[:1, :]).row_lattice()
        assert (L, L.basis, hash(L)) == (M, M.basis, hash(M))
        assert L.rank == G.rank() == L.basis.shape[0]
        assert pickle.loads(pickle.dumps(L)) == L == eval(repr(L), vars(lattice_forms))
        whole = G.numerator.row_lattice()
        assert whole == L * G.denominator
        assert hash(whole) == hash(G.denominator * L)
        assert FractionalLattice(whole) / G.denominator == L


def test_membership(draw):
    for _ in draw.cases(30):
        G = matrix(draw, n=3)
        L, member = G.row_lattice(), draw.vector(G.shape[0]) @ G
        assert L.coordinates(member) @ L.basis == member
        v = [entry(draw) for _ in range(3)]
        rest = L.reduce(v)
        assert rest == L.reduce([a + b for a, b in zip(v, member, strict=True)])
        assert [a - b for a, b in zip(v, rest, strict=True)] in L
        assert (v in L) is (G.vstack([v]).row_lattice() == L) is (not any(rest))
        if v not in L:
            with pytest.raises(NoSolutionError) as caught:
                L.coordinates(v)
            y, d = caught.value.certificate
            assert (L.basis @ of(draw, [y]).T / d).denominator == 1
            assert (of(draw, [v]) @ of(draw, [y]).T / d).denominator != 1


def test_sums_meets_and_indices(draw):
    for _ in draw.cases(30):
        A, B = matrix(draw, n=3), draw.matrix(n=3)
        L, M = A.row_lattice(), B.row_lattice()
        assert L + M == M + L == A.vstack(B).row_lattice()
        assert L & M == M & L <= M <= L + M >= L >= L & M
        assert (L & M).index_in(L) == M.index_in(L + M) == ((L + M) / M).order()
        assert (M < L + M) is not (L <= M)


def test_duals(draw):
    for _ in draw.cases(40):
        L = matrix(draw, draw.size(3), draw.size(3)).row_lattice()
        B = L.basis
        if not (B @ B.T).det():
            with pytest.raises(SingularMatrixError, match="orthogonal"):
                L.dual()
            continue
        pairing = L.dual().basis @ B.T
        assert pairing.denominator == 1
        assert pairing.numerator.is_unimodular()
        assert B.vstack(L.dual().basis).rank() == L.rank
        assert L.dual().dual() == L


def test_a_dual_whose_denominator_exceeds_the_multiple_of_the_pivots():
    assert Lattice([[2, 1], [0, 2]]).dual() == FractionalLattice([["1/2", 0], ["-1/4", "1/2"]])


def test_the_index_in_the_dual_is_the_discriminant():
    B = IntegerMatrix.random(30, bits=6)
    L = Lattice(B)
    assert associated(L.index_in(L.dual()), B.det() ** 2)


def test_bad_input():
    L = FractionalLattice([["1/2", 0]])
    with pytest.raises(ShapeError, match="length 2"):
        L.closest_vector([1])
    with pytest.raises(ShapeError, match="ambient"):
        L + Lattice([[1]])
    with pytest.raises(RingError, match="ZZ"):
        L & PolyMatrix([["x", 1]]).row_lattice()
    with pytest.raises(RingError, match="over ZZ"):
        FractionalLattice([["1/x"]]).shortest_vector()
    with pytest.raises(RingError, match="FractionalLattice"):
        Lattice(RationalMatrix([["1/2"]]))
