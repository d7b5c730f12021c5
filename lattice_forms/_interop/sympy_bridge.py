"""Storage as SymPy's matrices."""

from collections.abc import Callable
from typing import Any, cast

import sympy
from sympy.polys.matrices import DomainMatrix

from lattice_forms._core.storage import Data, Element, Sparse
from lattice_forms._interop.table import nonzero_entries
from lattice_forms.errors import RingError
from lattice_forms.rings import PolynomialRing, RationalFunction, Ring
from lattice_forms.rings._fraction_field import FractionField
from lattice_forms.rings._sympy import expression, symbol


def matrix(data: Data, ring: Ring[Any]) -> sympy.MatrixBase:
    """Expressions have no field: residues become integers, and a generator a symbol."""
    kind = sympy.SparseMatrix if isinstance(data, Sparse) else sympy.Matrix
    if isinstance(ring, FractionField) and isinstance(ring.base, PolynomialRing):
        return kind(
            *data.shape,
            [
                RationalFunction._new(f, ring.base).to_sympy()
                for f in cast(Any, data).ravel().tolist()
            ],
        )
    if not isinstance(ring, PolynomialRing):
        return kind(domain_matrix(data, ring).to_Matrix())
    x = symbol(ring.variable, ring._origin)
    cells = {
        (i, j): expression(ring._plain_coefficients(value), x, ring.field.generator)
        for i, j, value in nonzero_entries(data)
    }
    return kind(sympy.SparseMatrix(*data.shape, cells))


def domain_matrix(data: Data, ring: Ring[Any]) -> DomainMatrix:
    domain, convert = _domain(ring)
    rows: dict[int, dict[int, Any]] = {}
    for i, j, value in nonzero_entries(data):
        rows.setdefault(i, {})[j] = convert(value)
    result = DomainMatrix(rows, data.shape, domain)
    return result if isinstance(data, Sparse) else result.to_dense()


def _domain(ring: Ring[Any]) -> tuple[Any, Callable[[Element], Any]]:
    if isinstance(ring, FractionField):
        base, whole = _domain(ring.base)
        fractions = base.get_field()
        if base.is_ZZ:
            return fractions, lambda value: fractions(*map(whole, value))
        return fractions, lambda value: fractions.field.new(*map(whole, value))
    if not isinstance(ring, PolynomialRing):
        return sympy.ZZ, lambda value: sympy.ZZ(int(value))
    if ring.field.degree > 1:
        raise RingError(f"expected QQ or a prime field, since SymPy has no domain for {ring.field}")
    p = ring.field.characteristic
    field = sympy.GF(p) if p else sympy.QQ
    domain = field[symbol(ring.variable, ring._origin)]

    def convert(value: Element) -> Any:
        terms = enumerate(ring._plain_coefficients(value))
        return domain.ring.from_dict(
            {(k,): field(c) if p else field(c.numerator, c.denominator) for k, c in terms if c}
        )

    return domain, convert
