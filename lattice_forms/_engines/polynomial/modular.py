"""Normal forms, kernels and ranks over QQ[x]: found modulo primes, and proved over QQ.

Every proof rests on Gauss's lemma. A common factor of the maximal minors of a matrix may be taken
primitive in ZZ[x], and it then divides the minors modulo p as well. So where the images have none,
it is constant modulo p: either it is 1, or p divides its leading coefficient.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from lattice_forms._core.options import generator
from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean import layout
from lattice_forms._engines.euclidean.backend import Profile
from lattice_forms._engines.polynomial import approximants, bounds, nullspace, popov
from lattice_forms._engines.polynomial.adjugate import adjugate_product
from lattice_forms._engines.polynomial.division import divide_by_popov
from lattice_forms._engines.polynomial.domain import PolynomialDomain
from lattice_forms._engines.polynomial.images import Plain, candidates, cleared_norms
from lattice_forms._engines.polynomial.packed import degrees, zeros_like
from lattice_forms._engines.polynomial.pivots import pivots_of
from lattice_forms._engines.polynomial.products import part_of_product


def popov_basis(A: Array, shift: Sequence[int], domain: PolynomialDomain) -> Array:
    """The nonzero rows of the shifted Popov form."""
    n = len(shift)
    order = sorted(range(n), key=lambda j: -shift[j])
    gaps = -np.diff([shift[j] for j in order])
    if n > 1 and gaps.min() > bounds.minor_degree(degrees(A), min(A.shape)):
        # Under so steep a shift the form is likely to be Hermite's, on permuted columns.
        A = hermite(A[:, order], domain)[:, np.argsort(order)]
        A = A[np.argsort(pivots_of(degrees(A), shift))]
    return _by_images(A, shift, domain)


def _by_images(A: Array, shift: Sequence[int], domain: PolynomialDomain) -> Array:
    if popov.is_popov(A, shift):
        return layout.nonzero_rows(A)
    norms = cleared_norms(A)
    return next(
        P
        for P, modulus in candidates(A, partial(_popov_image, shift), domain)
        if is_not_larger(P, A, shift, norms, modulus) and contains(P, A, shift, domain)
    )


def contains(P: Array, A: Array, shift: Sequence[int], domain: PolynomialDomain) -> bool:
    """Whether A = Q·P for some Q, where P is a shifted Popov basis."""
    return layout.is_zero(divide_by_popov(A, P, domain, shift)[1])


def is_not_larger(P: Array, A: Array, shift: Sequence[int], norms: Array, modulus: int) -> bool:
    """Whether A = Q·P would make the lattices equal, where P spans A's modulo these primes.

    It would if the gcd g of the maximal minors of Q is 1. But g times the pivots' minor of P
    divides a nonzero minor of A. That may leave g no room in degree. If not, the leading
    coefficient of g is at most that minor's, and cannot be a multiple of a larger modulus.
    """
    own = degrees(P)
    pivots = pivots_of(own, shift)
    if own[np.arange(len(P)), pivots].sum() >= bounds.minor_degree(degrees(A[:, pivots]), len(P)):
        return True
    return modulus > bounds.minor_height(norms[:, pivots], len(P))


def hermite(A: Array, domain: PolynomialDomain) -> Array:
    """The nonzero rows of the Hermite form, whose coefficients far outgrow the Popov form's."""
    m, n = A.shape
    shift = popov.hermite_shift(n)
    if m > n and not popov.is_popov(A, shift):
        A = _by_images(A, [0] * n, domain)
    r = len(A)
    if 0 < r <= n and not popov.is_popov(A, shift):
        # One image tells cheaply whether the projection is likely to succeed.
        plain = Plain.of(A[:, :r])
        if _looks_generic(degrees(popov.hermite(*plain.modulo(next(plain.primes())))), r):
            b = [[domain.polynomial([c])] for c in domain.random_scalars(r, generator())]
            if (H := by_projection(A, domain.matrix(b, 1), domain)) is not None:
                return H
    return _by_images(A, shift, domain)


def _looks_generic(degrees: Array, n: int) -> bool:
    """Whether a Hermite form has one nontrivial column, filled too far to be quickly found."""
    if len(degrees) < n or n < 2 or degrees.diagonal()[:-1].any():
        return False
    return bool(0 < degrees[-1, -1] <= 2 * degrees[:-1, -1].max() + 2)


def by_projection(A: Array, b: Array, domain: PolynomialDomain) -> Array | None:
    """The Hermite form of A = [S | T] for square S, if v = adj(S)·b ends in a unit modulo det S.

    The rows u with u·v ≡ 0 modulo det S include those of S, and form a lattice of that
    determinant. So they give the form H of S, and H·S⁻¹·T completes it.
    """
    r = len(A)
    found = adjugate_product(A[:, :r], np.hstack([b, A[:, r:]]), domain)
    if found is None:
        return None
    N, det = found
    *others, last = N[:, 0].tolist()
    d = domain.monic(det)
    g, inverse, _ = domain.xgcd(last, d)
    if g != domain.one:
        return None
    H = domain.identity(r)
    H[:, -1:] = domain.matrix([[-f * inverse % d] for f in others] + [[d]], 1)
    return np.hstack([H, domain.divide(domain.matmul(H, N[:, 1:]), det)])


