"""The blocks into which permutations split a matrix."""

from collections.abc import Iterable, Iterator

import numpy as np

from lattice_forms._core.storage import Array, Coordinates, Data, Sparse


def labels(rows: Array, columns: Array, n: int) -> Array:
    """For each of n indices, the least one that these pairs connect it to."""
    least = np.arange(n)
    while (least[rows] != least[columns]).any():
        ends = least[rows], least[columns]
        np.minimum.at(least, np.maximum(*ends), np.minimum(*ends))
        while (least[least] != least).any():
            least = least[least]
    return least


def blocks(A: Data) -> Iterator[tuple[Data, list[int], list[int]]]:
    """The blocks that share no row or column, each with its rows and its columns in A.

    A dense matrix counts as one.
    """
    m, n = A.shape
    if not isinstance(A, Sparse) or _is_connected(A):
        if m * n:
            yield A, list(range(m)), list(range(n))
        return
    columns, waiting = A.transpose().rows, dict.fromkeys(A.rows)
    while waiting:
        rows, seen = [waiting.popitem()[0]], set[int]()
        for i in rows:
            for j in A.rows[i].keys() - seen:
                seen.add(j)
                rows += (fresh := [k for k in columns[j] if k in waiting])
                for k in fresh:
                    del waiting[k]
        place = {j: k for k, j in enumerate(sorted(seen))}
        block = {k: {place[j]: a for j, a in A.rows[i].items()} for k, i in enumerate(rows)}
        yield Sparse((len(rows), len(place)), block), rows, list(place)


def _is_connected(A: Sparse) -> bool:
    """A quick test for large input, which spares it the dictionaries."""
    m, n = A.shape
    if not isinstance(A, Coordinates) or m + n > A.count():
        return False
    return not labels(A.i, A.j.astype(np.int64) + m, m + n).any()


def weak_components(A: Data) -> list[list[int]]:
    """The diagonal blocks of a square matrix, where all else is zero."""
    n = A.shape[0]
    if not isinstance(A, Sparse):
        support = A.astype(bool)
        return _strong_in_bits(support | support.T)
    rows = A.rows
    linked = Sparse((n, n), {i: {**rows.get(i, {}), i: 1} for i in range(n)})
    return [columns for _, _, columns in blocks(linked)]


def strong_components(A: Data) -> list[list[int]]:
    """The diagonal blocks of a block triangular form, by Kosaraju's two searches."""
    n = A.shape[0]
    if not isinstance(A, Sparse):
        return _strong_in_bits(A.astype(bool))
    finished, seen = [], set()
    for root in range(n):
        path = [] if root in seen else [(root, iter(A.rows.get(root, ())))]
        seen.add(root)
        while path:
            j = next((j for j in path[-1][1] if j not in seen), None)
            if j is None:
                finished.append(path.pop()[0])
            else:
                seen.add(j)
                path.append((j, iter(A.rows.get(j, ()))))
    sources, components = A.transpose().rows, []
    for root in reversed(finished):
        if root in seen:
            seen.remove(root)
            component = [root]
            for j in component:
                component += (fresh := [i for i in sources.get(j, ()) if i in seen])
                seen.difference_update(fresh)
            components.append(sorted(component))
    return components


def _strong_in_bits(support: Array) -> list[list[int]]:
    """The same searches, with each line as the bits of an integer: a few steps to an index."""
    n = len(support)
    finished = [i for tree in _trees(support, range(n)) for i in tree]
    return [sorted(tree) for tree in _trees(support.T, reversed(finished))]


def _trees(support: Array, roots: Iterable[int]) -> Iterator[list[int]]:
    """What a search in depth reaches anew from each root, in the order in which it is finished."""
    octets = np.packbits(support, axis=1, bitorder="little")
    lines = [int.from_bytes(line.tobytes(), "little") for line in octets]
    unseen = (1 << len(lines)) - 1
    for root in roots:
        if unseen >> root & 1:
            path, tree = [root], []
            unseen ^= 1 << root
            while path:
                if ahead := lines[path[-1]] & unseen:
                    path.append(ahead.bit_length() - 1)
                    unseen ^= 1 << path[-1]
                else:
                    tree.append(path.pop())
            yield tree
