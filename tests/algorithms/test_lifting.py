"""The identities of each kind of lifting, and the thesis's worked example."""

import random
import weakref
from math import gcd

import numpy as np
import pytest

from lattice_forms import IntegerMatrix, ShapeError, SingularMatrixError, algorithms
from lattice_forms._engines.integer import expansions, high_order
from lattice_forms._engines.integer.radix import word_digits
from tests.engines.integer import matrices

EXAMPLE = IntegerMatrix([[47, 31], [29, 74]])


def nonsingular(count, largest=7):
    drawn = (matrices.draw(seed, largest, square=True) for seed in range(count))
    return [A for A in drawn if matrices.det(A)]


def liftable():
    pairs = zip(nonsingular(60), [100, 10007, 2**64, 3] * 15, strict=False)
    return [
        (A, X, IntegerMatrix.identity(len(A.tolist()))) for A, X in pairs if gcd(A.det(), X) == 1
    ]


def modulo(A, modulus):
    return [[a % modulus for a in row] for row in A.tolist()]


def test_the_thesis_example():
    assert modulo(algorithms.inverse_mod(EXAMPLE, 100), 100) == [[6, 11], [49, 93]]
    inverse = algorithms.quadratic_lift(EXAMPLE, 100, 2)
    assert modulo(inverse, 10**8) == [[37107406, 39860411], [75998449, 49243893]]
    expansion = algorithms.double_plus_one_lift(EXAMPLE, 100, 1) @ IntegerMatrix.identity(2)
    assert modulo(expansion, 10**6) == [[107406, 860411], [998449, 243893]]


def test_linear_and_quadratic_lifting():
    for A, X, identity in liftable():
        digits, R = algorithms.linear_lift(A, X, 4)
        B = sum((C * X**i for i, C in enumerate(digits[1:], 1)), digits[0])
        assert identity == A @ B + R * X**4
        assert all(2 * abs(c) <= X for C in digits for row in C.tolist() for c in row)
        assert modulo(algorithms.quadratic_lift(A, X, 2), X**4) == modulo(B, X**4)


def test_division_free_lifting():
    for A, X, identity in liftable():
        B, residues = algorithms.division_free_lift(A, X, 3)
        for i, R in enumerate(residues):
            assert A @ B + R * X**2**i == identity
            B = B @ (identity + R * X**2**i)
        assert modulo(A @ B, X**8) == identity.tolist()


def test_double_plus_one_lifting():
    for A, X, identity in liftable():
        B = algorithms.double_plus_one_lift(A, X, 3)
        assert B.precision == X**15
        assert A @ (B @ identity) + B.residues[-1] * B.precision == identity


def test_double_plus_one_residues_stay_small():
    A = matrices.dense(random.Random(0), 12, 12, 8)
    B = algorithms.double_plus_one_lift(A, 1000003, 6)
    assert all(abs(r) < 0.6001 * 12 * 256 for R in B.residues for row in R.tolist() for r in row)


@pytest.mark.usefixtures("any_primes")
@pytest.mark.parametrize("solve", [algorithms.dixon_solve, algorithms.sparse_inverse_solve])
def test_solving(solve):
    for i, A in enumerate(nonsingular(30)):
        B = matrices.dense(random.Random(i), A.shape[0], i % 4, [2, 70, 500][i % 3])
        N, d = solve(A, B)
        assert d * B == A @ N
        assert gcd(d, *(a for row in N.tolist() for a in row)) == 1


@pytest.mark.usefixtures("any_primes")
def test_high_order_residue():
    for A in nonsingular(40):
        R, X, exponent = algorithms.high_order_residue(A)
        n, unimodular = A.shape[0], abs(matrices.det(A)) == 1
        assert A.solve_rational(IntegerMatrix.identity(n) - R * X**exponent).denominator == 1
        assert (IntegerMatrix.zeros(n) == R) == unimodular == algorithms.certify_unimodular(A)


@pytest.mark.parametrize("n", [1, 2, 3, 40])
def test_a_unimodular_matrix_with_the_longest_inverse(n):
    rows = [[1 if i == j else 1000 * (j == i + 1) for j in range(n)] for i in range(n)]
    assert algorithms.certify_unimodular(rows)


def test_a_determinant_that_is_one_modulo_the_first_primes():
    A = matrices.planted(random.Random(0), 5, 5, [1, 1, 1, 1, matrices.unlucky(5) + 1])
    assert not algorithms.certify_unimodular(A)
    assert A.hermite_form(algorithm="hybrid") == matrices.hermite(A)
    assert A.det(algorithm="hybrid") == matrices.det(A)


def test_singular_input_is_refused():
    with pytest.raises(SingularMatrixError, match="determinant 0"):
        algorithms.high_order_residue([[1, 2], [2, 4]])
    with pytest.raises(SingularMatrixError, match="shares a factor"):
        algorithms.linear_lift([[2]], 10, 3)


@pytest.mark.parametrize("base", [3, 65537, 16647077])
def test_digits_of_long_entries(base):
    run = base**64
    values = [0, -1, run - 1, 1 - run, run, -(run**3) - 5, run**2 * 2**15, 2**5000 - 1]
    for entries in (values, *([value] for value in values)):
        total = np.zeros(len(entries), dtype=object)
        for i, digits in enumerate(word_digits(np.array(entries, dtype=object), base)):
            assert np.abs(digits).max() < 2**50
            total += digits.astype(np.int64).astype(object) * base**i
        assert total.tolist() == entries


