"""Kernels, linear systems and matrix GCDs."""

import sympy

from _differential.case import expect
from _differential.checks.registry import check
from _differential.rings import INTEGERS
from _differential.tables import Quotient
from lattice_forms import NoSolutionError
from lattice_forms import diophantine as solve_equations


@check("wide", "high order", "huge", "long entries", "packed", weight=2)
def kernel(case):
    A = case.source.matrix()
    if case.size in ("high order", "huge"):  # The peers take seconds on a large basis.
        A = A.select(columns=range(min(A.n, A.m + (3 if case.size == "huge" else 12))))
    K = case.plain(case.by_any_engine(A, "kernel").basis)
    expect(not A @ K.T and K.m == A.n - case.rank(A), "K spans the kernel over the fractions")
    expect(case.is_primitive(K) and case.basis(K) == K, "its basis is primitive and canonical")


@check("wide", "packed")
def saturation(case):
    A = case.source.matrix()
    S = case.by_any_engine(A, "saturation")
    expect(S.m == case.rank(A) == case.rank(S.vstack(A)), "the span is the same")
    expect(case.is_primitive(S) and case.basis(S) == S, "the basis is primitive and canonical")
    U = case.call(S, "unimodular_completion")
    expect(U.rows[: S.m] == S.rows and case.is_unimodular(U), "the completion is right")


def right_sides(case, A):
    """Rows that lie in the lattice of A's, or in their span, or anywhere."""
    source, count = case.source, case.rng.randint(1, 3)
    kind = case.rng.choice(["lattice", "span", "any"])
    if kind == "any":
        return source.dense(count, A.n)
    B = source.dense(count, A.m, 1) @ A
    return Quotient(B, source.factors(3, 6)).N if kind == "span" else B


@check("wide", "long entries", "packed", weight=2)
def solve(case):
    A = case.source.matrix()
    B, method = (
        right_sides(case, A),
        case.rng.choice(["solve", "solve_diophantine", "solve_rational"]),
    )
    before, after = case.basis(A), case.basis(A.vstack(B))
    solvable = before.m == after.m if method == "solve_rational" else before == after
    try:
        X, d = case.call(A, method, B, side="left"), case.ring.one
    except NoSolutionError as error:
        expect(not solvable, f"{method} finds a solution if there is one")
        case.expect_refutation(error, A, B)
        return
    if method == "solve_diophantine":
        X, K = X[0], case.plain(X[1].basis)
        expect(not K @ A and K.m == A.m - before.m and case.is_primitive(K), "the kernel is A's")
    elif method == "solve_rational":
        X, d = X
    expect(solvable and B * d == X @ A, f"{method} solves the system")
    expect(Quotient(X, d).d == d, "X is in lowest terms")


@check("high order", "huge", only="ZZ", small=False)
def solve_nonsingular(case):
    A = case.source.square()
    B = case.source.dense(case.rng.randint(1, 3), A.n)
    if case.rank(A) == A.n:
        X, d = case.call(A, "solve_rational", B, side="left")
        expect(case.ask("product", X, A) == B * d and Quotient(X, d).d == d, "X/d is the solution")


@check(only="ZZ", weight=0.3)
def diophantine(case):
    A = case.source.matrix()
    b, d = right_sides(case, A).select([0]), case.rng.choice([1, 1, 6])
    unknowns = sympy.symbols(f"x:{A.m}")
    sides = [
        sympy.Add(*(sympy.Rational(a, d) * x for a, x in zip(row, unknowns, strict=True)))
        for row in A.T.rows
    ]
    equations = [side - sympy.Rational(c, d) for side, c in zip(sides, b.rows[0], strict=True)]
    solvable = case.basis(A) == case.basis(A.vstack(b))
    try:
        solution = solve_equations(case.ours(equations), unknowns)
    except NoSolutionError as error:
        expect(not solvable, "a solution is found if there is one")
        y, e = error.certificate
        weights = A.like([list(y)]).T
        expect(not A @ weights % (d * e) and b @ weights % (d * e), "the certificate is right")
        return
    terms = [solution[x].as_coefficients_dict() for x in unknowns]
    parameters = sorted({t for x in unknowns for t in solution[x].free_symbols}, key=str)
    X = A.like([[term.get(t, 0) for term in terms] for t in [1, *parameters]], A.m)
    expect(all(c == int(c) for c in X.entries()), "the coefficients are integers")
    point, K = X.map(int).select([0]), X.map(int).select(range(1, X.m))
    expect(point @ A == b, "the constant terms are a solution")
    expect(case.basis(K).padded(K.m) == case.left_kernel(A), "the parameters are a basis")


def _expect_least_degrees(case, rows, K):
    """A row has the least degree just if it is reduced beside the kernel's rows of no more."""

    def degree(row):
        return max(a.degree() for a in row)

    nonzero = list(filter(any, rows.rows))
    for row in case.rng.sample(nonzero, min(len(nonzero), 1)):
        stack = K.like([row, *(other for other in K.rows if degree(other) <= degree(row))])
        total = sum(map(degree, case.basis(stack).rows))
        expect(total == sum(map(degree, stack.rows)), "a random row has the least degree")


@check("packed", weight=1.5)
def xgcrd(case):
    P = case.source.matrix()
    Q, is_left = case.source.matrix(n=P.n), case.rng.random() < 0.3
    if is_left:
        G, X, Y = (M.T for M in case.by_any_engine(P.T, "xgcld", Q.T))
    else:
        G, X, Y = case.by_any_engine(P, "xgcrd", Q)
    stack = P.vstack(Q)
    expect(X.hstack(Y) @ stack == G == case.ask("hermite", stack), "G is the peers'")
    if case.ring is not INTEGERS and case.algorithm != "storjohann-labahn" and not case.is_large:
        _expect_least_degrees(case, X.hstack(Y), case.left_kernel(stack))


@check("packed")
def gcrd(case):
    P = case.source.matrix()
    Q = case.source.matrix(n=P.n)
    G = case.ask("hermite", P.vstack(Q))
    expect(case.by_any_engine(P, "gcrd", Q) == G, "the GCD is the peers'")
    expect(case.call(P, "is_right_coprime", Q) == (case.identity(P.n) == G), "coprimality is right")


@check(only="F[x]", weight=0.7)
def solve_bezout(case):
    P = case.source.matrix()
    Q = case.source.matrix(n=P.n)
    stack, is_right = P.vstack(Q), case.rng.random() < 0.3
    given = right_sides(case, stack) if case.rng.random() < 0.7 else None
    C = case.identity(P.n) if given is None else given
    solvable = case.basis(stack) == case.basis(stack.vstack(C))
    try:
        if is_right:
            parts = [M.T for M in case.call(P.T, "solve_bezout", Q.T, C.T, side="right")]
        else:
            parts = case.call(P, "solve_bezout", Q, given)
    except NoSolutionError as error:
        expect(not solvable, "a solution is found if there is one")
        case.expect_refutation(error, stack, C)
        return
    solution, K = parts[0].hstack(parts[1]), case.left_kernel(stack)
    expect(solution @ stack == C, "X·P + Y·Q = C")
    expect(case.basis(parts[2].hstack(parts[3])) == K, "X0 and Y0 give all other solutions")
    _expect_least_degrees(case, solution, K)
