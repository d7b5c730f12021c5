"""Packed storage and its products, against FLINT's arithmetic on the entries."""

import pickle
from itertools import islice
from math import isqrt, prod

import gmpy2
import pytest

from lattice_forms import PolyMatrix
from lattice_forms._engines.modular.transforms import transform_primes
from lattice_forms._engines.polynomial import packed, schoolbook, series, transforms
from lattice_forms._engines.polynomial.packed import Packed, pack
from lattice_forms._engines.polynomial.products import part_of_product
from tests.engines.packed.support import SOME_FIELDS, plain, product
from tests.engines.polynomial.support import Draw


def ragged(draw, m, n, top):
    lengths = [[draw.rng.choice([-1, 0, top // 2, top]) for _ in range(n)] for _ in range(m)]
    lengths[0][0] = top
    return draw.uneven(m, n, lambda i, j: lengths[i][j])


def test_a_packed_matrix_is_the_same_value(draw):
    A, B = ragged(draw, 4, 5, 9), ragged(draw, 4, 5, 6)
    assert isinstance(A._stored, Packed)
    a, b, x = plain(A), plain(B), draw.ring("x + 1")
    for operation in (
        lambda A, B: A.T[::-1, [2, 0, 2]],
        lambda A, B: A.vstack(B, A[:1, :]).hstack(B.T[:1, :].T.vstack(B[:, :1], B[:1, :1])),
        lambda A, B: (A + B, A - B, -A, A - A, A * x, A * 0),
        lambda A, B: (A[1], A[3, 4], A.row_degrees(), A.is_row_reduced(shift=[0, 9, 1, 2, 50])),
        lambda A, B: (hash(A), repr(A), A.to_coefficients(), pickle.dumps(A)),
    ):
        assert operation(A, B) == operation(A, b) == operation(a, B) == operation(a, b)
    unit = PolyMatrix.diagonal([0, 0, 0, 1], draw.ring) @ PolyMatrix(
        [[0] * 5] * 3 + [[1] * 5], draw.ring
    )
    assert a == A
    assert A + unit != A


def test_both_products_in_any_window(draw):
    domain = draw.ring._domain
    for m, inner, n, a, b in (1, 1, 1, 0, 0), (3, 2, 4, 16, 16), (2, 9, 1, 40, 5), (1, 3, 2, 7, 90):
        A, B = (
            M + draw.dense(*M.shape, 0)
            for M in (ragged(draw, m, inner, a), ragged(draw, inner, n, b))
        )
        whole, left, right = product(A, B)._array, pack(A._array, domain), pack(B._array, domain)
        if not (left.lengths.any() and right.lengths.any()):
            continue
        total = int(left.lengths.max() + right.lengths.max()) - 1
        for engine in (schoolbook, transforms):
            assert engine.multiply(left, right, 0, total).tolist() == whole.tolist()
        for start, length in (0, 5), (a, 9), (b, 64), (min(a, b), 32 - min(a, b)), (total, 3):
            found = part_of_product(left, right, start, length, domain)
            assert found.tolist() == series.window(whole, start, length).tolist()


@pytest.mark.parametrize("count", [1, 2, 3])
@pytest.mark.parametrize("excess", [0, 1])
def test_coefficients_that_just_fill_the_primes(count, excess):
    bound = isqrt(prod(islice(transform_primes(), count)) // (3 * 100))
    p = next(filter(gmpy2.is_prime, range(bound + 2, 2 * bound) if excess else range(bound, 2, -1)))
    A = PolyMatrix.from_coefficients([[[p - 1] * 100] * 3] * 3, f"GF({p})[x]")
    assert len(transforms._plan(A._stored, A._stored, 0, 199)) == count + excess
    assert A._like(transforms.multiply(A._stored, A._stored, 0, 199)) == product(A, A)


UNEVEN = {
    "one entry": lambda i, j: 900 if (i, j) == (2, 5) else 3,
    "row": lambda i, j: 700 if i == 1 else 20,
    "column": lambda i, j: 700 if j == 1 else 20,
    "diagonal": lambda i, j: 300 if i == j else -1,
    "graded": lambda i, j: 2**i,
}


@pytest.mark.parametrize("field", SOME_FIELDS)
def test_uneven_factors(field, monkeypatch):
    monkeypatch.setattr("lattice_forms._engines.polynomial.products._SHORT", 0)
    draw = Draw(f"GF({field})[x]", 0)
    factors = [draw.uneven(9, 9, degree) for degree in UNEVEN.values()]
    for A, B in zip(factors * 2, factors + factors[1:] + [draw.dense(9, 9, 30)], strict=True):
        assert product(A, B) == A @ B
        assert B.T @ A.T == product(A, B).T


def test_uneven_degrees_are_not_padded():
    draw = Draw("GF(2^61 - 1)[x]", 0)
    A = draw.uneven(40, 40, lambda i, j: 3000 if i == j == 3 else 1)
    assert len(A._stored.pool) == 3001 + 2 * (40 * 40 - 1)
    assert len((A @ A)._stored.pool) < 400 * 3000


def test_a_long_row_and_a_long_column_are_both_cut_off(monkeypatch):
    draw, multiply, sizes = Draw("GF(65521)[x]", 0), transforms.multiply, []
    A = draw.uneven(64, 64, lambda i, j: 3000 if i == j == 3 else 1)

    def counted(left, right, *window):
        sizes.append(len(left) * right.shape[1] * (left.longest + right.longest))
        return multiply(left, right, *window)

    monkeypatch.setattr(transforms, "multiply", counted)
    v = draw.dense(64, 1, 0)
    assert (A @ A) @ v == A @ (A @ v)
    assert 0 < max(sizes) < 4 * 64 * 3000


def test_a_large_matrix_is_never_unpacked(monkeypatch):
    draw = Draw("GF(2^61 - 1)[x]", 0)
    A, unpack = draw.dense(24, 12, 40), Packed.__array__

    def guarded(self, *arguments, **options):
        # Single rows of entries go to FLINT for their gcds.
        assert self.size <= 12 or self.lengths.sum() <= packed.SMALL_COEFFICIENTS
        return unpack(self, *arguments, **options)

    monkeypatch.setattr(Packed, "__array__", guarded)
    P, Q = A[:12, :], A[12:, :]
    G, X, Y = P.xgcrd(Q)
    results = [P @ Q, P.hermite_form(), P.popov_form(), A.T.kernel().basis, X, P.solve_bezout(Q).Y]
    assert all(isinstance(M._stored, Packed) for M in results)
    assert X @ P + Y @ Q == G
    assert P.det().degree == 480
