"""JSON and pickles. The files in samples/version-* must stay readable, so never change them."""

import copy
import json
import pickle
import pickletools
from pathlib import Path

import pytest

from lattice_forms import (
    GF,
    QQ,
    ZZ,
    IntegerMatrix,
    Lattice,
    LatticeFormsError,
    Module,
    ParseError,
    PolyMatrix,
)
from tests.test_environment import python

SAMPLES = Path(__file__).parent / "samples" / "version-1"
EXTENSION = GF(3, 2, modulus=[1, 0, 1], generator="i")["s"]
MATRICES = {
    "integers": IntegerMatrix([[2**53 - 1, -(2**53)], [0, 10**4400]]),
    "sparse": IntegerMatrix.from_entries((3, 10**6), {(2, 5): -(2**70), (0, 0): 1}),
    "empty": IntegerMatrix.zeros(0, 3),
    "rationals": PolyMatrix([["x^2/2 - 3", 0]], "QQ[x]"),
    "residues": PolyMatrix([["t - 1"]], "GF(2^127 - 1)[t]"),
    "extension": PolyMatrix([["i*s + 2"]], EXTENSION),
}


def objects():
    A, P = IntegerMatrix([[2, 4, 0], [0, 6, 0]]), PolyMatrix([["s^2", "i"]], EXTENSION)
    M = Module(A)
    return MATRICES | {
        "rings": (ZZ, QQ, GF(7), QQ["x"], EXTENSION),
        "polynomials": (QQ["x"]("x/3 + 10^30"), GF(7)["y"]("-y"), EXTENSION("i*s^2 + 1")),
        "lattices": (Lattice(A), Lattice(P), A.kernel()),
        "modules": (M, Module(P), M.submodule([[0, 2, 0]])),
        "homology": Module.homology(IntegerMatrix([[2, -2]]), IntegerMatrix([[1], [1]])),
        "element": M([1, 5, -2]),
        "homomorphism": M.hom(M, 2 * IntegerMatrix.identity(3)),
        "results": (A.hermite_decomposition(), A.smith_decomposition(), A.xgcrd(A)),
    }


@pytest.mark.parametrize("name", MATRICES)
def test_stored_json(name, tmp_path):
    M, sample = MATRICES[name], SAMPLES / f"{name}.json"
    assert type(M).read(sample) == M
    M.write(tmp_path / "M.json")
    # A reader that holds numbers as doubles loses nothing.
    doubled = json.loads((tmp_path / "M.json").read_text(), parse_int=lambda s: int(float(s)))
    assert doubled == json.loads(sample.read_text())


def more_objects():
    """Results whose classes version 1 names by private paths."""
    A, P = IntegerMatrix([[2, 4]]), PolyMatrix([["x^2"]])
    results = (
        A.solve_rational([1]),
        A.solve_diophantine([2]),
        P.divide([["x"]]),
        P.solve_bezout([["x + 1"]]),
    )
    return *results, A.explain("rank")


def methods():
    """What a pool of processes may be handed: a method of each class that has defined any."""
    M = Module([[2]])
    matrix = [
        getattr(PolyMatrix, name)
        for name in ["tolist", "vstack", "write", "det", "gcrd", "solve", "kernel", "popov_form"]
    ]
    return *matrix, Module.order, Module.torsion, type(M([1])).lift, type(M.hom(M, [[1]])).image


def test_stored_pickles():
    assert pickle.loads((SAMPLES / "objects.pickle").read_bytes()) == objects()


@pytest.mark.parametrize(
    ("sample", "expected"),
    [
        ("version-1/results.pickle", "more_objects()"),
        ("version-1/methods.pickle", "(methods(), options)"),
        ("version-2/objects.pickle", "(objects(), more_objects())"),
    ],
)
def test_a_pickle_opens_before_the_library_is_imported(sample, expected):
    python(f"""
import pathlib, pickle
stored = pickle.loads(pathlib.Path({str(SAMPLES.parent / sample)!r}).read_bytes())
from tests.formats.test_stored import methods, more_objects, objects
from lattice_forms import options
raise SystemExit(stored != {expected})
""")


def test_new_pickles_name_only_public_modules():
    content = pickle.dumps((objects(), more_objects(), methods()))
    words = {word for _, word, _ in pickletools.genops(content) if type(word) is str}
    modules = {word for word in words if word.startswith("lattice_forms")}
    assert "lattice_forms.matrix.results" in modules
    assert [name for name in modules if "._" in name] == []


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_pickles_round_trip(protocol):
    assert pickle.loads(pickle.dumps(objects(), protocol)) == copy.deepcopy(objects()) == objects()


def test_pickles_hold_plain_data_and_no_caches():
    words = {
        word for _, word, _ in pickletools.genops(pickle.dumps(objects())) if type(word) is str
    }
    assert not any(word.startswith(("numpy", "flint", "gmpy2", "sympy")) for word in words)
    A = IntegerMatrix([[2, 4], [6, 3], [1, 1]])
    for value, use in ((Lattice(A), lambda L: L.basis), (Module(A), Module.generators)):
        before = pickle.dumps(value)
        use(value)
        assert pickle.dumps(value) == before


RECORD = {"format": "lattice-forms", "version": 1, "ring": "ZZ", "shape": [1, 2]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 3, "entries": [[1, 2]]}, "newer release"),
        ({"format": "other"}, "format"),
        ({}, "exactly one"),
        ({"entries": [[1]]}, "row 0"),
        ({"entries": []}, "entries"),
        ({"entries": [[1, 1e17]]}, r"entry \(0, 1\)"),
        ({"entries": [[1, True]]}, r"entry \(0, 1\)"),
        ({"entries": [[1, "1/2"]]}, r"entry \(0, 1\)"),
        ({"nonzero": [[0, 2, 1]]}, "position"),
        ({"nonzero": [[0, 1, 1], [0, 1, 2]]}, "two"),
        ({"shape": [10**12, 1], "nonzero": []}, "shape"),
        ({"ring": {"characteristic": 4, "variable": "x"}}, "prime"),
        ({"ring": {"characteristic": 0, "variable": "x"}, "entries": [[[], ["1/0"]]]}, "entry"),
    ],
)
def test_bad_records(changes, message):
    with pytest.raises(LatticeFormsError, match=message):
        PolyMatrix.parse(json.dumps(RECORD | changes))


def test_json_from_other_writers():
    text = json.dumps(RECORD | {"note": "ignored", "entries": [["-5", 77]]})
    assert IntegerMatrix.parse(text.replace("77", "1" + "0" * 5000)).tolist() == [[-5, 10**5000]]
    with pytest.raises(ParseError, match="line 1, character"):
        IntegerMatrix.parse(text[:-1])
