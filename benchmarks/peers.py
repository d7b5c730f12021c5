"""How FLINT, PARI and Sage build a matrix and run each operation; see `systems`."""

import ctypes
import os
from functools import partial

from ours import method
from spellings import field, modulus


def _is_basic(ring):
    """Whether it is ZZ, ZZ/n or F[x]."""
    return ring.startswith("ZZ") or ring.endswith("[x]")


def fmpz_poly_mat(rows):
    """FLINT's matrices over ZZ[x], which python-flint does not wrap. Nothing here is freed."""
    from flint.types import fmpz_poly

    # The extension's handle also finds the symbols of the libflint that it is linked to.
    library, slong = ctypes.CDLL(fmpz_poly.__file__), ctypes.c_long
    library.fmpz_poly_mat_entry.restype = ctypes.c_void_p
    # Room for either structure: a matrix has four words, and a polynomial three.
    structure = slong * 4

    def build():
        library.fmpz_poly_mat_init(A := structure(), slong(len(rows)), slong(len(rows[0])))
        for i, row in enumerate(rows):
            for j, f in enumerate(row):
                entry = ctypes.c_void_p(library.fmpz_poly_mat_entry(A, slong(i), slong(j)))
                text = f"{len(f)}  {' '.join(map(str, f))}".strip()
                if library.fmpz_poly_set_str(entry, text.encode()):
                    raise ValueError(f"entry ({i}, {j}): expected integer coefficients")
        return A

    def det(A):
        library.fmpz_poly_init(result := structure())
        library.fmpz_poly_mat_det(result, A)
        return result

    return build, {"det": [det]}


def flint(ring, rows):
    from flint import ctx, fmpq, fmpq_mat, fmpz, fmpz_mat, fmpz_mod_ctx, fmpz_mod_mat, nmod_mat

    names = {"det": "det", "rank": "rank", "charpoly": "charpoly", "minpoly": "minpoly"}
    operations, matrix = {}, None
    if ring == "ZZ":
        matrix = partial(fmpz_mat, rows)
        names |= {"hermite_form": "hnf", "is_unimodular": "det", "invariant_factors": "snf"}
        operations = {name: [method(own)] for name, own in names.items()}
        operations["hermite_decomposition"] = [lambda A: A.hnf(transform=True)]
        operations["lll"] = [lambda A: A.lll(delta=0.99)]
    elif ring == "QQ[x]":
        matrix, operations = fmpz_poly_mat(rows)
    elif ring == "QQ":
        matrix = partial(fmpq_mat, [[fmpq(*a.as_integer_ratio()) for a in row] for row in rows])
        operations = {"det": [fmpq_mat.det], "rank": [fmpq_mat.rank], "inverse": [fmpq_mat.inv]}
    elif (n := modulus(ring)) and fmpz(n).is_probable_prime():
        kind, context = (fmpz_mod_mat, fmpz_mod_ctx(n)) if n >> 64 else (nmod_mat, n)
        matrix = partial(kind, rows, context)
        names |= {"howell_form": "rref", "inverse": "inv"}
        operations = {name: [method(own)] for name, own in names.items()}
    if ring in ("ZZ", "QQ"):
        operations["product"] = [lambda A: A * (A if A.nrows() == A.ncols() else A.transpose())]

    def build():
        # Threads do not survive a fork, so the warm-up before it starts none.
        if len(rows) > 2:
            ctx.threads = os.cpu_count()
        return matrix()

    return build, operations


def pari(ring, rows):
    from cypari import pari

    pari.allocatemem(2**31, silent=True)
    p, k = field(ring)

    def build():
        entries = [a for row in rows for a in row]
        if not ring.startswith("ZZ"):
            entries = [pari.Polrev(f) * (pari.Mod(1, p) if p else 1) for f in entries]
        A = pari.matrix(len(rows), len(rows[0]), entries)
        # PARI's Hermite form is by columns, from the last row up.
        return A, pari("A -> matconcat(Vecrev(Vec(A)))~")(A)

    operations = {"det": [lambda A: A[0].matdet()], "is_unimodular": [lambda A: A[0].matdet()]}
    if n := modulus(ring):
        names = {"det": "matdetmod", "kernel": "matkermod", "inverse": "matinvmod"}
        operations = {name: [lambda A, f=f: pari(f)(A[0], n)] for name, f in names.items()}
        operations["howell_form"] = [lambda A: pari("matimagemod")(A[1], n)]
    elif ring == "ZZ":
        operations["hermite_form"] = [lambda A: A[1].mathnf()]
        operations["invariant_factors"] = [lambda A: A[0].matsnf()]
        operations["kernel"] = [lambda A: A[0].matkerint()]
    else:
        square = pari("A -> A * if(#A == #A~, A, A~)")
        operations["product"] = [lambda A: square(A[0])]
        solve = pari("A -> matsolve(A[, 1..#A - 1], A[, #A])")
        operations["solve_rational"] = [lambda A: solve(A[0])]
    return build, operations if k == 1 and _is_basic(ring) else {}


def sage(ring, rows):
    import passagemath_flint  # noqa: F401
    import passagemath_linbox  # noqa: F401
    from passagemath_modules import GF, QQ, ZZ, matrix
    from sage.libs.pari import pari

    pari.allocatemem(2**30, 2**33, silent=True)
    p, k = field(ring)
    if n := modulus(ring):
        names = ("rank", "inverse", "charpoly") if ZZ(n).is_prime() else ()
        return lambda: matrix(GF(n), rows), {name: [method(name)] for name in names}
    if not _is_basic(ring):
        return None, {}
    base = ZZ if ring == "ZZ" else (GF(p**k, "a") if p else QQ)["x"]

    def transform_by_popov(A):
        P, U = A.popov_form(transformation=True)
        H, V = P.hermite_form(transformation=True)
        return H, V * U

    operations = {"det": [lambda A: A.det()], "is_unimodular": [lambda A: A.det()]}
    operations["invariant_factors"] = [lambda A: A.elementary_divisors()]
    if ring == "ZZ":
        operations["charpoly"] = [lambda A: A.charpoly(algorithm="linbox")]
        operations["hermite_form"] = [lambda A: A.hermite_form(algorithm="padic")]
        operations["saturation"] = [lambda A: A.saturation().hermite_form(algorithm="padic")]
        operations["kernel"] = [
            lambda A, name=name: A.right_kernel_matrix(algorithm=name, basis="computed")
            for name in ("padic", "flint")
        ]
    else:
        operations["popov_form"] = [lambda A: A.popov_form()]
        operations["kernel"] = [lambda A: A.minimal_kernel_basis(row_wise=False)]
        operations["hermite_form"] = operations["gcrd"] = [
            lambda A: A.popov_form(include_zero_vectors=False).hermite_form(),
            lambda A: A.hermite_form(),
        ]
        # The transform holds cofactors, though not those of least degree.
        operations["hermite_decomposition"] = operations["xgcrd"] = [
            transform_by_popov,
            lambda A: A.hermite_form(transformation=True),
        ]
        operations["product"] = [lambda A: A * (A if A.is_square() else A.T)]
        operations["approximant_basis"] = [
            lambda A: A.minimal_approximant_basis(A.degree() + 1, normal_form=True)
        ]
        operations["solve_rational"] = [lambda A: A[:, :-1].solve_right(A[:, -1:], check=False)]
    return lambda: matrix(base, [[base(a) for a in row] for row in rows]), operations
