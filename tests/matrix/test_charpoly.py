"""Characteristic and minimal polynomials, against FLINT and against matrices of known form."""

import math
import random
from fractions import Fraction
from itertools import islice
from types import SimpleNamespace
from unittest.mock import Mock

import flint
import numpy as np
import pytest

from lattice_forms import GF, QQ, ArgumentError, IntegerMatrix, PolyMatrix, ShapeError
from lattice_forms._core.options import overridden
from lattice_forms._engines.euclidean import components, layout
from lattice_forms._engines.integer import prime_minpoly, wiedemann
from lattice_forms._engines.integer.residue_rings import residue_ring
from lattice_forms._engines.modular import blas, krylov
from lattice_forms._engines.modular.primes import primes
from tests.support import sparse

R = QQ["x"]


@pytest.fixture(params=["as it is", "compiled", "tiny primes"])
def route(request, monkeypatch):
    if request.param != "as it is":
        monkeypatch.setattr(krylov, "_COMPILED_WORK", -1)
    with overridden(tiny_primes=request.param == "tiny primes"):
        yield


def flint_charpoly(A):
    return R([*map(int, A.to_flint().charpoly().coeffs())])


def with_blocks(polynomials, rng):
    """A dense matrix that is similar to the companion matrices of these monic polynomials."""
    n, rows = sum(f.degree for f in polynomials), []
    for f in polynomials:
        start = len(rows)
        rows += [[int(j == start + i) for j in range(n)] for i in range(1, f.degree)]
        rows.append([0] * start + [-c for c in f.coefficients[:-1]] + [0] * (n - start - f.degree))
    for _ in range(2 * n if n > 1 else 0):
        (i, j), c = rng.sample(range(n), 2), rng.choice([-1, 1])
        rows[i] = [a + c * b for a, b in zip(rows[i], rows[j], strict=True)]
        for row in rows:
            row[j] -= c * row[i]
    return IntegerMatrix(rows)


@pytest.mark.parametrize("bits", [1, 8, 33, 62, 300])
def test_random_matrices(bits, route):
    for n in (0, 1, 2, 3, 7, 20):
        A = IntegerMatrix.random(n, bits=bits, seed=n) - IntegerMatrix.random(n, bits=bits - 1)
        for algorithm in ("auto", "flint", "blocks", "wiedemann"):
            assert A.charpoly(algorithm=algorithm) == flint_charpoly(A)


def test_repeated_factors(route):
    rng = random.Random(0)
    for _ in range(30):
        bits = rng.choice([2, 2, 70])
        pool = [R([rng.randint(-(2**bits), 2**bits) for _ in range(d)] + [1]) for d in (1, 1, 2, 4)]
        chain = [rng.choice(pool)]
        for _ in range(rng.randint(0, 3)):
            chain.append(chain[-1] * math.prod(rng.choices(pool, k=rng.randint(0, 2))))
        A = with_blocks(chain, rng)
        assert A.minpoly() == sparse(A).minpoly(algorithm="wiedemann") == chain[-1]
        assert A.minpoly(algorithm="flint") == chain[-1]
        assert A.charpoly(algorithm="wiedemann") == math.prod(chain)


def test_block_triangular_matrices():
    rng = random.Random(4)
    for density in (0.005, 0.012, 0.03):
        entries = {(i, j): rng.randint(-9, 9) for i in range(90) for j in range(90)}
        A = IntegerMatrix.from_entries(
            (90, 90), {k: a for k, a in entries.items() if rng.random() < density}
        )
        assert A.explain("charpoly").algorithm == "blocks"
        assert A.charpoly() == flint_charpoly(A)
        assert A.minpoly(algorithm="blocks") == A.minpoly(algorithm="wiedemann")
        assert A.minpoly(modulus=7, algorithm="blocks") == A.minpoly(modulus=7, algorithm="flint")
        assert A.charpoly(modulus=7) == GF(7)["x"](list(flint_charpoly(A).coefficients))


def test_very_many_jordan_blocks(route):
    rng = random.Random(1)
    f = R("x^2*(x - 1)") * R([rng.randint(-9, 9) for _ in range(25)] + [1])
    A = with_blocks([R("x")] * 30 + [R("x^2")] * 2 + [f], rng)
    assert (A.minpoly(), A.charpoly(algorithm="wiedemann")) == (f, f * R("x^34"))
    for n in (1, 5, 40):
        assert IntegerMatrix.zeros(n).minpoly() == R("x")
        assert (7 * IntegerMatrix.identity(n)).charpoly() == R("x - 7") ** n


