"""Fractions as text, in files, and in SymPy, PARI and python-control."""

import json
import pickle
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy
from sympy.physics.control import StateSpace, TransferFunction, TransferFunctionMatrix

from lattice_forms import (
    GF,
    FractionalLattice,
    IntegerMatrix,
    LatticeFormsError,
    ParseError,
    PolyMatrix,
    RationalFunction,
    RationalMatrix,
    RingError,
    ZeroDenominatorError,
)
from lattice_forms._cli import main
from tests.fractions.support import matrix

s = sympy.Symbol("s", real=True)
PLANT = RationalMatrix([["2/(s + 1)", "(s/2 - 3)/(s^2 + 2)"], [0, "s/(3*s + 1)"]])
SAMPLES = Path(__file__).parents[1] / "formats" / "samples" / "version-2"
STORED = {
    "rationals": RationalMatrix([["1/2", Fraction(-(2**53), 3)], [0, 7]]),
    "common-denominator": IntegerMatrix([[2, 3], [0, -5]]) / 6,
    "functions": PLANT,
    "extension": RationalMatrix([["i/(s + i)"]], GF(3, 2, modulus=[1, 0, 1], generator="i")["s"]),
}


def stored_objects():
    A = IntegerMatrix([[1, 0], [7, 1]])
    return STORED | {
        "function": PLANT[0, 1],
        "lattice": FractionalLattice([["1/2", 1]]),
        "results": (
            PLANT.realization(),
            PLANT.left_coprime_fraction(),
            (A / 2).smith_mcmillan_decomposition(),
            A.lll_decomposition(),
            PolyMatrix([["2*x"]]).popov_decomposition(),
        ),
    }


@pytest.mark.parametrize("name", STORED)
def test_stored_json(name, tmp_path):
    STORED[name].write(tmp_path / "G.json")
    assert RationalMatrix.read(SAMPLES / f"{name}.json") == STORED[name]
    assert (tmp_path / "G.json").read_text() == (SAMPLES / f"{name}.json").read_text()


def test_stored_pickles():
    assert pickle.loads((SAMPLES / "fractions.pickle").read_bytes()) == stored_objects()


def test_version_one_opens_as_fractions_too():
    folder = SAMPLES.with_name("version-1")
    assert RationalMatrix.read(folder / "integers.json") == IntegerMatrix.read(
        folder / "integers.json"
    )
    assert RationalMatrix.read(folder / "residues.json") == PolyMatrix.read(
        folder / "residues.json"
    )


@pytest.mark.parametrize("other", [IntegerMatrix, PolyMatrix])
def test_no_other_class_drops_the_denominators(other):
    with pytest.raises(RingError, match="RationalMatrix reads it"):
        other.read(SAMPLES / "common-denominator.json")


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"denominator": 0}, "nonzero"),
        ({"denominators": [[1, 0]]}, r"entry \(0, 1\).*nonzero"),
        ({"denominators": [[1]]}, "row 0"),
        ({}, "exactly one"),
    ],
)
def test_records(parts, message):
    record = {
        "format": "lattice-forms",
        "version": 2,
        "ring": "ZZ",
        "shape": [1, 2],
        "numerators": [[2, 3]],
    }
    assert RationalMatrix.parse(json.dumps(record | {"denominators": [[-4, 3]]})) == RationalMatrix(
        [["-1/2", 1]]
    )
    with pytest.raises(LatticeFormsError, match=message):
        RationalMatrix.parse(json.dumps(record | parts))


@pytest.mark.parametrize("name", ["G.json", "G.csv", "G.tsv", "G.txt.gz"])
def test_files_both_ways(draw, name, tmp_path):
    for _ in draw.cases(24):
        G = matrix(draw)
        G.write(tmp_path / name)
        assert RationalMatrix.read(tmp_path / name) == G


def test_its_own_printing_reads_back(draw):
    for _ in draw.cases(24):
        G = matrix(draw, 2, 3)
        assert RationalMatrix.parse(str(G), G.ring) == G == RationalMatrix.parse(repr(G))
        assert "ldots" in G._latex_() or RationalMatrix.parse(G._latex_(), G.ring) == G


@pytest.mark.parametrize(
    "text",
    [
        "[2/(s+1), (s/2-3)/(s^2+2); 0, s/(3*s+1)]",
        "{{2/(1 + s), (-3 + s/2)/(2 + s^2)}, {0, s/(1 + 3 s)}}",
        "[      2/(s + 1) (1/2*s - 3)/(s^2 + 2)]\n[              0       1/3*s/(s + 1/3)]",
        "((s+2)*2)/((s+1)*(s+2)),(s/2-3)/(s^2+2)\n0,s/(3*s+1)",
        "2/(s+1);(0,5*s-3)/(s^2+2)\n0;s/(3*s+1)\n",
        sympy.latex(PLANT.to_sympy()),
        repr(PLANT.to_sympy()),
    ],
)
def test_printed_functions(text):
    options = {"decimal": ","} if "0,5" in text else {}
    assert RationalMatrix.parse(text, **options) == PLANT


