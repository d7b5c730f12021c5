"""The entries of a sparse matrix as digits, in rows (vector, level, node, digit), and back."""

from collections.abc import Iterator

import numpy as np

from lattice_forms._core.storage import Array, Coordinates, stable_order
from lattice_forms._engines.euclidean import coordinates
from lattice_forms._engines.modular.limbs import (
    bit_lengths,
    from_limbs,
    magnitude,
    narrow,
    to_limbs,
)

VECTOR, LEVEL, NODE, DIGIT = range(4)


def split(V: Coordinates, width: int, lanes: int) -> Array:
    """Digits below 2^width in size, sorted by blocks of so many vectors and then by level."""
    if not magnitude(V.values) >> width:
        return np.column_stack([V.i, np.zeros_like(V.i), V.j, V.values]).astype(np.int64)
    parts, bits = [], bit_lengths(V.values)
    for chosen in _by_length(bits // width):
        limbs = to_limbs(narrow(V.values[chosen]), int(bits[chosen].max()), width)
        levels, places = np.nonzero(limbs)
        digits, places = limbs[levels, places].astype(np.int64), chosen[places]
        parts.append(np.column_stack([V.i[places], levels, V.j[places], digits]))
    table = np.concatenate(parts)
    count = table[:, LEVEL].max() + 1
    return table[stable_order(table[:, VECTOR] // lanes * count + table[:, LEVEL])]


def joined(table: Array, shape: tuple[int, int], width: int) -> Coordinates:
    """The matrix whose entries have these nonzero digits, of at most 2^(width − 1) in size."""
    vectors, levels, nodes, digits = table.T
    top = int(levels.max(initial=0))
    if not top:
        return coordinates.ordered(shape, vectors, nodes, digits.copy())
    if top * width + magnitude(digits[levels == top]).bit_length() <= 61:
        return coordinates.summed(shape, vectors, nodes, digits << levels * width)
    keys, owners = coordinates.renumbered(vectors * shape[1] + nodes, shape[0] * shape[1])
    tops, values = np.zeros(len(keys), dtype=np.int64), np.empty(len(keys), dtype=object)
    np.maximum.at(tops, owners, levels)
    for chosen in _by_length(tops):
        places = coordinates.places_in(owners, chosen, len(keys))
        mine = places >= 0
        limbs = np.zeros((tops[chosen].max() + 1, len(chosen)), dtype=np.int64)
        limbs[levels[mine], places[mine]] = digits[mine]
        values[chosen] = from_limbs(limbs, width) if len(limbs) > 1 else limbs[0]
    return Coordinates(shape, *np.divmod(keys, shape[1]), narrow(values))


def _by_length(lengths: Array) -> Iterator[Array]:
    """Groups within a factor of two, so that one long entry does not pad all the others."""
    classes = bit_lengths(lengths)
    return (np.flatnonzero(classes == each) for each in np.flatnonzero(np.bincount(classes)))
