"""The engines for the characteristic and the minimal polynomial of an integer matrix."""

from typing import Any

from lattice_forms._core.progress import logger, operation
from lattice_forms._core.storage import Array, Data, Sparse
from lattice_forms._dispatch.integer import BACKEND
from lattice_forms._dispatch.operations import Pick, check_algorithm
from lattice_forms._engines.euclidean import layout
from lattice_forms._engines.euclidean.components import strong_components, weak_components
from lattice_forms._engines.integer import flint_charpoly, prime_charpoly, prime_minpoly, wiedemann
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.modular.limbs import row_sum_bound
from lattice_forms._engines.modular.primes import primes, word_limit
from lattice_forms._engines.polynomial.matrices import polynomials
from lattice_forms.errors import ArgumentError

ENGINES = ("flint", "wiedemann", "blocks")
METHODS = ("charpoly", "minpoly")

# FLINT is the quicker below this order. A minimal polynomial over ZZ may need exact powers of the
# matrix, and so goes to it only below the second.
_FLINT_ORDER, _MINIMAL_ORDER = 80, 20
# Up to here FLINT's worst minimal polynomial modulo a word takes 0.1 s, and loads no kernel.
_LONG_PRIME_ORDER = 128
_LARGE_PRIME = 100
# Where the absolute values in a row add up to at most this, as in a graph, FLINT is the quicker
# below the first order. On a grid, whose eigenvalues repeat, it takes a third of the time at order
# 196, and as long at 289.
_LIGHT_SUM, _LIGHT_ORDER, _REPEATING_ORDER = 16, 128, 256


def choose(A: Data, p: int | None, minimal: bool = False) -> Pick:
    n = A.shape[0]
    if n >= _FLINT_ORDER and len(_components(A, minimal)) > 1:
        return Pick("blocks", "a permutation splits it into diagonal blocks, which go one by one")
    if p is not None:
        # FLINT's takes n⁴ steps where there are many Jordan blocks: 1.2 s at order 300, half rank.
        if minimal and n >= (_FLINT_ORDER if p <= word_limit(n) else _LONG_PRIME_ORDER):
            return Pick("wiedemann", "sequences v·Aⁱ·u, and a rank if their order is not full")
        if n >= _FLINT_ORDER and 2 < p <= word_limit(n):
            return Pick("wiedemann", "one sequence v·Aⁱ·u, made on BLAS; FLINT if it falls short")
        return Pick("flint", "the matrix is small, or the prime does not suit BLAS")
    if n < (_MINIMAL_ORDER if minimal else _FLINT_ORDER):
        return Pick("flint", "the matrix is small, and FLINT has the least overhead")
    if not minimal and n < _LIGHT_ORDER and _has_light_rows(A):
        return Pick("flint", "few and short entries, for which FLINT needs few primes")
    return Pick("wiedemann", "sequences v·Aⁱ·u modulo many primes at once, made on BLAS")


def _has_light_rows(A: Data) -> bool:
    return row_sum_bound(INTEGERS.dense(A)) <= _LIGHT_SUM


def _repeats_cheaply(A: Array) -> bool:
    """Whether one sequence falls short, and FLINT is quicker than the proof that would follow."""
    if len(A) >= _REPEATING_ORDER or not _has_light_rows(A):
        return False
    return prime_charpoly.by_sequence(A, next(primes(len(A)))) is None


@operation("characteristic polynomial")
def charpoly(A: Data, p: int | None, algorithm: str = "auto", minimal: bool = False) -> list[Any]:
    """Or the `minimal` polynomial; over ZZ, or modulo the prime p. Constant term first."""
    name, reason = "minpoly" if minimal else "charpoly", "asked for by name"
    check_algorithm(algorithm, ENGINES, name)
    named = algorithm != "auto"
    if not named:
        algorithm, reason = choose(A, p, minimal)
    logger.debug("%s: %s (%s)", name, algorithm, reason)
    if not A.shape[0]:
        return [1]
    if algorithm == "blocks":
        return _by_blocks(A, p, minimal)
    A = INTEGERS.dense(A)
    if p is not None:
        return _modulo(A, p, algorithm, minimal, named)
    if algorithm == "flint" or (not (named or minimal) and _repeats_cheaply(A)):
        return flint_charpoly.polynomial(A, minimal)
    found = wiedemann.polynomials(A, BACKEND.rank)
    return [*map(int, (found.minimal if minimal else found.characteristic).coeffs())]


def _components(A: Data, minimal: bool) -> list[list[int]]:
    """The minimal polynomial needs blocks with nothing above them either."""
    return weak_components(A) if minimal else strong_components(A)


def _by_blocks(A: Data, p: int | None, minimal: bool) -> list[int]:
    domain, factors = polynomials(p or 0, None), []
    for component in _components(A, minimal):
        if len(component) == 1:
            i = component[0]
            entry = A.get(i, i, 0) if isinstance(A, Sparse) else A.item(i, i)
            coefficients = [-int(entry), 1]
        else:
            coefficients = charpoly(layout.select(A, component, component), p, minimal=minimal)
        factors.append(domain.polynomial(coefficients))
    # In pairs, so that the factors of each product have like sizes.
    while len(factors) > 1:
        pairs = zip(factors[::2], [*factors[1::2], domain.one], strict=False)
        factors = [f * (g // f.gcd(g) if minimal else g) for f, g in pairs]
    return [*map(int, factors[0].coeffs())]


def _modulo(A: Array, p: int, algorithm: str, minimal: bool, named: bool) -> list[int]:
    if algorithm == "wiedemann":
        # Modulo a small prime, the one sequence would most often fall short.
        tries = p <= word_limit(len(A)) and not (minimal and p < _LARGE_PRIME)
        if tries and (found := prime_charpoly.by_sequence(A, p)) is not None:
            return found
        if minimal:
            return prime_minpoly.by_sequences(A, p)
        if named:
            raise ArgumentError(
                f"algorithm: 'wiedemann' expects a modulus of at most {word_limit(len(A))} and a "
                "sequence of full order, which a repeated factor may rule out; 'flint' takes any"
            )
    return prime_charpoly.by_flint(A, p, minimal)
