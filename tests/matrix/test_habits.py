"""What users of other systems type by habit works, or says what to type."""

import copy
import re

import pytest
import sympy

from lattice_forms import (
    GF,
    QQ,
    IntegerMatrix,
    Lattice,
    Module,
    PolyMatrix,
    RationalMatrix,
    RingError,
)
from lattice_forms.matrix import _habits
from tests.support import sparse

A = IntegerMatrix([[2, 1], [1, 1]])
P = PolyMatrix([["s", 1], [-1, 0]])
s = sympy.Symbol("s")


@pytest.mark.parametrize(
    ("owner", "name", "ours"),
    [
        (A, "transpose", "A.T"),
        (A, "nrows", "A.shape[0]"),
        (P, "nullspace", "A.kernel()"),
        (A, "hnf", "A.hermite_form()"),
        (A, "LLL", "A.lll()"),
        (P, "elementary_divisors", "A.invariant_factors()"),
        (Lattice(A), "basis_matrix", "L.basis"),
        (Module(A), "invariants", "M.invariant_factors()"),
    ],
)
def test_the_error_names_our_spelling(owner, name, ours):
    with pytest.raises(AttributeError, match=re.escape(ours)):
        getattr(owner, name)
    assert name not in dir(owner)
    assert copy.deepcopy(owner) == owner


def test_no_advice_for_what_the_class_lacks():
    for owner, name in [(P, "LLL"), (A, "popov"), (A, "_nrows"), (A, "nonsense")]:
        with pytest.raises(AttributeError, match=f"'{name}'$"):
            getattr(owner, name)


def test_all_advice_runs(tmp_path):
    def names(X):
        L, v = X.row_lattice(), (1, 0)
        places = {
            "i": 0,
            "j": 0,
            "k": 2,
            "n": 5,
            "rows": [0],
            "columns": [1],
            "path": tmp_path / "A.csv",
        }
        return {"A": X, "B": X, "L": L, "M": L, "b": v, "v": v, **places}

    for advice in [*_habits.MATRIX, *_habits.LATTICE]:
        for code in advice.split(", or "):
            method = re.match(r"A\.(\w+)", code)
            owners = (
                M
                for M in (A, P, RationalMatrix([["1/s"]]))
                if method is None or hasattr(M, method[1])
            )
            eval(code, names(next(owners)))
    assert [eval(code, {"M": Module(3 * A)}) for code in _habits.MODULE] == [(3, 3)]


def test_integers_act_on_every_ring(draw):
    for _ in range(5):
        n = draw.size()
        Z = IntegerMatrix.random(n, bits=70, seed=draw.rng.randrange(99))
        B, c = draw.dense(n, n), draw.entry()
        same = draw.make(Z.tolist(), n)
        for X in (Z, sparse(Z)):
            assert (same @ B, B @ same, same + B, B + same) == (X @ B, B @ X, X + B, B + X)
            assert (X - B, B - X, c * X, X * c) == (same - B, B - same, c * same, c * same)
            assert (X.vstack(B), B.hstack(X)) == (same.vstack(B), B.hstack(same))
            assert B.gcrd(X) == B.gcrd(same)


def test_sympy_prints_and_converts_every_entry():
    M = sympy.Matrix([[s, 1], [-1, 0]])
    assert sympy.Matrix(P) == M
    assert sympy.Matrix(P)[0, 0].is_Symbol
    assert sympy.latex(P, mat_str="bmatrix") == sympy.latex(M, mat_str="bmatrix")
    assert sympy.pretty(P) == sympy.pretty(M)
    assert sympy.latex(P[0, 0] ** 2 / 2) == sympy.latex(s**2 / 2)
    assert sympy.latex(IntegerMatrix.identity(20)) == sympy.latex(sympy.eye(20))
    assert f"${sympy.latex(Module(3 * A))}$" == Module(3 * A)._repr_latex_()
    with pytest.raises(RingError, match="A @ B"):
        M * P


def test_sympys_rings():
    t = sympy.Symbol("t", positive=True)
    assert PolyMatrix([["t"]], sympy.QQ[t]).to_sympy()[0, 0] == t
    assert PolyMatrix.identity(1, sympy.GF(5)[s]).ring == GF(5)["s"]
    assert PolyMatrix.parse("[s]", sympy.ring("s", sympy.QQ)[0]).ring == QQ["s"]
    for ring in (sympy.ZZ[s], sympy.QQ[s, t], sympy.GF(4)[s], sympy.QQ, sympy.ZZ):
        with pytest.raises(RingError):
            PolyMatrix([[1]], ring)