@pytest.mark.parametrize("many", [1, 40])
def test_a_proper_divisor_is_not_taken_for_the_minimal_polynomial(many, monkeypatch):
    g = R([3, *[0] * 18, 1])
    A = with_blocks([R("x")] * many + [R("x^2") * g], random.Random(2))
    wrong = [flint.fmpz_poly(list(f.coefficients)) for f in (R("x") * g, R("x^2"), g)]
    honest = wiedemann._candidate
    monkeypatch.setattr(wiedemann, "_candidate", lambda *a: wrong.pop() if wrong else honest(*a))
    assert A.minpoly(algorithm="wiedemann") == R("x^2") * g
    assert not wrong


def test_the_proof_needs_vectors_that_span_and_enough_primes():
    g = R([3, *[0] * 10, 1])
    A = with_blocks([R("x"), R("x^2") * g], random.Random(2))._array
    minimal, divisor = (flint.fmpz_poly(list((R(f) * g).coefficients)) for f in ("x^2", "x"))
    factors, rng = wiedemann._factors(minimal, A), np.random.default_rng(0)

    def is_proved(m, rng):
        return wiedemann._annuls(m, factors, krylov.Powers(A), None, rng, 0)

    assert is_proved(minimal, rng)
    assert not is_proved(minimal + math.prod(islice(primes(len(A)), 3)), rng)
    # The divisor annuls the rows of A, but not all vectors.
    assert not is_proved(divisor, Mock(integers=lambda low, high, shape: A[: shape[0]]))


def test_a_wrong_product_shows(monkeypatch):
    A, calls = IntegerMatrix.random(40, seed=3), []

    def faulty(left, right, out=None):
        calls.append(product := np.matmul(left, right, out=out))
        product[0, 0] += len(calls) == 100
        return product

    monkeypatch.setattr(blas, "unchecked", faulty)
    assert A.charpoly(algorithm="wiedemann") == flint_charpoly(A)
    assert len(calls) > 4 * 40


def test_a_wrong_first_image_costs_few_primes(monkeypatch):
    A, calls = with_blocks([R("x^2 + 1")] * 10, random.Random(1)), []

    def faulty(left, right, out=None):
        calls.append(product := np.matmul(left, right, out=out))
        assert len(calls) < 5000
        product[0, -1] += len(calls) == 20
        return product

    monkeypatch.setattr(blas, "unchecked", faulty)
    assert A.minpoly(algorithm="wiedemann") == R("x^2 + 1")


@pytest.mark.parametrize("p", [2, 3, 65521, 2**61 - 1, 2**127 - 1])
def test_modulo_a_prime(p):
    ring = GF(p)["t"]
    for A in (
        IntegerMatrix.random(90, seed=p),
        IntegerMatrix.random(5, bits=200),
        IntegerMatrix([]),
    ):
        assert A.charpoly("t", modulus=p) == ring(list(flint_charpoly(A).coefficients))
    for power in (1, 20):
        f = R("x^2 + 1") * R("x + 1") ** power
        A = with_blocks([R("x + 1"), f, f, f], random.Random(p))
        assert A.minpoly("t", modulus=p) == ring(list(f.coefficients))
    assert IntegerMatrix.zeros(3).minpoly("t", modulus=p) == ring("t")
    assert IntegerMatrix([[p + 1]]).minpoly("t", modulus=p) == ring("t - 1")
    assert IntegerMatrix.diagonal([1, p + 1]).minpoly("t", modulus=p) == ring("t - 1")


@pytest.mark.parametrize("p", [2, 3, 65521, 2**61 - 1, 2**127 - 1])
def test_minimal_polynomials_modulo_a_prime(p):
    rng = random.Random(p)
    for _ in range(12):
        pool = [R([rng.randint(-3, 3) for _ in range(d)] + [1]) for d in (1, 1, 2, 18)]
        blocks = [math.prod(rng.choices(pool, [3, 3, 2, 1], k=rng.randint(1, 3))) for _ in range(3)]
        A = with_blocks(blocks + blocks[: rng.randint(0, 1)], rng)
        assert A.minpoly(modulus=p, algorithm="wiedemann") == A.minpoly(
            modulus=p, algorithm="flint"
        )


