"""The table of the command's operations. A new one is a row here."""

from collections.abc import Callable
from typing import Any, NamedTuple

from lattice_forms.errors import NoSolutionError, RingError
from lattice_forms.matrix._printing import scalar_text
from lattice_forms.rings import ZZ


class Operation(NamedTuple):
    """`compute` takes the matrices, and by keyword those of its `flags` that were given."""

    summary: str
    compute: Callable[..., Any]
    flags: tuple[str, ...] = ()
    # Whether all files make one result, and not one each.
    joint: bool = False
    # For --transform: the operation that gives the form with its transforms, by their names.
    decomposition: "Operation | None" = None
    # Whether the files may hold fractions.
    fractions: bool = False


def _solve(A: Any, B: Any, side: str = "right", modulus: Any = None) -> Any:
    """A vector may be written as a row or as a column, and its solution comes back alike."""
    axis = 0 if side == "right" else 1
    try:
        if B.shape[axis] == 1 != A.shape[axis] == B.shape[1 - axis]:
            return A.solve(B.T, side=side, modulus=modulus).T
        return A.solve(B, side=side, modulus=modulus)
    except NoSolutionError as error:
        numerator, denominator = error.certificate
        y = f"({', '.join(map(scalar_text, numerator))}) / ({scalar_text(denominator)})"
        over, outside = ("y·A", "y·b") if side == "right" else ("A·y", "b·y")
        cause = str(error).rpartition(";")[0]
        proof = f"certificate: y = {y}, with {over} over {A.ring} and {outside} not"
        raise NoSolutionError(f"{cause}; {proof}", error.certificate) from None


def _polynomial(A: Any) -> Any:
    if A.ring == ZZ:
        raise RingError("popov: expected polynomials, got integers; pass --ring, or use lll")
    return A


def _integer(A: Any) -> Any:
    if A.ring != ZZ:
        raise RingError(f"lll: expected integers, got a matrix over {A.ring}; use popov")
    return A


def _charpoly(A: Any, **flags: Any) -> Any:
    if A.ring != ZZ:
        raise RingError(f"charpoly: expected integers, got a matrix over {A.ring}")
    return A.charpoly(**flags)


def _kernel(A: Any, **flags: Any) -> Any:
    kernel = A.kernel(**flags)
    return kernel.howell_basis(flags["modulus"]) if "modulus" in flags else kernel.basis


_ENGINE, _MODULAR = ("algorithm",), ("algorithm", "modulus")
OPERATIONS = {
    "hermite": Operation(
        "the Hermite form of each matrix",
        lambda A, **flags: A.hermite_form(**flags),
        _ENGINE,
        decomposition=Operation(
            "H = U A", lambda A, **flags: A.hermite_decomposition(**flags)._asdict(), _ENGINE
        ),
    ),
    "smith": Operation(
        "the Smith form of each matrix",
        lambda A, **flags: A.smith_form(**flags),
        _ENGINE,
        decomposition=Operation("S = U A V", lambda A: A.smith_decomposition()._asdict()),
    ),
    "mcmillan": Operation(
        "the Smith-McMillan form of each matrix of fractions",
        lambda G: G.smith_mcmillan_form(),
        decomposition=Operation("M = U G V", lambda G: G.smith_mcmillan_decomposition()._asdict()),
        fractions=True,
    ),
    "popov": Operation(
        "the Popov form of each polynomial matrix",
        lambda A, **flags: _polynomial(A).popov_form(**flags),
        _ENGINE,
        decomposition=Operation(
            "P = U A",
            lambda A, **flags: _polynomial(A).popov_decomposition(**flags)._asdict(),
            _ENGINE,
        ),
    ),
    "lll": Operation(
        "an LLL-reduced basis of each integer matrix's rows",
        lambda A: _integer(A).lll(),
        decomposition=Operation("B = U A", lambda A: _integer(A).lll_decomposition()._asdict()),
    ),
    "howell": Operation(
        "the Howell form of each matrix modulo --modulus",
        lambda A, **flags: A.howell_form(**flags),
        _MODULAR,
    ),
    "det": Operation("the determinant of each matrix", lambda A, **flags: A.det(**flags), _MODULAR),
    "rank": Operation("the rank of each matrix", lambda A, **flags: A.rank(**flags), _MODULAR),
    "charpoly": Operation(
        "the characteristic polynomial of each integer matrix", _charpoly, _MODULAR
    ),
    "kernel": Operation(
        "a basis of each kernel, one vector a row",
        _kernel,
        (*_MODULAR, "side"),
    ),
    "saturate": Operation(
        "a basis of the saturation of each matrix's rows",
        lambda A, **flags: A.saturation(**flags),
        _ENGINE,
    ),
    "solve": Operation(
        "one solution X of A X = B over the ring, from the two files A and B",
        _solve,
        ("side", "modulus"),
        joint=True,
    ),
    "gcrd": Operation(
        "the greatest common right divisor of all the matrices",
        lambda A, *others, **flags: A.gcrd(*others, **flags),
        _ENGINE,
        joint=True,
    ),
}
