"""Traces, and characteristic and minimal polynomials."""

from _differential.case import expect
from _differential.checks.registry import check
from _differential.inputs import PRIME_MODULI
from _differential.tables import Table


def _with_repeated_blocks(case):
    """So that the minimal polynomial is a proper factor. A similarity may hide the blocks."""
    source, rng, n = case.source, case.rng, case.source.size()
    order = rng.randint(1, max(n // 2, 1))
    block, A = source.matrix(order, order), Table.diagonal(case.ring, [], n, n)
    for start in range(0, n - order + 1, order):
        for i, row in enumerate(block.rows):
            A.rows[start + i][start : start + order] = row
        if start and rng.random() < 0.3:
            A.rows[start - 1][start] = 1
    for _ in range(rng.choice([0, 2 * n]) if n > 1 else 0):
        (i, j), c = rng.sample(range(n), 2), rng.choice([-1, 1])
        A.rows[i] = [a + c * b for a, b in zip(A.rows[i], A.rows[j], strict=True)]
        for row in A.rows:
            row[j] -= c * row[i]
    return A


def _compare(case, method):
    A = _with_repeated_blocks(case) if case.rng.random() < 0.5 else case.source.square()
    p = case.rng.choice(PRIME_MODULI) if case.rng.random() < 0.5 else 0
    found = case.by_any_engine(A, method, **({"modulus": p} if p else {}))
    expect(list(map(int, found.coeffs())) == case.ask(method, A, p), f"{method} is the peers'")


@check("wide", "high order", "long entries", only="ZZ", weight=1.5)
def charpoly(case):
    _compare(case, "charpoly")


@check("wide", only="ZZ")
def minpoly(case):
    _compare(case, "minpoly")


@check(weight=0.3)
def trace(case):
    A = case.source.square()
    flat, ones = (M.like([M.entries()], A.n**2) for M in (A, case.identity(A.n)))
    expect(
        [[case.call(A, "trace")]] == case.ask("product", flat, ones.T).rows, "the trace is right"
    )


@check(only="F[x]", weight=0.3)
def pencil(case):
    """The determinant of x·I − A has a route of its own."""
    n = case.source.size() + 4
    A = case.identity(n) * case.ring.x + case.source.dense(n, n, 0, case.rng.choice([0.3, 1]))
    expect(case.by_any_engine(A, "det") == case.ask("det", A), "the determinant is the peers'")
