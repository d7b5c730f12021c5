"""Matrices as values: operators, indexing, equality, printing and pickling, in every storage."""

import copy
import pickle
import sys

import numpy as np
import pytest

import lattice_forms
from lattice_forms import (
    GF,
    QQ,
    ArgumentError,
    IntegerMatrix,
    LimitError,
    PolyMatrix,
    RingError,
    ShapeError,
    SingularMatrixError,
    options,
)
from lattice_forms._core.storage import Sparse
from tests.support import sparse


def product(A, B):
    columns = B.T.tolist()
    return [[sum(a * b for a, b in zip(r, c, strict=True)) for c in columns] for r in A.tolist()]


def test_operators_agree_with_entrywise_arithmetic(draw):
    for _ in draw.cases(40):
        m, k, n, c = draw.size(), draw.size(), draw.size(), draw.entry()
        A, B, C = draw.dense(m, k), draw.dense(m, k), draw.dense(k, n)
        pairs = [list(zip(r, s, strict=True)) for r, s in zip(A, B, strict=True)]
        assert (A + B).tolist() == [[a + b for a, b in row] for row in pairs]
        assert (A - B).tolist() == [[a - b for a, b in row] for row in pairs]
        assert (c * A).tolist() == (A * c).tolist() == [[c * a for a in row] for row in A]
        assert (A @ C).tolist() == product(A, C)
        assert (A @ C).shape == (m, n)
        v = draw.vector(k)
        assert A @ v == v @ A.T == (A @ draw.make([v], k).T).T[0]


def test_sparse_storage_gives_the_same_and_stays_sparse(integers):
    for _ in range(60):
        m, k, n, c = integers.size(), integers.size(), integers.size(), integers.entry()
        dense = integers.dense(m, k), integers.dense(m, k), integers.dense(k, n)
        rows = [integers.rng.randrange(m) for _ in range(3 if m else 0)]
        for operation in (
            lambda A, B, C: A + B,
            lambda A, B, C: A - A,
            lambda A, B, C, c=c: c * -A,
            lambda A, B, C: A @ C,
            lambda A, B, C: (A @ A.T) ** 0 + (B @ A.T) ** 3,
            lambda A, B, C: A.vstack(B, C.T),
            lambda A, B, C: A.hstack(B),
            lambda A, B, C: A[::-1, 1:],
            lambda A, B, C, rows=rows: A[rows, ::2],
        ):
            expected, found = operation(*dense), operation(*map(sparse, dense))
            assert isinstance(found._stored, Sparse)
            assert (found.shape, found.tolist()) == (expected.shape, expected.tolist())
            assert found == expected == operation(sparse(dense[0]), *dense[1:])
            assert hash(found) == hash(expected)


