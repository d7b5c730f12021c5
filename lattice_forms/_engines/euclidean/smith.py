"""The Smith form with small transforms, by way of a triangular Smith form.

For A of full column rank there is a small unimodular W such that the Hermite form of A·W is S·T,
with S the Smith form and T unit upper triangular. Then U is a Hermite transform, and V = W·T⁻¹.
The entry (i, j) of T is below sⱼ/sᵢ, and these bounds telescope in T⁻¹, so V is about as large
as the last invariant factor. The search for W is not trusted: S·T is checked.
"""

from collections.abc import Iterable, Iterator
from itertools import count, pairwise

import numpy as np

from lattice_forms._core.options import check_size
from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array, Data, Element, Rows
from lattice_forms._engines.euclidean import layout, sizes
from lattice_forms._engines.euclidean.backend import Backend
from lattice_forms._engines.euclidean.domain import Domain
from lattice_forms._engines.modular.elimination import complement


def is_smith(A: Data, domain: Domain) -> bool:
    rows, columns, values = sizes.nonzero(A)
    if (rows != columns).any() or rows.max(initial=-1) >= len(rows):
        return False
    entries = values[np.argsort(rows)].tolist()
    return all(domain.normalizer(a) == domain.one for a in entries) and _is_chain(entries)


def smith_decomposition(data: Data, backend: Backend) -> tuple[list[Element], Array, Array]:
    """The invariant factors, and unimodular U and V such that U·A·V has them as its diagonal."""
    domain = backend.domain
    m, n = data.shape
    check_size(max(m, n), max(m, n), "transform")
    A = domain.dense(data)
    rank = backend.rank(A)
    if rank == n:
        return _full_column_rank(A, backend)
    if rank == m:
        factors, U, V = _full_column_rank(A.T, backend)
        return factors, V.T, U.T
    # Columns first, as in PARI: U then depends only on the columns' lattice, and V on the rest.
    columns, transform = backend.hermite_transform(A.T)
    factors, U, V = _full_column_rank(columns.T, backend)
    kernel = transform[rank:]
    image = backend.shorten(domain.matmul(V.T, transform[:rank]), kernel)
    return factors, U, np.concatenate([image, kernel]).T


def split_triangular(H: Array, domain: Domain) -> tuple[list[Element], Array]:
    """The diagonal of S, and T, for a triangular Smith form H = S·T."""
    rows = H.tolist()
    factors = [row[i] for i, row in enumerate(rows)]
    pairs = list(zip(factors, rows, strict=True))
    if not _is_chain(factors) or any(a % s for s, row in pairs if s != domain.one for a in row):
        raise ArithmeticError("the conditioned Hermite form is no triangular Smith form")
    return factors, domain.matrix([[a // s for a in row] for s, row in pairs], len(rows))


def _is_chain(entries: list[Element]) -> bool:
    return not any(b % a for a, b in pairwise(entries))


def _full_column_rank(A: Array, backend: Backend) -> tuple[list[Element], Array, Array]:
    domain = backend.domain
    W = _conditioner(backend.hermite(A), backend)
    H, U = backend.hermite_transform(domain.matmul(A, W))
    factors, T = split_triangular(H, domain)
    return factors, U, domain.matmul(W, _unit_inverse(T, domain))


def _unit_inverse(T: Array, domain: Domain) -> Array:
    """The inverse of a unit upper triangular matrix, by halves."""
    n = len(T)
    result = domain.identity(n)
    if layout.equal(T, result):
        return result
    half = n // 2
    top, bottom = _unit_inverse(T[:half, :half], domain), _unit_inverse(T[half:, half:], domain)
    result = result.astype(object)
    result[:half, :half], result[half:, half:] = top, bottom
    result[:half, half:] = -domain.matmul(top, domain.matmul(T[:half, half:], bottom))
    return result


def _conditioner(H: Array, backend: Backend) -> Array:
    """W for a nonsingular Hermite form: unit pivots first, and column additions on the rest."""
    domain = backend.domain
    n = len(H)
    essential = [j for j in range(n) if H.item(j, j) != domain.one]
    trivial = complement(essential, n)
    W = domain.identity(n)[:, trivial + essential]
    if len(essential) > 1:
        core = H[essential][:, essential]
        exponent = backend.invariant_factors(core)[-1]
        for i, j, c in _column_additions(core.tolist(), exponent, domain):
            W[essential[j], len(trivial) + i] = c
    return W


def _column_additions(rows: Rows, d: Element, domain: Domain) -> Iterator[tuple[int, int, Element]]:
    """Steps "add c times column j to column i", for ascending i < j, that condition a matrix.

    After them column i alone has the gcd of all that elimination leaves of columns i and up. The
    rows' lattice holds d·Rⁿ, so the work is modulo d.
    """
    rows = [[a % d for a in row] for row in rows]
    for i in steps(range(len(rows) - 1), "Smith conditioning"):
        g = _gcd_with(d, (a for row in rows for a in row), domain)
        if g == d:
            return
        if g != domain.one:
            rows, d = [[a // g for a in row] for row in rows], d // g
        first = [row[0] for row in rows]
        for j, c in _make_primitive(first, ([row[j] for row in rows] for j in count(1)), d, domain):
            yield i, i + j, c
        rows = _eliminate(first, [row[1:] for row in rows], d, domain)


def _eliminate(first: list[Element], rest: Rows, d: Element, domain: Domain) -> Rows:
    """The rows [first | rest] modulo d, less one pivot row, given that `first` is primitive."""
    order = sorted((i for i, a in enumerate(first) if a), key=lambda i: domain.size(first[i]))
    pivot, row = [first[order[0]]], rest[order[0]]
    for k, c in _make_primitive(pivot, ([first[i]] for i in order[1:]), d, domain):
        row = [a + c * b for a, b in zip(row, rest[order[k]], strict=True)]
    inverse = domain.xgcd(pivot[0], d)[1]
    support = [(j, a * inverse % d) for j, a in enumerate(row) if a]
    for i in order[1:]:
        target, q = rest[i], first[i]
        for j, a in support:
            target[j] = (target[j] - q * a) % d
    del rest[order[0]]
    return rest


def _make_primitive(
    v: list[Element], others: Iterator[list[Element]], d: Element, domain: Domain
) -> Iterator[tuple[int, Element]]:
    """Add to v, in place, c times the k-th of the others (from 1), until it is coprime to d."""
    g, k = _gcd_with(d, v, domain), 0
    while g != domain.one:
        w, k = next(others), k + 1
        if (target := _gcd_with(g, w, domain)) == g:
            continue
        # Each prime of d rules out at most one residue of c, so a small c will do.
        for c in _small_elements(domain):
            candidate = [(a + c * b) % d for a, b in zip(v, w, strict=True)]
            if _gcd_with(d, candidate, domain) == target:
                v[:], g = candidate, target
                yield k, c
                break


def _gcd_with(g: Element, entries: Iterable[Element], domain: Domain) -> Element:
    for a in entries:
        if a:
            g = domain.gcd(g, a)
            if g == domain.one:
                break
    return g


def _small_elements(domain: Domain) -> Iterator[Element]:
    """1, 2, 3, …; in characteristic p, the polynomials with the digits of these in base p."""
    higher = _small_elements(domain)
    offset, digit = domain.zero, domain.zero
    while True:
        digit = digit + domain.one
        if not digit:
            offset = next(higher) * domain.nonunit
        yield offset + digit
