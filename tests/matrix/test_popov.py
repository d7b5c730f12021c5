"""Popov forms with their transforms, and by columns."""

import pytest

from lattice_forms import ArgumentError, PolyMatrix, ShapeError
from tests.support import RINGS, Draw


@pytest.mark.parametrize("ring", RINGS[1:])
def test_decompositions(ring):
    draw = Draw(ring, 0)
    for _ in range(30):
        A = draw.matrix()
        shift = [draw.rng.choice([0, 0, 1, -3, 10**30]) for _ in range(A.shape[1])]
        P, U = A.popov_decomposition(shift=shift)
        assert U @ A == P == A.popov_form(shift=shift)
        assert U.is_unimodular()
        assert U[A.rank() :, :] == A.kernel(side="left").basis
        assert A.T.popov_decomposition(shift=shift, convention="column") == (P.T, U.T)
        assert A.T.popov_form(shift=shift, convention="column") == P.T
        assert P.T.is_popov(shift=shift, convention="column")
        assert P.T.is_column_reduced(shift=shift)
        assert P.T.column_degrees(shift=shift) == P.row_degrees(shift=shift)
        assert A.T.is_column_reduced() is A.is_row_reduced()


@pytest.mark.parametrize(
    ("ring", "algorithm"), [("GF(65521)[x]", "auto"), ("QQ[x]", "modular"), ("QQ[x]", "reduction")]
)
@pytest.mark.parametrize("shape", [(6, 4), (5, 5), (3, 5)])
def test_each_engine(ring, algorithm, shape):
    scale = 1 if ring == "QQ[x]" else 6
    A = PolyMatrix.random(*(scale * k for k in shape), ring, degree=2 * scale)
    shift = [3 * j % 7 for j in range(A.shape[1])]
    P, U = A.popov_decomposition(shift=shift, algorithm=algorithm)
    assert U @ A == P
    assert P.is_popov(shift=shift)
    assert U.is_unimodular()


def test_bad_input():
    A = PolyMatrix([["x", 1]])
    with pytest.raises(ShapeError, match="1 integers, one a row"):
        A.popov_form(shift=[0, 0], convention="column")
    with pytest.raises(ArgumentError, match="convention"):
        A.popov_decomposition(convention="columns")