def test_printed_numbers():
    expected = RationalMatrix([["1/2", "-1/4"], [3, 0]])
    for text in [
        "1/2 -1/4\n3 0",
        "0.5,-0.25\n3,0",
        "[1//2 -1//4; 3//1 0//1]",
        "matrix(QQ, 2, 2, [1/2, -1/4, 3, 0])",
    ]:
        assert RationalMatrix.parse(text) == expected
    assert {G.ring.variable for G in RationalMatrix.parse_all("A = [1/2 1]\nG = [1/z 1]")} == {"z"}
    with pytest.raises(ZeroDenominatorError, match="line 2, column 1"):
        RationalMatrix.parse("1 2\n3/0 4")
    with pytest.raises(ParseError):
        RationalMatrix.parse("[[1/(s + 1)(s + 2)]]")


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n1/2,-1/4\n3,0",
        "[[Fraction(1, 2), Fraction(-1, 4)], [Fraction(3, 1), 0]]",
        "Rational{Int64}[1//2 -1//4; 3 0]",
        r"\begin{pmatrix}\frac{1}{2} & -\frac14 \\ 3 & 0\end{pmatrix}",
    ],
)
def test_other_spellings_and_labels(text):
    assert RationalMatrix.parse(text) == RationalMatrix([["1/2", "-1/4"], [3, 0]])


def test_a_header_is_no_variable():
    assert RationalMatrix.parse("gain\n1/2\n1/3") == RationalMatrix([["1/2"], ["1/3"]])
    assert RationalMatrix.parse("[1//(s + 1) 2]") == RationalMatrix([["1/(s + 1)", 2]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (sympy.latex(sympy.Matrix([[1 / (2 * s)]]), mode="inline"), "ambiguous"),
        (sympy.pretty(sympy.Matrix([[1 / (s + 1)]]), use_unicode=False), "line"),
        (sympy.pretty(sympy.Matrix([[1 / (s + 1), 2 / s]]), use_unicode=False), "line"),
        (sympy.pretty(PLANT.to_sympy(), use_unicode=True), "line"),
        ("ans =\n\n   1/2      *      3\n   1/3      *     -1/4\n", "format rat"),
        ("Matrix([[I/2, 1]])", "the name 'I'"),
        (r"\begin{pmatrix}2\frac{1}{2}\end{pmatrix}", "mixed number"),
    ],
)
def test_text_with_two_readings_is_refused(text, message):
    with pytest.raises(LatticeFormsError, match=message):
        RationalMatrix.parse(text)


def test_long_numbers_print_and_read(tmp_path):
    G = RationalMatrix([[Fraction(1, 10**5000 + 1), 10**5000]])
    G.write(tmp_path / "G.csv")
    assert (
        RationalMatrix.read(tmp_path / "G.csv")
        == G
        == eval(repr(G))
        == RationalMatrix.parse(str(G))
    )


def test_sympy_both_ways(draw):
    for _ in draw.cases(16):
        G = matrix(draw)
        assert RationalMatrix(G.to_sympy(), G.ring) == G
        if draw.ring != "GF(2, 2)[x]":
            assert RationalMatrix(G.to_domain_matrix()) == G


def test_against_sympy():
    M = sympy.Matrix([[1 / (s + 1), s / (s**2 + 2)], [sympy.Rational(1, 3), 1 / s + 1 / (s - 1)]])
    G = RationalMatrix(M)
    assert G.to_sympy().free_symbols == {s}
    assert (G.inverse().to_sympy() - M.inv()).applyfunc(sympy.cancel).is_zero_matrix
    assert sympy.cancel(G.det().to_sympy() - M.det()) == 0
    for bad, message in [
        (sympy.sqrt(s), "sqrt"),
        (1 / (s + sympy.Symbol("t")), "one variable"),
        (sympy.zoo, "denominator"),
    ]:
        with pytest.raises(RingError, match=message):
            RationalMatrix([[bad]])


def test_pari():
    pari = pytest.importorskip("cypari").pari
    M = pari("[2/(s+1), (s/2-3)/(s^2+2); 0, s/(3*s+1)]")
    assert RationalMatrix(M) == PLANT
    assert RationalMatrix(M**-1) == PLANT.inverse()
    assert RationalMatrix(pari.mathilbert(5)).det() == Fraction(1, 266716800000)


