"""LLL, and shortest and closest vectors, against the definitions, brute force and PARI."""

import random
from fractions import Fraction
from itertools import product
from math import isqrt

import numpy as np
import pytest
from gmpy2 import mpq

from lattice_forms import (
    ArgumentError,
    FractionalLattice,
    IntegerMatrix,
    Lattice,
    LimitError,
    RationalMatrix,
    RingError,
    ShapeError,
    options,
)
from lattice_forms._engines.integer import block_reduction, enumeration
from lattice_forms._engines.integer.gram_schmidt import GramSchmidt
from lattice_forms._kernels.loading import load
from tests.support import dot


def distance(u, v):
    return sum((a - b) ** 2 for a, b in zip(u, v, strict=True))


def is_reduced(rows, delta):
    stars = []
    for row in rows:
        mu = [Fraction(dot(row, star), dot(star, star)) for star in stars]
        star = [a - dot(mu, [each[j] for each in stars]) for j, a in enumerate(row)]
        if mu and dot(star, star) < (delta - mu[-1] ** 2) * dot(stars[-1], stars[-1]):
            return False
        if any(abs(m) > Fraction(51, 100) for m in mu):
            return False
        stars.append(star)
    return True


@pytest.mark.parametrize("delta", [0.26, Fraction(3, 4), 0.99, 0.999999])
def test_lll_with_its_transform(integers, delta):
    for _ in range(60):
        A = integers.matrix(integers.size(7), integers.size(5))
        (B, U), rank = A.lll_decomposition(delta=delta), A.rank()
        assert U @ A == B == A.lll(delta=delta)
        assert U.is_unimodular()
        assert not any(map(any, B[rank:]))
        assert is_reduced(B[:rank], Fraction(delta))


@pytest.mark.parametrize("delta", [0.25, 1, -1, float("nan"), "0.75", None])
def test_a_bad_delta(delta):
    with pytest.raises(ArgumentError, match="delta"):
        IntegerMatrix([[1]]).lll(delta=delta)


@pytest.fixture(params=["rationals", "floats", "blocks"])
def route(request, monkeypatch):
    """Small lattices take each of the ways that large ones do."""
    if request.param != "rationals":
        monkeypatch.setattr(enumeration, "_EXACT_LEVELS", 1)
        monkeypatch.setattr(enumeration, "BUDGET", 3)
    if request.param == "blocks":
        monkeypatch.setattr(block_reduction, "_CHEAP_NODES", 0)
        monkeypatch.setattr(block_reduction, "_FIRST_BLOCK", 2)
        monkeypatch.setattr(block_reduction, "_BLOCK_COST", -100)


def points_within(B, target, bound):
    """Every vector of the lattice that is so near, from a box in the coordinates."""
    dual = (B @ B.T / 1).inverse() @ B
    sides = [(round(dot(w, target)), isqrt(int(dot(w, w) * bound)) + 1) for w in dual]
    return [x @ B for x in product(*(range(c - r, c + r + 1) for c, r in sides))]


def test_against_brute_force(route):
    rng = random.Random(0)
    for _ in range(60):
        m = rng.randint(1, 4)
        L = Lattice(
            IntegerMatrix.random(
                m, rng.randint(m, 5), bits=rng.choice([2, 6, 70]), seed=rng.randrange(999)
            )
        )
        if not L.rank:
            continue
        B, v = L.reduced_basis(), L.shortest_vector()
        assert v in L
        assert dot(v, v) == min(
            dot(w, w) for w in points_within(B, [0] * len(v), dot(v, v)) if any(w)
        )
        target = [Fraction(rng.randint(-50, 50), 6) for _ in B] @ (B / 1)
        v = L.closest_vector(target)
        assert v in L
        assert distance(v, target) == min(
            distance(w, target) for w in points_within(B, target, distance(v, target))
        )


def q_ary(rng, n, q):
    k = n // 2
    rows = [
        [int(i == j) for j in range(k)] + [rng.randrange(q) for _ in range(n - k)] for i in range(k)
    ]
    return IntegerMatrix(rows + [[q * (i == j) for j in range(n)] for i in range(k, n)])


@pytest.mark.parametrize("n", [9, 14, 22, 30, 34])
def test_against_pari(n):
    pari = pytest.importorskip("cypari").pari
    L = Lattice(q_ary(random.Random(n), n, 257))
    B, v = L.reduced_basis(), L.shortest_vector()
    gram = pari.matrix(n, n, [a for row in B @ B.T for a in row])
    assert v in L
    assert dot(v, v) == gram.qfminim(m=0)[1]


@pytest.mark.parametrize("gap", [0, 8, 30, 200])
def test_floats_agree_with_rationals_at_every_scale(gap, monkeypatch):
    rng, n = random.Random(gap), 13
    for _ in range(4):
        scales = sorted(1 << gap * rng.randrange(3) for _ in range(n))
        A = IntegerMatrix([[rng.randint(-9, 9) * c for c in scales] for _ in range(n)])
        target = [Fraction(rng.getrandbits(700), 7) for _ in range(n)]
        found = set()
        for levels in 1, n:
            monkeypatch.setattr(enumeration, "_EXACT_LEVELS", levels)
            v, w = Lattice(A).shortest_vector(), Lattice(A).closest_vector(target)
            found.add((dot(v, v), distance(w, target)))
        assert len(found) == 1


