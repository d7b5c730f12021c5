"""A user's script gets precise types, and the stubs agree with the packages."""

import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

pytest.importorskip("mypy")
ROOT = Path(__file__).parents[1]

SCRIPT = """
from fractions import Fraction
from typing import assert_type

from lattice_forms import GF, QQ, IntegerMatrix, Lattice, Module, PolyMatrix, Polynomial, options
from lattice_forms import RationalFunction, RationalMatrix, boundary_maps

A = IntegerMatrix([[4, 2], [2, 3]])
H, U = A.hermite_decomposition()
assert_type(U @ A + 2 * H.T, IntegerMatrix)
assert_type(A[0, 1], int)
assert_type(A[:1, :], IntegerMatrix)
assert_type(A.det(), int)
assert_type(A.shape, tuple[int, int])
assert_type(A.tolist(), list[list[int]])
assert_type(A.invariant_factors(), tuple[int, ...])
assert_type(A.smith_decomposition().V, IntegerMatrix)
assert_type(A.solve([6, 5]), tuple[int, ...])
assert_type(A.solve([6, 5], modulus=7), tuple[int, ...])
assert_type(A.kernel(modulus=6).howell_basis(6) % 3, IntegerMatrix)
assert_type(pow(A, 5, 26), IntegerMatrix)
assert_type(A.charpoly(), Polynomial)
assert_type(A.trace() + A.det(modulus=4), int)
assert_type(A.solve(A), IntegerMatrix)
assert_type(A.solve_rational([1, 0]).denominator, int)
assert_type(A.kernel(side="left").basis, IntegerMatrix)
assert_type(A.explain("det").algorithm, str)
assert_type(IntegerMatrix.parse("1 2", header=False), IntegerMatrix)
assert_type((Lattice(A) & Lattice([[1, 0]])).coordinates([0, 0]), tuple[int, ...])
assert_type(Module(A).invariant_factors(), tuple[int, ...])

P = PolyMatrix([["x", 1]], QQ["x"])
assert_type(P.xgcrd(P).G, PolyMatrix)
assert_type(P.popov_form(shift=[0, 1])[0, 0], Polynomial)
assert_type((P @ P.T).det().degree, int)
assert_type(P.kernel().basis, PolyMatrix)
assert_type(GF(7)["x"]("x") * Fraction(1, 2), Polynomial)
assert_type(Module(P).annihilator(), Polynomial)
assert_type(A @ P.T, PolyMatrix)
assert_type(P @ A + A[:1, :], PolyMatrix)
assert_type(A.vstack(P) - P[0, 0] * A.vstack(A[:1, :]), PolyMatrix)

G = P / "x"
assert_type(G, RationalMatrix)
assert_type(A @ G.T + (G @ A).T.inverse() * 2, RationalMatrix)
assert_type(G[0, 0], Fraction | RationalFunction)
assert_type(G.solve([1]), tuple[Fraction | RationalFunction, ...])
assert_type(G.realization().A, RationalMatrix)
assert_type(G.smith_mcmillan_decomposition().M[:1, :], RationalMatrix)
assert_type(G.pole_polynomial(), Polynomial)
assert_type((Lattice(A).dual() + Lattice(A)).basis, RationalMatrix)
assert_type(Lattice(A).closest_vector([Fraction(1, 2), 0]), tuple[int, ...])
assert_type(A.lll_decomposition(delta=0.75).U, IntegerMatrix)
assert_type(P.popov_decomposition(convention="column").U, PolyMatrix)
assert_type(boundary_maps(["ab"]), tuple[IntegerMatrix, ...])

# Each of these is an error, or else --strict reports the unused comment.
A.kernel(side="up")  # type: ignore[arg-type]
A.transpose()  # type: ignore[attr-defined]
A.popov_form()  # type: ignore[attr-defined]
IntegerMatrix.parse("1", headers=True)  # type: ignore[call-arg]
options(sead=1)  # type: ignore[call-arg]
"""


def run(arguments, folder, search):
    environment = os.environ | {"MYPYPATH": str(search)}
    command = [sys.executable, "-m", *arguments]
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_users_script_passes_strict_mypy(tmp_path):
    """As for an installed package: without our stubs, and with no errors shown from our source."""
    (tmp_path / "script.py").write_text(SCRIPT)
    cache = f"--cache-dir={ROOT / '.mypy_cache' / 'user'}"
    run(["mypy", "--strict", "--follow-imports=silent", cache, "script.py"], tmp_path, ROOT)


def test_stubs_agree_with_the_installed_packages(tmp_path):
    stubs = ROOT / "stubs"
    # A package stands for its modules too. An empty stub only holds others.
    paths = [path.relative_to(stubs) for path in stubs.rglob("*.pyi") if path.stat().st_size]
    modules = {".".join(path.with_suffix("").parts).removesuffix(".__init__") for path in paths}
    checked = [
        name
        for name in sorted(modules)
        if find_spec(top := name.partition(".")[0]) and (name == top or top not in modules)
    ]
    run(["mypy.stubtest", "--ignore-missing-stub", *checked], tmp_path, stubs)
