"""Modules and homology."""

import math
from itertools import combinations, pairwise

from _differential.case import expect
from _differential.checks.modulo import congruences, with_multiples
from _differential.checks.registry import check
from _differential.tables import Table
from lattice_forms import Module
from lattice_forms import boundary_maps as maps_of


def _orders(case, factors, generators):
    return [d for d in factors if d != case.ring.one] + [case.ring.zero] * (
        generators - len(factors)
    )


def _expect_orders(case, M, orders):
    found = case.plain(M.invariant_factors()) + [case.ring.zero] * M.rank
    expect(found == orders, "the invariants are the peers'")


@check("wide")
def module(case):
    A, ring = case.source.matrix(), case.ring
    M, factors = Module(case.ours(A)), case.ask("factors", A)
    orders = _orders(case, factors, A.n)
    _expect_orders(case, M, orders)
    expect([case.plain(g.order()) for g in M.generators()] == orders, "the generators fit them")
    B = case.source.dense(1, A.n)
    x, larger = M(case.ours(B)[0]), case.ask("factors", A.vstack(B))
    order = math.prod(factors, start=ring.one) // math.prod(larger, start=ring.one)
    order = order if len(larger) == len(factors) else ring.zero
    expect(case.plain((x.order(), M.submodule([x]).order())) == [order] * 2, "an order is right")


def _expect_homology(case, H, relations):
    orders = _orders(case, case.ask("factors", relations), relations.n)
    _expect_orders(case, H, orders)
    lifted = [case.plain(H(g.lift()).order()) for g in H.generators()]
    expect(lifted == orders, "the generators are cycles of these orders")


@check()
def homology(case):
    outgoing = case.source.matrix()
    cycles = case.left_kernel(outgoing)
    weights = case.source.matrix(n=cycles.m)
    _expect_homology(
        case, Module.homology(case.ours(weights @ cycles), case.ours(outgoing)), weights
    )


def _coordinates(hermite, row):
    found = []
    for j, other in enumerate(hermite.rows):
        found.append(row[j] // other[j])
        row = [a - found[-1] * b for a, b in zip(row, other, strict=True)]
    return found


@check()
def homology_modulo(case):
    outgoing, n = case.source.matrix(), case.source.modulus()
    cycles = with_multiples(case, congruences(case, outgoing, n), n)
    weights = case.source.matrix(n=cycles.m)
    incoming = weights @ cycles % n
    H = Module.homology(case.ours(incoming), case.ours(outgoing), modulus=case.ours(n))
    multiples = [_coordinates(cycles, row) for row in (case.identity(cycles.n) * n).rows]
    _expect_homology(case, H, (weights % n).vstack(weights.like(multiples)))


def _boundaries(ring, facets):
    """From the definition."""
    sizes = range(1, max(map(len, facets)) + 1)
    faces = [sorted({c for facet in facets for c in combinations(sorted(facet), k)}) for k in sizes]
    maps = []
    for lower, upper in pairwise(faces):
        places, d = (
            {face: j for j, face in enumerate(lower)},
            Table.diagonal(ring, [], len(upper), len(lower)),
        )
        for row, face in zip(d.rows, upper, strict=True):
            for i in range(len(face)):
                row[places[face[:i] + face[i + 1 :]]] = (-1) ** i
        maps.append(d)
    return maps


@check(only="ZZ", weight=0.5)
def boundary_maps(case):
    rng, count = case.rng, min(case.source.size(), 8) + 2
    labels = rng.choice([range(7), range(-(10**20), 10**20, 3 * 10**19), "gfedcba"])
    facets = [rng.sample(list(labels), rng.randint(1 if k else 3, 4)) for k in range(count)]
    maps, expected = maps_of(case.ours(facets)), _boundaries(case.ring, facets)
    expect(case.plain(maps) == expected, "the maps are those of the definition")
    k = rng.randrange(1, len(maps))
    cycles = expected[k].n - case.rank(expected[k - 1])
    orders = _orders(case, case.ask("factors", expected[k]), cycles)
    _expect_orders(case, Module.homology(maps[k], maps[k - 1]), orders)


@check("special", only="ZZ", small=False)
def large_complex(case):
    """Enough entries for the compiled elimination. The peers can afford ranks modulo a prime."""
    rng, p = case.rng, case.rng.choice([2, 3, 65521])
    # Three parts leave out most edges, and so keep the peers' dense matrices narrow.
    triangles = [(a, 20 + b, 40 + c) for a in range(13) for b in range(13) for c in range(13)]
    names = rng.sample(range(60), 60)
    facets = [[names[v] for v in face] for face in rng.sample(triangles, rng.randint(1700, 1900))]
    facets += [rng.sample(names[:20], 3) for _ in range(rng.randint(0, 200))]
    (d1, d2), (outgoing, incoming) = maps_of(facets), _boundaries(case.ring, facets)
    ranks = [case.ask("howell", d, p).m for d in (incoming, outgoing)]
    expect(d2.rank(modulus=p) == ranks[0], "the rank is the peers'")
    expect(sum(bool(d % p) for d in d2.invariant_factors()) == ranks[0], "the factors fit it")
    _expect_orders(case, Module.homology(d2, d1, modulus=p), [p] * (incoming.n - sum(ranks)))
