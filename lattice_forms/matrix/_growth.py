"""Proved lower bounds on the entries of a power, from their leading digits alone.

An entry is long if it is large at some *place*: in absolute value, in degree, or in the power of
a prime that divides its denominator. Floating-point arithmetic at that place, with a bound on the
error, squares a matrix at a cost that does not grow with the exponent.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import flint
import gmpy2
import numpy as np

from lattice_forms._core.storage import Array, Data, Element, Sparse
from lattice_forms._engines.euclidean import layout
from lattice_forms._engines.euclidean.components import labels
from lattice_forms._engines.euclidean.domain import Domain
from lattice_forms._engines.euclidean.sizes import nonzero
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.polynomial.domain import PolynomialDomain
from lattice_forms._engines.polynomial.matrices import polynomials

# Degrees over QQ are at least those modulo any prime.
_PRIME = 8388593
_TRIAL_PRIMES, _MOST_PRIMES = 1000, 4
# The error of what is exact: far below any digit, but finite.
_EXACT = -(2.0**40)


class Forecast(NamedTuple):
    """Lower bounds on a power, in bits: on its longest entry, and on all together."""

    longest: float
    total: float


@dataclass(frozen=True)
class _Place:
    domain: Domain
    # The logarithm of a nonzero element's absolute value, in digits.
    size: Callable[[Element], int]
    # An element with its size lowered by so many digits, and rounded.
    rounded: Callable[[Element, int], Element]
    # The sizes of the largest entry of a rounded matrix, and of what rounding drops.
    top: int
    dropped: int
    # Only real numbers carry, so that a sum may be larger than its terms.
    carries: bool = False


def _real(digits: int) -> _Place:
    def rounded(a: Element, shift: int) -> Element:
        return a >> shift if shift > 0 else a << -shift

    return _Place(INTEGERS, INTEGERS.bits, rounded, digits, 0, carries=True)


def _degree(digits: int, domain: Domain) -> _Place:
    def rounded(f: Element, shift: int) -> Element:
        return f.right_shift(shift) if shift > 0 else f.left_shift(-shift)

    return _Place(domain, lambda f: f.degree(), rounded, digits - 1, -1)


def _adic(digits: int, p: int) -> _Place:
    modulus = gmpy2.mpz(p) ** digits
    return _Place(
        INTEGERS,
        lambda a: -gmpy2.remove(a, p)[1],
        lambda a, shift: a // p**-shift % modulus,
        0,
        -digits,
    )


class _Entries(NamedTuple):
    rows: Array
    columns: Array
    values: list[Element]


class _Sketch:
    """A matrix at one place. Each block that no entry joins to another has its own scale."""

    def __init__(
        self, place: _Place, blocks: Array, entries: _Entries, scale: Any, error: Any = _EXACT
    ) -> None:
        kept = [i for i, a in enumerate(entries.values) if a]
        self.rows, self.columns = entries.rows[kept], entries.columns[kept]
        values, at = [entries.values[i] for i in kept], blocks[self.rows]
        sizes = np.array(list(map(place.size, values)), dtype=float)
        tops = np.full(len(blocks), error, dtype=float)
        np.maximum.at(tops, at, sizes)
        shifts = tops - place.top
        self.place, self.blocks = place, blocks
        self.scale: Array = scale + shifts
        self.error: Array = np.maximum(error - shifts, place.dropped) + place.carries
        # Lower bounds on the true entries' sizes, where the error cannot hide them.
        sizes -= 2 * place.carries
        scale, error = (np.broadcast_to(each, tops.shape)[at] for each in (scale, error))
        self.sizes = np.where(sizes > error, sizes + scale, -np.inf)
        self.data = self._stored(list(map(place.rounded, values, map(int, shifts[at].tolist()))))

    def _stored(self, values: list[Element]) -> Data:
        n = len(self.blocks)
        if 20 * len(values) > n * n:
            dense = self.place.domain.zeros(n, n).astype(object, copy=False)
            dense[self.rows, self.columns] = np.fromiter(values, object, len(values))
            return dense
        rows: dict[int, dict[int, Element]] = {}
        for i, j, a in zip(self.rows.tolist(), self.columns.tolist(), values, strict=True):
            if a:
                rows.setdefault(i, {})[j] = a
        return Sparse((n, n), rows)

    def __matmul__(self, other: "_Sketch") -> "_Sketch":
        place = self.place
        rows, columns, values = nonzero(layout.multiply(self.data, other.data, place.domain))
        error = np.maximum(self.error, other.error) + place.top
        error = np.maximum(error, self.error + other.error)
        if place.carries:
            error += (3 * len(self.blocks)).bit_length()
        entries = _Entries(rows, columns, values.tolist())
        return _Sketch(place, self.blocks, entries, self.scale + other.scale, error)


class _Track(NamedTuple):
    """The base and its power at one place, and what a digit there says about an entry."""

    kind: str
    bits_per_digit: float
    base: _Sketch
    power: _Sketch


def forecasts(base: Data, power: Data, bits: str, domain: Domain) -> Iterator[Forecast]:
    """For each bit: bounds on the power after squaring it and, for a 1, multiplying by the base."""
    (rows, columns, values), later = nonzero(base), nonzero(power)
    used = np.unique(np.concatenate([rows, columns]))
    pair = [
        _Entries(np.searchsorted(used, i), np.searchsorted(used, j), a.tolist())
        for i, j, a in ((rows, columns, values), later)
    ]
    blocks = labels(pair[0].rows, pair[0].columns, len(used))
    tracks = list(_tracks(pair, blocks, len(bits), domain))
    for bit in bits:
        for i, track in enumerate(tracks):
            square = track.power @ track.power
            tracks[i] = track._replace(power=square @ track.base if bit == "1" else square)
        yield _forecast(tracks, len(used), domain)


def _tracks(pair: list[_Entries], blocks: Array, steps: int, domain: Domain) -> Iterator[_Track]:
    """Precision follows the power's own length, so that a later try survives more cancellation."""

    def track(kind: str, unit: float, place: _Place, values: list[Any], scales: Any) -> _Track:
        base, power = (
            _Sketch(place, blocks, entries._replace(values=found), scale)
            for entries, found, scale in zip(pair, values, scales, strict=True)
        )
        return _Track(kind, unit, base, power)

    def precision(numbers: list[Element]) -> int:
        lost = steps * ((3 * len(blocks)).bit_length() + 1)
        return 32 + lost + max(map(INTEGERS.bits, numbers), default=0) // 4

    values = [entries.values for entries in pair]
    if not isinstance(domain, PolynomialDomain):
        yield track("real", 1, _real(precision(values[1])), values, (0, 0))
        return
    degree = max(f.degree() for f in values[0] + values[1])
    if domain.order:
        yield track("degree", 1, _degree(4 + degree // 4, domain), values, (0, 0))
        return
    values, denominators = zip(*map(_cleared, values), strict=True)  # type: ignore[assignment]
    if degree:
        images = [[flint.nmod_poly(f, _PRIME) for f in found] for found in values]
        yield track(
            "degree", 1, _degree(4 + degree // 4, polynomials(_PRIME, None)), images, (0, 0)
        )
    # A value at ±1 is no larger than the sum of the coefficients, and has no new denominator.
    for point in (-1, 1) if degree else (1,):
        numbers = [[int(f(point)) for f in found] for found in values]
        digits = precision(numbers[1])
        yield track("real", 1, _real(digits), numbers, [-math.log2(d) for d in denominators])
    for p, unit in _primes(denominators[0]):
        # The rest of the denominator is a unit here.
        scales = [gmpy2.remove(d, p)[1] for d in denominators]
        yield track("denominator", unit, _adic(2 + digits // p.bit_length(), p), numbers, scales)


def _cleared(values: list[Element]) -> tuple[list[Element], int]:
    denominator = math.lcm(*{int(f.denom()) for f in values})
    return [f.numer() * (denominator // f.denom()) for f in values], denominator


def _primes(denominator: int) -> list[tuple[int, float]]:
    """The weightiest primes that are easy to find, with their logarithms."""
    factors = flint.fmpz(denominator).factor(trial_limit=_TRIAL_PRIMES)
    factors.sort(key=lambda factor: -factor[0].bit_length() * factor[1])
    found = [int(p) for p, _ in factors[:_MOST_PRIMES]]
    return [(p, math.log2(p)) for p in found if p.bit_length() < 4096 and gmpy2.is_prime(p)]


def _forecast(tracks: list[_Track], n: int, domain: Domain) -> Forecast:
    keys = [track.power.rows * n + track.power.columns for track in tracks]
    entries = np.sort(np.concatenate(keys))
    degree, real, denominator = np.full((3, len(entries)), -np.inf)
    denominator[:] = 0
    for (kind, unit, _, power), key in zip(tracks, keys, strict=True):
        at = np.searchsorted(entries, key)
        if kind == "denominator":
            denominator[at] += unit * np.maximum(power.sizes, 0)
        else:
            bounds = degree if kind == "degree" else real
            bounds[at] = np.maximum(bounds[at], power.sizes)
    if not isinstance(domain, PolynomialDomain):
        return Forecast(real.max(initial=0), np.maximum(real, 0).sum())
    # Fewer than 2³² coefficients make up the value at ±1.
    width = denominator + np.maximum(real + denominator - 32, 0)
    length = np.maximum(degree + 1, width > 0)
    longest = (length * np.maximum(width, domain.bits(domain.one))).max(initial=0)
    return Forecast(longest, (length * np.maximum(width, domain.scalar_bits)).sum())