def test_sympys_systems():
    f, g = TransferFunction(1, s + 1, s), TransferFunction(s, s**2 + 2, s)
    G = RationalMatrix(TransferFunctionMatrix([[f, f * g], [f + g, g]]))
    assert G[0, 1] == G[0, 0] * G[1, 1] == RationalFunction("s/((s + 1)*(s^2 + 2))", "QQ[s]")
    assert G[1, 0] == G[0, 0] + G[1, 1]
    T = G.to_transfer_function_matrix()
    assert (T.var, RationalMatrix(T), RationalMatrix(T * T)) == (s, G, G @ G)
    system = G.realization().to_sympy()
    assert isinstance(system, StateSpace)
    assert RationalMatrix(system) == G
    assert RationalMatrix(TransferFunction(2, 1, s)).ring.variable == "s"


def test_floats_follow_the_rule():
    for tenth in 0.1, np.float64(0.1), sympy.Float(0.1):
        assert RationalMatrix([[tenth]], floats="decimal")[0, 0] == Fraction(1, 10)
        assert RationalMatrix([[tenth]], floats="binary")[0, 0] == Fraction(0.1)
        assert RationalMatrix([[tenth * 5]])[0, 0] == Fraction(1, 2)
    assert RationalMatrix(np.float32([[0.1]]), floats="decimal")[0, 0] == Fraction(1, 10)
    long = sympy.Float("0.1234567890123456789012345", 25)
    assert RationalMatrix([[long]], floats="binary")[0, 0] == Fraction(
        *sympy.Rational(long).as_numer_denom()
    )
    assert RationalMatrix([[1 / (s + 0.1)]], floats="decimal") == RationalMatrix([["1/(s + 0.1)"]])
    for inexact in 0.1, long, 1 / (s + 0.1), 1e300:
        with pytest.raises(RingError, match="floats='decimal'"):
            RationalMatrix([[inexact]])


def test_python_control():
    pytest.importorskip("control")
    system = PLANT.to_control()
    assert system.isctime(strict=True)
    assert np.allclose(system(2), np.array(PLANT(2), dtype=float))
    assert RationalMatrix(system) == PLANT
    with pytest.raises(RingError, match=r"A\[.*rounded=True"):
        PLANT.realization().to_control()
    states = PLANT.realization().to_control(rounded=True)
    assert np.allclose(states(2), system(2))
    with pytest.raises(RingError, match="floats='decimal'"):
        RationalMatrix(states)
    G = RationalMatrix.from_control(states, floats="binary")
    assert np.allclose(np.array(G(2), dtype=float), system(2))


def test_python_control_in_discrete_time():
    control = pytest.importorskip("control")
    G = RationalMatrix(control.tf([1], [1, -0.9], dt=0.1), floats="decimal")
    assert G == RationalMatrix([["1/(z - 9/10)"]]) == RationalMatrix(G.to_control())
    with pytest.raises(LatticeFormsError, match="dt"):
        G.to_control(dt=-1)
    assert (G.to_control().dt, G.to_control(dt=0.1).dt) == (True, 0.1)
    assert RationalMatrix(control.ss([[0.5]], [[1]], [[2]], [[0]], True))[0, 0] == G.ring(
        2
    ) / RationalFunction("z - 0.5", G.ring)
    assert RationalMatrix([[control.tf([1], [1, 1]), 2]]) == RationalMatrix([["1/(s + 1)", 2]])


def test_the_command(tmp_path, capsys):
    PLANT.write(tmp_path / "G.csv")
    assert main(["mcmillan", str(tmp_path / "G.csv")]) == 0
    assert RationalMatrix.parse(capsys.readouterr().out) == PLANT.smith_mcmillan_form()
    (tmp_path / "A.txt").write_text("1/2 1\n0 1/3\n")
    for name in "G.csv", "A.txt":
        assert main(["mcmillan", "--transform", str(tmp_path / name)]) == 0
        M, U, V = RationalMatrix.parse_all(capsys.readouterr().out)
        assert U @ RationalMatrix.read(tmp_path / name) @ V == M
    assert main(["mcmillan", "--ring", "GF(5)(s)", str(tmp_path / "A.txt")]) == 0
    assert RationalMatrix.parse(capsys.readouterr().out) == RationalMatrix.identity(2, "GF(5)[s]")
    (tmp_path / "A.txt").write_text("1/0 1\n")
    assert main(["mcmillan", str(tmp_path / "A.txt")]) == 1
    assert "nonzero denominator" in capsys.readouterr().err
