"""How lattice_forms builds a matrix and runs each operation; see `systems`.

The peers' processes import this too, so the library is imported only inside the functions.
"""

from contextlib import suppress
from fractions import Fraction
from functools import cache, partial
from importlib import import_module
from pkgutil import walk_packages

from spellings import is_sparse, modulus


def method(name):
    return lambda A, **choice: getattr(A, name)(**choice)


def on_halves(name):
    def call(A, **choice):
        half = A.shape[0] // 2
        return getattr(A[:half, :], name)(A[half:, :], **choice)

    return call


def on_last_column(name):
    return lambda A, **choice: getattr(A[:, :-1], name)(A[:, -1:], **choice)


def or_refuted(call):
    """The proof that there is no solution, or no inverse, is an answer too."""

    def attempt(A, **choice):
        from lattice_forms import NoSolutionError, SingularMatrixError

        with suppress(NoSolutionError, SingularMatrixError):
            return call(A, **choice)

    return attempt


def approximant_basis(A):
    from lattice_forms import algorithms

    return algorithms.approximant_basis(A, A.degree + 1)


def closest_vector(A):
    """The target is a combination of the rows with coefficients in sevenths."""
    weights = [i * i % 7 for i in range(1, A.shape[0] + 1)]
    return A.row_lattice().closest_vector([Fraction(a, 7) for a in A.T @ weights])


def kernel(A, **choice):
    found = A.kernel(**choice)
    return found.howell_basis(choice["modulus"]) if "modulus" in choice else found.basis


METHODS = """hermite_form hermite_decomposition popov_form det is_unimodular invariant_factors rank
saturation gcrd charpoly minpoly howell_form lll smith_mcmillan_form right_coprime_fraction
realization"""
OURS = {name: method(name) for name in METHODS.split()} | {
    "kernel": kernel,
    "product": lambda A: A @ (A if A.shape[0] == A.shape[1] else A.T),
    "power": lambda A, modulus: pow(A, 11, modulus),
    "approximant_basis": approximant_basis,
    "inverse": or_refuted(method("inverse")),
    "solve": or_refuted(on_last_column("solve")),
    "solve_rational": or_refuted(on_last_column("solve_rational")),
    "xgcrd": on_halves("xgcrd"),
    "solve_bezout": or_refuted(on_halves("solve_bezout")),
    "row_lattice": lambda A: A.row_lattice().basis,
    "dual": lambda A: A.row_lattice().dual().basis,
    "shortest_vector": lambda A: A.row_lattice().shortest_vector(),
    "closest_vector": closest_vector,
}


@cache
def load_kernels():
    """All of them, although a call loads only those that it needs."""
    from lattice_forms import PolyMatrix, _kernels

    for module in walk_packages(_kernels.__path__, f"{_kernels.__name__}."):
        import_module(module.name)
    A = PolyMatrix.random(12, 12, "GF(2^61-1)[x]", degree=200, seed=0)
    for name in ("product", "det", "hermite_form"):
        OURS[name](A)
    PolyMatrix.random(16, 16, "QQ[x]", degree=4, seed=0).det()


def _matrix(ring, rows):
    from lattice_forms import IntegerMatrix, PolyMatrix, RationalFunction, RationalMatrix

    if ring == "ZZ":
        return IntegerMatrix.from_entries(*rows) if is_sparse(rows) else IntegerMatrix(rows)
    if ring == "QQ":
        return RationalMatrix(rows)
    if ring.endswith("[x]"):
        return PolyMatrix.from_coefficients(rows, ring)
    R = PolyMatrix.identity(1, ring.replace("(x)", "[x]")).ring
    return RationalMatrix([[RationalFunction(R(f), R) / R(g) for f, g in row] for row in rows])


def ours(ring, rows):
    base, _, divisor = ring.partition("/")
    given = {"modulus": modulus(ring) or divisor} if divisor else {}
    calls = {name: [partial(call, **given)] for name, call in OURS.items()}
    return partial(_matrix, base, rows), calls
