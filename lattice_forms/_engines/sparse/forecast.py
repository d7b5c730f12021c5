"""Refusing a Hermite form or a kernel over ZZ that would not fit, before the long part starts.

With a wide core, either has a line of long integers for each column outside the rank profile. A few
such columns, beside the profile, give a few such lines, at the cost of a square problem.
"""

import random
from collections.abc import Callable

import numpy as np

from lattice_forms._core.memory import check_memory
from lattice_forms._core.options import check_entries, settings
from lattice_forms._core.storage import Array, Data, Sparse
from lattice_forms._engines.euclidean import coordinates, layout
from lattice_forms._engines.euclidean.components import blocks
from lattice_forms._engines.euclidean.pivots import Elimination
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.profiles import guesses
from lattice_forms._engines.modular.elimination import complement
from lattice_forms._engines.sparse.cores import dense_core

_SAMPLE = 15
# With fewer lines, or a smaller result, the sample would cost too large a share of the whole.
_MANY_LINES, _MANY_BITS = 512, 1 << 32
# The peak of memory over the size of the result, at the least, as measured on parity checks.
_COPIES = {"Hermite form": 4, "kernel basis": 2}


def check_result(
    A: Sparse, found: Elimination, what: str, lines: Callable[[Array, Array], Data]
) -> None:
    """`found` has leading pivots. `lines(columns, places)` works on those columns of A alone, and
    gives a row for each of the places among them."""
    n, (height, width) = A.shape[1], found.core.shape
    if width - height < _MANY_LINES:
        return
    most = (len(found.pivots) + height) * (width - height)
    # An entry of the result has about as many bits as the core has rows, or more.
    if most * (128 + height) < _MANY_BITS and most <= settings().max_entries:
        return
    profile = [
        found.columns[its[j]]
        for block, _, its in blocks(found.core)
        for j in next(guesses(dense_core(block, INTEGERS))).columns
    ]
    others = complement([*found.pivots.columns.tolist(), *profile], n)
    sample = sorted(random.Random(0).sample(others, _SAMPLE))
    columns = np.sort(np.concatenate([found.pivots.columns, np.array([*profile, *sample])]))
    result = lines(columns, columns.searchsorted(sample))
    rows = [layout.select(result, [i], range(result.shape[1])) for i in range(_SAMPLE)]
    # The median, so that a few heavy lines refuse nothing.
    count, extra_bits = len(others) * np.median(
        [(row.count(), coordinates.extra_bits(row)) for row in map(coordinates.of, rows)], axis=0
    )
    check_entries(int(count), what)
    check_memory(what, _COPIES[what] * (128 * count + extra_bits) / 8)
