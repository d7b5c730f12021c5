"""Matrices over QQ[x] from their images modulo primes: remaindering and reconstruction."""

import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice, pairwise
from math import lcm, prod
from typing import Any, NamedTuple, TypeAlias

import flint
import gmpy2
import numpy as np

from lattice_forms._core.options import settings
from lattice_forms._core.progress import images
from lattice_forms._core.storage import Array
from lattice_forms._engines.modular.limbs import narrow
from lattice_forms._engines.modular.primes import primes
from lattice_forms._engines.modular.rational import shortest_fraction
from lattice_forms._engines.modular.transforms import transform_primes
from lattice_forms._engines.polynomial import series
from lattice_forms._engines.polynomial.domain import PolynomialDomain
from lattice_forms._engines.polynomial.matrices import passing
from lattice_forms._engines.polynomial.packed import degrees, is_large, pack, starts_of
from lattice_forms._engines.polynomial.products import cleared

Engine: TypeAlias = Callable[[Array, PolynomialDomain], Array]

# A fraction is taken only with this many bits to spare, which spares most proofs of false ones.
_MARGIN = 20


class Plain(NamedTuple):
    """A matrix over QQ[x] as plain integers, which can be sent to another process."""

    lengths: Array
    # The entries' coefficients one after another, and a denominator for each entry.
    numerators: Array
    denominators: list[int]
    large: bool

    @classmethod
    def of(cls, A: Array) -> "Plain":
        entries = A.ravel().tolist()
        Z = np.fromiter((f.numer() for f in entries), object, A.size).reshape(A.shape)
        return cls.of_integral(Z)._replace(denominators=[int(f.denom()) for f in entries])

    @classmethod
    def of_integral(cls, Z: Array) -> "Plain":
        numerators = [int(c) for f in Z.ravel().tolist() for c in f.coeffs()]
        return cls(
            degrees(Z) + 1, narrow(np.array(numerators, dtype=object)), [1] * Z.size, is_large(Z)
        )

    def norms(self) -> Array:
        """Each numerator's sum of absolute coefficients: a bound on the unit circle."""
        sums = np.concatenate([[0], np.abs(self.numerators).astype(object)]).cumsum()
        starts = starts_of(self.lengths)
        norms: Array = sums[starts + self.lengths] - sums[starts]
        return norms

    def primes(self) -> Iterator[int]:
        """Primes that divide no denominator."""
        source: Iterable[int] = filter(gmpy2.is_prime, range((1 << 62) - 1, 2, -1))
        if settings().tiny_primes:
            source = primes(max(self.lengths.shape))
        elif self.large:
            source = chain(transform_primes(), source)
        denominators = set(self.denominators) - {1}
        return (p for p in source if all(d % p for d in denominators))

    def modulo(self, p: int) -> tuple[Array, PolynomialDomain]:
        domain, lengths = passing(p), self.lengths
        if not self.large:
            flat, ends = self.numerators.tolist(), np.cumsum(lengths).tolist()
            found = [flint.nmod_poly(flat[a:b], p) for a, b in pairwise([0, *ends])]
            found = [
                f if d == 1 else f * pow(d, -1, p)
                for f, d in zip(found, self.denominators, strict=True)
            ]
            return np.fromiter(found, object, lengths.size).reshape(lengths.shape), domain
        residues = self.numerators % p
        inverses = {d: pow(d, -1, p) for d in set(self.denominators)}
        if inverses.keys() - {1}:
            factors = np.array([inverses[d] for d in self.denominators], dtype=object)
            residues = residues * np.repeat(factors, lengths.ravel()) % p
        pool = residues.astype(np.uint64)
        return series.trimmed(domain, pool, starts_of(lengths), lengths), domain


def cleared_norms(A: Array) -> Array:
    """The norms of a matrix over QQ[x] once its rows are scaled into ZZ[x]."""
    return Plain.of_integral(cleared(A)[0]).norms()


class _Outline(NamedTuple):
    """A result's shape and its entries' lengths. Most unlucky primes give themselves away here."""

    shape: tuple[int, ...]
    lengths: bytes


