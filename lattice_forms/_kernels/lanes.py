"""Vectors of float64 as values, which LLVM maps to the processor's vector instructions.

They have `+`, `-` and `*`, and a float stands for a vector of copies of itself. An array of words
loads and stores as floats, so its values must be below 2⁵².
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending
from numba.core import cgutils

from lattice_forms._kernels.compiler import FLOAT, INT, instruction, types
from lattice_forms._kernels.memory import address

_extending: Any = extending
_cgutils: Any = cgutils
_DOUBLE, _WORD, _INDEX = ir.DoubleType(), ir.IntType(64), ir.IntType(32)
# The floats from 2⁵² up are the integers, with the excess in their low bits.
_TWO_52, _TWO_52_BITS = 2.0**52, 0x433 << 52


class Lanes(types.Type):  # type: ignore[misc]
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"Lanes{width}")


def _model(manager: Any, kind: Lanes) -> Any:
    return _extending.models.PrimitiveModel(manager, kind, ir.VectorType(_DOUBLE, kind.width))


_extending.register_model(Lanes)(_model)


def _widest(*kinds: Any) -> Any:
    return next((kind for kind in kinds if isinstance(kind, Lanes)), FLOAT)


def _constant(element: Any, width: int, value: object) -> Any:
    return ir.Constant(ir.VectorType(element, width), [value] * width)


def repeated(builder: Any, value: Any, width: int) -> Any:
    first = builder.insert_element(ir.VectorType(value.type, width)(None), value, _INDEX(0))
    return builder.shuffle_vector(first, first, _constant(_INDEX, width, 0))


def _operands(builder: Any, signature: Any, values: Any) -> list[Any]:
    kind = signature.return_type
    pairs = zip(values, signature.args, strict=True)
    return [value if own == kind else repeated(builder, value, kind.width) for value, own in pairs]


def _call(builder: Any, name: str, result: Any, *values: Any) -> Any:
    kind = ir.FunctionType(result, [value.type for value in values])
    return builder.call(_cgutils.get_or_insert_function(builder.module, kind, name), values)


def _define_operator(symbol: Any, name: str) -> None:
    def result(a: Any, b: Any) -> Any:
        return _widest(a, b) if _widest(a, b) != FLOAT else None

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return getattr(builder, name)(*_operands(builder, signature, values))

    _extending.type_callable(symbol)(lambda context: result)
    for kinds in (Lanes, Lanes), (Lanes, FLOAT), (FLOAT, Lanes):
        _extending.lower_builtin(symbol, *kinds)(lower)


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")


def _builtin(name: str, *kinds: Any, negate_last: bool = False) -> Any:
    kind = _widest(*kinds)

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        *values, last = _operands(builder, signature, values)
        suffix = "f64" if kind == FLOAT else f"v{kind.width}f64"
        last = builder.fneg(last) if negate_last else last
        return _call(builder, f"llvm.{name}.{suffix}", last.type, *values, last)

    return kind(*kinds), lower


@instruction
def fma(typing: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c, rounded once."""
    return _builtin("fma", a, b, c)


