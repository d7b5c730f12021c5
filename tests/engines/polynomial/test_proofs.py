"""Each proof rejects a wrong candidate, and unlucky primes and points change no answer."""

from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from itertools import islice
from math import prod
from multiprocessing import get_context

import numpy as np
import pytest

from lattice_forms import QQ, PolyMatrix, options
from lattice_forms._engines.euclidean import fraction_free
from lattice_forms._engines.modular.primes import primes
from lattice_forms._engines.polynomial import (
    bounds,
    cramer,
    interpolation,
    invariants,
    modular,
    nullspace,
    triangular,
)
from lattice_forms._engines.polynomial.constants import first_point
from lattice_forms._engines.polynomial.extension import Extension
from lattice_forms._engines.polynomial.images import Plain, candidates, cleared_norms
from lattice_forms._engines.polynomial.matrices import polynomials
from lattice_forms._engines.polynomial.popov import Transform
from tests.engines.polynomial.support import Draw, hermite

DOMAIN = QQ["x"]._domain
x = QQ["x"]("x")


def stored(rows):
    return PolyMatrix(rows, "QQ[x]")._array


def first_primes(count):
    """The primes that the modular engines start with on a small matrix."""
    return list(islice(Plain.of(stored([[1]])).primes(), count))


def test_a_smaller_lattice_is_rejected():
    A = stored([["x^2 - 1"], ["x^2 + x"]])
    assert modular.contains(stored([["x + 1"]]), A, [0], DOMAIN)
    assert not modular.contains(stored([["x - 1"]]), A, [0], DOMAIN)


def test_a_larger_lattice_is_rejected():
    # Modulo 101 the common factor 101·x + 1 is a unit, and 1 passes for the gcd.
    A, one = stored([["(101*x + 1)*x"], ["(101*x + 1)*(x + 1)"]]), stored([[1]])
    assert modular.contains(one, A, [0], DOMAIN)
    assert not modular.is_not_larger(one, A, [0], cleared_norms(A), 101)
    coprime = stored([["x"], ["x + 1"]])
    assert modular.is_not_larger(one, coprime, [0], cleared_norms(coprime), 101)


def test_a_wrong_kernel_is_rejected():
    A = stored([["x"], ["x + 101"]])
    assert modular.is_kernel(stored([["-x - 101", "x"]]), A, DOMAIN)
    assert not modular.is_kernel(stored([[-1, 1]]), A, DOMAIN)


def test_a_wrong_transform_is_rejected():
    A = stored([["x"], ["x + 1"]])

    def accepted(*parts):
        return modular.is_transform(Transform(*(stored([row]) for row in parts)), A, DOMAIN, [0])

    assert accepted([1], [-1, 1], ["-x - 1", "x"])
    assert not accepted([1], [-1, 2], ["-x - 1", "x"])
    assert not accepted(["x"], [1, 0], ["-x - 1", "x"])
    assert not accepted([1], [-1, 1], ["-x - 2", "x"])


def test_wrong_approximants_are_rejected():
    F = stored([[1], ["1 + 101*x"]])
    assert modular.are_approximants(stored([["-101*x - 1", 1]]), F, 2, DOMAIN)
    assert not modular.are_approximants(stored([[-1, 1]]), F, 2, DOMAIN)
    # Modulo the first primes the rows are equal, which gives those wrong approximants.
    q = prod(first_primes(2))
    found = modular.approximant_basis(stored([[1], [1 + q * x]]), 2, np.array([0, 0]), DOMAIN)
    c = Fraction(1, q)
    assert found.tolist() == stored([[x + c, -c], [c, x - c]]).tolist()


def test_a_prime_with_a_wrong_image_is_not_counted():
    """The proofs rely on every prime of a candidate's modulus."""
    A, (bad,) = stored([[x / 3**70 + 5**40]]), first_primes(1)

    def engine(image, domain):
        return image + image if domain.characteristic == bad else image

    found, modulus = next(candidates(A, engine, DOMAIN))
    assert found.tolist() == A.tolist()
    assert modulus % bad


def test_a_poor_projection_is_rejected():
    A = PolyMatrix([["x", 1], [0, "x"]])
    assert modular.by_projection(A._array, stored([[1], [1]]), DOMAIN) is None
    A = PolyMatrix([["x", 1], [1, "x"]])
    assert modular.by_projection(A._array, stored([[1], [1]]), DOMAIN) is None
    assert A._like(modular.by_projection(A._array, stored([[1], [0]]), DOMAIN)) == hermite(A)


def test_too_few_solutions_are_rejected():
    A = PolyMatrix.diagonal(["x", "x^2", "x^2"])
    backend, det = A._backend, A.det()._element
    B = stored([[1, 0, 1], [1, 1, 0], [0, 1, 1]])
    assert invariants.last_factors(*backend.solve(A._array, B[:, :2]), det, backend) is None
    found = invariants.last_factors(*backend.solve(A._array, B), det, backend)
    assert list(map(A.ring._wrap, found)) == [x, x**2, x**2]


def test_a_determinant_with_a_square_is_not_taken_for_the_last_factor():
    A = PolyMatrix([[1, 0, 0], [1, x, 0], [1, x, x * (x + 1)]])
    assert A.invariant_factors(algorithm="projection") == (1, x, x * (x + 1))


