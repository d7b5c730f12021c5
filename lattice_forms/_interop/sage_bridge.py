"""Storage as Sage's matrices and modules."""

from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from lattice_forms._core.packages import package_of
from lattice_forms._core.storage import Data, Element, Sparse
from lattice_forms._interop.table import nonzero_entries
from lattice_forms.errors import RingError
from lattice_forms.rings import Field, PolynomialRing, Ring
from lattice_forms.rings._fraction_field import FractionField

# Sage's modules import in one order only, which these set up. The second is passagemath's.
import_module("sage.all" if find_spec("sage.all") else "sage.all__sagemath_modules")

from sage.matrix.constructor import matrix as sage_matrix  # noqa: E402
from sage.modules.free_module import FreeModule  # noqa: E402
from sage.rings.finite_rings.finite_field_constructor import GF  # noqa: E402
from sage.rings.integer_ring import ZZ  # noqa: E402
from sage.rings.rational_field import QQ  # noqa: E402


def matrix(data: Data, ring: Ring[Any]) -> Any:
    parent, convert = _parent(ring)
    if isinstance(data, Sparse):
        cells = {(i, j): convert(value) for i, j, value in nonzero_entries(data)}
        return sage_matrix(parent, *data.shape, cells, sparse=True)
    return sage_matrix(parent, *data.shape, [convert(value) for value in data.ravel().tolist()])


def lattice(basis: Data, ring: Ring[Any]) -> Any:
    """The submodule with this very basis: Sage need not find an echelon form of its own."""
    rows = matrix(basis, ring)
    if isinstance(ring, FractionField):
        return FreeModule(_parent(ring.base)[0], rows.ncols()).span_of_basis(rows.rows())
    return FreeModule(rows.base_ring(), rows.ncols()).submodule_with_basis(rows.rows())


def module(relations: Data, ring: Ring[Any]) -> Any:
    if isinstance(ring, PolynomialRing):
        raise RingError(f"expected a module over ZZ, since Sage has no quotients over {ring}")
    rows = matrix(relations, ring).dense_matrix()
    free = FreeModule(ZZ, rows.ncols())
    return free / free.submodule(rows.rows())


def _parent(ring: Ring[Any]) -> tuple[Any, Callable[[Element], Any]]:
    if isinstance(ring, FractionField):
        base, whole = _parent(ring.base)
        return base.fraction_field(), lambda f: base(whole(f.top)) / base(whole(f.bottom))
    if not isinstance(ring, PolynomialRing):
        return ZZ, int
    own = package_of(ring._origin) == "sage"
    parent = ring._origin if own else _field(ring.field)[ring.variable]
    field = parent.base_ring()

    def coefficient(c: Any) -> Any:
        if isinstance(c, tuple):
            return field(field.polynomial_ring()(list(c)))
        return field(c.numerator) / field(c.denominator)

    return parent, lambda value: parent(list(map(coefficient, ring._plain_coefficients(value))))


def _field(field: Field) -> Any:
    p = field.characteristic
    if not field.modulus:
        return GF(p) if p else QQ
    return GF((p, field.degree), field.generator, modulus=list(field.modulus))
