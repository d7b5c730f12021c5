"""The papers' building blocks over ZZ."""

from _differential.case import expect
from _differential.checks.modulo import congruences, with_multiples
from _differential.checks.registry import check
from lattice_forms import SingularMatrixError, algorithms


@check("wide", only="ZZ", weight=0.7)
def certify_integral(case):
    source = case.source
    A = source.square() if case.rng.random() < 0.3 else source.dense(*[source.size()] * 2)
    B = A @ source.dense(A.n, case.rng.randint(1, 3))
    if case.rng.random() < 0.3:
        A *= source.factor()
    elif A.n and case.rng.random() < 0.4:
        B.rows[-1][-1] += 1
    basis = case.basis(A.T)
    try:
        found = algorithms.certify_integral(case.ours(A), case.ours(B))
    except SingularMatrixError:
        expect(basis.m < A.n, "only a singular matrix is refused")
        return
    if basis.m == A.n:
        expect(found is (basis == case.basis(basis.vstack(B.T))), "the verdict is the peers'")


def _mirrored(H):
    """Buchmann and Squirrel's Hermite form is by columns, and ends in its pivots."""
    return H.like([row[::-1] for row in H.rows[::-1]]).T


@check(only="ZZ", weight=0.7)
def modular_kernel_steps(case):
    A, choice = case.source.matrix(), {}
    row_order, column_order = list(range(A.m)), list(range(A.n))
    if is_chosen := case.rng.random() < 0.5:
        case.rng.shuffle(row_order)
        case.rng.shuffle(column_order)
    shuffled = A.select(row_order, column_order)
    wanted_rows = [row_order[i] for i in case.basis(shuffled.T).pivots()]
    wanted_columns = [column_order[j] for j in case.basis(shuffled).pivots()]
    if is_chosen:
        choice = case.ours({"rows": wanted_rows, "columns": wanted_columns})
    steps = algorithms.modular_kernel_steps(case.ours(A), **choice)
    rows, columns, d, adjugate, Y, Z, S, R = case.plain(steps)
    expect(sorted(rows) == sorted(wanted_rows) and columns == wanted_columns, "Q₁ is as chosen")
    minor, e = A.select(rows, columns), len(rows)
    expect(d == abs(case.ask("det", minor)), "d is the minor")
    expect(minor @ adjugate == case.identity(e) * d, "Q₁·adjugate = d·I")
    order = columns + [j for j in range(A.n) if j not in columns]
    Q = A.select(rows, order)
    backwards = Q.T.like(Q.T.rows[::-1])
    howell = congruences(case, backwards, d)
    expect(_mirrored(with_multiples(case, howell, d)) == Z, "Z is the peers'")
    expect(_mirrored(howell) == Y and Z.select(columns=range(e, A.n)) == S, "Y and S are Z's")
    expect(_mirrored(case.left_kernel(backwards)) == R, "R is the peers'")
    if not is_chosen:
        K = case.plain(algorithms.modular_kernel_product(A.ours()) @ case.identity(R.n).ours())
        expect(K.select(order) == R, "the product is R, in the order of A's columns")
