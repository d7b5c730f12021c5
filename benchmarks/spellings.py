"""How the benchmarks name a ring, and hold a matrix in plain values.

| Ring | An entry |
|---|---|
| ZZ; ZZ/26, ZZ/2^32, ZZ/2^61-1 | an integer |
| QQ[x], GF(7)[x], GF(2^8)[x], GF(2^61-1)[x]; GF(7)[x]/(x^8 + 1) | a list of coefficients |
| QQ | a `Fraction` |
| QQ(x), GF(7)(x) | a pair of lists of coefficients |

A matrix is a list of rows. A sparse one is the pair of its shape and a dictionary of its entries.
"""

import re


def field(ring):
    """(p, k) for GF(pᵏ)[x], spelled like GF(7), GF(2^8) or GF(2^61-1); else (0, 1)."""
    if not (match := re.match(r"GF\((\d+)(?:\^(\d+))?(?:-(\d+))?\)", ring)):
        return 0, 1
    base, exponent, offset = int(match[1]), int(match[2] or 1), int(match[3] or 0)
    return (base**exponent - offset, 1) if offset else (base, exponent)


def modulus(ring):
    """n for ZZ/n, spelled like ZZ/26, ZZ/2^32 or ZZ/2^61-1; else None."""
    match = re.fullmatch(r"ZZ/(\d+)(?:\^(\d+))?(?:-(\d+))?", ring)
    return match and int(match[1]) ** int(match[2] or 1) - int(match[3] or 0)


def is_sparse(rows):
    return isinstance(rows, tuple)


def shape(rows):
    return rows[0] if is_sparse(rows) else (len(rows), len(rows[0]))


def written_out(rows):
    if not is_sparse(rows):
        return rows
    (m, n), entries = rows
    dense = [[0] * n for _ in range(m)]
    for (i, j), a in entries.items():
        dense[i][j] = a
    return dense


def corner(rows):
    return [[1, 0], [0, 1]] if is_sparse(rows) else [row[:2] for row in rows[:2]]
