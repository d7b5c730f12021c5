from itertools import combinations

import pytest

from examples.homology import PROJECTIVE_PLANE, glued_square, homology
from lattice_forms import IntegerMatrix, Module, PolyMatrix, boundary_maps, options
from tests.engines.sparse.families import boundary
from tests.support import Draw


@pytest.mark.parametrize(
    ("facets", "expected"),
    [
        (PROJECTIVE_PLANE, ["Z", "Z/2", "0"]),
        (glued_square(4, twisted=True), ["Z", "Z + Z/2", "0"]),
        (glued_square(4, twisted=False), ["Z", "Z^2", "Z"]),
    ],
)
def test_surfaces(facets, expected):
    assert list(map(str, homology(facets))) == expected


def test_cycles_of_a_large_surface_stay_sparse():
    d1, d2 = boundary_maps(glued_square(45, twisted=True))
    with options(max_entries=30_000):
        H = Module.homology(d2, d1)
        torsion, free = H.generators()
        assert not any(torsion.lift() @ d1 + free.lift() @ d1)
        assert H(map(sum, zip(d2[17], torsion.lift(), strict=True))) == torsion
        assert len({torsion, 3 * torsion, free}) == 2
        assert str(H / H.torsion()) == str(H.submodule([torsion + free])) == "Z"


def test_the_5_by_5_chessboard_complex_has_3_torsion():
    squares = [(r, c) for r in range(5) for c in range(5)]
    faces = {
        k: [s for s in combinations(squares, k) if all(len(set(x)) == k for x in zip(*s))]  # noqa: B905
        for k in (2, 3, 4)
    }
    H = Module.homology(boundary(faces[4], faces[3]), boundary(faces[3], faces[2]))
    assert str(H) == "Z/3"
    assert [g.order() for g in H.generators()] == [3]


@pytest.mark.parametrize("n", [3, 6, 25])
def test_the_critical_group_of_a_complete_graph(n):
    laplacian = n * IntegerMatrix.identity(n) - IntegerMatrix([[1] * n] * n)
    group = Module(laplacian).torsion()
    assert (
        group.invariant_factors() == tuple(g.order() for g in group.generators()) == (n,) * (n - 2)
    )


@pytest.mark.parametrize("ring", ["QQ[x]", "GF(2)[x]", "GF(2, 2)[x]", "GF(65521)[x]"])
def test_a_planted_rational_canonical_form(ring):
    # The companion matrices of x + 1, x² - 1 and (x² - 1)·x.
    blocks = {(0, 0): -1, (1, 2): 1, (2, 1): 1, (3, 4): 1, (4, 5): 1, (5, 4): 1}
    U = Draw("ZZ", 1).unimodular(6)
    A = PolyMatrix((U @ IntegerMatrix.from_entries((6, 6), blocks) @ U.inverse()).tolist(), ring)
    M = Module("x" * A**0 - A)
    assert M.invariant_factors() == tuple(map(A.ring, ["x + 1", "x^2 - 1", "x^3 - x"]))
    assert tuple(g.order() for g in M.generators()) == M.invariant_factors()
