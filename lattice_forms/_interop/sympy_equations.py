"""SymPy's linear equations as their coefficients."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

import sympy

from lattice_forms._core.messages import located, shown
from lattice_forms._core.packages import has_base
from lattice_forms._interop.fractions_input import fraction
from lattice_forms.errors import ArgumentError, LatticeFormsError, RingError
from lattice_forms.rings import ZZ
from lattice_forms.rings._fraction_field import FractionField

# For each unknown's place its coefficient. The constant term has the place after the last.
Form = dict[int, Fraction]

# Nonlinear terms may cancel. An expression is expanded to see that only if it has so few terms.
_MOST_TERMS = 2000


def unknowns(given: Any) -> list[Any]:
    listed = list(given) if _is_collection(given) else [given]
    for symbol in listed:
        if not has_base(symbol, "Symbol", "Indexed", "MatrixElement"):
            raise ArgumentError(f"unknowns: expected SymPy's symbols, got {shown(symbol)}")
    for symbol, times in Counter(listed).most_common(1):
        if times > 1:
            raise ArgumentError(f"unknowns: expected each once, got {symbol} {times} times")
    return sorted(listed, key=str) if isinstance(given, set | frozenset) else listed


def _is_collection(value: Any) -> bool:
    is_listed = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    return is_listed or has_base(value, "MatrixBase")


def linear_forms(equations: Any, symbols: list[Any]) -> list[Form]:
    places, forms = {symbol: j for j, symbol in enumerate(symbols)}, list[Form]()
    try:
        for expression in _expressions(equations):
            try:
                forms.append(_form(expression, places))
            except ArgumentError:
                if _terms(expression) > _MOST_TERMS:
                    raise
                forms.append(_form(expression.expand(), places))
    except LatticeFormsError as error:
        raise located(error, f"equation {len(forms)}") from None
    return forms


def _expressions(given: Any) -> Iterator[Any]:
    """What is to be zero. SymPy has turned an equation that it can decide into its truth."""
    if isinstance(given, bool):
        raise ArgumentError(f"expected an equation, got {given}; write Eq(a, b) for a == b")
    if has_base(given, "BooleanAtom"):
        yield sympy.Rational(0 if given else 1)
    elif has_base(given, "Equality"):
        yield from _expressions(given.lhs - given.rhs)
    elif has_base(given, "MatrixExpr") and not has_base(given, "MatrixBase"):
        yield from _expressions(given.as_explicit())
    elif _is_collection(given):
        for member in given:
            yield from _expressions(member)
    elif isinstance(given, sympy.Poly):
        if given.domain.is_FiniteField:
            raise RingError(f"expected rational coefficients, got them in {given.domain}")
        yield given.as_expr()
    elif isinstance(given, sympy.Expr):
        yield given
    elif isinstance(given, int | Fraction):
        yield sympy.Rational(given.numerator, given.denominator)
    else:
        raise ArgumentError(f"expected SymPy's Eq or an expression, got {shown(given)}")


def _form(node: Any, places: dict[Any, int]) -> Form:
    constant = len(places)
    if node in places:
        return {places[node]: Fraction(1)}
    if node.is_Rational or node.is_Float:
        return {constant: Fraction(*fraction(node, FractionField(ZZ)))}
    if node.is_Add:
        total: Form = {}
        for term in node.args:
            for j, c in _form(term, places).items():
                total[j] = total.get(j, 0) + c
        return total
    varying = [factor for factor in node.args if _involves(factor, places)]
    if node.is_Mul and len(varying) <= 1:
        form = _form(varying[0], places) if varying else {constant: Fraction(1)}
        for factor in node.args:
            if factor not in varying:
                scale = _form(factor, places)[constant]
                form = {j: c * scale for j, c in form.items()}
        return form
    if varying:
        raise ArgumentError(f"expected a linear equation, got the nonlinear term {shown(node)}")
    if node.free_symbols:
        raise ArgumentError(f"expected no symbols but the unknowns, got {shown(node)}")
    raise RingError(f"expected rational coefficients, got {shown(node)}")


def _involves(node: Any, places: dict[Any, int]) -> bool:
    return node in places or any(_involves(part, places) for part in node.args)


def _terms(node: Any) -> int:
    """A bound on the terms of the expansion, or more than `_MOST_TERMS`."""
    counts = [_terms(part) for part in node.args] or [1]
    if node.is_Pow and node.exp.is_Rational:
        return int(min(counts[0], _MOST_TERMS + 1) ** min(int(abs(node.exp)) + 1, 12))
    return int(math.prod(counts) if node.is_Mul else sum(counts))
