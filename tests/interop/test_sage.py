"""Sage, both ways. Run with Sage's Python; any other skips this file."""

import subprocess
import sys
from importlib.util import find_spec

import pytest

from lattice_forms import (
    GF,
    IntegerMatrix,
    Lattice,
    Module,
    PolyMatrix,
    RationalMatrix,
    RingError,
    options,
)
from lattice_forms._core.storage import Sparse

pytest.importorskip("sage")
sage = pytest.importorskip("sage.all" if find_spec("sage.all") else "sage.all__sagemath_modules")

ROWS = [[2**70, -2, 0], [0, 3, 1]]
FIELDS = {
    "QQ": lambda: sage.QQ,
    "GF(2)": lambda: sage.GF(2),
    "GF(7)": lambda: sage.GF(7),
    "GF(2^255 - 19)": lambda: sage.GF(2**255 - 19),
    "GF(3, 2, modulus=[1, 0, 1], generator='i')": lambda: sage.GF(9, "i", modulus=[1, 0, 1]),
    "GF(2, 3, modulus=[1, 0, 1, 1])": lambda: sage.GF(8, "a", modulus=[1, 0, 1, 1]),
    "GF(65537, 2, modulus=[3, 0, 1])": lambda: sage.GF(65537**2, "a", modulus=[3, 0, 1]),
}


@pytest.mark.parametrize("sparse", [False, True])
def test_integer_matrices(sparse):
    for M in (sage.matrix(ROWS, sparse=sparse), sage.matrix(sage.ZZ, 0, 3, sparse=sparse)):
        A = IntegerMatrix.from_sage(M)
        assert isinstance(A._data, Sparse) == sparse
        assert A.tolist() == [list(row) for row in M]
        assert A.to_sage() == sage.matrix(A) == M
        assert A.to_sage().parent() is M.parent()
        assert IntegerMatrix(M.change_ring(sage.QQ)) == A
        assert A.hermite_form().to_sage() == M.hermite_form()


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("field", FIELDS)
def test_polynomial_matrices(field, sparse):
    R = FIELDS[field]()["s"]
    s, c = R.gen(), R.base_ring().gen()
    M = sage.matrix(
        R, [[c * s**2 - 1, s * R.base_ring()(11) ** -1], [0, (s + c) ** 3]], sparse=sparse
    )
    P = PolyMatrix.from_sage(M)
    assert PolyMatrix.parse(M.str(), f"{field}[s]") == P
    assert P.to_sage() == sage.matrix(P) == M
    assert P.to_sage().base_ring() is R
    assert PolyMatrix([list(row) for row in M]) == P
    assert PolyMatrix(M[:0]).ring == P.ring
    assert (s + c) * P == P * (s + c) == PolyMatrix((s + c) * M)
    assert P.hermite_form().to_sage() == M.dense_matrix().hermite_form()
    # The same, with no Sage ring to remember.
    fresh = PolyMatrix.parse(M.str(), f"{field}[s]").to_sage()
    assert fresh == M
    assert PolyMatrix(fresh) == P


def test_the_users_own_parent_comes_back():
    R = sage.PolynomialRing(sage.QQ, "y", sparse=True)
    assert PolyMatrix(sage.matrix(R, [[R.gen()]])).hermite_form().to_sage().base_ring() is R


def test_integer_polynomials_go_into_any_field():
    M = sage.matrix(sage.ZZ["x"], [["8*x + 1"]])
    assert PolyMatrix(M).to_sage() == M.change_ring(sage.QQ["x"])
    assert PolyMatrix(M, "GF(7)[x]") == PolyMatrix([["x + 1"]], "GF(7)[x]")


def test_rings_never_mix():
    for call in (
        lambda: IntegerMatrix(sage.matrix(sage.GF(7), [[1]])),
        lambda: IntegerMatrix([[sage.GF(7)(1)]]),
        lambda: IntegerMatrix([[sage.QQ(1) / 2]]),
        lambda: IntegerMatrix([[sage.RR(2) ** 53]]),
        lambda: IntegerMatrix([[sage.RDF("nan")]]),
        lambda: PolyMatrix(sage.matrix(sage.Zmod(4)["x"], [[1]])),
        lambda: PolyMatrix(sage.matrix(sage.QQ["x, y"], [[1]])),
        lambda: PolyMatrix(sage.matrix(sage.GF(5)["x"], [[1]]), "GF(7)[x]"),
        lambda: PolyMatrix(sage.matrix(sage.QQ["y"], [[1]]), "QQ[x]"),
        lambda: PolyMatrix(
            sage.matrix(sage.GF(8, "a", modulus=[1, 0, 1, 1]), [[1]]), "GF(2, 3)[x]"
        ),
    ):
        with pytest.raises(RingError):
            call()


