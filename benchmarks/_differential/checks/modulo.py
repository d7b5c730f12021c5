"""Everything modulo an integer or a polynomial."""

import flint

from _differential.case import ends, expect
from _differential.checks.registry import check
from _differential.inputs import PRIME_MODULI
from _differential.rings import INTEGERS
from lattice_forms import ArgumentError, Lattice, NoSolutionError, SingularMatrixError


def _spelled(case, n):
    """Its sign or leading coefficient must not count."""
    return -n if case.rng.random() < 0.1 else n


def congruences(case, A, n):
    """The peers' Howell form of all x with x·A ≡ 0."""
    return ends(case.ask("howell", A.hstack(case.identity(A.m)), n), A.n)


def with_multiples(case, howell, n):
    """The square Hermite form that a Howell form comes from."""
    rows = dict(zip(howell.pivots(), howell.rows, strict=True))
    return howell.like(
        [rows.get(j, row) for j, row in enumerate((case.identity(howell.n) * n).rows)]
    )


@check("wide", "packed", weight=2)
def howell_form(case):
    A, n = case.source.matrix(), case.source.modulus()
    expected = case.ask("howell", A, n)
    found = case.by_any_engine(A, "howell_form", modulus=_spelled(case, n))
    expect(found == expected, "the Howell form is the peers'")
    expect(case.call(A, "__mod__", _spelled(case, n)) == A % n, "the entries are reduced")
    if not case.is_large and case.rng.random() < 0.3:
        basis = Lattice(case.ours(A)).howell_basis(case.ours(n))
        expect(case.plain(basis) == expected, "howell_basis is the peers'")


@check("wide", "high order", "packed")
def det_modulo(case):
    A, n = case.source.square(), case.source.modulus()
    found = case.by_any_engine(A, "det", modulus=_spelled(case, n))
    expect(found == case.ask("det", A) % n, "the determinant is the peers'")


def _is_prime(n):
    if isinstance(n, int):
        return flint.fmpz(n).is_probable_prime()
    return [exponent for _, exponent in n.factor()[1]] == [1]


@check("wide", "high order", "packed")
def rank_modulo(case):
    A, n = case.source.matrix(), case.source.modulus()
    if case.is_large or case.rng.random() < 0.7:
        n = case.rng.choice(PRIME_MODULI) if case.ring is INTEGERS else case.source.factor()
    expected = case.ask("howell", A, n).m
    try:
        found = case.by_any_engine(A, "rank", modulus=n)
    except ArgumentError as error:
        expect(not _is_prime(n) and "howell_form" in str(error), "only a composite is refused")
        return
    expect(found == expected and _is_prime(n), "the rank is the peers'")


@check("wide", "packed")
def inverse_modulo(case):
    A, n = case.source.square(), case.source.modulus()
    if case.rng.random() < 0.4:
        A = case.source.mixed(A * case.source.factor() + case.identity(A.n))
    is_unit = case.ring.gcd(case.ask("det", A), n) == case.ring.one
    try:
        X = case.call(A, "inverse", modulus=_spelled(case, n))
    except SingularMatrixError:
        expect(not is_unit, "an inverse is found if there is one")
        return
    expect(is_unit and X % n == X and X @ A % n == case.identity(A.n) % n, "X is the inverse")


@check("wide", "packed")
def solve_modulo(case):
    source = case.source
    A, n, count = source.matrix(), source.modulus(), case.rng.randint(1, 3)
    B = source.dense(count, A.m) @ A % n if case.rng.random() < 0.6 else source.dense(count, A.n)
    solvable = case.ask("howell", A, n) == case.ask("howell", A.vstack(B), n)
    try:
        if case.rng.random() < 0.5:
            X = case.call(A, "solve", B, side="left", modulus=n)
        else:
            X = case.call(A.T, "solve", B.T, modulus=n).T
    except NoSolutionError as error:
        expect(not solvable, "a solution is found if there is one")
        expect(case.plain(error.certificate[1]) == n, "the certificate's denominator is n")
        case.expect_refutation(error, A, B)
        return
    expect(solvable and X % n == X and X @ A % n == B % n, "X solves the system")


@check("wide", "packed")
def kernel_modulo(case):
    A, n = case.source.matrix(), case.source.modulus()
    if case.rng.random() < 0.5:
        K = case.by_any_engine(A, "kernel", side="left", modulus=n)
    else:
        K = case.by_any_engine(A.T, "kernel", modulus=n)
    expected = congruences(case, A, n)
    expect(case.plain(K.howell_basis(case.ours(n))) == expected, "howell_basis is the peers'")
    hermite = with_multiples(case, expected, n)
    basis = hermite if case.ring is INTEGERS else case.basis(hermite)
    expect(case.plain(K.basis) == basis, "the basis is the peers'")


@check("wide", "packed")
def power_modulo(case):
    A, n, rng = case.source.square(), case.source.modulus(), case.rng
    # Over QQ the coefficients grow with the exponent.
    may_be_long = case.size == "small" and (case.ring is INTEGERS or case.ring.p)
    k = rng.getrandbits(rng.choice([1, 3, 3, 8, 8, 70] if may_be_long else [1, 3]))
    expected, ours, modulus = case.ask("power", A, k, n), case.ours(A), case.ours(n)
    expect(case.plain(pow(ours, k, modulus)) == expected, f"the power {k} is the peers'")
    if rng.random() < 0.3 and case.ring.gcd(case.ask("det", A), n) == case.ring.one:
        X = case.plain(pow(ours, -k, modulus))
        expect(
            X % n == X and X @ expected % n == case.identity(A.n) % n, f"the power -{k} is right"
        )


@check("special", only="ZZ", small=False)
def large_modulo_two(case):
    m, n = (case.rng.randint(305, 400) for _ in range(2))
    rank = case.rng.choice([case.rng.randint(200, 300), 420])
    A = case.source.dense(m, rank, 1) @ case.source.dense(rank, n, 1) % 2
    expect(case.call(A, "howell_form", 2) == case.ask("howell", A, 2), "the form is the peers'")
