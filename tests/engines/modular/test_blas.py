"""A BLAS that returns wrong products, or raises flags on right ones, never changes an answer."""

import ast
import pickle
import random
import warnings
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache, partial
from pathlib import Path

import numpy as np
import pytest
from flint import nmod_mat

from lattice_forms import GF, IntegerMatrix, LatticeFormsError, PolyMatrix, algorithms, options
from lattice_forms._engines.integer import bounds, dixon, profiles, solving, verification
from lattice_forms._engines.modular import batched, blas, checksums, elimination, products, residues
from lattice_forms._kernels.loading import load
from tests.engines.integer import matrices


class Faulty:
    """Spoils the chosen ones of the products with at least `least` multiplications."""

    def __init__(self, spoil, chosen, least=blas.LARGE):
        self.spoil, self.chosen, self.least, self.calls = spoil, chosen, least, 0

    def __call__(self, A, B, out=None):
        C = np.matmul(A, B, out=out)
        columns = B.shape[-1] if B.ndim > 1 else 1
        if C.dtype == float and C.size and np.prod(A.shape[-2:]) * columns >= self.least:
            if self.chosen(self.calls):
                self.spoil(C)
            self.calls += 1
        return C


def one_entry(C):
    C.flat[C.size * 2 // 3] += 1


def every_entry(C):
    C += 1


def cancelling(C):
    """No row sum or column sum changes."""
    C[..., :2, :2] += np.array([[1, -1], [-1, 1]])[: C.shape[-2], : C.shape[-1]]


def lost_rows(C):
    C[..., C.shape[-2] // 2 :, :] = 0


def not_a_number(C):
    C.flat[-1] = np.nan


def dense(m, n, bits):
    return matrices.dense(random.Random(m * n + bits), m, n, bits)


def product_case(bits, n=70):
    A, B = dense(n, n + 1, bits), dense(n + 1, n + 2, bits)
    return lambda: A @ B, matrices.from_flint(matrices.to_flint(A) * matrices.to_flint(B))


def modular_case(p):
    A = dense(70, 70, 30)
    exact = (matrices.to_flint(A) ** 2).tolist()
    expected = IntegerMatrix([[(int(a) + p // 2) % p - p // 2 for a in row] for row in exact])
    return lambda: algorithms.matmul_mod(A, A, p), expected


def det_case(n, bits, algorithm):
    A = dense(n, n, bits)
    return lambda: A.det(algorithm=algorithm), matrices.det(A)


def rank_case():
    A = dense(130, 90, 2) @ dense(90, 130, 2)
    return lambda: A[:, :].rank(), 90


def unimodular_case():
    A = matrices.unimodular(random.Random(0), 70, steps=8)
    return lambda: A[:, :].is_unimodular(algorithm="high-order-residue"), True


def solve_case():
    A, X = dense(70, 70, 8), dense(70, 60, 30)
    B = A @ X
    return lambda: A[:, :].solve(B), X


def hermite_case():
    """The answer is planted: a Hermite form, times a unimodular matrix."""
    n = 130
    diagonal = np.array([1, 2, 6, 1, 3] * (n // 5))
    H = np.triu(np.random.default_rng(0).integers(0, 6, (n, n)) % diagonal, 1) + np.diag(diagonal)
    A = matrices.unimodular(random.Random(0), n, steps=6) @ IntegerMatrix(H)
    return lambda: A[:, :].hermite_form(algorithm="hybrid"), IntegerMatrix(H)


def polynomial_case():
    A = PolyMatrix.random(12, 12, "GF(65521)[x]", degree=20, seed=1)
    return lambda: A[:, :].det(algorithm="interpolation"), A.det(algorithm="fraction-free")


def charpoly_case():
    A = dense(66, 66, 8)
    expected = GF(65521)["x"]([int(c) for c in matrices.to_flint(A).charpoly().coeffs()])
    return lambda: A.charpoly(modulus=65521, algorithm="wiedemann"), expected


CASES = {
    "product in floats": lambda: product_case(8),
    "product near 2^52": lambda: product_case(22),
    "product by limbs": lambda: product_case(40),
    "product by residues": lambda: product_case(300, 64),
    "product modulo 3": lambda: modular_case(3),
    "product modulo a word": lambda: modular_case(2**23 - 15),
    "det": lambda: det_case(100, 8, "hybrid"),
    "det of long entries": lambda: det_case(66, 40, "hybrid"),
    "det from images": lambda: det_case(136, 1, "multimodular"),
    "rank": rank_case,
    "is_unimodular": unimodular_case,
    "solve": solve_case,
    "hermite_form": hermite_case,
    "polynomial det": polynomial_case,
    "charpoly modulo a prime": charpoly_case,
}


@cache
def case(name):
    return CASES[name]()


@pytest.fixture(autouse=True)
def tested(monkeypatch):
    """Faults begin after the self-test has passed, whatever kernels other tests have loaded."""
    monkeypatch.setattr(elimination, "is_loaded", lambda _: False)
    blas.needs_check(blas.LARGE)


def is_caught(call, expected):
    try:
        found = call()
    except blas.BlasError:
        return True
    assert found == expected
    return False


@pytest.mark.parametrize("name", CASES)
def test_a_wrong_product_gives_the_error_or_the_right_answer(monkeypatch, name):
    call, expected = case(name)
    monkeypatch.setattr(blas, "unchecked", sound := Faulty(None, lambda _: False))
    assert call() == expected
    for spoil in every_entry, cancelling, lost_rows, not_a_number:
        monkeypatch.setattr(blas, "unchecked", Faulty(spoil, lambda _: True))
        assert is_caught(call, expected)
    outcomes = []
    for late in {(sound.calls - 1) * k // 5 for k in range(6)}:
        monkeypatch.setattr(blas, "unchecked", Faulty(one_entry, late.__eq__))
        outcomes.append(is_caught(call, expected))
    assert any(outcomes)


@pytest.mark.parametrize("name", ["det", "det of long entries", "det from images", "rank"])
def test_wrong_products_beside_the_kernels(monkeypatch, name):
    load("pivoting")
    monkeypatch.setattr(elimination, "is_loaded", lambda _: True)
    monkeypatch.setattr(solving, "FRACTION_ORDER", 9)
    test_a_wrong_product_gives_the_error_or_the_right_answer(monkeypatch, name)


@pytest.mark.parametrize("spoil", [one_entry, lambda C: np.add(C, 0.25, out=C), not_a_number])
def test_no_wrong_product_gets_into_a_fraction(monkeypatch, spoil):
    A, V = dense(40, 40, 8), dense(40, 4, 7)
    bits, solver = A.det().bit_length(), profiles.nonsingular(A._array)
    monkeypatch.setattr(blas, "unchecked", sound := Faulty(None, lambda _: False, 1))
    assert solver.fraction(V._array, bits)
    for late in range(sound.calls):
        monkeypatch.setattr(blas, "unchecked", Faulty(spoil, late.__eq__, 1))
        with suppress(blas.BlasError):
            if found := solver.fraction(V._array, bits):
                assert not (found.digits % 1).any()
                N = found.numerators(slice(None))
                assert (A._array.astype(object) @ N == V._array.astype(object) @ found.D).all()


@pytest.mark.parametrize("name", ["det of long entries", "rank", "solve"])
def test_one_check_covers_the_small_products_of_an_elimination_or_a_lifting(monkeypatch, name):
    call, expected = case(name)
    monkeypatch.setattr(blas, "unchecked", sound := Faulty(None, lambda _: False, 1))
    call()
    outcomes = []
    for late in range(0, sound.calls, sound.calls // 8):
        monkeypatch.setattr(blas, "unchecked", Faulty(one_entry, late.__eq__, 1))
        outcomes.append(is_caught(call, expected))
    assert any(outcomes)


@pytest.mark.parametrize("p", [3, 65521, 8388593])
def test_a_stack_is_checked_beside_a_singular_member(monkeypatch, p):
    rows = np.random.default_rng(p).integers(0, p, (4, 70, 70))
    rows[0] = np.tril(rows[0], -1) + np.eye(70, dtype=int)
    rows[1, 5] = rows[1, 4]
    stack = residues.residues(rows, p)
    expected = [int(nmod_mat(M.tolist(), p).det()) for M in rows]
    # The faults are for the stack's own products, and not for those that order its columns.
    alone = {M.tobytes(): batched.echelon(M, p) for M in stack}
    monkeypatch.setattr(batched, "echelon", lambda M, _: alone[M.tobytes()])
    for call in batched.determinants, lambda *arguments: batched.inverses(*arguments)[1]:
        run, outcomes = partial(call, stack, [p] * 4), []
        for late in range(-1, 44, 8):
            monkeypatch.setattr(blas, "unchecked", Faulty(every_entry, late.__eq__, 1))
            outcomes.append(is_caught(run, expected))
        assert any(outcomes)
        assert not outcomes[0]


@pytest.mark.parametrize("bits", [23, 24])
def test_a_checked_product_is_exact_at_the_edge_of_each_route(bits):
    for top in 2**bits - 1, 2**bits:
        A = np.full((64, 64), top)
        B = np.full((64, 64), 2**22) * np.resize([1, -1], 64)
        assert products.matmul(A, B).tolist() == [[top << 28, -top << 28] * 32] * 64


@pytest.mark.parametrize("bits", [1, 12, 18, 20, 23])
def test_any_one_wrong_entry_shows(monkeypatch, bits):
    A = np.random.default_rng(bits).integers(2**bits // 2, 2**bits, (64, 64))
    for j in range(64):
        for error in 1, np.nan:

            def spoil(C, j=j, error=error):
                C[-j, j] += error

            monkeypatch.setattr(blas, "unchecked", Faulty(spoil, (0).__eq__))
            with pytest.raises(blas.BlasError):
                products.matmul(A, A)


@pytest.mark.parametrize("bits", [8, 62, 200])
def test_a_wrong_solution_is_rejected(bits):
    A, N = dense(64, 64, bits), dense(64, 3, bits)
    B = (A @ N)._array
    verification.check_solution(A._array, (N * 7)._array, B, 7)
    with pytest.raises(blas.BlasError):
        verification.check_solution(A._array, (N * 7)._array, B, 7 + 2**64)


def test_an_error_that_a_cast_to_integers_would_hide_shows(monkeypatch):
    monkeypatch.setattr(blas, "unchecked", Faulty(lambda C: np.add(C, 0.5, out=C), (0).__eq__))
    with pytest.raises(blas.BlasError):
        checksums.product(np.ones((64, 64)), np.ones((64, 64)))


def test_an_elimination_that_loses_a_row_is_rejected(monkeypatch):
    A, honest = (
        residues.residues(dense(64, 64, 8)._array, 65521),
        elimination._Elimination.eliminate,
    )

    def careless(self, W):
        W[63:] = 0
        return honest(self, W)

    monkeypatch.setattr(elimination._Elimination, "eliminate", careless)
    with pytest.raises(blas.BlasError):
        elimination.echelon(A, 65521)


def test_digits_that_are_those_of_no_fraction_are_rejected(monkeypatch):
    solver = profiles.nonsingular(dense(8, 8, 8)._array)
    assert solver.lifter
    monkeypatch.setattr(blas, "unchecked", Faulty(one_entry, (9).__eq__, 1))
    with pytest.raises(blas.BlasError, match="expansion"):
        solver.solve_by_lifting(dense(8, 1, 8)._array)


def test_digits_of_another_short_solution_are_rejected(monkeypatch):
    A, V, values = dense(64, 64, 2), dense(64, 4, 8), dixon.Expansion.values
    monkeypatch.setattr(dixon.Expansion, "values", lambda *arguments: values(*arguments) + 1)
    with pytest.raises(blas.BlasError):
        algorithms.certify_integral(A, A @ V)


def test_a_wrong_product_cannot_lower_the_bound_on_a_determinant(monkeypatch):
    def shrink(C):
        C[:, 9] *= 0.999

    monkeypatch.setattr(blas, "unchecked", Faulty(shrink, lambda _: True))
    with pytest.raises(blas.BlasError):
        bounds._by_orthogonal_columns(dense(64, 64, 8)._array)


def test_a_wrong_gram_matrix_cannot_lower_it_either(monkeypatch):
    def shrink(C):
        C[9, 9] -= 100

    monkeypatch.setattr(blas, "unchecked", Faulty(shrink, (0).__eq__))
    with pytest.raises(blas.BlasError):
        bounds.determinant_bound(dense(64, 64, 8)._array)


@pytest.mark.parametrize("ring", ["GF(65521)[x]", "QQ[x]"])
def test_polynomial_products_do_not_use_blas(monkeypatch, ring):
    A = PolyMatrix.random(8, 8, ring, degree=12, seed=1)
    rows = A.tolist()
    expected = [[sum(r[k] * rows[k][j] for k in range(8)) for j in range(8)] for r in rows]
    monkeypatch.setattr(blas, "unchecked", None)
    assert (A @ A).tolist() == expected


def test_the_self_test_runs_once_and_only_before_large_work(monkeypatch):
    blas._self_test.cache_clear()
    assert dense(30, 30, 8).det(algorithm="hybrid") == matrices.det(dense(30, 30, 8))
    assert not blas._self_test.cache_info().misses
    call, expected = case("product in floats")
    # Only the kernel for some small products is wrong, which no checksum would see.
    wrong = Faulty(lambda C: C.shape == (7, 3) and one_entry(C), lambda _: True, 1)
    with monkeypatch.context() as patch:
        patch.setattr(blas, "unchecked", wrong)
        for _ in range(2):
            with pytest.raises(LatticeFormsError, match=r"test product.*_NUM_THREADS=1") as e:
                call()
    assert isinstance(pickle.loads(pickle.dumps(e.value)), ArithmeticError)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda _: call(), range(4))) == [expected] * 4
    misses = blas._self_test.cache_info().misses
    assert call() == expected
    assert blas._self_test.cache_info().misses == misses


def flagging(A, B, out=None):
    """As Accelerate does: the right product, with flags of division, overflow and invalidity."""
    np.divide([1.0, 0.0, 1e300, 1e-300], [0.0, 0.0, 1e-300, 1e300])
    return np.matmul(A, B, out=out)


@pytest.mark.parametrize("name", CASES)
def test_spurious_flags_are_ignored(monkeypatch, name):
    call, expected = case(name)
    blas._self_test.cache_clear()
    monkeypatch.setattr(blas, "unchecked", flagging)
    with np.errstate(all="raise"):
        assert call() == expected
        # The caller's own settings are as they were.
        with pytest.raises(FloatingPointError):
            flagging(np.eye(2), np.eye(2))


def test_spurious_flags_are_ignored_in_workers(monkeypatch):
    A = dense(20, 20, 70)
    monkeypatch.setattr(blas, "unchecked", flagging)
    with ThreadPoolExecutor(2) as pool, options(executor=pool), warnings.catch_warnings():
        warnings.simplefilter("error")
        assert A.det(algorithm="multimodular") == matrices.det(A)
        assert A.hermite_form(algorithm="pernet-stein") == matrices.hermite(A)
        kernel = A[:, :15].kernel(side="left", algorithm="buchmann-squirrel")
        assert kernel.basis == matrices.left_kernel(A[:, :15])


def test_no_engine_has_another_way_into_blas():
    """These files apply `@` only to integers, objects or `Triangular`s."""
    allowed = {
        "euclidean/denominator.py": 2,
        "euclidean/residue_ring.py": 1,
        "integer/division.py": 1,
        "integer/projection.py": 1,
        "integer/lattices.py": 1,
        "integer/matrix_fraction.py": 1,
        "integer/verification.py": 2,
        "modular/products.py": 3,
        "polynomial/products.py": 3,
    }
    root, found = Path(blas.__file__).parents[1], {}
    for path in root.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        calls = {"np.matmul", "np.dot", "np.tensordot", "np.inner", "np.vdot"}
        count = sum(isinstance(node, ast.MatMult) for node in nodes)
        count += sum(ast.unparse(n.func) in calls for n in nodes if isinstance(n, ast.Call))
        if count:
            found[path.relative_to(root).as_posix()] = count
    assert found
    assert {name: count for name, count in found.items() if count > allowed.get(name, 0)} == {}
