"""The linear systems of SymPy and python-control, both ways."""

import math
from dataclasses import dataclass
from importlib import import_module
from numbers import Real
from typing import Any

import numpy as np

from lattice_forms._core.messages import shown
from lattice_forms._core.packages import has_base, package_of
from lattice_forms._interop.optional import required
from lattice_forms.errors import ArgumentError, LimitError, RingError, ShapeError
from lattice_forms.rings import QQ, PolynomialRing, RationalFunction
from lattice_forms.rings.numbers import abridge, spell


@dataclass(frozen=True)
class Coefficients:
    """An entry of python-control: those of its two parts, from the highest power down."""

    parts: tuple[Any, Any]


def is_state_space(source: object) -> bool:
    return package_of(source) in ("sympy", "control") and has_base(source, "StateSpace")


def is_transfer_function(source: object) -> bool:
    """One of those, a matrix of them, or in SymPy also an interconnection."""
    if package_of(source) == "control":
        return has_base(source, "TransferFunction")
    return package_of(source) == "sympy" and has_base(source, "LinearTimeInvariant")


def ring_of(system: Any) -> PolynomialRing:
    """In its own variable; without one, in s, or in z if its time is discrete."""
    if package_of(system) == "control":
        return QQ["z" if system.dt else "s"]
    if is_state_space(system):
        return QQ["s"]
    return QQ[system.var.name]._with_origin(system.var)


def entries(system: Any) -> list[list[Any]]:
    if package_of(system) == "control":
        rows = zip(system.num, system.den, strict=True)
        return [list(map(Coefficients, zip(*row, strict=True))) for row in rows]
    if has_base(system, "SISOLinearTimeInvariant"):
        return [[system]]
    whole = system if has_base(system, "TransferFunctionMatrix") else system.doit()
    if not has_base(whole, "TransferFunctionMatrix"):
        raise RingError(f"rows: expected transfer functions, got {shown(whole)}")
    return list(map(list, whole.args[0]))


def single(value: Any) -> Any:
    if not is_transfer_function(value) or (value.noutputs, value.ninputs) != (1, 1):
        found = type(value).__name__
        raise RingError(f"expected a transfer function of one input and output, got a {found}")
    return value


def state_matrices(system: Any) -> tuple[Any, ...]:
    if package_of(system) == "control":
        return system.A, system.B, system.C, system.D
    return tuple(system.args[:4])


def to_sympy_transfer(rows: list[list[Any]], ring: PolynomialRing) -> Any:
    control, x = _sympy_control(), ring(ring.variable).to_sympy()

    def entry(f: RationalFunction) -> Any:
        return control.TransferFunction(f.numerator.to_sympy(), f.denominator.to_sympy(), x)

    return control.TransferFunctionMatrix([list(map(entry, row)) for row in rows])


def to_sympy_state_space(matrices: list[Any]) -> Any:
    return _sympy_control().StateSpace(*matrices)


def _sympy_control() -> Any:
    return import_module("sympy.physics.control")


def check_exportable(operation: str, ring: Any, shape: tuple[int, int]) -> None:
    if isinstance(ring, PolynomialRing) and ring.field != QQ:
        raise RingError(f"{operation}: expected coefficients in QQ, got them in {ring.field}")
    if 0 in shape:
        found = "×".join(map(str, shape))
        raise ShapeError(f"{operation}: expected an input and an output, got a {found} matrix")


def timebase(dt: Any, ring: Any) -> Any:
    """python-control's: 0 for continuous time, and True for discrete time at any rate."""
    if dt is None:
        return getattr(ring, "variable", "s") == "z" or 0
    if not (isinstance(dt, Real) and 0 <= float(dt) < math.inf):
        raise ArgumentError(f"dt: expected a sampling time, 0 or True, got {shown(dt)}")
    return dt if isinstance(dt, int) else float(dt)


def to_control_transfer(rows: list[list[Any]], dt: Any, rounded: bool) -> Any:
    found = [
        [_float_parts(f, f"entry ({i}, {j})", rounded) for j, f in enumerate(row)]
        for i, row in enumerate(rows)
    ]
    num, den = ([[entry[k] for entry in row] for row in found] for k in range(2))
    return _control().TransferFunction(num, den, dt)


def to_control_state_space(matrices: dict[str, Any], dt: Any, rounded: bool) -> Any:
    def floats(name: str, M: Any) -> Any:
        values = [
            _float(_constant(a), f"{name}[{i}, {j}]", rounded)
            for i, row in enumerate(M.tolist())
            for j, a in enumerate(row)
        ]
        return np.array(values, dtype=float).reshape(M.shape)

    return _control().StateSpace(*(floats(*pair) for pair in matrices.items()), dt)


def _control() -> Any:
    with required("python-control"):
        return import_module("control")


def _constant(a: Any) -> Any:
    return a.numerator(0) if isinstance(a, RationalFunction) else a


def _float_parts(f: RationalFunction, place: str, rounded: bool) -> list[list[float]]:
    """Over a monic denominator if floats hold that, and else as integers if they hold those."""
    parts: list[Any] = [(g.coefficients or (0,))[::-1] for g in (f.numerator, f.denominator)]
    for scale in (1, math.lcm(*(c.denominator for part in parts for c in part))):
        if all(_is_float(c * scale) for part in parts for c in part):
            return [[float(c * scale) for c in part] for part in parts]
    return [[_float(c, place, rounded) for c in part] for part in parts]


def _is_float(value: Any) -> bool:
    return bool(abs(value) < 2**1023 and float(value) == value)


def _float(value: Any, place: str, rounded: bool) -> float:
    if not (rounded or _is_float(value)):
        raise RingError(
            f"{place}: expected numbers that floats hold exactly, got {abridge(spell(value))}; "
            "pass rounded=True for the nearest floats"
        )
    if value and not 2.0**-1022 <= abs(value) < 2**1023:
        raise LimitError(f"{place}: expected numbers in the range of floats, got one beyond it")
    return float(value)
