"""Every engine of every operation against FLINT."""

import random

import pytest

from lattice_forms import IntegerMatrix
from lattice_forms._dispatch import integer as engines
from lattice_forms._engines.integer.linearization import linearized
from tests.engines.integer import matrices
from tests.engines.integer.matrices import draw, to_flint

pytestmark = pytest.mark.usefixtures("any_primes")


def general(table):
    return ["auto", *(name for name in table if name != "triangular")]


def samples(count, square=False):
    small = [draw(seed, 10, square) for seed in range(count)]
    return small + [draw(seed, 36, square) for seed in range(count, count + count // 10)]


@pytest.mark.parametrize("algorithm", general(engines.HERMITE.engines))
def test_hermite_form(algorithm):
    for A in samples(60):
        H = A.hermite_form(algorithm=algorithm)
        assert matrices.hermite(A) == H
        assert H.is_hermite()


@pytest.mark.parametrize("algorithm", general(engines.TRANSFORM.engines))
def test_hermite_decomposition(algorithm):
    for A in samples(30):
        H, U = A.hermite_decomposition(algorithm=algorithm)
        assert U @ A == H == matrices.hermite(A)
        assert abs(matrices.det(U)) == 1


@pytest.mark.parametrize("algorithm", general(engines.DET.engines))
def test_det(algorithm):
    for A in samples(60, square=True):
        assert A.det(algorithm=algorithm) == matrices.det(A)


@pytest.mark.parametrize("algorithm", ["auto", "determinant", "high-order-residue"])
def test_is_unimodular(algorithm):
    answers = [(A.is_unimodular(algorithm=algorithm), A) for A in samples(60, square=True)]
    assert all(answer == (abs(matrices.det(A)) == 1) for answer, A in answers)
    assert {answer for answer, _ in answers} == {True, False}


@pytest.mark.parametrize("algorithm", general(engines.RANK.engines))
def test_rank(algorithm):
    for A in samples(60):
        assert A.rank(algorithm=algorithm) == to_flint(A).rank()


@pytest.mark.parametrize("algorithm", general(engines.KERNEL.engines))
def test_kernel(algorithm):
    for A in samples(50):
        assert A.kernel(side="left", algorithm=algorithm).basis == matrices.left_kernel(A)


@pytest.mark.parametrize("algorithm", general(engines.SATURATION.engines))
def test_saturation(algorithm):
    for A in samples(30):
        expected = matrices.left_kernel(matrices.left_kernel(A.T).T)
        assert A.saturation(algorithm=algorithm) == expected


@pytest.mark.parametrize(
    "algorithm", ["auto", "classical", "sparse", "local", "pauderis-storjohann"]
)
def test_invariant_factors(algorithm):
    for seed in range(80):
        A = draw(seed, 7)
        S = to_flint(matrices.hermite(A)).snf()
        expected = tuple(int(S[i, i]) for i in range(min(A.shape)) if S[i, i])
        assert A.invariant_factors(algorithm=algorithm) == expected


@pytest.mark.parametrize("seed", range(6))
def test_planted_chain_of_large_primes_and_high_powers(seed):
    rng = random.Random(seed)
    steps = [2, 3, 2**70, 5**9, 2**61 - 1, (2**89 - 1) * (2**31 - 1), matrices.unlucky(40)]
    chain = [1]
    while len(chain) < 40:
        chain.append(chain[-1] * (rng.choice(steps) if rng.random() < 0.2 else 1))
    A = matrices.planted(rng, 40 + seed % 3, 40 + seed % 2, rng.sample(chain, 40))
    assert A.invariant_factors() == tuple(chain)


@pytest.mark.parametrize("seed", range(20))
def test_echelon_rows_in_any_order(seed):
    rng = random.Random(seed)
    n = rng.randint(1, 45)
    starts = rng.sample(range(n), n if seed % 2 else rng.randint(0, n))
    size = 2 ** rng.choice([2, 40, 70])
    rows = [
        [0] * j
        + [rng.choice([-1, 1, 1, 6, size])]
        + [rng.randint(-9, size) for _ in range(n - j - 1)]
        for j in starts
    ]
    A = IntegerMatrix(rows, ncols=n)
    assert A.hermite_form(algorithm="triangular") == A.hermite_form(algorithm="classical")
    if len(starts) == n:
        for B in (A, A.T, A[:, ::-1]):
            assert B.det(algorithm="triangular") == matrices.det(B)


@pytest.mark.parametrize("bits", [8, 40, 300])
@pytest.mark.parametrize("columns", [1, 5, 70])
def test_solve_rational_by_lifting(bits, columns):
    rng = random.Random(bits + columns)
    n = 66 if bits == 8 else 33
    A, B = matrices.dense(rng, n, n, bits), matrices.dense(rng, n, columns, rng.choice([3, 900]))
    N, d = A.solve_rational(B)
    numerators, denominator = to_flint(A).solve(to_flint(B)).numer_denom()
    assert (N, d) == (matrices.from_flint(numerators), int(denominator))


def test_tall_matrix_whose_rows_each_matter():
    rng = random.Random(0)
    A = (6 * matrices.unimodular(rng, 40)).vstack(2 * matrices.dense(rng, 90, 40, 3))
    A = A.vstack(IntegerMatrix([[1] * 40]))
    assert A.hermite_form(algorithm="hybrid") == A.hermite_form(algorithm="classical")
    H, U = A.hermite_decomposition()
    assert U @ A == H
    assert U.is_unimodular()


@pytest.mark.parametrize(("rows", "columns"), [([3], []), ([], [0, 9]), ([0], [0]), ([5], [7])])
def test_a_few_long_rows_and_columns(rows, columns):
    rng = random.Random(0)
    sizes = [[100 if i in rows or j in columns else 4 for j in range(40)] for i in range(40)]
    A = IntegerMatrix([[rng.randint(-(2**bits), 2**bits) for bits in row] for row in sizes])
    assert len(linearized(A._array)) > 40
    assert A.hermite_form(algorithm="hybrid") == matrices.hermite(A)
    assert A @ A.adjugate() == matrices.det(A) * IntegerMatrix.identity(40)


def test_a_kernel_too_large_for_lll_is_still_shortened():
    A = IntegerMatrix.random(200, 40)
    H, U = A.hermite_decomposition()
    assert U @ A == H
    assert U.is_unimodular()
    hermite_bits = max(a.bit_length() for row in A.kernel(side="left").basis for a in row)
    assert 5 * max(a.bit_length() for row in U for a in row) < hermite_bits


def test_independent_blocks_in_any_order():
    rng, entries, m, n = random.Random(0), {}, 0, 0
    for seed in range(14):
        block = 2 * draw(seed, 4)
        entries |= {(m + i, n + j): a for i, row in enumerate(block) for j, a in enumerate(row)}
        m, n = m + block.shape[0], n + block.shape[1]
    A = IntegerMatrix.from_entries((m, n), entries)[
        rng.sample(range(m), m), rng.sample(range(n), n)
    ]
    for method in (A.hermite_form, A.invariant_factors):
        assert method(algorithm="sparse") == method(algorithm="classical")


@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize("factor", [1, 6])
def test_one_very_long_line_and_a_tiny_determinant(transposed, factor):
    rng, n = random.Random(factor), 70
    B = IntegerMatrix.diagonal([factor] + [1] * (n - 1)) @ matrices.unimodular(rng, n, steps=1)
    last = matrices.dense(rng, 1, n - 1, 2500) @ B[:-1, :] + B[-1:, :]
    A = B[:-1, :].vstack(last)
    assert len(linearized(A._array)) > 3 * n
    A, B = (A.T, B.T) if transposed else (A, B)
    assert A.det(algorithm="hybrid") == matrices.det(B)
    assert A.is_unimodular(algorithm="high-order-residue") == (factor == 1)
    H = A.hermite_form(algorithm="hybrid")
    assert H.is_hermite() and H.det() == factor
    assert (A @ H.adjugate()) % factor == IntegerMatrix.zeros(n, n)


@pytest.mark.parametrize("last", [1, -12])
def test_a_triangle_of_unit_pivots(last):
    rng, n = random.Random(last), 40
    rows = [[rng.randint(-99, 99) * (i < j) + (i == j) for j in range(n)] for i in range(n)]
    rows[-1][-1] = last
    A = IntegerMatrix(rows)
    assert A.explain("hermite_form").algorithm == "sparse"
    H = matrices.hermite(A)
    assert A.hermite_form() == H
    assert H.explain("hermite_form").algorithm == "triangular"
    for B in A, A.T, A[::-1, ::-1], A[::-1, ::-1].T:
        assert list(B.invariant_factors(algorithm="local")) == [1] * (n - 1) + [abs(last)]
