"""Products, powers, and what only moves entries, in each storage."""

from _differential.case import expect
from _differential.checks.registry import check

_LARGE = "wide", "high order", "long entries", "long and wide", "longest", "packed"


@check(*_LARGE, weight=2, large_rationals=True)
def product(case):
    A = case.source.matrix()
    B = case.source.matrix(A.n)
    left = case.ours(A)
    case.sparse ^= case.rng.random() < 0.3
    expect(case.plain(left @ case.ours(B)) == case.ask("product", A, B), "A·B is the peers'")


@check("wide", "long entries", "long and wide", "longest", "packed")
def power(case):
    A, k = case.source.square(), case.rng.randint(1, 3 if case.is_large else 6)
    expected = case.identity(A.n)
    for _ in range(k):
        expected = case.ask("product", expected, A)
    expect(case.plain(case.ours(A) ** k) == expected, f"A ** {k} is the peers'")


@check("packed")
def storage(case):
    A, c, rng = case.source.matrix(), case.source.entry(), case.rng
    B = case.source.matrix(A.m, A.n)
    rows, columns = (rng.choices(range(k), k=rng.randint(0, k)) for k in (A.m, A.n))
    left, right, same = case.ours(A), case.ours(B), A.ours()
    combination = case.ask(
        "product", (case.identity(A.m) * c).hstack(case.identity(A.m) * -1), A.vstack(B)
    )
    expect(case.plain(case.ours(c) * left - right) == combination, "c·A - B is the peers'")
    expect(case.plain((left + right).T) == (A + B).T, "the sum and the transpose are right")
    expect(case.plain(left[rows, columns]) == A.select(rows, columns), "the selection is right")
    expect(case.plain(left.vstack(right)) == A.vstack(B), "the vertical stack is right")
    expect(case.plain(left.hstack(right)) == A.hstack(B), "the horizontal stack is right")
    expect(left == same and hash(left) == hash(same), "the storage does not show")
    expect((left == right) == (A == B), "equality is right")
