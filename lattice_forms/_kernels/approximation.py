"""Short solutions (y, z) of P·y ≡ z modulo pˢ, for a 12×4 matrix P that comes digit by digit.

The solutions form a lattice of rank 16. Each digit takes a sublattice, and LLL reduces that, so
the basis is a product of 16×16 *layers* with entries near p^(3/4). No long integer is ever formed:
a digit passes through the layers, each of which keeps its carry. The `shape` is the basis in an
orthonormal frame, a lower triangle. Every matrix here is padded to 16×16.

Nothing here is proved. Rounding can only spoil the vectors, and the caller checks them.
"""

from math import sqrt

from lattice_forms._core.storage import Array
from lattice_forms._kernels.compiler import FLOAT, FLOATS, INT, helper, inlined, kernel, plain
from lattice_forms._kernels.lanes import is_zero, load16, mad, rint, splat, store
from lattice_forms._kernels.memory import clear, copy, item, part, put
from lattice_forms._kernels.tiles import LANES, four_rows, load, reciprocal, residue

# Lovász's constant. The vectors sought are far shorter than the others, so a weak one finds them.
_DELTA = 0.6
# Over ten times what a digit needs.
_MOST_EXCHANGES = 20_000


@helper
def _pass(digit: Array, layer: Array, carry: Array, p: float) -> None:
    """A digit becomes the next digit of the layer times its number."""
    for i in range(0, 256, 64):
        for lane in range(0, 16, LANES):
            sums = four_rows(layer, i, plain(16), digit, lane, plain(16))
            for k in range(4):
                at = i + 16 * k + lane
                store(carry, at, LANES, load(carry, at) + sums[k])
    for at in range(0, 256, 16):
        total = load16(carry, at, 16)
        quotient = rint(total * (1 / p))
        store(carry, at, 16, quotient)
        store(digit, at, 16, mad(quotient, -p, total))


@inlined
def _add(M: Array, i: int, factor: float, j: int) -> None:
    store(M, 16 * i, 16, mad(load16(M, 16 * j, 16), factor, load16(M, 16 * i, 16)))


@helper
def _sublattice(digit: Array, T: Array, p: float) -> None:
    """A lower triangular basis T of the c with c·digit ≡ 0. It overwrites the digit."""
    over_p = 1 / p
    clear(T, 0, 256)
    for i in range(16):
        put(T, 17 * i, 1.0)
    for i in range(16):
        j = 0
        while j < 16 and not item(digit, 16 * i + j):
            j += 1
        if j < 16:
            scale = -reciprocal(item(digit, 16 * i + j), p)
            for k in range(i + 1, 16):
                factor = residue(item(digit, 16 * k + j) * scale, p, over_p)
                for M in digit, T:
                    _add(M, k, factor, i)
                    store(M, 16 * k, 16, residue(load16(M, 16 * k, 16), p, over_p))
            store(T, 16 * i, 16, splat(0.0))
            put(T, 17 * i, p)


@inlined
def _shorten(shape: Array, T: Array, i: int, j: int) -> None:
    factor = -rint(item(shape, 16 * i + j) / item(shape, 17 * j))
    _add(shape, i, factor, j)
    _add(T, i, factor, j)


@inlined
def _exchange(M: Array, i: int) -> None:
    above, below = load16(M, 16 * i - 16, 16), load16(M, 16 * i, 16)
    store(M, 16 * i - 16, 16, below)
    store(M, 16 * i, 16, above)


@helper
def _reduce(shape: Array, T: Array) -> None:
    """LLL on the rows of the shape, with the same operations on T."""
    i, exchanges = 1, 0
    while i < 16 and exchanges < _MOST_EXCHANGES:
        _shorten(shape, T, i, i - 1)
        x, y, before = item(shape, 17 * i - 1), item(shape, 17 * i), item(shape, 17 * i - 17)
        if x * x + y * y < _DELTA * before * before:
            _exchange(shape, i)
            _exchange(T, i)
            # A rotation of two columns restores the triangle.
            scale = 1 / sqrt(x * x + y * y)
            cosine, sine = x * scale, y * scale
            for at in range(17 * i - 17, 256, 16):
                a, b = item(shape, at), item(shape, at + 1)
                put(shape, at, cosine * a + sine * b)
                put(shape, at + 1, cosine * b - sine * a)
            put(shape, 17 * i - 16, 0.0)
            i, exchanges = max(i - 1, 1), exchanges + 1
        else:
            # Put off, these steps would cost more precision than there is.
            for j in range(i - 2, -1, -1):
                _shorten(shape, T, i, j)
            i += 1


@helper
def _reshape(shape: Array, T: Array) -> None:
    """shape = T·shape for a lower triangular T, scaled to stay in range."""
    last = 1 / abs(item(shape, 255))
    for i in range(15, -1, -1):
        line = splat(0.0)
        for j in range(i + 1):
            line = mad(load16(shape, 16 * j, 16), item(T, 16 * i + j) * last, line)
        store(shape, 16 * i, 16, line)
    # A vector that was found early falls ever further behind. It need only stay the shortest.
    for j in range(16):
        for at in range(17 * j, 256 if abs(item(shape, 17 * j)) < 2.0**-200 else 0, 16):
            put(shape, at, item(shape, at) * 2.0**50)


@kernel(INT, INT, FLOATS, FLOAT, FLOATS, FLOATS, FLOATS, FLOATS)
def absorb(
    begin: int,
    end: int,
    digits: Array,
    p: float,
    layers: Array,
    carries: Array,
    shape: Array,
    scratch: Array,
) -> int:
    """Make a layer for each of digits[begin:end], the digits of P·y − z on the first basis.

    Stop at a digit that the first four vectors already satisfy. The number of layers then made.
    """
    digit, spare = part(scratch, 0, 256), part(scratch, 256, 256)
    for s in range(begin, end):
        copy(digit, 0, digits, 256 * s, 256)
        for t in range(s):
            _pass(digit, part(layers, 256 * t, 256), part(carries, 256 * t, 256), p)
        solved = s > 0
        for at in range(0, 256, 16):
            line = residue(load16(digit, at, 16), p, 1 / p)
            solved &= at >= 64 or is_zero(line)
            store(spare, at, 16, line)
        if solved:
            return s
        layer = part(layers, 256 * s, 256)
        _sublattice(spare, layer, p)
        _reshape(shape, layer)
        _reduce(shape, layer)
        # The new layer makes this digit zero, so only its carry goes on.
        _pass(digit, layer, part(carries, 256 * s, 256), p)
    return end


@kernel(FLOATS, FLOAT, FLOATS, FLOATS)
def multiply(digits: Array, p: float, layers: Array, carries: Array) -> None:
    """The digits of a matrix become those of the product of the layers times their number."""
    for at in range(0, len(digits), 256):
        for t in range(len(layers) // 256):
            _pass(part(digits, at, 256), part(layers, 256 * t, 256), part(carries, 256 * t, 256), p)