def test_huge_sparse_matrices_are_never_made_dense():
    n = 10**7
    A = IntegerMatrix.from_entries((n, n), {(0, n - 1): 2, (n - 1, 5): 3})
    assert (A @ A + A.T)[0, 5] == 6
    assert A[1:, ::-1][-1, n - 6] == 3
    assert A.vstack(A).rank() == 2
    assert (A.det(), A.invariant_factors(), A.is_smith(), A.is_hermite()) == (
        0,
        (1, 6),
        False,
        False,
    )
    assert A.smith_form().is_smith()
    assert hash(A) == hash(A.T.T)
    assert "10000000×10000000" in repr(A)
    for too_large in (A.tolist, A.smith_decomposition, A.hermite_decomposition):
        with pytest.raises(LimitError, match="max_entries"):
            too_large()
    with options(max_entries=n // 2), pytest.raises(LimitError, match="max_entries"):
        A.kernel()


def test_options_move_the_size_limit():
    A = IntegerMatrix([[1], [2], [3], [4]])
    with options(max_entries=15), pytest.raises(LimitError, match="4×4 transform"):
        A.smith_decomposition()
    with options(max_entries=100):
        assert A.smith_decomposition().U.shape == (4, 4)


@pytest.mark.parametrize("a", [2**31, 2**62, 2**63 - 1, -(2**63) + 1, -(2**63)])
def test_nothing_overflows(a):
    A = IntegerMatrix(np.full((8, 8), a, dtype=np.int64))
    assert [(A + A)[0, 0], (-A - A)[0, 0], (A @ A)[0, 0]] == [2 * a, -2 * a, 8 * a * a]
    assert (np.int64(a) * A)[0, 0] == a * a
    assert (np.full(8, a) @ A)[0] == 8 * a * a
    assert type(A[0, 0]) is type(A[0][0]) is type((A @ A).tolist()[0][0]) is int


def test_powers(draw):
    A, U = draw.dense(3, 3), draw.unimodular(3)
    assert A**0 == draw.identity(3) == U**-3 @ U**3
    assert A**5 == A @ A @ A @ A @ A
    with pytest.raises(SingularMatrixError):
        (draw.prime * U) ** -1


@pytest.mark.parametrize("store", [IntegerMatrix, sparse, lambda A: A.T.T])
def test_indexing(store):
    A = store(IntegerMatrix([[1, 0, 3], [4, 5, 6]]))
    assert (A[0, 1], A[-1, np.int8(-1)], A[1], list(A)) == (0, 6, (4, 5, 6), [(1, 0, 3), (4, 5, 6)])
    assert A[0, :].tolist() == A[:1].tolist() == A[[0]].tolist() == [[1, 0, 3]]
    assert A[np.array([1, 1]), [2, 0, 2]].tolist() == [[6, 4, 6]] * 2
    assert (A[:0].shape, A[:, 3:].shape) == ((0, 3), (2, 0))
    with pytest.raises(IndexError, match="column index 3 is out of range for 3 columns"):
        A[0, 3]
    with pytest.raises(IndexError, match="3 indices"):
        A[0, 0, 0]
    for key in [(0.0, 1), "a", ([True, False], 0), (np.array([True, False]), 0)]:
        with pytest.raises(TypeError, match="row index"):
            A[key]


def test_immutability(draw):
    A = draw.identity(2)
    with pytest.raises(TypeError):
        A[0, 0] = 5
    for name in ("shape", "anything"):
        with pytest.raises(AttributeError):
            setattr(A, name, 1)
    A.tolist()[0][0] = A.to_numpy()[0, 0] = 7
    assert draw.identity(2) == A


def test_repr_and_pickle_round_trip(draw):
    for _ in draw.cases(30):
        A = draw.matrix()
        for B in (eval(repr(A), vars(lattice_forms)), pickle.loads(pickle.dumps(A)), copy.copy(A)):
            assert (B, hash(B), type(B), B.shape) == (A, hash(A), type(A), A.shape)


def test_equality_minds_ring_and_shape():
    one = [IntegerMatrix([[1]]), *(PolyMatrix([[1]], R) for R in (QQ["x"], QQ["y"], GF(3)["x"]))]
    empty = [IntegerMatrix([], ncols=1), IntegerMatrix([], ncols=2), IntegerMatrix([[]])]
    for i, A in enumerate(one + empty):
        assert [A == B for B in one + empty] == [i == j for j in range(7)]
    assert one[0] != [[1]]


def test_integers_of_any_length_print():
    limit = sys.get_int_max_str_digits()
    A = IntegerMatrix([[10**6000, -1]])
    assert "1" + "0" * 6000 in str(A)
    assert "1" + "0" * 6000 in repr(A)
    assert eval(repr(A)) == A
    assert sys.get_int_max_str_digits() == limit


def test_large_matrices_print_abridged():
    A = 10**6000 * IntegerMatrix.identity(200)
    for text in (str(A), repr(A), repr(A[:, :0].vstack(*[A[:, :0]] * 9))):
        assert "..." in text
        assert len(text) < 2000
    assert str(IntegerMatrix([[1, -20], [300, 4]])) == "[[  1, -20],\n [300,   4]]"


def test_bad_operands_are_named():
    A, P = IntegerMatrix([[1, 2]]), PolyMatrix([["x", 1]])
    for error, message, call in [
        (ShapeError, "1×2 and 2×1", lambda: A + A.T),
        (ShapeError, "1×2 and 1×2", lambda: A @ A),
        (ShapeError, "length 2, got length 3", lambda: A @ (1, 2, 3)),
        (ShapeError, "square", lambda: A**2),
        (ShapeError, "argument 2: expected 2 columns", lambda: A.vstack(A, A.T)),
        (ShapeError, "argument 1: expected 1 rows", lambda: A.hstack(A.T)),
        (ArgumentError, "separate arguments", lambda: IntegerMatrix.vstack([A, A])),
        (RingError, "^b: entry 0", lambda: A.solve([0.5])),
        (ShapeError, "^gcrd, argument 2: row 1", lambda: A.gcrd(A, [[1, 2], [3]])),
        (RingError, "A @ B", lambda: A * A),
        (RingError, "0.5", lambda: 0.5 * A),
        (RingError, "ZZ.*QQ", lambda: A.gcrd(P)),
        (RingError, "'x'.*'y'", lambda: P @ PolyMatrix([["y"], [1]])),
        (RingError, "QQ.*GF", lambda: P.gcrd(PolyMatrix([["x", 1]], "GF(3)[x]"))),
        (TypeError, "unsupported", lambda: A + 1),
    ]:
        with pytest.raises(error, match=message):
            call()


def test_a_power_stops_at_the_limit_on_its_entries(monkeypatch):
    monkeypatch.setattr("lattice_forms.matrix.MAX_BITS", 10_000)
    for A in (IntegerMatrix([[2]]), PolyMatrix([["1/2"]]), PolyMatrix([["x"]], "GF(2)[x]")):
        with pytest.raises(LimitError, match="at most 10000 bits"):
            A**10**12
    assert IntegerMatrix([[1, 1], [0, 1]]) ** 10**30 == IntegerMatrix([[1, 10**30], [0, 1]])
