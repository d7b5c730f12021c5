"""Lists, NumPy, SciPy and python-flint, in and out."""

from fractions import Fraction
from importlib.util import find_spec

import flint
import gmpy2
import numpy as np
import pytest
import scipy.sparse

from lattice_forms import (
    GF,
    ArgumentError,
    IntegerMatrix,
    LimitError,
    PolyMatrix,
    RingError,
    ShapeError,
)
from lattice_forms._core.storage import Sparse


@pytest.mark.parametrize("dtype", [*np.typecodes["AllInteger"], ">i4"])
def test_the_extremes_of_every_integer_dtype(dtype):
    low, high = int(np.iinfo(dtype).min), int(np.iinfo(dtype).max)
    array = np.array([[low, high], [high, 1]], dtype=dtype)
    for source in (array, list(array), [list(row) for row in array], array.tolist()):
        A = IntegerMatrix(source)
        assert (-A).tolist() == [[-low, -high], [-high, -1]]
        assert A.det() == low - high**2
        assert {type(a) for row in A.tolist() for a in row} == {int}


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64, np.longdouble])
def test_floats_count_only_inside_their_exact_range(dtype):
    limit = dtype(2) ** (np.finfo(dtype).nmant + 1)
    for wrap in (lambda rows: np.array(rows, dtype=dtype), lambda rows: rows):
        assert IntegerMatrix(wrap([[dtype(-2), limit - 1]])).tolist() == [[-2, int(limit) - 1]]
        for bad in (limit, -limit, dtype(0.5), dtype("nan"), dtype("inf"), 1 + np.finfo(dtype).eps):
            with pytest.raises(RingError, match=r"entry \(1, 0\)"):
                IntegerMatrix(wrap([[dtype(1)], [bad]]))


def test_every_kind_of_exact_integer():
    row = [True, np.True_, 2.0, Fraction(6, 2), gmpy2.mpz(4), flint.fmpz(5), flint.fmpq(12, 2)]
    assert IntegerMatrix([row]).tolist() == [[1, 1, 2, 3, 4, 5, 6]]
    assert IntegerMatrix(range(k, k + 2) for k in (0, 5)).tolist() == [[0, 1], [5, 6]]
    assert IntegerMatrix(np.eye(2, dtype=bool)) == IntegerMatrix.identity(2)
    assert IntegerMatrix(np.ma.array([[1, 2]], mask=False)).tolist() == [[1, 2]]


@pytest.mark.parametrize(
    "bad",
    [0.5, 2.0**53, float("nan"), Fraction(10**5000, 3), "1", None, 1j, [1], np.ma.masked,
     np.timedelta64(1, "s"), np.array([1]), flint.nmod(1, 7), flint.fmpz_poly([1]), GF(7)["x"](1)],
    ids=lambda bad: type(bad).__name__,
)  # fmt: skip
def test_a_bad_entry_is_named(bad):
    with pytest.raises(RingError, match=r"entry \(1, 2\): expected"):
        IntegerMatrix([[1, 2, 3], [4, 5, bad]])
    with pytest.raises(RingError, match=r"entry \(1, 2\): expected"):
        IntegerMatrix.from_entries((2, 3), {(1, 2): bad})


def test_masked_entries():
    masked = np.ma.array([[1, 2], [3, 4]], mask=[[0, 0], [1, 0]])
    for kind in (IntegerMatrix, PolyMatrix):
        for source in (masked, list(masked)):
            with pytest.raises(RingError, match=r"entry \(1, 0\).*masked"):
                kind(source)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([[1, 2], [3]], "row 1"),
        ([1, 2], "row 0"),
        (["12"], "row 0"),
        ([{1, 2}], "row 0"),
        ([{0: 1}], "row 0"),
        ("1 2", "parse"),
        ({(0, 0): 1}, "from_entries"),
        (5, "rows"),
        (np.arange(3), "2 dimensions"),
        (np.zeros((1, 1, 1)), "2 dimensions"),
    ],
)
def test_bad_layouts(source, message):
    for kind in (IntegerMatrix, PolyMatrix):
        with pytest.raises(ShapeError, match=message):
            kind(source)


def test_shapes():
    assert IntegerMatrix([], ncols=3).shape == IntegerMatrix(np.zeros((0, 3))).shape == (0, 3)
    assert IntegerMatrix([[], []]).shape == (2, 0)
    for call, error in [
        (lambda: IntegerMatrix([[1]], ncols=2), ShapeError),
        (lambda: IntegerMatrix([], ncols=-1), ShapeError),
        (lambda: IntegerMatrix([], ncols=1.5), ArgumentError),
        (lambda: IntegerMatrix.from_entries((2, 2), {(2, 0): 1}), ShapeError),
        (lambda: IntegerMatrix.from_entries((2, 2), {(-1, 0): 1}), ShapeError),
        (lambda: IntegerMatrix.from_entries((2, 2), {0: 1}), ArgumentError),
        (lambda: IntegerMatrix.from_entries((10**12, 2), {}), LimitError),
        (lambda: IntegerMatrix(np.broadcast_to(1, (10**6, 10**6))), LimitError),
    ]:
        with pytest.raises(error):
            call()