def printed_steps(A, X):
    """The k of algorithm 5, line 2, with both sides squared."""
    n, norm = A.shape[0], max(abs(a) for row in A for a in row)
    return next(
        k
        for k in range(99)
        if (X ** (2 ** (k + 1) - 2) * n * n * norm) ** 2 >= (n * norm * norm) ** (n - 1)
    )


@pytest.mark.usefixtures("any_primes")
@pytest.mark.parametrize("entry", [1, 9, 1000, 2**70])
def test_the_steps_of_algorithm_5_suffice(entry):
    for n in range(1, 20):
        # Its inverse has entry^(n - 1), so it comes near the bound.
        U = IntegerMatrix([[entry * (j == i + 1) + (j == i) for j in range(n)] for i in range(n)])
        assert algorithms.certify_unimodular(U)
        A = U @ IntegerMatrix.diagonal([2] + [1] * (n - 1))
        R, X, exponent = algorithms.high_order_residue(A, minimal=True)
        assert IntegerMatrix.zeros(n) != R
        assert exponent <= 2 ** (printed_steps(A, X) + 1) - 1
        assert exponent < algorithms.high_order_residue(A).exponent


def test_certification_lifts_no_further_than_algorithm_5(monkeypatch):
    A = matrices.planted(random.Random(0), 30, 30, [1] * 29 + [matrices.unlucky(30, 1) + 1])
    counts = []
    monkeypatch.setattr(high_order, "steps", lambda items, _: counts.append(len(items)) or items)
    assert not algorithms.certify_unimodular(A)
    (count,) = counts
    assert 0 < count <= printed_steps(A, algorithms.high_order_residue(A).modulus)


def test_the_default_residue_is_the_released_one():
    assert algorithms.high_order_residue(EXAMPLE) == (
        IntegerMatrix([[9, -3], [-9, -18]]),
        16647623,
        7,
    )


@pytest.mark.usefixtures("any_primes")
def test_certify_integral():
    verdicts = set()
    for i, A in enumerate(nonsingular(60)):
        rng, n = random.Random(i), A.shape[0]
        B = A @ matrices.dense(rng, n, i % 4, [1, 30, 400][i % 3])
        assert algorithms.certify_integral(A, B)
        if n and i % 4:
            B += IntegerMatrix.from_entries(B.shape, {(rng.randrange(n), 0): 1})
            expected = matrices.to_flint(A).solve(matrices.to_flint(B)).numer_denom()[1] == 1
            assert algorithms.certify_integral(A, B) == expected
            verdicts.add(expected)
    assert verdicts == {True, False}


@pytest.mark.parametrize("n", [2, 5, 40])
def test_an_integral_solution_far_longer_than_the_system(n):
    U = IntegerMatrix([[1000 * (j == i + 1) + (j == i) for j in range(n)] for i in range(n)])
    D = IntegerMatrix.diagonal([1] * (n - 1) + [6])
    assert algorithms.certify_integral(D @ U, D)
    assert not algorithms.certify_integral(D @ U, 3 * IntegerMatrix.identity(n))


def test_certify_integral_refuses_bad_input():
    with pytest.raises(SingularMatrixError, match="determinant 0"):
        algorithms.certify_integral([[1, 2], [2, 4]], [[1], [2]])
    with pytest.raises(ShapeError, match="B: expected 2 rows"):
        algorithms.certify_integral(EXAMPLE, [[1]])


def test_the_expansion_applied_as_it_is_made():
    for A, X, _ in liftable():
        lifting = expansions.Lifting(A._array, X, algorithms.inverse_mod(A, X)._array)
        V = matrices.dense(random.Random(X), 2, A.shape[0], 9)
        whole = algorithms.double_plus_one_lift(A, X, 3) @ IntegerMatrix.identity(A.shape[0])
        assert IntegerMatrix(lifting.times_expansion(V._array, 3)) == V @ whole


def test_solving_holds_one_term_at_a_time(monkeypatch):
    terms, made, held = expansions.Lifting._terms, [], []

    def watched(self):
        for digit, R in terms(self):
            made.append(weakref.ref(R))
            held.append(sum(reference() is not None for reference in made))
            yield digit, R

    monkeypatch.setattr(expansions.Lifting, "_terms", watched)
    A, b = IntegerMatrix.random(40), IntegerMatrix.random(40, 1)
    assert algorithms.sparse_inverse_solve(A, b) == algorithms.dixon_solve(A, b)
    assert len(held) > 4
    assert max(held) == 2


def test_an_expansion_of_no_short_fraction_is_an_error(monkeypatch):
    honest = expansions.Lifting.times_expansion
    monkeypatch.setattr(expansions.Lifting, "times_expansion", lambda *a: honest(*a) ** 3)
    with pytest.raises(ArithmeticError, match="expansion"):
        algorithms.sparse_inverse_solve(IntegerMatrix.random(6), IntegerMatrix.random(6, 1))