def candidates(A: Array, engine: Engine, domain: PolynomialDomain) -> Iterator[tuple[Array, int]]:
    """Matrices C over QQ[x], each with a product M of primes, until the caller has proved one.

    For each prime p of M, both A and C are p-integral, C mod p is `engine(A mod p)`, and no entry
    of C loses degree modulo p. If the engine's result is canonical, only finitely many primes are
    unlucky, and the true result appears in time.
    """
    plain = Plain.of(A)
    source, image_of = plain.primes(), partial(_image, engine, plain)
    groups: dict[_Outline, _Group] = {}
    used = 0
    # No prime comes twice. Once the lucky ones outweigh the rest and the result, it is found.
    while True:
        batch = list(islice(source, 1 + used // 8))
        used += len(batch)
        for p, (outline, flat) in zip(batch, images(image_of, batch, "primes"), strict=True):
            groups.setdefault(outline, _Group(outline, domain)).images[p] = flat
        yield from groups[outline].candidates()


def remaindered(found: dict[int, Array]) -> list[Any]:
    """The integers of least size with these residues."""
    modulus, weights = _weights(list(found))
    half, columns = modulus // 2, np.array(list(found.values())).T.tolist()
    return [(sum(map(operator.mul, column, weights)) + half) % modulus - half for column in columns]


def _weights(moduli: Sequence[int]) -> tuple[Any, list[Any]]:
    modulus = prod(moduli, start=gmpy2.mpz(1))
    return modulus, [modulus // p * gmpy2.invert(modulus // p, p) for p in moduli]


def _image(engine: Engine, plain: Plain, p: int) -> tuple[_Outline, Array]:
    A, domain = plain.modulo(p)
    result = pack(engine(A, domain), domain)
    return _Outline(result.shape, result.lengths.tobytes()), result.words()


class _Group:
    """The images with one outline, some of which may still be unlucky."""

    def __init__(self, outline: _Outline, domain: PolynomialDomain) -> None:
        self.outline, self.domain = outline, domain
        self.images: dict[int, Array] = {}
        # The primes of the last candidate, and the coefficient at which the last attempt ended.
        self._spent: set[int] = set()
        self._hardest = 0

    def candidates(self) -> Iterator[tuple[Array, int]]:
        """If a candidate was refused, its primes may all be unlucky: so also try without them."""
        fresh = [p for p in self.images if p not in self._spent]
        for moduli in [list(self.images)] + [fresh] * bool(self._spent):
            if found := self._reconstructed(moduli):
                self._spent.update(found[1])
                yield found[0], prod(found[1])

    def _reconstructed(self, moduli: list[int]) -> tuple[Array, list[int]] | None:
        """A matrix, and the primes whose images it has. Those that disagree are left out."""
        modulus, weights = _weights(moduli)
        table = np.array([self.images[p] for p in moduli]).T
        room, half = modulus >> _MARGIN, modulus // 2
        # Neighbours mostly share a denominator, which makes most reconstructions one product.
        guess = gmpy2.mpz(1)
        fractions: list[tuple[Any, Any]] = [(0, 1)] * len(table)
        for k in chain(range(self._hardest, len(table)), range(self._hardest)):
            residues = table[k].tolist()
            if residues[0] < 2 and len(set(residues)) == 1:
                fractions[k] = residues[0], 1
                continue
            value = sum(map(operator.mul, residues, weights)) % modulus
            n, d = (value * guess + half) % modulus - half, guess
            # The primes' form can make a false fraction look short for ever, as with 1/2²⁰. After a
            # refusal only a balanced one is taken: that is unique once the modulus is large.
            if abs(n) * (max(abs(n), guess) if self._spent else guess) > room:
                n, d = shortest_fraction(value, modulus)
                if not d or max(abs(n), d) ** 2 > room:
                    self._hardest = k
                    return None
                # Each unlucky prime divides both n and d (Böhm, Decker, Fieker and Pfister).
                if (unlucky := gmpy2.gcd(d, modulus)) > 1:
                    return self._reconstructed([p for p in moduli if unlucky % p])
                guess = gmpy2.lcm(guess, d)
                guess = guess if guess**2 <= room else d
            fractions[k] = n, d
        return self._matrix(iter(fractions)), moduli

    def _matrix(self, fractions: Iterator[tuple[Any, Any]]) -> Array:
        entries = []
        for length in np.frombuffer(self.outline.lengths, dtype=np.int64).tolist():
            coefficients = list(islice(fractions, length))
            scale = lcm(*{int(d) for _, d in coefficients})
            entries.append(flint.fmpq_poly([int(n * (scale // d)) for n, d in coefficients], scale))
        return self.domain.matrix([entries], len(entries)).reshape(self.outline.shape)
