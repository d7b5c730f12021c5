"""Steps of sparse elimination that the random matrices seldom reach."""

import random

import flint
import numpy as np
import pytest

from examples.homology import glued_square
from lattice_forms import IntegerMatrix, boundary_maps
from lattice_forms._engines.euclidean import layout, markowitz
from lattice_forms._engines.euclidean.pivots import Goal
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.unit_echelon import unit_echelon
from lattice_forms._engines.modular import panels
from lattice_forms._engines.sparse import division
from tests.engines.sparse.families import matrices


@pytest.mark.parametrize("scale", [1, 6])
def test_a_surface_leaves_no_core_and_little_fill(scale):
    A = (scale * boundary_maps(glued_square(20, twisted=True))[1])._data
    pivots, core, _, _ = markowitz.eliminate(A, INTEGERS, Goal(divisors=True, patient=True))
    assert core.shape == (0, 0)
    assert np.prod(pivots.factors, dtype=object) in (2 * scale**800, -2 * scale**800)
    assert sum(stage.matrix(A.shape[1]).count() for stage in pivots.stages) < 5 * A.count()


def test_a_dense_matrix_is_left_to_the_dense_engines():
    A = layout.as_sparse(IntegerMatrix.random(40, 40, bits=2)._array)
    assert not markowitz.eliminate(A, INTEGERS, Goal()).pivots


def test_division_by_a_sparse_triangle(monkeypatch):
    monkeypatch.setattr(division, "_DENSE_RATIO", 0)
    for rng, _, D in matrices("division", 40):
        L = D.row_lattice()
        v = [rng.randint(-99, 99) for _ in range(D.shape[1])]
        found = division.divide(np.array([v]), layout.as_sparse(L.basis._array), INTEGERS)
        (q,), (r,) = (INTEGERS.dense(each).tolist() for each in found)
        assert tuple(r) == L.reduce(v)
        assert q @ L.basis == tuple(a - b for a, b in zip(v, r, strict=True))


@pytest.mark.parametrize("p", [3, 65521])
def test_clearing_downwards_finds_rank_and_determinant(p, monkeypatch):
    monkeypatch.setattr(panels, "_PANEL", 3)
    for _, _, D in matrices("panels", 60, square=True):
        rows = [[(a + p // 2) % p - p // 2 for a in row] for row in D]
        expected = flint.nmod_mat(rows, p)
        found = panels.clear_downwards(np.array(rows, dtype=np.float64), p)
        assert found == (expected.rank(), int(expected.det()))


@pytest.mark.parametrize("values", [range(-2, 3), [0, 2, 6, -9], [0, 1, 3**50]])
def test_an_echelon_form_on_unit_pivots_spans_the_rows(values):
    rng = random.Random(0)
    for m in range(1, 12):
        A = np.array([rng.choices(values, k=3 * m + 5) for _ in range(m)], dtype=object)
        pivots, N, d = unit_echelon(A)
        assert len(pivots) == m
        assert (A[:, pivots] @ N == d * np.delete(A, pivots, axis=1)).all()
