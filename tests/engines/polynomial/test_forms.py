import logging
from math import prod

import pytest

from lattice_forms import (
    ArgumentError,
    NoSolutionError,
    PolyMatrix,
    ShapeError,
    SingularMatrixError,
)
from tests.engines.polynomial.support import Draw, hermite, is_unimodular, is_zero


def test_hermite_engines_agree(draw):
    for A in draw.assorted(6):
        H, U = A.hermite_decomposition(algorithm="classical")
        assert H.is_hermite()
        assert U @ A == H
        assert is_unimodular(U)
        for algorithm in [*draw.engines(), "adaptive"]:
            assert A.hermite_form(algorithm=algorithm) == H
            assert A.hermite_decomposition(algorithm=algorithm) == (H, U)


@pytest.mark.parametrize("ring", ["GF(2^255-19)[x]", "GF(2^8)[x]", "QQ[x]"])
def test_unit_pivots_go_to_elimination_where_scalars_are_slow(ring):
    n = 5 if ring == "QQ[x]" else 7
    entries = PolyMatrix.random(n, n, ring, degree=3).tolist()
    L = PolyMatrix([[*row[:i], 1, *[0] * (n - i - 1)] for i, row in enumerate(entries)], ring)
    entries[0][0] = 1
    for A in L @ L.T, PolyMatrix(entries, ring):
        assert "adaptive" in str(A.explain("hermite_decomposition"))
        H, U = A.hermite_decomposition()
        assert U @ A == H == hermite(A)


def test_popov_forms(draw):
    for A in draw.assorted(6):
        n = A.shape[1]
        mild = [draw.rng.randint(-3, 3) for _ in range(n)]
        steep = [draw.rng.choice([0, 30, 10**30]) for _ in range(n)]
        for shift in (None, mild, steep):
            (P,) = {A.popov_form(shift=shift, algorithm=name) for name in draw.engines()}
            assert P.is_popov(shift=shift)
            assert P.is_row_reduced(shift=shift)
            W = A.weak_popov_form(shift=shift)
            assert W.is_weak_popov(shift=shift)
            assert W.row_degrees(shift=shift) == P.row_degrees(shift=shift)
            assert hermite(P) == hermite(W) == hermite(A)


@pytest.mark.parametrize(
    ("rows", "popov", "weak", "reduced"),
    [
        ([["x", 1], [1, "x"]], True, True, True),
        ([["2*x", 1], [1, "x"]], False, True, True),
        ([[1, "x"], ["x", 1]], False, True, True),
        ([["x", 1], ["x", "x"]], False, True, True),
        ([[0, 0], [1, "x"]], False, True, True),
        ([["x", "x"], [1, 2]], False, False, True),
        ([["x", "x"], [1, 1]], False, False, False),
    ],
)
def test_predicates(rows, popov, weak, reduced):
    A = PolyMatrix(rows)
    assert (A.is_popov(), A.is_weak_popov(), A.is_row_reduced()) == (popov, weak, reduced)


def test_kernel_rank_and_saturation(draw):
    for A in draw.assorted(6):
        rank = sum(map(any, hermite(A)))
        assert {A.rank(algorithm=name) for name in draw.engines("fraction-free")} == {rank}
        (K,) = {A.kernel(algorithm=name).basis for name in draw.engines()}
        (S,) = {A.saturation(algorithm=name) for name in draw.engines()}
        assert is_zero(A @ K.T)
        assert is_zero(S @ K.T)
        for basis, size in ((K, A.shape[1] - rank), (S, rank)):
            assert basis.is_popov()
            # Only a saturated basis of this size has columns that span everything.
            assert hermite(basis.T)[:size, :] == PolyMatrix.identity(size, draw.ring)


def test_determinant_engines_agree(draw):
    singular = draw.dense(5, 4, 1) @ draw.dense(4, 5, 1)
    U = draw.unimodular(4)
    for A in (draw.dense(0, 0, 1), draw.dense(1, 1, 3), draw.dense(10, 10, 1), singular, U):
        det = A.det(algorithm="fraction-free")
        for algorithm in draw.engines("interpolation"):
            assert A.det(algorithm=algorithm) == det
            assert A.is_unimodular(algorithm=algorithm) == (det.degree == 0)
    assert (singular.det(), U.det()) == (0, 1)


def test_a_planted_common_factor_is_recovered(draw):
    G = draw.nonsingular(3, 2)
    cofactors = draw.unimodular(7)[:, :3] @ G
    P, Q = cofactors[:4, :], cofactors[4:, :]
    found, X, Y = P.xgcrd(Q)
    assert found == P.gcrd(Q) == hermite(G) == X @ P + Y @ Q


