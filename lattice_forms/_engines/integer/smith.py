"""Invariant factors from a Hermite form, one coprime part of the determinant at a time.

No integer is factored. Each part is treated as a prime, until a gcd shows that it splits.
"""

from collections.abc import Callable, Iterable
from typing import Any

import gmpy2
import numpy as np

from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean.diagonal import diagonal_factors, split_off
from lattice_forms._engines.integer import echelon_input
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.modular_hermite import hermite_modulo
from lattice_forms._engines.modular.elimination import complement
from lattice_forms._engines.modular.limbs import narrow, scalar
from lattice_forms._engines.modular.primes import word_limit


class _Splits(Exception):
    def __init__(self, divisor: Any) -> None:
        self.divisor = divisor


def invariant_factors(A: Array, hermite: Callable[[Array], Array]) -> list[Any]:
    if A.shape[0] == A.shape[1] and (upper := echelon_input.turned(A)) is not None:
        A = upper
    H = hermite(A if A.shape[0] >= A.shape[1] else A.T)
    diagonal, core = split_off(H, INTEGERS)
    if core.shape[0] < core.shape[1]:
        more, core = split_off(hermite(narrow(core).T), INTEGERS)
        diagonal += more
    return diagonal_factors(diagonal + triangular_factors(narrow(core)), INTEGERS)


def triangular_factors(H: Array) -> list[Any]:
    """The invariant factors of an upper triangular matrix with a positive diagonal."""
    diagonal = [gmpy2.mpz(h) for h in H.diagonal().tolist()]
    factors = [gmpy2.mpz(1)] * len(H)
    parts = coprime_base(diagonal)
    # The list grows as parts split.
    for part in steps(parts, "invariant factors"):
        try:
            found = _exponents(H, part, [gmpy2.remove(h, part)[1] for h in diagonal])
        except _Splits as split:
            parts += coprime_base([split.divisor, part // split.divisor])
            continue
        for i, exponent in enumerate(reversed(found), 1):
            factors[-i] *= part**exponent
    return factors


def coprime_base(values: Iterable[Any]) -> list[Any]:
    """Pairwise coprime integers above 1, of whose powers each value is a product."""
    base: list[Any] = []
    waiting = sorted(set(values), reverse=True)
    while waiting:
        value = waiting.pop()
        for i, part in enumerate(base):
            value = gmpy2.remove(value, part)[0]
            if (g := gmpy2.gcd(value, part)) != 1:
                del base[i]
                waiting += [value // g, part // g, g]
                break
        else:
            if value != 1:
                base.append(value)
    return base


def _exponents(H: Array, part: Any, diagonal: list[int]) -> list[int]:
    """The exponents of `part` in the last invariant factors, ascending."""
    total, count = sum(diagonal), np.count_nonzero(diagonal)
    if count == 1:
        return [total]
    precision, limit = max(diagonal), word_limit(len(H) + 2)
    while part ** (precision + 1) <= limit:
        precision += 1
    # None is missing once the precision exceeds `total`.
    while True:
        M = H
        if part**precision <= limit and len(H) > count + 16:
            T = hermite_modulo(H, part**precision)
            M = T.block[T.columns]
        found = _local_exponents(M, part, precision)
        # Those that are missing are at least `precision`, and the determinant fixes their sum.
        missing, rest = len(M) - len(found), total - sum(found)
        if missing <= 1 or rest == missing * precision:
            return found + [rest // missing for _ in range(missing)]
        precision *= 2


def _local_exponents(M: Array, part: Any, precision: int) -> list[int]:
    """The exponents below `precision`, by elimination modulo part^precision."""
    found: list[int] = []
    level = 0
    while len(M) and level < precision:
        modulus = part ** (precision - level)
        M = INTEGERS.remainders(M, modulus)
        if modulus >> 31:
            M = M.astype(object)
        rows, columns = _eliminate_units(M, int(part), int(modulus))
        found += [level] * len(rows)
        M = M[complement(rows, len(M))][:, complement(columns, len(M))]
        jump = gmpy2.remove(INTEGERS.content(M, modulus), part)[1]
        M, level = INTEGERS.divide(M, part**jump), level + jump
    return found


def _eliminate_units(M: Array, part: int, modulus: int) -> tuple[list[int], list[int]]:
    """Pivot in place until every entry is divisible by `part`. The pivots' rows and columns."""
    base, divisor = (scalar(part), scalar(modulus)) if M.dtype == object else (part, modulus)
    rows, columns = [], []
    for j in range(len(M)):
        nonzero = M[:, j].nonzero()[0]
        units = nonzero[(M[nonzero, j] % base).nonzero()[0]]
        if not len(units):
            continue
        i = int(units[-1])
        if (g := gmpy2.gcd(M.item(i, j), part)) != 1:
            raise _Splits(g)
        support = M[i].nonzero()[0]
        row = M[i, support] * int(gmpy2.invert(M.item(i, j), modulus)) % divisor
        block = np.ix_(nonzero, support)
        M[block] = (M[block] - M[nonzero, j : j + 1] * row) % divisor
        rows.append(i)
        columns.append(j)
    return rows, columns
