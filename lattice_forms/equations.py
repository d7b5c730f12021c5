"""Linear Diophantine equations in SymPy's own symbols."""

import math
from collections.abc import Iterable
from itertools import count, islice
from typing import Any

from lattice_forms._engines.integer.lll import Reducer
from lattice_forms.errors import NoSolutionError
from lattice_forms.integer_matrix import IntegerMatrix
from lattice_forms.matrix.results import Quotient

__all__ = ["diophantine"]


def diophantine(equations: object, unknowns: Iterable[Any]) -> dict[Any, Any]:
    """All integer solutions of linear equations, as `{unknown: expression}` in fresh parameters.

    An equation is a SymPy `Eq`, or an expression that is to be zero; its coefficients are rational.
    The parameters are the integer symbols t_0, t_1, ... Each solution comes from just one choice of
    them. Assumptions on the unknowns, such as being positive, are not applied.

    With no solution, `NoSolutionError` holds the weights of the equations in a combination that has
    integer coefficients and a fraction on its other side.

    >>> import sympy
    >>> from lattice_forms import diophantine
    >>> x, y = sympy.symbols("x y")
    >>> diophantine([sympy.Eq(3*x + 5*y, 1)], [x, y])
    {x: 5*t_0 + 2, y: -3*t_0 - 1}
    """
    import sympy

    from lattice_forms._interop import sympy_equations

    symbols = sympy_equations.unknowns(unknowns)
    forms, n = sympy_equations.linear_forms(equations, symbols), len(symbols)
    scales = [math.lcm(*(c.denominator for c in form.values())) for form in forms]
    rows = [{j: int(c * d) for j, c in form.items()} for form, d in zip(forms, scales, strict=True)]
    b = [-row.pop(n, 0) for row in rows]
    entries = {(i, j): a for i, row in enumerate(rows) for j, a in row.items()}
    try:
        x, kernel = IntegerMatrix.from_entries((len(rows), n), entries).solve_diophantine(b)
    except NoSolutionError as error:
        y, d = error.certificate
        cause = "only rational ones" if "only over" in str(error) else "nor a rational one"
        raise NoSolutionError(
            f"the equations have no integer solution, {cause}; see this error's certificate",
            Quotient(tuple(a * scale for a, scale in zip(y, scales, strict=True)), d),
        ) from None
    reducer = Reducer(kernel.basis._array)
    x = reducer.shorten(IntegerMatrix([x], ncols=n)._array)[0].tolist()
    basis = reducer.basis()
    taken = {str(symbol) for unknown in symbols for symbol in (unknown, *unknown.free_symbols)}
    names = (name for k in count() if (name := f"t_{k}") not in taken)
    parameters = [sympy.Symbol(name, integer=True) for name in islice(names, len(basis))]
    return {
        unknown: sympy.Add(
            int(constant), *(t * int(c) for t, c in zip(parameters, column, strict=True) if c)
        )
        for unknown, constant, column in zip(symbols, x, basis.T.tolist(), strict=True)
    }