@pytest.mark.parametrize("power", [2, 20])
def test_vectors_that_miss_a_jordan_block_prove_nothing(power, monkeypatch):
    """The first draws are zero, which every candidate annuls."""
    f, rng = R("x") * R([1] * power + [1]), np.random.default_rng(0)
    A, scales = with_blocks([f, f * f], random.Random(0)), iter([0] * 20)
    unlucky = SimpleNamespace(integers=lambda *given: rng.integers(*given) * next(scales, 1))
    monkeypatch.setattr(prime_minpoly, "generator", lambda: unlucky)
    assert A.minpoly(modulus=97, algorithm="wiedemann") == GF(97)["x"](list((f * f).coefficients))
    assert next(scales, None) is None


def test_long_entries_in_several_groups_of_primes(monkeypatch):
    monkeypatch.setattr(krylov, "_COPIES", 200)
    monkeypatch.setattr(krylov, "_CONVERTED", 600)
    A = IntegerMatrix.random(9, bits=100, seed=0)
    assert A.charpoly(algorithm="wiedemann") == flint_charpoly(A)


def test_graphs():
    cycle = IntegerMatrix(
        [[int((i - j) % 130 in (1, 129)) for j in range(130)] for i in range(130)]
    )
    assert cycle[1:100, 1:100].explain("charpoly").algorithm == "flint"
    for A in cycle, cycle[1:, 1:]:
        assert A.charpoly() == flint_charpoly(A)


def test_dense_and_sparse_storage_have_the_same_blocks():
    rng = np.random.default_rng(0)
    for n in (1, 7, 8, 9, 70):
        for mean in (0.5, 1.2, 3):
            A = (rng.random((n, n)) < mean / n).astype(np.int64)
            for split in components.strong_components, components.weak_components:
                assert sorted(split(A)) == sorted(split(layout.as_sparse(A)))


@pytest.mark.parametrize("field", [QQ, GF(2), GF(65521), GF(2**61 - 1), GF(2**127 - 1)], ids=str)
@pytest.mark.parametrize("n", [7, 33])
def test_the_determinant_of_a_pencil(field, n):
    x = field["x"]("x")
    A = PolyMatrix(IntegerMatrix.random(n, bits=2, seed=n), x.ring)
    diagonal = PolyMatrix.diagonal([x * (1 + 2 * (i % 3)) for i in range(n)])
    for P in (x * A**0 - A, A - x * A**0, Fraction(1, 3) * A + diagonal):
        assert P.explain("det").algorithm == "charpoly"
        assert P.det() == P.det(algorithm="reduction" if field.characteristic else "modular")


def test_errors():
    A = IntegerMatrix.identity(2)
    for error, message, call in [
        (ShapeError, "square", lambda: A[:1].charpoly()),
        (ArgumentError, "prime, got 26.*coefficients", lambda: A.charpoly(modulus=26)),
        (ArgumentError, "nonzero", lambda: A.minpoly(modulus=0)),
        (ArgumentError, "'wiedemann'", lambda: A.charpoly(algorithm="magic")),
        (ArgumentError, "not be unique", lambda: A.minpoly(modulus=6)),
        (ArgumentError, "full order", lambda: A.charpoly(modulus=7, algorithm="wiedemann")),
        (ArgumentError, "diagonal", lambda: PolyMatrix([["x^2"]]).det(algorithm="charpoly")),
    ]:
        with pytest.raises(error, match=message):
            call()


def test_a_short_sequence_that_misleads_gives_no_factor():
    """Its first terms are those of 1ⁱ, but x − 1 does not divide the vector's polynomial."""
    n, p = 60, 65521
    ring, x = residue_ring(p, 0), flint.fmpz_mod_poly_ctx(p)([0, 1])
    shift, v, U = np.eye(n, k=1, dtype=int), np.eye(1, n, dtype=int), np.ones((1, n), dtype=int)
    found = prime_minpoly._further_factor(*map(ring.of, (v, U, shift)), x**n, ring)
    assert found == x**n
