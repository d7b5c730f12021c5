"""The rows of the sweep: in each group, which operations meet which families."""

from collections.abc import Callable
from functools import cache, partial
from random import Random
from typing import NamedTuple

import families
import fraction_families
import lattice_families
import polynomial_families
import residue_families
import sparse_families
from flint import fmpz
from polynomial_families import source_for
from spellings import is_sparse, modulus, shape

P60, P255 = "2^60-93", "2^255-19"
SQUARE_ONLY = {"det", "inverse", "power", "charpoly", "minpoly"}

OVER_ANY_RING = ["hermite_form", "invariant_factors", "det", "kernel", "saturation"]
OVER_POLYNOMIALS = [*OVER_ANY_RING, "hermite_decomposition", "xgcrd", "solve_bezout"]
OVER_POLYNOMIALS += ["product", "popov_form", "approximant_basis", "solve_rational"]
MODULO = ["howell_form", "kernel", "det", "inverse", "solve"]
OVER_FRACTIONS = ["det", "rank", "inverse", "solve", "product", "kernel", "row_lattice"]
OVER_FUNCTIONS = [*OVER_FRACTIONS[:-1], "smith_mcmillan_form", "right_coprime_fraction"]

# Each modulus with the order of its matrices, and a polynomial one with its degree.
MODULI = dict.fromkeys(["2", "26", "65521", "2^31-1", "2^32", "2^61-1", "2^64"], 320)
MODULI |= dict.fromkeys([P255, "2^200", "10^40"], 100)
POLYNOMIAL_MODULI = {
    "GF(2)[x]/(x^63 + 1)": (32, 63),
    "GF(65521)[x]/(x^16)": (40, 16),
    "GF(65521)[x]/(x^2 - 17)": (64, 2),
    f"GF({P60})[x]/(x^8 - x)": (32, 8),
    "GF(2^8)[x]/(x^4)": (24, 4),
    "QQ[x]/(x^2 + 1)": (16, 2),
    "QQ[x]/(x^4)": (8, 4),
}


class Case(NamedTuple):
    name: str
    ring: str
    operations: list[str]
    build: Callable[[], object]
    # Builds random input like the rows that it is given, if that is a fair comparison.
    plain: Callable[[object], object] | None = None


def _seeded(family, seed, *arguments):
    return partial(families.build, family, seed, *arguments)


def _uniform(seed, bits=None):
    """By default with entries as long as the longest of the given rows."""

    def build(rows):
        longest = bits or max(a.bit_length() for row in rows for a in row)
        return families.uniform(Random(seed), *shape(rows), longest)

    return build


def integer(seed):
    for name, family in (families.STRUCTURED | families.LONG).items():
        plain = _uniform(seed, None if name in families.LONG else 8)
        yield Case(name, "ZZ", OVER_ANY_RING, _seeded(family, seed), plain)
        # A product of short entries is no measure for one of long entries.
        yield Case(name, "ZZ", ["product"], _seeded(family, seed))


def polynomial(seed):
    for name, family in polynomial_families.FAMILIES.items():
        yield Case(name, family.ring, OVER_POLYNOMIALS, partial(family.rows, seed))


def fields(seed):
    for ring in (f"GF({q})[x]" for q in (P60, P255, "2^8")):
        for name, family in polynomial_families.FOR_ANY_FIELD.items():
            yield Case(name, ring, OVER_POLYNOMIALS, partial(family, source_for(ring, seed)))


def residues(seed):
    for spelling, n in MODULI.items():
        N = modulus(ring := f"ZZ/{spelling}")
        operations = MODULO + ["rank"] * fmpz(N).is_probable_prime()
        for name, family in residue_families.MODULAR.items():
            if name != "zero divisors" or "rank" not in operations:
                build, plain = _seeded(family, seed, n, N), _uniform(seed, N.bit_length())
                yield Case(name, ring, operations + ["power"] * (name == "random"), build, plain)


def quotients(seed):
    for ring, (n, degree) in POLYNOMIAL_MODULI.items():
        for name, family in polynomial_families.FOR_A_MODULUS.items():
            build = partial(family, source_for(ring, seed), n, degree)
            yield Case(name, ring, MODULO + ["power"] * (name == "random"), build)


def characteristic(seed):
    for ring, n in {"ZZ": 150, "ZZ/2": 300, "ZZ/65521": 300, "ZZ/2^61-1": 200}.items():
        for name, family in residue_families.CHARACTERISTIC.items():
            plain = _uniform(seed, 1000 if name == "small and long" else 8)
            yield Case(name, ring, ["charpoly", "minpoly"], _seeded(family, seed, n), plain)


def sparse(seed):
    """A dictionary of rows holds the smaller matrices, and arrays hold the larger."""
    invariants = ["invariant_factors", "rank", "det", "solve_rational"]
    small = {"ZZ": [*invariants, "product", "hermite_form", "kernel"]}
    small |= {f"ZZ/{N}": ["howell_form", "kernel", "det", "solve"] for N in ("2", "65521", "2^64")}
    large = {"ZZ": invariants, "ZZ/2": ["rank", "solve"], "ZZ/2^61-1": ["rank", "det", "solve"]}
    for n, table, rings in (
        (800, sparse_families.FAMILIES, small),
        (16000, sparse_families.SCALABLE, large),
    ):
        for name, family in table.items():
            build = cache(_seeded(family, seed, n))
            for ring, operations in rings.items():
                yield Case(f"{name} {n}", ring, operations, build)


def fractions(seed):
    for name, family in fraction_families.NUMBERS.items():
        yield Case(name, "QQ", OVER_FRACTIONS, _seeded(family, seed))
    for ring in ("QQ(x)", "GF(65521)(x)"):
        for name, family in fraction_families.FUNCTIONS.items():
            yield Case(name, ring, [*OVER_FUNCTIONS, "realization"], _seeded(family, seed))


def lattices(seed):
    for name, family in lattice_families.FAMILIES.items():
        yield Case(f"{name} 60", "ZZ", ["dual", "lll"], _seeded(family, seed, 60))
        short = ["shortest_vector", "closest_vector"]
        yield Case(f"{name} 32", "ZZ", short, _seeded(family, seed, 32))


GROUPS = [
    integer,
    polynomial,
    fields,
    residues,
    quotients,
    characteristic,
    sparse,
    fractions,
    lattices,
]


def operand(operation, rows):
    """The rows as the operation takes them, or None if it takes none of this shape."""
    m, n = shape(rows)
    if operation in SQUARE_ONLY and m != n:
        return None
    if operation not in ("solve", "solve_rational"):
        return rows
    if is_sparse(rows):
        return (m, n + 1), rows[1] | {(i, n): 1 + i % 7 for i in range(m)}
    # The first row, reversed, is a right side of the matrix's own kind.
    return [[*row, rows[0][-1 - i % n] or rows[0][0]] for i, row in enumerate(rows)]
