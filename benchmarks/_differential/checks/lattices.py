"""Lattices over the ring and over its fractions, and their duals."""

import math

from _differential.case import expect
from _differential.checks.registry import check
from _differential.tables import Quotient
from lattice_forms import Lattice, SingularMatrixError


def _meet(case, A, B):
    """Generators: the x·A that are some y·B."""
    return case.left_kernel(A.vstack(B)).select(columns=range(A.m)) @ A


def _basis(case, G):
    return Quotient(case.basis(G.N), G.d)


@check(weight=0.7)
def lattice(case):
    A = case.source.matrix()
    B = case.source.matrix(n=A.n)
    L, M, meet = Lattice(case.ours(A)), Lattice(case.ours(B)), _meet(case, A, B)
    expect(case.plain(L.basis) == case.basis(A), "the basis is the peers'")
    expect((L <= M) == (case.basis(A.vstack(B)) == case.basis(B)), "L <= M is right")
    expect(
        case.call(A, "lclm", B) == case.ask("hermite", meet),
        "the least common multiple is the peers'",
    )
    expect(case.plain((L & M).basis) == case.basis(meet), "the meet is the peers'")


@check(weight=0.7)
def fractional_lattice(case):
    source, G = case.source, case.source.fractions()
    H = source.fractions(n=G.N.n)
    if case.rng.random() < 0.4:
        H = Quotient(source.mixed(G.N), G.d * source.factors(0, 1))
    A, B, d = G.N * H.d, H.N * G.d, G.d * H.d
    L, M = case.call(G, "row_lattice"), case.call(H, "row_lattice")
    mine, theirs, both = (case.basis(rows) for rows in (A, B, A.vstack(B)))
    expect(case.plain(L.basis) == Quotient(mine, d) and L.rank == mine.m, "the basis is the peers'")
    expect((L <= M, L == M) == (both == theirs, mine == theirs), "the comparisons are right")
    is_whole = Quotient(mine, d) == Quotient(case.basis(G.N), case.ring.one)
    expect((Lattice(G.N.ours()) == L) == is_whole, "it compares rightly with a Lattice")
    part = case.rng.choice(["sum", "meet", "scaling", "membership"])
    if part == "sum":
        expect(case.plain((L + M).basis) == Quotient(both, d), "the sum is the peers'")
    elif part == "meet":
        meet = Quotient(case.basis(_meet(case, mine, theirs)), d)
        expect(case.plain((L & M).basis) == meet, "the meet is the peers'")
    elif part == "scaling":
        a, b = source.nonzero(1), source.nonzero(1)
        scaled = L * case.ours(a) / case.ours(b)
        expect(case.plain(scaled.basis) == _basis(case, Quotient(A * a, d * b)), "scaling is right")
    elif B.m:
        is_inside = case.basis(mine.vstack(B.select([0]))) == mine
        expect((H.ours()[0] in L) == is_inside, "membership is right")
    if both == theirs:
        mass, other = (math.prod(case.ask("factors", X), start=case.ring.one) for X in (mine, both))
        index = mass // other if mine.m == both.m else case.ring.zero
        expect(case.plain(L.index_in(M)) == index, "the index is the peers'")


@check(weight=0.7)
def dual(case):
    is_whole = case.rng.random() < 0.5
    G = Quotient(case.source.matrix(), case.ring.one) if is_whole else case.source.fractions()
    L, B = case.call(G.N if is_whole else G, "row_lattice"), case.basis(G.N)
    try:
        D = case.plain(L.dual().basis)
    except SingularMatrixError:
        expect(not case.ask("det", B @ B.T), "a dual is found if there is one")
        return
    pairing = D @ Quotient(B.T, G.d)
    expect(pairing.d == case.ring.one and case.is_unimodular(pairing.N), "the bases pair to units")
    expect(case.rank(B.vstack(D.N)) == B.m, "the dual lies in the span")
    expect(_basis(case, D) == D, "its basis is canonical")