def test_lattices_and_modules():
    M = sage.matrix([[2, 4, 6], [0, 6, 12], [2, 10, 18]])
    assert Lattice(M).to_sage() == M.row_module()
    assert IntegerMatrix(M).kernel().to_sage() == M.right_kernel()
    assert IntegerMatrix.identity(2).kernel().to_sage().rank() == 0
    assert Module(M).to_sage().invariants() == (2, 6, 0)
    assert Module(M).torsion().to_sage().cardinality() == 12
    N = sage.matrix(sage.GF(7)["x"], [["x", "x^2"], ["x^2", "x^3"]])
    assert Lattice(N).to_sage() == N.row_module()
    with pytest.raises(RingError):
        Module(N).to_sage()


def test_what_the_preparser_makes_of_literals():
    from sage.repl.preparse import preparse

    names = vars(sage) | {"IntegerMatrix": IntegerMatrix, "PolyMatrix": PolyMatrix, "F": GF}
    names |= {"Lattice": Lattice, "Module": Module, "options": options}
    script = """
A = IntegerMatrix([[2, 1.0], [0, 4/2]])
P = PolyMatrix([["x", 1/2], [0, "x^2"]])
with options(seed=3, max_entries=10^6):
    results = [
        A[1, -1] == 2, A[:1, 1:].tolist() == [[1]], (2 * A)[0, 0] == (A * 2)[0, 0] == 4,
        (A^2).det() == 16, A.solve([3, 2]) == A.solve(vector([3, 2])) == (1, 1),
        vector([2, 3]) in Lattice(A), (3 * Module(A)([0, 1])).order() == 2,
        IntegerMatrix([], ncols=2).shape == (0, 2), IntegerMatrix.identity(3).rank() == 3,
        IntegerMatrix.zeros(1, 2).shape == IntegerMatrix.random(1, 2, bits=70, seed=1).shape,
        IntegerMatrix.from_entries((2, 2), {(1, 1): 5})[1, 1] == 5, F(2, 3).degree == 3,
        P(2)[1, 1] == 4, P.popov_form(shift=[0, 5]).is_popov(shift=[0, 5]),
        (P[0, 0]^2 * (1/2) + 1)(2) == 3, 1/2 * P == P * (1/2),
        PolyMatrix.from_coefficients([[[1, 1/2]]], "QQ[x]") == PolyMatrix([["x/2 + 1"]]),
        "array" in latex(A),
    ]
"""
    exec(preparse(script), names)
    assert names["results"] == [True] * 18


def test_export_from_a_python_that_has_not_imported_sage():
    script = (
        "import sys, lattice_forms as lf; assert 'sage' not in sys.modules;"
        "print(lf.PolyMatrix([['a*x']], 'GF(2, 2)[x]').to_sage())"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.stdout == "[a*x]\n", run.stderr


@pytest.mark.parametrize("field", FIELDS)
def test_sages_ring_objects(field):
    R = FIELDS[field]()["t"]
    P = PolyMatrix([["t + 1"]], R)
    assert PolyMatrix([["t + 1"]], f"{field}[t]") == P
    assert P.to_sage().base_ring() is R


def test_residues_keep_their_modulus():
    assert GF(7)["x"](sage.Mod(3, 7)) == 3
    for call in (lambda: GF(5)["x"](sage.Mod(3, 7)), lambda: PolyMatrix([[1]], sage.ZZ["x"])):
        with pytest.raises(RingError):
            call()


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize("field", FIELDS)
def test_rational_functions(field, sparse):
    K = FIELDS[field]()["s"].fraction_field()
    s, c = K.gen(), K.base_ring().gen()
    M = sage.matrix(K, [[c / (s + 1), s], [0, (s + c) / (s**2 + s + 1)]], sparse=sparse)
    G = RationalMatrix.from_sage(M)
    assert G == RationalMatrix(M.rows(), K) == RationalMatrix(M, f"{field}(s)")
    assert G.to_sage() == sage.matrix(G) == M
    assert G.inverse().to_sage() == ~M
    assert G.to_sage().base_ring() is K
    assert PolyMatrix(M[:1, 1:]) == PolyMatrix([["s"]], G.ring)
    with pytest.raises(RingError, match="fraction"):
        PolyMatrix(M)


def test_rational_numbers():
    M = sage.matrix(sage.QQ, [[1, 2], [3, 5]]) / 6
    G = RationalMatrix(M, sage.QQ)
    assert G == RationalMatrix(M) == IntegerMatrix([[1, 2], [3, 5]]) / sage.ZZ(6)
    assert G.row_lattice().to_sage() == sage.span(M.rows(), sage.ZZ)
    assert RationalMatrix(sage.matrix(sage.RDF, [[0.1]]), floats="decimal") * 10 == G[:1, :1] * 6
    assert G.numerator.lll(delta=sage.RR(0.75)) == G.numerator.lll(delta=0.75)
    assert (G.inverse().to_sage(), G.to_sage().base_ring()) == (~M, sage.QQ)
