"""Popov forms and approximant bases."""

from _differential.case import expect
from _differential.checks.registry import check
from lattice_forms import algorithms


def _degrees(A, shift):
    shift = shift or [0] * A.n
    rows = [[a.degree() + s for a, s in zip(row, shift, strict=True) if a] for row in A.rows]
    return [max(row, default=min(shift, default=0) - 1) for row in rows]


@check("packed", only="F[x]")
def popov_form(case):
    A = case.source.matrix()
    shift = case.source.shift(A.n)
    expected = case.ask("popov", A, shift)
    if case.rng.random() < 0.7:
        P = case.by_any_engine(A, "popov_form", shift=shift)
    else:
        P = case.by_any_engine(A.T, "popov_form", shift=shift, convention="column").T
    expect(expected.padded(A.m) == P, "P is the peers' form")
    columns, nonzero = A.T.ours(), A.like(list(filter(any, A.rows)))
    is_reduced = sorted(_degrees(nonzero, shift)) == sorted(_degrees(expected, shift))
    expect(columns.is_column_reduced(shift=shift) == is_reduced, "is_column_reduced is right")
    expect(list(columns.column_degrees(shift=shift)) == _degrees(A, shift), "the degrees are right")
    expect(columns.is_popov(shift=shift, convention="column") == (A == P), "is_popov is right")


@check("packed", only="F[x]")
def popov_decomposition(case):
    A = case.source.matrix()
    shift = case.source.shift(A.n)
    if case.rng.random() < 0.7:
        P, U = case.by_any_engine(A, "popov_decomposition", shift=shift)
    else:
        pair = case.by_any_engine(A.T, "popov_decomposition", shift=shift, convention="column")
        P, U = (M.T for M in pair)
    expected = case.ask("popov", A, shift)
    expect(U @ A == P == expected.padded(A.m), "U·A is the peers' form")
    K = U.like(U.rows[expected.m :])
    expect(case.is_unimodular(U) and case.basis(K) == K, "U is unimodular, and ends in Popov form")


@check("packed", only="F[x]")
def approximant_basis(case):
    A, rng = case.source.matrix(), case.rng
    shift, most = case.source.shift(A.m), case.source.scale + 3
    order = rng.choice([rng.randint(0, most), [rng.randint(0, most) for _ in range(A.n)]])
    case.given += [order, shift]
    P = case.plain(algorithms.approximant_basis(case.ours(A), order, shift=shift))
    orders = order if isinstance(order, list) else [order] * A.n
    expect(case.ask("approximants", A, orders, shift) == P, "the basis is the peers'")
