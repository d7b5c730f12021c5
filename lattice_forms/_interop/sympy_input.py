"""SymPy's matrices, expressions and polynomials as tables and elements."""

import math
from fractions import Fraction
from functools import partial, reduce
from typing import Any

import sympy
from sympy.polys.matrices import DomainMatrix
from sympy.polys.rings import PolyElement

from lattice_forms._core.messages import shown
from lattice_forms._core.options import check_size
from lattice_forms._core.packages import has_base
from lattice_forms._core.storage import Element
from lattice_forms._engines.euclidean.fractions import Ratio
from lattice_forms._interop.claims import Claim
from lattice_forms._interop.floats import Rule, by_rule, plain_float
from lattice_forms._interop.table import Table
from lattice_forms.errors import LimitError, RingError, ZeroDenominatorError
from lattice_forms.rings import QQ, PolynomialRing, _ratios
from lattice_forms.rings._foreign import residue_field
from lattice_forms.rings.base import Ring


def table(source: Any) -> Table:
    if not isinstance(source, DomainMatrix | sympy.MatrixBase):
        raise RingError(f"rows: expected a matrix with explicit entries, got {shown(source)}")
    m, n = map(int, source.shape)
    held = getattr(source, "_rep", None)
    if isinstance(held, DomainMatrix) and held.domain.is_ZZ:
        # `todok` would first make an expression of each integer, at many times the cost.
        cells = held.to_dok()
    elif isinstance(source, DomainMatrix):
        domain = source.domain
        cells = source.to_dok()
        if not (domain.is_ZZ or (has_base(domain, "PolynomialRing") and hasattr(domain, "ring"))):
            cells = {place: domain.to_sympy(value) for place, value in cells.items()}
    else:
        cells = source.todok()
    cells = {place: int(a) if hasattr(a, "__index__") else a for place, a in cells.items()}
    # SymPy stores dense matrices sparsely too, so the class alone does not tell.
    if has_base(source, "SparseRepMatrix") or 8 * len(cells) < m * n > 10**4:
        return Table((m, n), cells)
    check_size(m, n)
    return Table((m, n), [[cells.get((i, j), 0) for j in range(n)] for i in range(m)])


def claims(value: Any) -> list[Claim]:
    if isinstance(value, DomainMatrix):
        domain = value.domain
        if domain.is_PolynomialRing or (domain.is_FractionField and len(domain.symbols) == 1):
            return [_polynomial_claim(domain.domain, domain.symbols)]
        return [Claim(residue_field(int(domain.mod)))] if domain.is_FiniteField else []
    if isinstance(value, sympy.Poly):
        return [_polynomial_claim(value.domain, value.gens)]
    if isinstance(value, PolyElement):
        return [_polynomial_claim(value.ring.domain, value.ring.symbols)]
    if has_base(value, "FracElement"):
        return claims(value.numer)
    if has_base(value, "SISOLinearTimeInvariant"):
        return claims(value.var)
    if has_base(value, "ModularInteger"):
        return [Claim(residue_field(int(value.mod)))]
    if isinstance(value, sympy.Expr):
        symbols = sorted(value.free_symbols, key=str)
        return [Claim(None, s.name, s) for s in symbols if s.is_Symbol]
    return []


def _polynomial_claim(domain: Any, symbols: tuple[Any, ...]) -> Claim:
    if len(symbols) != 1 or not symbols[0].is_Symbol:
        raise RingError(f"expected polynomials in one variable, got {shown(symbols)}")
    field = residue_field(int(domain.mod)) if domain.is_FiniteField else None
    return Claim(QQ if domain.is_QQ else field, symbols[0].name, symbols[0])


def element(value: Any, ring: Ring[Any]) -> Element:
    if isinstance(value, sympy.Rational | sympy.Float) or has_base(value, "PythonMPQ"):
        return ring._unwrap(_number(value))
    if has_base(value, "ModularInteger"):
        return claims(value)[0].element([int(value)], ring)
    if isinstance(value, sympy.Poly | PolyElement):
        claims(value)[0].check(ring)
        value = value.as_expr()
    if not isinstance(ring, PolynomialRing) or not isinstance(value, sympy.Expr):
        raise RingError(f"expected a value in {ring}, got {shown(value)}")
    try:
        return _evaluated(value, ring)._element
    except RecursionError:
        raise LimitError("expected an expression that is less deeply nested") from None


def ratio(value: Any, ring: PolynomialRing, floats: Rule) -> Ratio:
    """As `element`, for a quotient of polynomials."""
    if has_base(value, "FracElement", "Poly", "PolyElement"):
        claims(value)[0].check(ring)
        value = value.as_expr()
    elif has_base(value, "SISOLinearTimeInvariant"):
        value = value.to_expr()
    if not isinstance(value, sympy.Expr):
        return Ratio(element(value, ring), ring._domain.one)
    try:
        return _as_ratio(value, ring, floats)
    except RecursionError:
        raise LimitError("expected an expression that is less deeply nested") from None


def _as_ratio(node: Any, ring: PolynomialRing, floats: Rule) -> Ratio:
    domain = ring._domain
    if node.is_Add or node.is_Mul:
        combine = partial(_ratios.add if node.is_Add else _ratios.multiply, domain=domain)
        return reduce(combine, (_as_ratio(part, ring, floats) for part in node.args))
    if node.is_Pow and node.exp.is_Integer:
        return _ratios.power(_as_ratio(node.base, ring, floats), int(node.exp), domain)
    if node.is_Float:
        return Ratio(ring._unwrap(by_rule(node, floats)), domain.one)
    if has_base(node, "ComplexInfinity", "NaN"):
        raise ZeroDenominatorError(f"expected a nonzero denominator, got {node}")
    if node.is_Rational or (node.is_Symbol and node.name in ring._names()):
        return Ratio(_evaluated(node, ring)._element, domain.one)
    expected = f"function in {ring.variable}" if ring.variable else "number"
    raise RingError(f"expected a rational {expected}, got the term {shown(node)}")


def _number(value: Any) -> int | float | Fraction:
    if isinstance(value, sympy.Float):
        return plain_float(value, value._prec)
    numerator, denominator = int(value.numerator), int(value.denominator)
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def _evaluated(node: Any, ring: PolynomialRing) -> Any:
    """Walk the tree with our own arithmetic, whose limits SymPy's `expand` lacks."""
    if node.is_Add:
        return sum(_evaluated(term, ring) for term in node.args)
    if node.is_Mul:
        return math.prod(_evaluated(factor, ring) for factor in node.args)
    if node.is_Pow and node.exp.is_Integer and node.exp >= 0:
        return _evaluated(node.base, ring) ** int(node.exp)
    if node.is_Rational or node.is_Float:
        return ring._wrap(ring._unwrap(_number(node)))
    if node.is_Symbol and node.name == ring.variable:
        if isinstance(ring._origin, sympy.Symbol) and node != ring._origin:
            raise RingError(
                f"expected one symbol named {node.name}, got two that SymPy tells apart"
            )
        return ring._wrap(ring._from_coefficients([0, 1]))
    if node.is_Symbol and ring.field.degree > 1 and node.name == ring.field.generator:
        return ring._wrap(ring._from_coefficients([(0, 1)]))
    raise RingError(f"expected a polynomial in {ring.variable}, got the term {shown(node)}")
