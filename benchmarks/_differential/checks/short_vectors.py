"""LLL, and shortest and closest vectors."""

from fractions import Fraction

from _differential.case import expect
from _differential.checks.registry import check
from _differential.tables import Quotient


@check(only="ZZ")
def lll(case):
    A, percent = case.source.matrix(), case.rng.choice([99, 99, 75, 51, 30])
    basis = case.basis(A)
    if case.rng.random() < 0.5:
        B = case.call(A, "lll", delta=percent / 100)
    else:
        B, U = case.call(A, "lll_decomposition", delta=percent / 100)
        expect(U @ A == B and case.is_unimodular(U), "U is unimodular, and U·A = B")
    reduced = B.select(range(basis.m))
    expect(reduced.padded(A.m) == B and case.basis(reduced) == basis, "B is a basis, then zeros")
    # The float may lie just below δ.
    expect(case.ask("is_lll", reduced, percent * 10**12 - 1, 10**14), "B is reduced")


def _generators(case):
    """Past a small rank the peers' searches need a basis of even lengths."""
    source, rng = case.source, case.rng
    if case.size == "small":
        return source.matrix()
    if case.size == "special":
        # One congruence leaves no short rows, so the search is long enough for block reduction.
        rank = rng.randint(36, 40)
        A = case.identity(rank)
        for row in A.rows:
            row[-1] = rng.getrandbits(5 * rank) + 1
        return A
    rank = rng.randint(8, 15)
    return source.dense(rank, rank + rng.randint(4, 7), rng.choice([3, 8, 30, 70]))


def _lattice(case, A):
    """The lattice of A/d, and d."""
    d = case.rng.choice([1, 1, 6])
    return case.call(A if d == 1 else Quotient(A, d), "row_lattice"), d


def _expect_inside(case, basis, v):
    expect(all(a == int(a) for a in v), "the vector has the lattice's denominator")
    expect(
        case.basis(basis.vstack(basis.like([list(map(int, v))]))) == basis, "it is in the lattice"
    )


@check("special", only="ZZ")
def shortest_vector(case):
    A = _generators(case)
    (L, d), basis = _lattice(case, A), case.basis(A)
    if not basis.m:
        expect(not L.rank, "the lattice is zero")
        return
    v = [a * d for a in L.shortest_vector()]
    _expect_inside(case, basis, v)
    length = int(sum(a * a for a in v))
    expect(length and case.ask("distance", basis, None, length) == length, "none is shorter")


@check(only="ZZ", weight=0.7)
def closest_vector(case):
    A, e = _generators(case), case.rng.choice([1, 2, 2, 7, 2**70 + 1])
    (L, d), basis = _lattice(case, A), case.basis(A)
    # In units of 1/(d·e). Half of a lattice vector makes ties.
    near = case.source.dense(1, A.m, case.rng.choice([1, e.bit_length() + 2])) @ A
    (target,) = (near + case.source.dense(1, A.n, None, case.rng.choice([0, 1]))).rows
    v = [a * d for a in L.closest_vector(case.ours([Fraction(a, d * e) for a in target]))]
    _expect_inside(case, basis, v)
    distance = int(sum((a * e - b) ** 2 for a, b in zip(v, target, strict=True)))
    expect(case.ask("distance", basis * e, target, distance) == distance, "none is closer")
