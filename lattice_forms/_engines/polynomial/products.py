"""Products of polynomial matrices: the choice of a method, and the cuts that even out degrees."""

from math import prod
from typing import Any

import flint
import numpy as np

from lattice_forms._core.progress import operation
from lattice_forms._core.storage import Array, Element, Rows
from lattice_forms._engines.polynomial import schoolbook, series, transforms
from lattice_forms._engines.polynomial.domain import PolynomialDomain
from lattice_forms._engines.polynomial.packed import (
    Packed,
    degrees,
    entries,
    has_grown,
    pack,
    starts_of,
    zeros_like,
)

# In nanoseconds: a product that is too short to cut, and a word's passage to or from FLINT.
_SHORT, _CONVERSION = 500_000, 150
# Modulo a word, joined rows take two thirds of the time at order 6, and a third at 14.
_JOINED_WORK = 6**3
# They are level with single entries where a left entry has so many bits. Joining and cutting a row
# are quadratic in its number of entries, so it is limited too.
_JOINED_BITS, _JOINED_LENGTH = 1000, 2000


def multiply(A: Array, B: Array, domain: PolynomialDomain) -> Array:
    """The product; packed if a factor is."""
    if isinstance(A, Packed) or isinstance(B, Packed):
        return part_of_product(A, B, 0, None, domain)
    if domain.words and A.size * B.shape[1] >= 256:
        left, right = degrees(A) + 1, degrees(B) + 1
        if has_grown(left.sum() + right.sum()):
            sizes = left.sum() + right.sum() + len(A) * B.shape[1] * (left.max() + right.max())
            if _cost_by_entries(left, right, domain) > 2 * _CONVERSION * domain.words * sizes:
                return entries(multiply(pack(A, domain), B, domain))
    return _of_entries(A, B, domain)


def scaled(A: Array, c: Array, domain: PolynomialDomain) -> Array:
    """A times the entry of a 1×1 matrix; packed if either is."""
    if isinstance(A, Packed) or isinstance(c, Packed):
        return multiply(A.reshape(A.size, 1), c, domain).reshape(*A.shape)
    result: Array = A * c
    return result


def balanced_product(factors: list[Element]) -> Element:
    """Of one polynomial or more, in pairs, so that a long product is not quadratic."""
    while len(factors) > 1:
        factors = [prod(factors[i : i + 2]) for i in range(0, len(factors), 2)]
    return factors[0]


def part_of_product(
    A: Array, B: Array, start: int, length: int | None, domain: PolynomialDomain
) -> Array:
    """The `series.window` of the product, which often costs less than the whole."""
    if not (isinstance(A, Packed) or isinstance(B, Packed)):
        stop = 1 << 62 if length is None else start + length
        whole = multiply(series.window(A, 0, stop), series.window(B, 0, stop), domain)
        return series.window(whole, start, stop - start)
    left, right = pack(A, domain), pack(B, domain)
    a, b = left.longest, right.longest
    stop = a + b - 1 if length is None else min(start + length, a + b - 1)
    if not (a and b and start < stop):
        return zeros_like(left, len(A), B.shape[1], domain)
    # Drop the coefficients that reach nothing in the window.
    low = max(start - b + 1, 0), max(start - a + 1, 0)
    if max(a, b) <= stop and not any(low):
        return _evenly(left, right, start, stop - start)
    A, B = (series.window(M, k, stop - sum(low)) for M, k in zip((left, right), low, strict=True))
    return part_of_product(A, B, start - sum(low), stop - start, domain)


@operation("product")
def _evenly(A: Packed, B: Packed, start: int, length: int) -> Array:
    """Cut the factors until padding their entries to one length wastes little."""
    domain = A.domain
    costs = [
        schoolbook.cost(A, B),
        schoolbook.cost(B.T, A.T),
        transforms.cost(A, B, start, length),
    ]
    if min(costs) > _SHORT:
        if (cut := _in_parts(A, B, start, length)) is not None:
            return cut
        if 4 * min(np.count_nonzero(M.lengths) / M.size for M in (A, B)) < 1:
            conversions = _CONVERSION * domain.words * 3 * (A.lengths.sum() + B.lengths.sum())
            if _cost_by_entries(A.lengths, B.lengths, domain) + conversions < min(costs):
                whole = pack(_of_entries(entries(A), entries(B), domain), domain)
                return series.window(whole, start, length)
    if costs[2] == min(costs):
        return transforms.multiply(A, B, start, length)
    if costs[0] <= costs[1]:
        return schoolbook.multiply(A, B, start, length)
    transposed: Array = schoolbook.multiply(B.T, A.T, start, length).T
    return transposed


def _in_parts(A: Packed, B: Packed, start: int, length: int) -> Array | None:
    """The product in two parts, if some rows, columns or terms are far longer than others."""

    def part(left: Array, right: Array) -> Array:
        return part_of_product(left, right, start, length, A.domain)

    def by_rows(left: Packed, right: Packed, long: Array) -> Array:
        stack = np.vstack([part(left[long], right), part(left[~long], right)])
        return stack[np.argsort(np.argsort(~long, kind="stable"))]

    a, b = A.lengths.max(axis=0), B.lengths.max(axis=1)
    if (long := _long((a + b) * (a * b > 0))) is not None:
        return part(A[:, long], B[long]) + part(A[:, ~long & (a * b > 0)], B[~long & (a * b > 0)])
    rows, columns = A.lengths.max(axis=1), B.lengths.max(axis=0)
    # With means, as a few long lines of the other factor will be cut off in their turn.
    if (long := _long((rows + columns[columns > 0].mean()) * (rows > 0))) is not None:
        return by_rows(A, B, long)
    if (long := _long((columns + rows[rows > 0].mean()) * (columns > 0))) is not None:
        return by_rows(B.T, A.T, long).T
    if a.max() > 4 * b.max() + 64 and 4 * len(A) <= min(B.shape):
        return series.window(_linearized(A, B), start, length)
    if b.max() > 4 * a.max() + 64 and 4 * B.shape[1] <= min(A.shape):
        return series.window(_linearized(B.T, A.T).T, start, length)
    return None