@pytest.mark.parametrize("dtype", [np.int64, object])
def test_nothing_is_shared_with_the_caller(dtype):
    array = np.ones((9, 9), dtype=dtype)
    A = IntegerMatrix(array)
    for alias in (array, A.to_numpy(), np.asarray(A)):
        alias[0, 0] = 5
    assert A[0, 0] == 1


def test_to_numpy():
    assert IntegerMatrix([[-(2**63), 2**63 - 1]]).to_numpy().dtype == np.int64
    large = np.asarray(IntegerMatrix([[2**63, 1], [0, 3]]) ** 2)
    assert (large.dtype, type(large[0, 0]), large[0, 0]) == (object, int, 2**126)
    assert np.asarray(IntegerMatrix([[3]]), dtype=float).tolist() == [[3.0]]
    with pytest.raises(LimitError, match=r"\(0, 1\).*int8"):
        np.asarray(IntegerMatrix([[1, 128]]), dtype=np.int8)
    P = PolyMatrix([["s + 1", "s^2"]], "GF(7)[s]")
    assert np.asarray(P).shape == (1, 2)
    assert PolyMatrix(np.asarray(P)) == P
    assert np.int64(2**62) * IntegerMatrix([[4]]) == IntegerMatrix([[2**64]])


@pytest.mark.parametrize("layout", ["coo", "csr", "csc", "dok", "lil", "dia", "bsr"])
@pytest.mark.parametrize("kind", ["array", "matrix"])
def test_scipy(layout, kind):
    rows = [[0, 2, 0], [-3, 0, 0]]
    source = getattr(scipy.sparse, f"{layout}_{kind}")(np.array(rows))
    A = IntegerMatrix(source)
    assert isinstance(A._data, Sparse)
    assert A.tolist() == A.to_scipy().toarray().tolist() == rows
    assert IntegerMatrix(source.astype(float)) == A
    assert PolyMatrix(source) == PolyMatrix(rows)


def test_scipy_repeats_add_without_overflow():
    repeated = scipy.sparse.coo_array((np.int8([100, 100, 5, -5]), ([0, 0, 1, 1], [0, 0, 0, 0])))
    assert IntegerMatrix(repeated) == IntegerMatrix([[200], [0]])
    assert IntegerMatrix(repeated)._data.count() == 1
    for A in (IntegerMatrix([[0, 2**63]]), IntegerMatrix.from_entries((1, 2), {(0, 1): 2**63})):
        with pytest.raises(LimitError, match=r"\(0, 1\)"):
            A.to_scipy()
    assert IntegerMatrix.from_entries((3, 2), {}).to_scipy().shape == (3, 2)


def test_flint():
    for A in (
        IntegerMatrix.random(3, 4, bits=200).hermite_form(),
        IntegerMatrix.zeros(0, 3),
        IntegerMatrix.from_entries((2, 3), {(1, 2): 2**70}),
    ):
        assert IntegerMatrix(A.to_flint()) == A
    assert IntegerMatrix(flint.fmpq_mat([[2, 4]]) / 2).tolist() == [[1, 2]]
    assert PolyMatrix(flint.nmod_mat([[8, 2]], 7)) == PolyMatrix([[1, 2]], "GF(7)[x]")
    large = flint.fmpz_mod_ctx(2**127 - 1)
    assert PolyMatrix(flint.fmpz_mod_mat([[-1]], large)) == PolyMatrix([[-1]], "GF(2^127-1)[x]")
    assert PolyMatrix([[flint.fmpq_poly([1, 2], 2)]], "QQ[s]") == PolyMatrix([["s + 1/2"]])
    for call in (
        lambda: IntegerMatrix(flint.nmod_mat(0, 0, 7)),
        lambda: PolyMatrix(flint.nmod_mat([[1]], 4)),
        lambda: PolyMatrix([[flint.nmod_poly([1, 1], 5)]], "GF(7)[x]"),
    ):
        with pytest.raises(RingError):
            call()


@pytest.mark.skipif(bool(find_spec("sage")), reason="Sage is installed")
def test_a_missing_package_is_named():
    with pytest.raises(ModuleNotFoundError, match="needs Sage"):
        IntegerMatrix([[1]]).to_sage()


def test_the_ring_of_a_polynomial_matrix():
    assert str(PolyMatrix([[1]]).ring) == "QQ[x]"
    assert str(PolyMatrix([["t", GF(5)["t"](2)]]).ring) == "GF(5)[t]"
    assert str(PolyMatrix([["a*t", GF(2, 2)["t"](1)]]).ring) == "GF(2, 2)[t]"
    for rows in ([["x", "y"]], [[GF(5)["x"](1), GF(7)["x"](1)]]):
        with pytest.raises(RingError, match=r"entry \(0, 1\)"):
            PolyMatrix(rows)
    with pytest.raises(RingError):
        PolyMatrix(PolyMatrix([["x"]]), "GF(7)[x]")
    with pytest.raises(RingError):
        IntegerMatrix(PolyMatrix([[1]]))