@pytest.mark.parametrize("p", [2, 7])
def test_a_low_rank_at_every_point_proves_nothing(p):
    A = PolyMatrix([[1, "x", 0], [1, f"x^{p}", 0]], f"GF({p})[x]")
    assert A.rank(algorithm="reduction") == 2
    assert A.kernel(side="left", algorithm="reduction").rank == 0
    assert A[[0, 0], :].kernel(side="left", algorithm="reduction").rank == 1


def test_a_singular_system_is_not_solved_from_its_kernel():
    A = PolyMatrix([["x", 1], ["x^2", "x"]], "GF(7)[x]")
    for b in A[:, :1], A[::-1, :1]:
        assert nullspace.solve(A._array, b._array, A.ring._domain) is None


def test_a_result_outside_the_base_field_is_rejected():
    small = polynomials(2, (1, 1, 1))
    extension = Extension(small, 50)
    A = PolyMatrix([["a*x + a + 1", 1]], "GF(2, 2)[x]")._array
    assert extension.large.order == 64
    assert extension.restrict(extension.embed(A)).tolist() == A.tolist()
    large = extension.large
    with pytest.raises(ArithmeticError, match="base field"):
        extension.restrict(large.matrix([[large.polynomial([large.scalar([0, 1])])]], 1))


def test_unlucky_primes(rationals):
    q = prod(first_primes(4))
    for A in (
        PolyMatrix([[(q * x + 1) * x], [(q * x + 1) * (x + 1)]]),
        # The images have a common factor of the right degree, but the wrong one.
        PolyMatrix([[(q * x + 1) * (x + 3)], [(q * x + 1) * (x + 3 + q)]]),
        PolyMatrix([[x, 1], [x + q, 1]]),
        PolyMatrix([[x / q, 1, x], [x**2, q * x, 1]]),
        rationals.dense(3, 3, 2) * q,
    ):
        assert A.hermite_form(algorithm="modular") == hermite(A)
        for method in ("hermite_decomposition", "popov_form", "rank", "kernel", "saturation"):
            for M in (A, A.T):
                call = getattr(M, method)
                assert call(algorithm="modular") == call(algorithm="reduction")


def test_random_matrices_on_any_primes(rationals):
    for A in rationals.assorted(9):
        assert A.hermite_decomposition(algorithm="modular") == A.hermite_decomposition(
            algorithm="classical"
        )
        assert A.hermite_form(algorithm="modular") == hermite(A)
        assert A.rank(algorithm="modular") == A.rank(algorithm="fraction-free")
        assert A.kernel(algorithm="modular") == A.kernel(algorithm="reduction")


def test_bad_primes_in_determinants(rationals):
    q = prod(islice(primes(3), 12))
    A = PolyMatrix.diagonal([q, x / q, q * x + 1]) @ rationals.nonsingular(3, 1)
    assert A.det(algorithm="interpolation") == A.det(algorithm="modular") == A.det()
    A = PolyMatrix.diagonal([q, 1, 1]) @ rationals.nonsingular(3, 1)
    check_adjugate_product(A, rationals.dense(3, 2, 1))


def test_the_primes_cover_a_long_right_side(rationals):
    check_adjugate_product(rationals.nonsingular(3, 1), rationals.dense(3, 2, 1) * 3**200)


@pytest.mark.parametrize("p", [7, 101, 65521, 2**61 - 1])
def test_determinants_that_vanish_at_the_points(p):
    draw = Draw(f"GF({p})[x]", 0)
    t = draw.ring("x")
    for start in (0, first_point(p)):
        D = PolyMatrix.diagonal([(t - start - i) * (t - start - i - 4) for i in range(4)])
        A = draw.unimodular(4, 0) @ D @ draw.unimodular(4, 0)
        assert A.det(algorithm="interpolation") == D.det(algorithm="fraction-free")
        check_adjugate_product(A, draw.dense(4, 2, 1))


def check_adjugate_product(A, B):
    domain = A.ring._domain
    for engine in (interpolation, fraction_free, triangular if domain.order else cramer):
        route = engine.adjugate_product
        N, det = route(A._array, B._array, domain)
        assert A.ring._wrap(det) == A.det(algorithm="fraction-free")
        assert A @ A._like(N) == B * A.det()
        assert route(A[[0] * A.shape[0], :]._array, B._array, domain) is None


def test_the_height_bound_holds_where_it_is_tight():
    H = PolyMatrix([[1, 1, 1, 1], [1, -1, 1, -1], [1, 1, -1, -1], [1, -1, -1, 1]]) * (7 * x)
    (det,) = filter(None, H.det().coefficients)
    assert bounds.minor_height(cleared_norms(H._array), 4) == abs(det) + 1


def test_images_in_other_processes():
    A = Draw("QQ[x]", 0).dense(3, 4, 2)

    def results():
        square = A[:, :3]
        dets = square.det(algorithm="interpolation"), square.det(algorithm="modular")
        return A.kernel(algorithm="modular").basis, A.popov_form(algorithm="modular"), dets

    with ProcessPoolExecutor(1, get_context("spawn")) as pool, options(executor=pool):
        elsewhere = results()
    assert elsewhere == results()
