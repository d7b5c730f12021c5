"""Matrices with enough entries to be held in arrays: arithmetic against SciPy, and files."""

import pickle

import numpy as np
import pytest
import scipy.io
import scipy.sparse

from lattice_forms import IntegerMatrix, LatticeFormsError, LimitError
from lattice_forms._core.storage import Coordinates
from tests.engines.sparse.families import is_sparse, rooks

COUNT = 40_000


def drawn(seed, shape=(900, 1100)):
    rng = np.random.default_rng(seed)
    i, j = np.divmod(rng.choice(shape[0] * shape[1], COUNT, replace=False), shape[1])
    values = rng.integers(1, 1000, COUNT) * rng.choice([1, -1], COUNT)
    return scipy.sparse.csr_array((values, (i, j)), shape=shape)


def same(A, S):
    return is_sparse(A) and A.shape == S.shape and not (A.to_scipy() != S).nnz


def makes_no_objects(A):
    return isinstance(A._data, Coordinates) and "rows" not in vars(A._data)


def test_arithmetic_and_slices():
    S, T = drawn(0), drawn(1)
    A, B = IntegerMatrix(S), IntegerMatrix(T)
    assert same(A - 3 * B, S - 3 * T)
    assert same(A @ B.T, S @ T.T)
    assert same(A[::-3, 7:], S[::-3, 7:])
    assert same(A[[5, 5, 0], [9, 1, 9]], S[[5, 5, 0]][:, [9, 1, 9]])
    assert same(A - A, S - S)
    assert A[5] == tuple(S.toarray()[5])
    assert makes_no_objects(A)


def test_words_overflow_into_long_integers():
    S, c = drawn(0), 2**52
    A = IntegerMatrix(S)
    assert c * A + c * A + c * A == (3 * c) * A
    assert (c * A) @ (c * A.T) == c * c * IntegerMatrix(S @ S.T)


@pytest.mark.parametrize("kind", ["csr", "csc", "coo", "lil"])
@pytest.mark.parametrize("dtype", [np.int16, np.int64, np.float64])
def test_scipy_both_ways(kind, dtype):
    A = IntegerMatrix(drawn(0).astype(dtype).asformat(kind))
    assert same(A, drawn(0))
    assert makes_no_objects(A)


def test_scipy_with_a_fraction_or_only_stored_zeros():
    S = drawn(0).astype(float)
    S.data[-1] = 0.5
    with pytest.raises(LatticeFormsError, match=r"0\.5"):
        IntegerMatrix(S)
    assert IntegerMatrix(scipy.sparse.eye(COUNT, dtype=int) * 0).rank() == 0


@pytest.mark.parametrize("name", ["a.mtx", "a.sms", "a.sms.gz"])
def test_files_both_ways(name, tmp_path):
    A = IntegerMatrix(drawn(0))
    A.write(tmp_path / name)
    B = IntegerMatrix.read(tmp_path / name)
    assert A == B
    assert all(map(makes_no_objects, (A, B)))
    (3**60 * A).write(tmp_path / name)
    assert IntegerMatrix.read(tmp_path / name) == 3**60 * A


@pytest.mark.parametrize("symmetry", ["general", "symmetric", "skew-symmetric"])
@pytest.mark.parametrize("dtype", [int, float])
def test_matrix_market_from_scipy(symmetry, dtype, tmp_path):
    S = drawn(0, (1000, 1000))
    S = {"general": S, "symmetric": S + S.T, "skew-symmetric": S - S.T}[symmetry]
    scipy.io.mmwrite(tmp_path / "a.mtx", S.astype(dtype), symmetry=symmetry)
    assert same(IntegerMatrix.read(tmp_path / "a.mtx"), S)


@pytest.mark.parametrize(
    "end",
    ["", "1 1 2\n0 0 0", "0 1 1\n0 0 0", "2 1 1.5\n0 0 0", "2 1\n0 0 0", "10 0 0" + "\n" * 95],
)
def test_a_fault_at_the_end_of_a_long_file_is_found(end):
    body = f"{COUNT} {COUNT} M\n" + "".join(f"{k} {k} 1\n" for k in range(1, COUNT + 1))
    assert IntegerMatrix.parse(body + "0 0 0", format="sms").rank() == COUNT
    with pytest.raises(LatticeFormsError):
        IntegerMatrix.parse(body + end, format="sms")


def test_pickles_and_hashes():
    A = IntegerMatrix(drawn(0))
    B = pickle.loads(pickle.dumps(A))
    assert A == B
    assert hash(A) == hash(B) == hash(IntegerMatrix(drawn(0).toarray()))


def test_shapes_near_the_word_size():
    A = IntegerMatrix.from_entries((2**30, 1100), {})
    for _ in range(32):
        A = A.vstack(A)
    A, last = A.vstack(IntegerMatrix(drawn(0))), drawn(0).toarray()[-1].tolist()
    assert A[:: -(2**61), :].tolist() == [last, [0] * 1100, [0] * 1100]
    assert A[-1 :: 2**70, :].tolist() == [last]
    with pytest.raises(LimitError):
        A.vstack(A)


def test_empty_columns_cost_nothing():
    S = rooks(6, 6, 5).T.to_scipy().tocoo()
    wide = scipy.sparse.coo_array((S.data, (S.row, S.col)), shape=(5400, 2**31 - 1))
    assert IntegerMatrix(wide).rank() == 3390