def _long(lengths: Array) -> Array | None:
    long: Array = 2 * lengths > lengths.max()
    return long if 2 * lengths.sum() < lengths.max() * len(lengths) else None


def _linearized(A: Packed, B: Packed) -> Array:
    """Cut a few long rows into many short ones, so that B is not transformed at their length."""
    m, size = len(A), A.longest
    step = max(3 * B.longest, -(-size * m // min(B.shape)))
    powers = np.arange(0, size, step)
    rows = series.window(A[np.tile(np.arange(m), len(powers))], np.repeat(powers, m)[:, None], step)
    parts = multiply(rows, B, A.domain)
    terms = [(parts[k * m : (k + 1) * m], int(power), 1) for k, power in enumerate(powers)]
    return series.shifted_sum(terms, A.domain)


def _cost_by_entries(left: Array, right: Array, domain: PolynomialDomain) -> float:
    """In nanoseconds, from the lengths of the entries."""
    pairs, coefficients = _pairs(left, right)
    return 500.0 * pairs + (15 + domain.order.bit_length()) * coefficients


def _pairs(left: Array, right: Array) -> tuple[int, int]:
    """For entries of these lengths, how many products are not zero, and their total length."""
    counts = (left > 0).sum(axis=0), (right > 0).sum(axis=1)
    lengths = left.sum(axis=0) @ counts[1] + counts[0] @ right.sum(axis=1)
    return int(counts[0] @ counts[1]), int(lengths)


def _of_entries(A: Array, B: Array, domain: PolynomialDomain) -> Array:
    (m, inner), n = A.shape, B.shape[1]
    if _joining_pays(A, B, domain):
        return _by_joined_rows(A, B, domain)
    if domain.characteristic or min(m, inner, n) < 3:
        return domain.matrix(_by_entries(A.tolist(), B.tolist(), n, domain.zero), n)
    # Over ZZ[x] no sum needs a gcd.
    (left, row_scales), (right, column_scales) = cleared(A), cleared(B.T)
    rows = _by_entries(left.tolist(), right.T.tolist(), n, flint.fmpz_poly())
    return domain.matrix(
        [
            [flint.fmpq_poly(f, r * c) for f, c in zip(row, column_scales, strict=True)]
            for row, r in zip(rows, row_scales, strict=True)
        ],
        n,
    )


def _joining_pays(A: Array, B: Array, domain: PolynomialDomain) -> bool:
    """Whether the entries are short, and so even that their padding costs less than their calls."""
    if domain.words != 1 or A.size * B.shape[1] < _JOINED_WORK:
        return False
    left, right = degrees(A) + 1, degrees(B) + 1
    longest = int(left.max())
    length = int(right.max(axis=0).sum()) + (longest - 1) * B.shape[1]
    if longest * max(domain.order.bit_length(), 16) > _JOINED_BITS or length > _JOINED_LENGTH:
        return False
    # In calls of FLINT, each of which takes as long as about 100 coefficients.
    pairs, coefficients = _pairs(left, right)
    conversions = 1.5 * (np.count_nonzero(right) + len(A) * B.shape[1])
    joined = np.count_nonzero(left) * (1 + length / 100) + conversions
    return bool(joined < pairs + coefficients / 100)


def _by_joined_rows(A: Array, B: Array, domain: PolynomialDomain) -> Array:
    """Each row of B is laid end to end, with room to grow, and multiplied in one call of FLINT."""
    widths = degrees(B).max(axis=0) + max(map(len, A.flat))
    places = list(zip(starts_of(widths).tolist(), widths.tolist(), strict=True))
    joined = [
        sum((f.left_shift(k) for f, (k, _) in zip(row, places, strict=True) if f), domain.zero)
        for row in B.tolist()
    ]
    sums = _by_entries(A.tolist(), [[f] for f in joined], 1, domain.zero)
    rows = [[f.right_shift(k).truncate(width) for k, width in places] for (f,) in sums]
    return domain.matrix(rows, len(places))


def cleared(A: Array) -> tuple[Array, list[Any]]:
    """A matrix over QQ[x] with each row scaled into ZZ[x], and the scales."""
    scales, entries = [], []
    for row in A.tolist():
        scale, denominators = flint.fmpz(1), [f.denom() for f in row]
        for d in denominators:
            scale = scale if d == scale else scale.lcm(d)
        scales.append(scale)
        pairs = zip(row, denominators, strict=True)
        entries += [f.numer() if d == scale else f.numer() * (scale // d) for f, d in pairs]
    return np.fromiter(entries, object, A.size).reshape(A.shape), scales


def _by_entries(A: Rows, B: Rows, n: int, zero: Element) -> Rows:
    supports = [[(j, b) for j, b in enumerate(row) if b] for row in B]
    rows = []
    for row in A:
        total = [zero] * n
        for a, support in zip(row, supports, strict=True):
            if a:
                for j, b in support:
                    total[j] += a * b
        rows.append(total)
    return rows
