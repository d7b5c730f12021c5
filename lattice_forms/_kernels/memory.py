"""Access to flat arrays, without the tests for negative indices that slow loops and compiling."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils

from lattice_forms._kernels.compiler import INT, instruction, types

_cgutils: Any = cgutils
_WORD = ir.IntType(64)


def address(context: Any, builder: Any, kind: Any, array: Any, start: Any, count: Any) -> Any:
    """Where array[start] lies. With Numba's bounds checks on, `count` items must fit there."""
    fields = context.make_array(kind)(context, builder, array)
    if context.enable_boundscheck:
        with builder.if_then(builder.icmp_signed(">", count, _WORD(0))):
            for index in start, builder.sub(builder.add(start, count), _WORD(1)):
                _cgutils.do_boundscheck(context, builder, index, fields.nitems)
    return builder.gep(fields.data, [start])


@instruction
def item(typing: Any, array: Any, index: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(address(context, builder, array, values[0], values[1], _WORD(1)))

    return array.dtype(array, INT), lower


@instruction
def put(typing: Any, array: Any, index: Any, value: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], address(context, builder, array, values[0], values[1], _WORD(1)))
        return context.get_dummy_value()

    return types.none(array, INT, array.dtype), lower


@instruction
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Ask for the line of array[index]. It is only a hint, so the index may lie beyond the end."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(array)(context, builder, values[0]).data
        place = builder.bitcast(builder.gep(data, [values[1]]), ir.IntType(8).as_pointer())
        flag = ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [place.type, flag, flag, flag])
        function = _cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        # For reading, into every cache, as data.
        builder.call(function, [place, flag(0), flag(3), flag(1)])
        return context.get_dummy_value()

    return types.none(array, INT), lower


@instruction
def part(typing: Any, array: Any, start: Any, count: Any) -> Any:
    """array[start : start + count]."""

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        view = context.make_array(array)(context, builder, values[0])
        view.data = address(context, builder, array, *values)
        view.nitems, view.shape = values[2], _cgutils.pack_array(builder, values[2:])
        return view._getvalue()

    return array(array, INT, INT), lower


@instruction
def copy(typing: Any, target: Any, at: Any, source: Any, start: Any, count: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        places = [
            address(context, builder, target, values[k], values[k + 1], values[4]) for k in (0, 2)
        ]
        with builder.if_else(builder.icmp_signed("==", values[4], _WORD(1))) as (one, many):
            with one:
                builder.store(builder.load(places[1]), places[0])
            with many:
                _cgutils.raw_memmove(builder, *places, values[4], 8)
        return context.get_dummy_value()

    return types.none(target, INT, target, INT, INT), lower


@instruction
def clear(typing: Any, target: Any, at: Any, count: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        first = address(context, builder, target, *values)
        _cgutils.memset(builder, first, builder.mul(values[2], _WORD(8)), 0)
        return context.get_dummy_value()

    return types.none(target, INT, INT), lower
