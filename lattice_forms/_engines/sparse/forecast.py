"""Refusing a Hermite form or a kernel over ZZ that would not fit, before the long part starts.

With a wide core, either has a line of long integers for each column outside the rank profile. A few
such columns, beside the profile, give a few such lines, at the cost of a square problem.
"""

from collections.abc import Callable

import numpy as np

from lattice_forms._core.memory import check_memory
from lattice_forms._core.options import check_entries, generator, settings
from lattice_forms._core.storage import Array, Data, Sparse
from lattice_forms._engines.euclidean import coordinates, layout
from lattice_forms._engines.euclidean.components import blocks
from lattice_forms._engines.euclidean.pivots import Elimination
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.profiles import guesses
from lattice_forms._engines.modular.elimination import complement
from lattice_forms._engines.sparse.cores import dense_core

# All lines count as the third lightest of the sample, so a share of heavy ones refuses nothing.
_SAMPLE, _LIGHTER = 15, 2
# With fewer lines, or a smaller result, the sample would cost too large a share of the whole.
_MANY_LINES, _MANY_BITS = 512, 1 << 32
# The peak of memory over the size of the result, at the least, as measured on parity checks.
_COPIES = {"Hermite form": 4, "kernel basis": 2}


def check_result(
    A: Sparse, found: Elimination, what: str, lines: Callable[[Array, Array], Data]
) -> None:
    """`found` has leading pivots. `lines(columns, places)` works on those columns of A alone, and
    gives a row for each of the places among them, before any others."""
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
    # The first few of them carry a kernel's denominators, and so are part of every vector.
    kept = profile + others[:_SAMPLE]
    sample = sorted(generator().choice(others[_SAMPLE:], _SAMPLE, replace=False).tolist())
    columns = np.sort(np.concatenate([found.pivots.columns, np.array(kept + sample)]))
    result = lines(columns, columns.searchsorted(sample))
    if result.shape[0] < _SAMPLE:  # The prime was unlucky.
        return
    rows = (layout.select(result, [i], range(result.shape[1])) for i in range(_SAMPLE))
    sizes = [(row.count(), coordinates.extra_bits(row)) for row in map(coordinates.of, rows)]
    count, extra_bits = len(others) * np.sort(sizes, axis=0)[_LIGHTER]
    check_entries(int(count), what)
    check_memory(what, _COPIES[what] * (128 * count + extra_bits) / 8)