def test_differences_far_below_a_floats_precision(route):
    """Among the 240 roots of E8, and the 16 vectors around a deep hole, one is barely better."""
    rng, scale = random.Random(1), 2**100
    rows = [
        [4] + [0] * 7,
        *([2 * (j == i) - 2 * (j == i - 1) for j in range(8)] for i in range(1, 7)),
        [1] * 8,
    ]
    E8 = IntegerMatrix(rows)
    roots = [v for v in product([-1, 1], repeat=8) if not v.count(1) % 2]
    roots += [v for v in product([-2, 0, 2], repeat=8) if v.count(0) == 6]
    for seed in range(5):
        T = scale * IntegerMatrix.identity(8) + IntegerMatrix.random(8, seed=seed)
        v = Lattice(E8 @ T).shortest_vector()
        assert dot(v, v) == min(dot(w, w) for w in IntegerMatrix(roots) @ T)
        target = [2 * (j == 0) + Fraction(rng.randint(-9, 9), scale) for j in range(8)]
        best = min(distance(w, target) for w in [*roots, [0] * 8, [4] + [0] * 7])
        assert distance(Lattice(E8).closest_vector(target), target) == best


def proposed(rows, target, room):
    """The coordinates of the points that the search in floats finds so near the target."""
    B, n = np.array([*rows, target], dtype=object), len(rows)
    basis = GramSchmidt.of(B @ B[:n].T)
    return list(enumeration._in_floats(basis.block(0, n), basis.rows[n], lambda: mpq(room), False))


def test_rounding_loses_no_point_on_the_radius():
    rng = random.Random(0)
    for _ in range(20):
        # The centre of the first level is a small difference of large terms.
        D, a = 10**6 + 3, rng.randrange(10**6 // 3, 10**6 // 2)
        assert [-1, 3] in proposed([[D, 0], [a, 1]], [3 * a - D + 1, 0], 10)
        # The distance is so long that the slack is lost in its rounding.
        D, t = rng.randrange(10**9), rng.randrange(10**8)
        assert [300] in proposed([[D]], [t], (300 * D - t) ** 2)


def test_coordinates_beyond_the_bound_on_rounding_are_refused():
    with pytest.raises(LimitError, match="coordinates"):
        proposed([[1, 0], [2**25, 1]], [0, 0], 1)


def test_a_search_that_finds_nothing_is_an_error(monkeypatch):
    monkeypatch.setattr(enumeration, "_on_a_line", lambda *_: iter(()))
    with pytest.raises(ArithmeticError, match="nearest plane"):
        Lattice([[2, 0], [1, 2]]).closest_vector([1, 1])


def test_block_reduction_stops_before_its_transform_is_rounded():
    load("enumeration")
    from lattice_forms._kernels.enumeration import SUMS, improve_block

    # Reducing this basis takes a transform with entries of over 53 bits.
    n, rng = 3, np.random.default_rng(0)
    L = np.tril(rng.random((n, n)), -1) + np.diag([2.0**200, 2.0**100, 1]) / 2**200
    rows = np.hstack([L, np.eye(n)])
    space = np.zeros(n * n), np.zeros(n), np.zeros((SUMS + n) * (n + 1)), np.zeros(n + 2, np.int64)
    improve_block(rows.ravel(), n, 0, n, *space, 1000)
    assert IntegerMatrix([[int(a) for a in row] for row in rows[:, n:]]).is_unimodular()


def test_ties_are_not_visited():
    Z = Lattice(IntegerMatrix.identity(60))
    assert sorted(Z.shortest_vector()) == [0] * 59 + [1]
    assert set(Z.closest_vector(["1/2"] * 60)) <= {0, 1}


def test_a_planted_vector_at_rank_forty():
    rng = random.Random(2)
    B = q_ary(rng, 40, 2**20 + 7)
    v = [rng.randint(-999, 999) for _ in range(40)] @ B
    assert Lattice(B).closest_vector([a + Fraction(rng.randint(-450, 450), 3) for a in v]) == v


def test_targets_outside_the_span_and_fractional_lattices():
    assert Lattice([[2, 2, 0]]).closest_vector([3, "7/2", 10**40]) == (4, 4, 0)
    assert Lattice([[0, 0]]).closest_vector([1, 0.5]) == (0, 0)
    L = FractionalLattice([[1, 0], ["1/2", "1/3"]])
    assert L.closest_vector(RationalMatrix([["3/5"], ["2/5"]])) == (Fraction(1, 2), Fraction(1, 3))


def test_a_hopeless_search_shows_progress_and_can_be_stopped(capsys, monkeypatch):
    monkeypatch.setattr(block_reduction, "_LARGEST_BLOCK", 12)
    L = Lattice(q_ary(random.Random(3), 80, 65521))
    steps = enumeration.steps

    def impatient(items, label):
        for k in steps(items, label):
            if k == 20:
                raise KeyboardInterrupt
            yield k

    monkeypatch.setattr(enumeration, "steps", impatient)
    with options(progress=True), pytest.raises(KeyboardInterrupt):
        L.shortest_vector()
    assert "shortest vector" in capsys.readouterr().err


def test_bad_input():
    with pytest.raises(ArgumentError, match="zero lattice"):
        Lattice([[0, 0]]).shortest_vector()
    with pytest.raises(ShapeError, match=r"target: .*length 2, got length 3"):
        Lattice([[1, 0]]).closest_vector([1, 2, 3])
    with pytest.raises(RingError, match="target"):
        Lattice([[1]]).closest_vector(["x"])
    with pytest.raises(RingError, match="over ZZ"):
        Lattice([["x"]]).shortest_vector()
