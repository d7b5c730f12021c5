"""Every route of sparse elimination against FLINT and the dense engines."""

import math

import flint
import pytest

from lattice_forms import IntegerMatrix, Module, NoSolutionError
from tests.engines.sparse.families import matrices, sparse
from tests.support import dot

MODULI = [2, 3, 12, 2**16, 65521, 2**31 - 1, 2**49 - 81, 2**49 + 9, 2**61 - 1, 6**40]
PRIMES = [N for N in MODULI if flint.fmpz(N).is_prime()]


def to_flint(A):
    return flint.fmpz_mat(*A.shape, [a for row in A for a in row])


def test_rank_and_invariant_factors(route):
    for _, A, D in matrices(route, 80):
        assert A.rank(algorithm="sparse") == to_flint(D).rank()
        assert A.invariant_factors(algorithm="sparse") == D.invariant_factors(algorithm="local")
        assert A == D


def test_det_has_the_right_sign(route):
    for _, A, D in matrices(route, 80, square=True):
        assert A.det(algorithm="sparse") == to_flint(D).det()


def test_hermite_form(route):
    for rng, A, D in matrices(route, 60):
        H = A.hermite_form(algorithm="sparse")
        assert to_flint(H) == to_flint(D).hnf()
        assert A.hermite_form(convention="column") == D.hermite_form(convention="column")
        rows = H.tolist()
        rows[rng.randrange(len(rows))][rng.randrange(A.shape[1])] += rng.choice([1, -1])
        for B in (A, H, -H, H[::-1, :], sparse(rows, A.shape[1])):
            expected = to_flint(B) == to_flint(B).hnf()
            assert sparse(B.tolist(), A.shape[1]).is_hermite() is expected


def test_kernel(route):
    for rng, A, D in matrices(route, 60):
        side = rng.choice(["left", "right"])
        found = A.kernel(side=side, algorithm="sparse").basis
        assert found == D.kernel(side=side, algorithm="dixon").basis


def test_forms_modulo_n(route):
    for rng, A, D in matrices(route, 80):
        N, p = rng.choice(MODULI), rng.choice(PRIMES)
        assert A.howell_form(N, algorithm="sparse") == D.howell_form(N, algorithm="howell")
        found = A.kernel(modulus=N, algorithm="sparse")
        expected = D.kernel(modulus=N, algorithm="howell")
        assert found.howell_basis(N) == expected.howell_basis(N)
        assert found.basis == expected.basis
        assert A.rank(modulus=p, algorithm="sparse") == D.rank(modulus=p, algorithm="flint")


def test_det_modulo_n(route):
    for rng, A, D in matrices(route, 60, square=True):
        N = rng.choice(MODULI)
        assert A.det(modulus=N, algorithm="sparse") == to_flint(D).det() % N


def right_sides(rng, D):
    """One in the lattice, one in its saturation, and any one."""
    m, n = D.shape
    b = D @ [rng.randint(-(2 ** rng.choice([2, 70])), 9) for _ in range(n)]
    content = math.gcd(*b) or 1
    saturated = D.T.saturation()
    inside = [rng.randint(-2, 2) for _ in range(saturated.shape[0])] @ saturated
    return [[a // content for a in b], inside, [rng.randint(-1, 1) for _ in range(m)]]


def outcome(solve, *arguments, **keywords):
    try:
        return solve(*arguments, **keywords)
    except NoSolutionError as error:
        return error


@pytest.mark.parametrize("square", [False, True])
def test_a_system_is_solved_or_refuted(route, square):
    for rng, A, D in matrices(route, 25, square):
        for b in right_sides(rng, D):
            if isinstance(x := outcome(A.solve, b), NoSolutionError):
                y, d = x.certificate
                assert not any(a % d for a in y @ D)
                assert dot(y, b) % d
            else:
                assert D @ x == tuple(b)
            if isinstance(found := outcome(A.solve_rational, b), NoSolutionError):
                y, _ = found.certificate
                assert not any(y @ D)
                assert dot(y, b)
                assert "only over" not in str(x)
            else:
                assert isinstance(x, tuple) or "only over" in str(x)
                x, d = found
                assert D @ x == tuple(d * a for a in b)
                assert d > 0
                assert math.gcd(d, *x) == 1


def test_several_right_sides_and_all_solutions(route):
    for rng, A, D in matrices(route, 20):
        B = IntegerMatrix.random(3, A.shape[0], bits=4, seed=rng.randrange(99)) @ D
        particular, kernel = A.solve_diophantine(B, side="left")
        assert particular @ D == B
        assert kernel == D.kernel(side="left")


def test_a_congruence_is_solved_or_refuted(route):
    for rng, A, D in matrices(route, 25):
        N = rng.choice(MODULI)
        for b in right_sides(rng, D):
            if isinstance(x := outcome(A.solve, b, modulus=N), NoSolutionError):
                y, _ = x.certificate
                assert not any(a % N for a in y @ D)
                assert dot(y, b) % N
            else:
                assert not any((a - c) % N for a, c in zip(D @ x, b, strict=True))


def test_a_sparse_basis_divides_as_a_dense_one(route):
    for rng, A, D in matrices(route, 30):
        found, expected = A.row_lattice(), D.row_lattice()
        v = [rng.randint(-50, 50) for _ in range(A.shape[1])]
        member = [rng.randint(-3, 3) for _ in range(A.shape[0])] @ D
        assert found.reduce(v) == expected.reduce(v)
        assert (v in found) is (v in expected)
        assert found.coordinates(member) == expected.coordinates(member)
        assert found == expected
        assert (2 * A).row_lattice() <= found


def check_generators(M, relations):
    """They have the stated orders, and together they generate."""
    generators = M.generators()
    assert [g.order() for g in generators] == [*M.invariant_factors(), *[0] * M.rank]
    assert all(M(g.lift()) == g for g in generators)
    assert not any(M(row) for row in relations)
    return IntegerMatrix([*relations, *(g.lift() for g in generators)], ncols=relations.shape[1])


def test_modules(route):
    for _, A, D in matrices(route, 30):
        M, factors = Module(A), D.invariant_factors(algorithm="local")
        assert M.invariant_factors() == tuple(a for a in factors if a != 1)
        assert M.rank == A.shape[1] - len(factors)
        assert check_generators(M, D).invariant_factors() == (1,) * A.shape[1]


def test_homology(route):
    for rng, A, D in matrices(route, 25):
        cycles = D.kernel(side="left").basis
        count = cycles.shape[0]
        mixing = [[rng.choice([0, 0, 0, 1, -1, 2]) for _ in range(count)] for _ in range(count)]
        mixing = IntegerMatrix(mixing, ncols=count)
        incoming = mixing @ cycles
        H = Module.homology(sparse(incoming.tolist(), A.shape[0]), A)
        assert (H.rank, H.invariant_factors()) == (
            Module(mixing).rank,
            Module(mixing).invariant_factors(),
        )
        assert check_generators(H, incoming).row_lattice().basis == cycles
        N = rng.choice([2, 3, 12])
        H = Module.homology(sparse(incoming.tolist(), A.shape[0]), A, modulus=N)
        assert H.invariant_factors() == Module.homology(incoming, D, modulus=N).invariant_factors()
        spanning = check_generators(H, incoming)
        assert spanning.howell_form(N) == D.kernel(side="left", modulus=N).howell_basis(N)
