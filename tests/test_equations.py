"""`diophantine`, by the lattice that its answer describes."""

import random
from itertools import product

import pytest
import sympy
from sympy import Eq, Rational

from lattice_forms import IntegerMatrix, Lattice, LatticeFormsError, NoSolutionError, diophantine

x, y, z = sympy.symbols("x y z")


def parts(solution):
    """The particular solution, and a row for each parameter."""
    parameters = sorted(sympy.Tuple(*solution.values()).free_symbols, key=str)
    assert all(t.is_integer for t in parameters)
    rows = [[value.coeff(t) for value in solution.values()] for t in parameters]
    constants = [int(value.subs(dict.fromkeys(parameters, 0))) for value in solution.values()]
    return constants, IntegerMatrix(rows, ncols=len(solution))


def test_every_solution_comes_once():
    rng = random.Random(0)
    for _ in range(60):
        rows = [
            [Rational(rng.randint(-4, 4), rng.choice([1, 1, 2])) for _ in range(4)]
            for _ in range(rng.randint(1, 3))
        ]
        equations = [a * x + b * y + c * z - d for a, b, c, d in rows]
        whole = IntegerMatrix([[2 * a for a in row] for row in rows])
        box = [v for v in product(range(-4, 5), repeat=3) if not any(whole @ (*v, -1))]
        try:
            particular, basis = parts(diophantine(equations, [x, y, z]))
        except NoSolutionError as error:
            weights, d = error.certificate
            *left, right = (
                sum(w * row[j] for w, row in zip(weights, rows, strict=True)) / d for j in range(4)
            )
            assert all(a.is_integer for a in left)
            assert not right.is_integer
            assert not box
            continue
        assert not any(whole @ (*particular, -1))
        assert basis.rank() == basis.shape[0]
        assert Lattice(basis) == whole[:, :3].kernel()


def test_coefficients_are_short():
    unknowns, rng = sympy.symbols("a:12"), random.Random(1)
    equation = sum(rng.getrandbits(60) * a for a in unknowns) - rng.getrandbits(60)
    particular, basis = parts(diophantine(equation, unknowns))
    assert max(abs(a) for row in [particular, *basis] for a in row) < 200


def test_the_forms_that_equations_take():
    expected, u = {x: 1, y: 2}, sympy.IndexedBase("u")
    A = sympy.Matrix([[1, 1], [1, -1]])
    assert diophantine([Eq(x + y, 3), Eq(2 * x, y), Eq(x, x)], (x, y)) == expected
    assert diophantine(Eq(A * sympy.Matrix([x, y]), sympy.Matrix([3, -1])), {x, y}) == expected
    assert diophantine([(x + 1) ** 2 - x**2 - 3, sympy.Poly(0.5 * y - 1)], [x, y]) == expected
    assert diophantine(Eq(2 * u[0], 6), u[0]) == {u[0]: 3}
    assert parts(diophantine([], [x, y]))[1].is_unimodular()


def test_parameters_are_fresh():
    t = sympy.Symbol("t_0", integer=True)
    assert t not in diophantine(t - 2 * x, [t, x])[x].free_symbols


@pytest.mark.parametrize(
    ("equations", "unknowns", "message"),
    [
        ([x, x * y + z], [x, y, z], r"equation 1: .*nonlinear term x\*y"),
        (3 * x**2 + y, [x, y], r"nonlinear term x\*\*2"),
        ((x + y) ** 10**6, [x, y], "nonlinear"),
        (sympy.sin(x), [x], r"nonlinear term sin\(x\)"),
        (y + 1 / x, [x, y], "nonlinear term 1/x"),
        (x * z + y, [x, y], "unknowns, got z"),
        (sympy.sqrt(2) * x, [x], r"rational coefficients, got sqrt\(2\)"),
        (0.1 * x, [x], "float"),
        (x < 1, [x], "Eq"),
        ("x + 1", [x], "Eq"),
        ([x + y == 1], [x, y], "write Eq"),
        ({x: 1}, [x], "Eq"),
        (sympy.Poly(x + 2, modulus=5), [x], r"GF\(5\)"),
        (x, ["x"], "symbols"),
        (x, [x, x], "once"),
        (Eq(2 * x, 1), [x], "only rational"),
        ([x - 1, x - 2], [x], "nor a rational"),
        (Eq(x, x + 1), [x], "no integer solution"),
    ],
)
def test_bad_input(equations, unknowns, message):
    with pytest.raises(LatticeFormsError, match=message):
        diophantine(equations, unknowns)
