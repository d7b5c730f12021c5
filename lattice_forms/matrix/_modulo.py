"""Between the user's `modulus` and the engines: checks, errors, and powers."""

from typing import Any, TypeAlias

import flint

from lattice_forms._core.messages import located
from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array, Data, Element, Sparse
from lattice_forms._dispatch.residues import Modulo
from lattice_forms._engines.euclidean import layout
from lattice_forms._interop import ingest
from lattice_forms.errors import (
    ArgumentError,
    LatticeFormsError,
    NoSolutionError,
    SingularMatrixError,
)
from lattice_forms.matrix._equations import System
from lattice_forms.matrix._printing import brief
from lattice_forms.matrix.results import Quotient
from lattice_forms.rings import GF, ZZ, Field, Ring

# An integer, or over F[x] anything that an entry may be.
Modulus: TypeAlias = object

# A power stays sparse while at most one entry in this many is nonzero.
_SPARSE_RATIO = 50


def modulo(modulus: Modulus, ring: Ring[Any]) -> Modulo:
    try:
        N = ingest.scalar(modulus, ring)
    except LatticeFormsError as error:
        raise located(error, "modulus") from None
    if not N:
        raise ArgumentError(
            f"modulus: expected a nonzero element, got 0; to work over {ring} itself, use a "
            "method with no modulus"
        )
    return Modulo(ring._domain, N * ring._domain.normalizer(N))


def prime_field(operation: str, modulus: Modulus) -> Field:
    N = int(modulo(modulus, ZZ).modulus)
    if not is_prime(N, ZZ):
        advice = "reduce the coefficients of charpoly()"
        if operation == "minpoly":
            advice = "a monic annihilator of least degree need not be unique"
        raise ArgumentError(
            f"modulus: {operation} expects a prime, got {brief(N)}; for any other, {advice}"
        )
    return GF(N)


def is_prime(N: Element, ring: Ring[Any]) -> bool:
    """For an integer this may err, though no example is known. No wrong answer would follow."""
    if ring is ZZ:
        return bool(flint.fmpz(int(N)).is_probable_prime())
    if isinstance(N, flint.nmod_poly):
        N = flint.fmpz_mod_poly_ctx(N.modulus())([*map(int, N.coeffs())])
    if not isinstance(N, flint.fmpq_poly):
        return bool(N.degree() > 0 and N.is_irreducible())
    # Over QQ there is no other test.
    return [exponent for _, exponent in N.factor()[1]] == [1]


def rank(A: Data, residues: Modulo, ring: Ring[Any], algorithm: str) -> int:
    try:
        if is_prime(residues.modulus, ring):
            return residues.rank(A, algorithm)
    except ZeroDivisionError:
        pass
    raise ArgumentError(
        f"modulus: rank expects {'a prime' if ring is ZZ else 'an irreducible polynomial'}, got "
        f"{brief(ring._wrap(residues.modulus))}; howell_form gives a basis for any modulus"
    )


def inverse(A: Data, residues: Modulo, ring: Ring[Any]) -> Array:
    if (found := residues.inverse(A)) is not None:
        return found
    N = residues.modulus
    common = brief(ring._wrap(ring._domain.gcd(residues.det(A), N)))
    raise SingularMatrixError(
        f"inverse: expected a determinant that is a unit modulo n = {brief(ring._wrap(N))}, got "
        f"gcd(det, n) = {common}; solve(b, modulus=n) takes any matrix"
    )


def solve(A: Data, system: System, residues: Modulo) -> object:
    ring, A = system.matrix.ring, A if system.right else A.transpose()
    if (X := residues.solve(A, system.B.T)) is not None:
        return system.unknown(X.T)
    column, y = residues.refutation(A, system.B.T)
    N = ring._wrap(residues.modulus)
    raise NoSolutionError(
        f"{system.equation(column)} has no solution modulo {brief(N)}; "
        "see this error's certificate",
        Quotient(system.matrix._vector(y), N),
    )


def power(A: Data, k: int, residues: Modulo) -> Data:
    """For k > 0."""
    domain, N, n, bits = residues.domain, residues.modulus, A.shape[0], list(f"{k:b}"[:0:-1])
    result = A = layout.remainders(A, N, domain)
    while bits and isinstance(result, Sparse) and result.count() * _SPARSE_RATIO <= n * n:
        result = layout.remainders(layout.multiply(result, result, domain), N, domain)
        if bits.pop() == "1":
            result = layout.remainders(layout.multiply(result, A, domain), N, domain)
    if not bits:
        return result
    ring = residues.ring(n**3 * len(bits) if n > 8 else 0)
    base, X = ring.of(domain.dense(A)), ring.of(domain.dense(result))
    for bit in steps(bits[::-1], "power modulo n"):
        X = ring.times(X, X)
        X = ring.times(X, base) if bit == "1" else X
    return ring.lifted(X)