def test_planted_invariant_factors(draw):
    f, g = draw.ring("x^2 + x + 1"), draw.ring("x + 1")
    one = draw.ring(1)
    for factors in ([one, one, f * g], [one, g, g * g, f * g**3], [g, g, f * g], [one, f]):
        S = PolyMatrix.diagonal(factors + [0] * (4 - len(factors)), draw.ring)
        A = draw.unimodular(5)[:, :4] @ S @ draw.unimodular(4, 0)
        for M in (A, A.T, draw.unimodular(4) @ S @ draw.unimodular(4)):
            for algorithm in ("auto", "hermite", "projection"):
                assert list(M.invariant_factors(algorithm=algorithm)) == factors
        assert list(S[::-1, :].invariant_factors(algorithm="classical")) == factors


@pytest.mark.parametrize("n", [3, 11])
def test_inverse_and_rational_solutions(draw, n):
    A, B = draw.nonsingular(n, 1), draw.dense(n, 2, 2)
    N, d = A.solve_rational(B)
    assert B * d == A @ N
    entries = PolyMatrix([[d]] + [[f] for row in N for f in row])
    assert hermite(entries)[0, 0] == 1
    U = draw.unimodular(n, int(n < 4))
    assert U.inverse() @ U == PolyMatrix.identity(n, draw.ring)


def test_division_with_remainder(draw):
    reduced = draw.nonsingular(3, 2)
    for D in (reduced, draw.unimodular(3) @ reduced, hermite(reduced)):
        A = draw.dense(2, 3, 9)
        Q, R = A.divide(D)
        assert Q @ D + R == A
        assert (R @ D.adjugate()).degree < D.det().degree
        assert A.T.divide(D.T, side="left") == (Q.T, R.T)
        assert (A @ D).divide(D) == (A, A * 0)


def test_bezout_equations(draw):
    P, Q = draw.nonsingular(2, 2), draw.dense(2, 2, 1)
    known = draw.dense(3, 4, 5)
    C = known @ P.vstack(Q)
    X, Y, X0, Y0 = solution = P.solve_bezout(Q, C)
    assert X @ P + Y @ Q == C
    kernel = X0.hstack(Y0)
    assert kernel == P.vstack(Q).kernel(side="left").basis
    # The remainder by a Popov basis has the least degree in its coset.
    assert list(X.hstack(Y)) == [kernel.row_lattice().reduce(row) for row in known]
    assert P.T.solve_bezout(Q.T, C.T, side="right") == tuple(part.T for part in solution)
    x = draw.ring("x")
    with pytest.raises(NoSolutionError):
        (P * x).solve_bezout(Q * x)


def test_bad_arguments():
    A = PolyMatrix([["x", 1], ["x", 1]], "GF(7)[x]")
    for call, error, message in [
        (lambda: A.popov_form(shift=[1]), ShapeError, "shift: expected 2"),
        (lambda: A.popov_form(shift=[0.5, 1]), ArgumentError, "shift"),
        (lambda: A.popov_form(algorithm="modular"), ArgumentError, "QQ"),
        (lambda: A.det(algorithm="guess"), ArgumentError, "interpolation"),
        (lambda: A.explain("lll"), ArgumentError, "popov_form"),
        (lambda: A.divide(A), SingularMatrixError, "rank 1"),
        (lambda: A.divide(A[:1, :]), ShapeError, "divisor"),
        (lambda: A.solve_bezout(A, [[1]]), ShapeError, "C: expected 2 columns"),
    ]:
        with pytest.raises(error, match=message):
            call()


@pytest.mark.parametrize("ring", ["QQ[x]", "GF(2)[x]", "GF(65521)[x]"])
@pytest.mark.parametrize("n", [2, 17])
def test_explain_names_the_engine_that_runs(ring, n, caplog):
    draw = Draw(ring, 0)
    A = draw.dense(n, n, 0) + PolyMatrix.identity(n, ring) * draw.ring("x")
    for operation in ("hermite_form", "popov_form", "det", "rank", "kernel", "invariant_factors"):
        caplog.clear()
        with caplog.at_level(logging.DEBUG, logger="lattice_forms"):
            getattr(A, operation)()
        assert caplog.messages[0].startswith(f"{operation}: {A.explain(operation).algorithm} ")
    assert prod(A.invariant_factors()) == A.det()
