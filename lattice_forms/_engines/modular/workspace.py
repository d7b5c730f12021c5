"""Memory for the values of transforms. Touching fresh pages costs as much as the arithmetic."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import addressof, c_char
from itertools import accumulate, pairwise

import numpy as np

from lattice_forms._core.storage import Array

# One block of at most this many floats is kept between calls. A call takes it out while it runs.
_KEPT = 1 << 23
_spare: deque[Array] = deque(maxlen=1)


def aligned(size: int) -> Array:
    """Floats that start at a line of the cache."""
    room = np.empty(size + 8)
    first = -addressof(c_char.from_buffer(room.data)) // 8 % 8
    return room[first : first + size]


@contextmanager
def borrowed(*sizes: int) -> Iterator[list[Array]]:
    """Arrays of so many floats, which must not outlive the block."""
    total = sum(sizes)
    try:
        block = _spare.pop()
    except IndexError:
        block = aligned(0)
    if len(block) < total:
        block = aligned(max(total, min(2 * total, _KEPT)))
    yield [block[a:b] for a, b in pairwise([0, *accumulate(sizes)])]
    if len(block) <= _KEPT:
        _spare.append(block)
