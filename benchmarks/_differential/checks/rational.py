"""Matrices over QQ and F(x). The peers answer for the numerators over one denominator."""

import math

from _differential.case import expect
from _differential.checks.registry import check
from _differential.tables import Quotient, Table
from lattice_forms import NoSolutionError, RationalMatrix, SingularMatrixError


@check("wide")
def rational_arithmetic(case):
    source, G = case.source, case.source.fractions()
    A, part = case.ours(G), case.rng.choice(["product", "sum"])
    expect(case.plain((A.numerator, A.denominator)) == [G.N, G.d], "the denominator is the least")
    if part == "product":
        H = source.fractions(G.N.n)
        expected = Quotient(case.ask("product", G.N, H.N), G.d * H.d)
        expect(case.plain(A @ case.ours(H)) == expected, "the product is the peers'")
        return
    H, a, b = source.fractions(G.N.m, G.N.n), source.entry(), source.nonzero(1)
    weights = (case.identity(G.N.m) * (a * H.d)).hstack(case.identity(G.N.m) * -(b * G.d))
    expected = Quotient(case.ask("product", weights, G.N.vstack(H.N)).T, b * G.d * H.d)
    found = (A * case.ours(a) / case.ours(b) - case.ours(H)).T
    expect(case.plain(found) == expected, "the combination is the peers'")


@check("wide")
def rational_inverse(case):
    n, ring = case.source.size(), case.ring
    G = case.source.fractions(n, n)
    det, trace = case.ask("det", G.N), sum((G.N.rows[i][i] for i in range(n)), ring.zero)
    expect(case.by_any_engine(G, "det") == Quotient.scalar(ring, det, G.d**n), "det is the peers'")
    A = case.ours(G)
    expect(case.plain(A.trace()) == Quotient.scalar(ring, trace, G.d), "the trace is right")
    try:
        X = case.plain(A.inverse())
    except SingularMatrixError:
        expect(not det, "an inverse is found if there is one")
        return
    expect(Quotient(case.identity(n), ring.one) == X @ G, "X is the inverse")
    if not case.is_large and case.rng.random() < 0.3:
        expect(case.plain((A**-2, A**3)) == [X @ X, G @ G @ G], "the powers are right")


@check("wide")
def rational_solve(case):
    source, G = case.source, case.source.fractions()
    count, rank = case.rng.randint(1, 2), case.rank(G.N)
    B = (
        source.fractions(count, G.N.m) @ G
        if case.rng.random() < 0.5
        else source.fractions(count, G.N.n)
    )
    expect(case.by_any_engine(G, "rank") == rank, "the rank is the peers'")
    solvable = case.rank(G.N.vstack(B.N)) == rank
    try:
        if case.rng.random() < 0.5:
            X = case.call(G, "solve", B, side="left")
        else:
            X = case.call(G.T, "solve", B.T).T
    except NoSolutionError as error:
        y = G.N.like([case.plain(error.certificate[0])]).T
        expect(not solvable and not G.N @ y and B.N @ y, "the certificate is right")
        return
    expect(solvable and X @ G == B, "X solves the system")


@check(weight=0.4)
def rational_kernel(case):
    G = case.source.fractions()
    K = case.plain(case.call(G, "kernel", side="left").basis)
    expect(case.left_kernel(G.N) == K, "the kernel is the peers'")


def _lowest_terms(case, G):
    """The numerators and the denominators of the Smith–McMillan form."""
    pairs = [(f, case.ring.gcd(f, G.d)) for f in case.ask("factors", G.N)]
    return [f // g for f, g in pairs], [G.d // g for _, g in pairs]


@check()
def smith_mcmillan(case):
    G, ring = case.source.fractions(), case.ring
    expected = Quotient(Table.diagonal(ring, case.ask("factors", G.N), G.N.m, G.N.n), G.d)
    if case.rng.random() < 0.5:
        expect(case.call(G, "smith_mcmillan_form") == expected, "the form is the peers'")
        return
    M, U, V = case.call(G, "smith_mcmillan_decomposition")
    expect(Quotient(U @ G.N @ V, G.d) == M == expected, "U·G·V is the peers' form")
    expect(case.is_unimodular(U) and case.is_unimodular(V), "U and V are unimodular")


@check()
def coprime_fraction(case):
    G = case.source.fractions()
    if case.rng.random() < 0.5:
        N, D = case.call(G, "left_coprime_fraction")
    else:
        N, D = (M.T for M in case.call(G.T, "right_coprime_fraction"))
    expect(D.m == G.N.m and N * G.d == D @ G.N and case.basis(D) == D, "D·G = N, with D canonical")
    expect(case.is_primitive(D.hstack(N)), "N and D are coprime")


def _at_infinity(G):
    """G(1/x)."""
    ring, top = G.N.ring, max(a.degree() for a in [G.d, *G.N.entries()])

    def reversed_(a):
        terms = (a.right_shift(k).truncate(1).left_shift(top - k) for k in range(a.degree() + 1))
        return sum(terms, ring.zero)

    return Quotient(G.N.map(reversed_), reversed_(G.d))


@check(only="F[x]", weight=0.7)
def poles_and_zeros(case):
    G, ring = case.source.fractions(), case.ring
    A = case.ours(G)
    zeros, poles = (math.prod(part, start=ring.one) for part in _lowest_terms(case, G))
    expect(case.plain(A.zero_polynomial()) == zeros, "the zeros are the peers'")
    expect(case.plain(A.pole_polynomial()) == poles, "the poles are the peers'")
    far = math.prod(_lowest_terms(case, _at_infinity(G))[1], start=ring.one)
    infinite = ring.gcd(far, ring.x ** far.degree()).degree()
    expect(A.mcmillan_degree() == poles.degree() + infinite, "the degree is the peers'")
    expect(A.is_proper() == (not infinite), "is_proper is right")


def _expect_transfer(case, G, A, B, C, D):
    """A random entry of C·(x·I − A)⁻¹·B + D is a quotient of two determinants."""
    pencil = case.identity(A.n) * case.ring.x + A * -1
    below = case.ask("det", pencil)
    if D.m and D.n:
        i, j = case.rng.randrange(D.m), case.rng.randrange(D.n)
        last = (C * -1).hstack(D.select(columns=[j])).select([i])
        above = case.ask("det", pencil.hstack(B.select(columns=[j])).vstack(last))
        expect(above * G.d == below * G.N.rows[i][j], "G is the system's transfer matrix")


@check(only="F[x]", weight=0.5)
def realization(case):
    source, rng = case.source, case.rng
    G = source.fractions(rng.randint(0, 3), rng.randint(1, 3))
    G = Quotient(G.N % G.d + source.dense(G.N.m, G.N.n, 0) * G.d, G.d)
    system = case.call(G, "realization")
    is_constant = all(a.degree() <= 0 for M in system for a in [M.d, *M.N.entries()])
    order = sum(d.degree() for d in _lowest_terms(case, G)[1])
    expect(is_constant and system[0].N.n == order, "the system is constant, and of the least order")
    _expect_transfer(case, G, *(M.N for M in system))


@check(only="F[x]", weight=0.5)
def from_state_space(case):
    m, n, order, density = *(case.source.size() for _ in range(3)), case.rng.choice([0.4, 1])
    shapes = [(order, order), (order, n), (m, order), (m, n)]
    system = [case.source.dense(*shape, 0, density) for shape in shapes]
    G = RationalMatrix.from_state_space(*map(case.ours, system), ring=case.ring.ours)
    _expect_transfer(case, case.plain(G), *system)