@instruction
def fms(typing: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b − c, rounded once."""
    return _builtin("fma", a, b, c, negate_last=True)


@instruction
def mad(typing: Any, a: Any, b: Any, c: Any) -> Any:
    """a·b + c, fused only where the processor can. For work that is right either way."""
    return _builtin("fmuladd", a, b, c)


@instruction
def rint(typing: Any, a: Any) -> Any:
    return _builtin("rint", a)


@instruction
def nonnegative(typing: Any, a: Any, q: Any) -> Any:
    """a + q in the lanes where a is negative."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        x, modulus = _operands(builder, signature, values)
        negative = builder.fcmp_ordered("<", x, _constant(_DOUBLE, a.width, 0.0))
        return builder.select(negative, builder.fadd(x, modulus), x)

    return a(a, q), lower


@instruction
def is_zero(typing: Any, a: Any) -> Any:
    """Whether every lane is zero."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        nonzero = builder.fcmp_unordered("!=", values[0], _constant(_DOUBLE, a.width, 0.0))
        mask = ir.IntType(a.width)
        return builder.icmp_unsigned("==", builder.bitcast(nonzero, mask), mask(0))

    return types.boolean(a), lower


@instruction
def transposed(typing: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    """The columns of the 4×4 matrix with these rows."""

    def lower(context: Any, builder: Any, signature: Any, rows: Any) -> Any:
        def shuffled(x: Any, y: Any, *places: int) -> Any:
            return builder.shuffle_vector(x, y, ir.VectorType(_INDEX, 4)(list(places)))

        even = [shuffled(*pair, 0, 4, 2, 6) for pair in (rows[:2], rows[2:])]
        odd = [shuffled(*pair, 1, 5, 3, 7) for pair in (rows[:2], rows[2:])]
        columns = [shuffled(*x, k, k + 1, k + 4, k + 5) for k in (0, 2) for x in (even, odd)]
        return context.make_tuple(builder, signature.return_type, columns)

    return types.UniTuple(a, 4)(a, b, c, d), lower


def access(context: Any, builder: Any, kind: Any, values: Any, width: int, stored: Any) -> Any:
    """Load array[start : start + min(count, width)] with zeros after it, or store there."""
    array, start, count = values[:3]
    whole = builder.icmp_signed(">=", count, _WORD(width))
    first = address(
        context, builder, kind, array, start, builder.select(whole, _WORD(width), count)
    )
    vector = ir.VectorType(context.get_value_type(kind.dtype), width)
    pointer = builder.bitcast(first, vector.as_pointer())
    suffix = f"v{width}{'f' if kind.dtype == FLOAT else 'i'}64.p0"
    result = _cgutils.alloca_once(builder, vector)
    with builder.if_else(whole, likely=True) as (plain, masked):
        with plain:
            if stored is None:
                builder.store(builder.load(pointer, align=8), result)
            else:
                builder.store(stored, pointer, align=8)
        with masked:
            places = ir.VectorType(_WORD, width)(list(range(width)))
            # LLVM 22 has no alignment argument here, but still reads the older form.
            where = (
                pointer,
                _INDEX(8),
                builder.icmp_signed("<", places, repeated(builder, count, width)),
            )
            if stored is None:
                part = _call(builder, f"llvm.masked.load.{suffix}", vector, *where, vector(None))
                builder.store(part, result)
            else:
                _call(builder, f"llvm.masked.store.{suffix}", ir.VoidType(), stored, *where)
    return builder.load(result)


def _as_floats(builder: Any, words: Any) -> Any:
    width = words.type.count
    biased = builder.or_(words, _constant(_WORD, width, _TWO_52_BITS))
    floats = builder.bitcast(biased, ir.VectorType(_DOUBLE, width))
    return builder.fsub(floats, _constant(_DOUBLE, width, _TWO_52))


def _loader(width: int) -> Callable[..., Any]:
    def load(typing: Any, array: Any, start: Any, count: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            found = access(context, builder, array, values, width, None)
            return found if array.dtype == FLOAT else _as_floats(builder, found)

        return Lanes(width)(array, INT, INT), lower

    return instruction(load)


load4, load16 = _loader(4), _loader(16)


def whole_loader(width: int) -> Callable[..., Any]:
    """A load of exactly `width` items from an array of float64 or float32."""

    def load(typing: Any, array: Any, start: Any) -> Any:
        def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            first = address(context, builder, array, values[0], values[1], _WORD(width))
            vector = ir.VectorType(context.get_value_type(array.dtype), width)
            found = builder.load(builder.bitcast(first, vector.as_pointer()), align=4)
            wide = ir.VectorType(_DOUBLE, width)
            return found if array.dtype == FLOAT else builder.fpext(found, wide)

        return Lanes(width)(array, INT), lower

    return instruction(load)


@instruction
def load_halves(typing: Any, array: Any, start: Any, count: Any) -> Any:
    """The high and the low 32 bits of up to 16 words of any size."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        words = access(context, builder, array, values, 16, None)
        high = builder.lshr(words, _constant(_WORD, 16, 32))
        low = builder.and_(words, _constant(_WORD, 16, 0xFFFFFFFF))
        halves = [_as_floats(builder, half) for half in (high, low)]
        return context.make_tuple(builder, signature.return_type, halves)

    return types.UniTuple(Lanes(16), 2)(array, INT, INT), lower


@instruction
def store(typing: Any, array: Any, start: Any, count: Any, value: Any) -> Any:
    """Write the first `count` lanes, or all of them, from array[start] on."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        stored, width = values[3], value.width
        if array.dtype != FLOAT:
            biased = builder.fadd(stored, _constant(_DOUBLE, width, _TWO_52))
            bits = builder.bitcast(biased, ir.VectorType(_WORD, width))
            stored = builder.xor(bits, _constant(_WORD, width, _TWO_52_BITS))
        access(context, builder, array, values, width, stored)
        return context.get_dummy_value()

    return types.none(array, INT, INT, value), lower


def repeater(width: int) -> Callable[..., Any]:
    """What makes `width` copies of a float."""

    def copies(typing: Any, value: Any) -> Any:
        return Lanes(width)(FLOAT), lambda _, builder, __, x: repeated(builder, x[0], width)

    return instruction(copies)


splat = repeater(16)
