"""Exact values of a network of sums, for sixteen vectors at once.

Node t adds its value, times a weight, to each of some later nodes. A pass visits only the nodes
that are marked as reached. Over ZZ it sends on the lowest digit of each value, in base q, and keeps
the rest as a carry for the next pass; so entries of any length come out digit by digit, and nothing
can overflow. If W bounds the sum of the |weights| into a node, a digit of at most q/2 + 1 and an
input below q keep every value within (W + 3)·q, which must be at most 2⁵².

Modulo q < 2⁴⁹ there is one pass. Weights and digits are at most q/2 + 1, as `product` needs.
"""

import numpy as np

from lattice_forms._core.storage import Array
from lattice_forms._kernels.compiler import FLOAT, FLOATS, INT, INTS, WORDS, helper, inlined, kernel
from lattice_forms._kernels.floats import product, reduced
from lattice_forms._kernels.lanes import fma, is_zero, load16, rint, splat, store
from lattice_forms._kernels.memory import item, put
from lattice_forms._kernels.words import ONE, trailing_zeros

LANES = 16
# The fields of `state`. BLOCK counts vectors in sixteens, and NODE is −1 before a pass.
BLOCK, LEVEL, NODE, INPUT, WRITTEN, WORK = range(6)


@inlined
def _mark(marks: Array, summary: Array, t: int) -> None:
    """`summary` has a bit for each nonzero word of `marks`."""
    put(marks, t >> 6, item(marks, t >> 6) | ONE << np.uint64(t & 63))
    put(summary, t >> 12, item(summary, t >> 12) | ONE << np.uint64(t >> 6 & 63))


@inlined
def _unmark(marks: Array, summary: Array, t: int) -> None:
    put(marks, t >> 6, item(marks, t >> 6) & ~(ONE << np.uint64(t & 63)))
    if not item(marks, t >> 6):
        put(summary, t >> 12, item(summary, t >> 12) & ~(ONE << np.uint64(t >> 6 & 63)))


@helper
def _next(marks: Array, summary: Array, t: int) -> int:
    """The first marked node from t on, or −1. Both arrays have a word to spare."""
    found = item(marks, t >> 6) >> np.uint64(t & 63)
    if found:
        return int(t + trailing_zeros(found))
    word = (t >> 6) + 1
    found = item(summary, word >> 6) >> np.uint64(word & 63)
    while not found:
        word = (word | 63) + 1
        if word >> 6 == len(summary):
            return -1
        found = item(summary, word >> 6)
    word += trailing_zeros(found)
    return int(64 * word + trailing_zeros(item(marks, word)))


@kernel(INTS, INTS, FLOATS, FLOAT, INT, INT, INTS, FLOATS, WORDS, WORDS, INTS, INTS, INT, INT)
def sweep(
    starts: Array,
    targets: Array,
    weights: Array,
    q: float,
    is_modular: int,
    first: int,
    inputs: Array,
    values: Array,
    marks: Array,
    summary: Array,
    state: Array,
    outputs: Array,
    end: int,
    budget: int,
) -> None:
    """Go on until block `end`, until WORK reaches `budget`, or until `outputs` is nearly full.

    Inputs and outputs are (vector, level, node, digit) in a row. Inputs are in the order of block
    and level. The nonzero digits at nodes from `first` on are written out. `values` has sixteen
    floats for each node and sixteen more; it and the marks are zero between blocks.
    """
    block, level, t = item(state, BLOCK), item(state, LEVEL), item(state, NODE)
    read, written, work = item(state, INPUT), item(state, WRITTEN), item(state, WORK)
    inverse, scratch = 1 / q, len(values) - LANES
    while block < end and work < budget and written + 4 * LANES <= len(outputs):
        if t < 0:
            while read < len(inputs) and item(inputs, read) >> 4 == block:
                if item(inputs, read + 1) != level:
                    break
                node = item(inputs, read + 2)
                place = LANES * node + (item(inputs, read) & 15)
                put(values, place, item(values, place) + item(inputs, read + 3))
                _mark(marks, summary, node)
                read += 4
        t = _next(marks, summary, max(t, 0))
        work += 1
        if t < 0:
            more = read < len(inputs) and item(inputs, read) >> 4 == block
            if more or _next(marks, summary, 0) >= 0:
                level += 1
            else:
                block, level = block + 1, 0
            continue
        total = load16(values, LANES * t, LANES)
        carry = rint(total * inverse)
        digit = fma(carry, -q, total)
        if is_modular or is_zero(carry):
            carry = splat(0.0)
            _unmark(marks, summary, t)
        store(values, LANES * t, LANES, carry)
        if not is_zero(digit):
            for e in range(item(starts, t), item(starts, t + 1)):
                target, weight = item(targets, e), item(weights, e)
                total = load16(values, LANES * target, LANES)
                if is_modular:
                    total = reduced(total + product(digit, weight, q, inverse), q, inverse)
                else:
                    total = fma(digit, weight, total)
                store(values, LANES * target, LANES, total)
                _mark(marks, summary, target)
                work += 1
            if t >= first:
                store(values, scratch, LANES, digit)
                for lane in range(LANES):
                    put(outputs, written, LANES * block + lane)
                    put(outputs, written + 1, level)
                    put(outputs, written + 2, t - first)
                    put(outputs, written + 3, int(item(values, scratch + lane)))
                    written += 4 * (item(values, scratch + lane) != 0)
        t += 1
    put(state, BLOCK, block)
    put(state, LEVEL, level)
    put(state, NODE, t)
    put(state, INPUT, read)
    put(state, WRITTEN, written)
    put(state, WORK, work)
