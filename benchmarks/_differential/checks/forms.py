"""Hermite and Smith forms, and what they decide about one matrix."""

import math

from _differential.case import expect
from _differential.checks.registry import check
from _differential.tables import Table


def _expect_hermite_form(case, A, H):
    """By its definition, since at a high order the peers' own forms may take minutes."""
    B = H.select(range(case.rank(A)))
    expect(B.padded(A.m) == H and all(map(any, B.rows)), "H has as many rows as the rank")
    pivots = B.pivots()
    expect(pivots == sorted(set(pivots)), "H is in echelon form")
    square = B.select(columns=pivots).T
    for j, column in enumerate(square.rows):
        expect(all(0 <= a < column[j] for a in [0, *column[:j]]), "H is reduced")
    # In A = X·B, a pivot 1 is alone in its column, where X must equal A. Few columns are left.
    few = [i for i, j in enumerate(pivots) if B.rows[i][j] != 1]
    columns = [pivots[i] for i in few]
    X = A.select(columns=pivots)
    for row in X.rows:
        for i in few:
            row[i] = 0
    rest = A.select(columns=columns) + X @ B.select(columns=columns) * -1
    solved, d = B.select(few, columns).T.to_flint().solve(rest.T.to_flint()).numer_denom()
    for row, values in zip(X.rows, Table.from_flint(solved).T.rows, strict=True):
        for i, value in zip(few, values, strict=True):
            row[i] = value
    free = sorted({*range(A.n)} - {*pivots})
    expect(d == 1 and X @ B.select(columns=free) == A.select(columns=free), "A = X·H")
    # X has a left inverse if it has one modulo a multiple of its largest minors' gcd.
    squares = (X if X.m == X.n else case.source.dense(X.n, X.m, 8) @ X for _ in range(2))
    n = math.gcd(*(case.ask("det", square) for square in squares))
    expect(n == 1 or (n and case.ask("howell", X, n) == case.identity(B.m)), "H = Y·A")


@check("wide", "high order", "huge", "long entries", "packed", weight=2)
def hermite_form(case):
    A = case.source.matrix()
    H = case.by_any_engine(A, "hermite_form")
    if case.size in ("high order", "huge"):
        _expect_hermite_form(case, A, H)
    else:
        expect(case.ask("hermite", A).padded(A.m) == H, "H is the peers' form")
    expect(H.ours().is_hermite() and case.call(A, "is_hermite") == (A == H), "is_hermite is right")


@check("wide", "packed")
def hermite_decomposition(case):
    A = case.source.matrix()
    H, U = case.by_any_engine(A, "hermite_decomposition")
    expect(U @ A == H == case.ask("hermite", A).padded(A.m), "U·A is the peers' form")
    expect(case.is_unimodular(U), "U is unimodular")


@check(
    "wide",
    "high order",
    "huge",
    "long entries",
    "long and wide",
    "longest",
    "packed",
    weight=2,
    large_rationals=True,
)
def det(case):
    A = case.source.square()
    expect(case.by_any_engine(A, "det") == case.ask("det", A), "the determinant is the peers'")


@check("wide", "high order", "long entries", "packed")
def rank(case):
    A = case.source.matrix()
    expect(case.by_any_engine(A, "rank") == case.rank(A), "the rank is the peers'")


@check("wide", "high order", "packed")
def is_unimodular(case):
    source, n = case.source, case.source.size()
    A = source.mixed(
        source.mixed(case.identity(n) if case.rng.random() < 0.5 else source.matrix(n, n)).T
    )
    expected = case.is_unimodular(A)
    expect(case.by_any_engine(A, "is_unimodular") is expected, "is_unimodular is right")
    expect(not expected or case.call(A, "inverse") @ A == case.identity(n), "the inverse is right")


@check("wide", "long entries", "packed")
def invariant_factors(case):
    A = case.source.matrix()
    found = case.by_any_engine(A, "invariant_factors")
    expect(found == case.ask("factors", A), "the factors are the peers'")


@check()
def smith_decomposition(case):
    A = case.source.matrix()
    S, U, V = case.call(A, "smith_decomposition")
    expected = Table.diagonal(case.ring, case.ask("factors", A), A.m, A.n)
    expect(U @ A @ V == S == case.call(A, "smith_form") == expected, "U·A·V is the peers' form")
    expect(case.is_unimodular(U) and case.is_unimodular(V), "U and V are unimodular")


@check("wide", "packed", large_rationals=True)
def adjugate(case):
    A = case.source.square()
    found, n = case.call(A, "adjugate"), A.n
    expect(A @ found == case.identity(n) * case.ask("det", A), "A·adj = det")
    if n:
        i, j = case.rng.randrange(n), case.rng.randrange(n)
        minor = A.select([k for k in range(n) if k != i], [k for k in range(n) if k != j])
        expect(found.rows[j][i] == case.ask("det", minor) * (-1) ** (i + j), "adj has cofactors")