def hermite_transform(A: Array, domain: PolynomialDomain) -> popov.Transform:
    """Only the Popov form's transform comes from images: the Hermite form's is far longer."""
    m, n = A.shape
    if m == n and (found := adjugate_product(A, domain.identity(n), domain)):
        H = hermite(A, domain) if found[1].degree() else domain.identity(n)
        return popov.Transform(H, domain.divide(domain.matmul(H, found[0]), found[1]), A[:0])
    P, X, K = _transform_by_images(A, [0] * n, domain)
    H = hermite(P, domain)
    V, _ = divide_by_popov(H, P, domain)
    return popov.Transform(H, popov.remainder(domain.matmul(V, X), K, domain), K)


def popov_transform(A: Array, shift: Sequence[int], domain: PolynomialDomain) -> popov.Transform:
    m, n = A.shape
    if m == n and (found := adjugate_product(A, domain.identity(n), domain)):
        P = popov_basis(A, shift, domain)
        return popov.Transform(P, domain.divide(domain.matmul(P, found[0]), found[1]), A[:0])
    return _transform_by_images(A, shift, domain)


def _transform_by_images(
    A: Array, shift: Sequence[int], domain: PolynomialDomain
) -> popov.Transform:
    found = candidates(A, partial(_transform_image, shift), domain)
    splits = (popov.Transform.of(F, len(shift)) for F, _ in found)
    return next(split for split in splits if is_transform(split, A, domain, shift))


def is_transform(
    found: popov.Transform, A: Array, domain: PolynomialDomain, shift: Sequence[int]
) -> bool:
    """X·A = P and A = Q·P make the lattices equal. With a kernel basis K, [X; K] is unimodular."""
    P, X, K = found
    spans = layout.equal(domain.matmul(X, A), P) and contains(P, A, shift, domain)
    return spans and is_kernel(K, A, domain)


def kernel(A: Array, shift: Sequence[int], domain: PolynomialDomain) -> Array:
    """The shifted Popov basis of the left kernel."""
    found = candidates(A, partial(_kernel_image, shift), domain)
    return next(K for K, _ in found if is_kernel(K, A, domain))


def is_kernel(K: Array, A: Array, domain: PolynomialDomain) -> bool:
    """For K that is the kernel's Popov basis modulo a prime, it is enough that K·A = 0.

    The nullity over QQ is no larger than modulo p. And the pivots' minor of K is monic, so no
    common factor of its minors can turn constant modulo p.
    """
    return layout.is_zero(domain.matmul(K, A))


def profile(A: Array, domain: PolynomialDomain) -> Profile:
    """A minor that vanishes modulo primes whose product exceeds its coefficients is zero."""
    plain, best, modulus = Plain.of(A), Profile([], []), 1
    norms = None
    for p in plain.primes():
        best = max(best, nullspace.profile(*plain.modulo(p)), key=lambda found: len(found.rows))
        modulus *= p
        if len(best.rows) == min(A.shape):
            break
        norms = cleared_norms(A) if norms is None else norms
        if modulus > bounds.minor_height(norms, len(best.rows) + 1):
            break
    return best


def approximant_basis(F: Array, order: int, shift: Array, domain: PolynomialDomain) -> Array:
    found = candidates(F, partial(_approximant_image, order, shift), domain)
    return next(P for P, _ in found if are_approximants(P, F, order, domain))


def are_approximants(P: Array, F: Array, order: int, domain: PolynomialDomain) -> bool:
    """For P that is the basis modulo a prime, it is enough that its rows are approximants.

    The degree of a basis's determinant is the rank of the conditions, which is no lower over QQ
    than modulo p. So P, a multiple of the basis, has no degree to spare for the multiplier.
    """
    return layout.is_zero(part_of_product(P, F, 0, order, domain))


def _popov_image(shift: Sequence[int], A: Array, domain: PolynomialDomain) -> Array:
    return popov.popov(A, shift, domain)


def _kernel_image(shift: Sequence[int], A: Array, domain: PolynomialDomain) -> Array:
    return nullspace.kernel(A, shift, domain)


def _approximant_image(order: int, shift: Array, F: Array, domain: PolynomialDomain) -> Array:
    return approximants.popov_basis(F, order, shift, domain)


def _transform_image(shift: Sequence[int], A: Array, domain: PolynomialDomain) -> Array:
    """[[P, X], [0, K]]."""
    P, X, K = popov.transform(A, shift, domain)
    left = np.vstack([P, zeros_like(A, len(K), A.shape[1], domain)])
    return np.hstack([left, np.vstack([X, K])])
