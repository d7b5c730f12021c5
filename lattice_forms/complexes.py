"""The boundary maps of a simplicial complex."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import chain, groupby
from typing import Any

import numpy as np

from lattice_forms._core.messages import shown
from lattice_forms._core.options import check_entries
from lattice_forms._core.progress import steps
from lattice_forms._core.storage import Array, Coordinates, stable_order
from lattice_forms._engines.euclidean import coordinates, layout
from lattice_forms.errors import ArgumentError
from lattice_forms.integer_matrix import IntegerMatrix
from lattice_forms.rings import ZZ

__all__ = ["boundary_maps"]


def boundary_maps(facets: Iterable[Iterable[Any]]) -> tuple[IntegerMatrix, ...]:
    """The sparse (d1, d2, ...) of the complex of all subsets of the facets, up to its dimension.

    Row i of dk is the boundary of the i-th k-face. A face is the sorted tuple of its vertices,
    which may be any labels that can be sorted. The faces of each dimension are in sorted order.

    >>> from lattice_forms import Module, boundary_maps
    >>> d1, d2 = boundary_maps(["abc", "cd", "bd"])
    >>> d2
    IntegerMatrix([[1, -1, 1, 0, 0]])
    >>> print(Module.homology(d2, d1))
    Z
    """
    given, count = _numbered(facets)
    size = max(given, default=0)
    # One largest facet alone gives so many entries.
    check_entries(size << min(max(size - 1, 0), 64), "boundary maps")
    maps, faces = [], _ranked(given[size], count)[0] if size else np.zeros((0, 0))
    for k in steps(range(size, 1, -1), "faces"):
        check_entries(faces.size, "boundary maps")
        coordinates.check_room("boundary maps", faces.size * k)
        # Leaving out the last vertex first gives the faces of a face in sorted order.
        kept = [[j for j in range(k) if j != gone] for gone in reversed(range(k))]
        sides = faces[:, kept].reshape(-1, k - 1)
        lower, places = _ranked(np.vstack([sides, given.get(k - 1, sides[:0])]), count)
        i, signs = np.arange(len(faces)).repeat(k), np.tile((-1) ** np.arange(k)[::-1], len(faces))
        d = Coordinates((len(faces), len(lower)), i, places[: len(i)], signs)
        maps.append(IntegerMatrix._new(layout.in_fitting_storage(d), ZZ))
        faces = lower
    return tuple(reversed(maps))


def _ranked(faces: Array, count: int) -> tuple[Array, Array]:
    """The distinct rows in sorted order, and the place of each row among them."""
    keys, limit = np.zeros(len(faces), dtype=np.int64), 1
    for column in faces.T:
        if limit * count >> 62:
            keys, limit = _places(keys)[1], len(faces)
        keys, limit = keys * count + column, limit * count
    firsts, places = _places(keys)
    return faces[firsts], places


def _places(keys: Array) -> tuple[Array, Array]:
    order, places = stable_order(keys), np.empty_like(keys)
    is_new = np.diff(keys[order], prepend=-1) > 0
    places[order] = np.cumsum(is_new) - 1
    return order[is_new], places


def _numbered(facets: Any) -> tuple[dict[int, Array], int]:
    """The facets of each size, as rows of their vertices' ranks, and the number of vertices."""
    if isinstance(facets, str | bytes | Mapping) or not isinstance(facets, Iterable):
        raise ArgumentError(f"facets: expected a collection of facets, got {shown(facets)}")
    by_size: dict[int, list[Any]] = defaultdict(list)
    for k, facet in enumerate(facets.tolist() if isinstance(facets, np.ndarray) else facets):
        if type(facet) not in (tuple, list):
            if not isinstance(facet, Iterable):
                raise ArgumentError(f"facet {k}: expected some vertices, got {shown(facet)}")
            facet = list(facet)
        by_size[len(facet)].append(facet)
    by_size.pop(0, None)
    ranks, count = _ranks(list(chain.from_iterable(chain.from_iterable(by_size.values()))))
    given = {}
    for size, its in by_size.items():
        rows, ranks = np.sort(ranks[: size * len(its)].reshape(-1, size)), ranks[size * len(its) :]
        for k in np.flatnonzero((np.diff(rows) == 0).any(axis=1))[:1].tolist():
            raise ArgumentError(
                f"facets: expected distinct vertices, got the facet {shown(its[k])}"
            )
        given[size] = rows
    return given, count


def _ranks(labels: list[Any]) -> tuple[Array, int]:
    try:
        distinct = dict.fromkeys(labels)
    except TypeError:  # Lists can be sorted, but have no hash.
        vertices = [label for label, _ in groupby(_sorted(labels))]
        ranks = (bisect_left(vertices, label) for label in labels)
        return np.fromiter(ranks, np.int64, len(labels)), len(vertices)
    place = {label: k for k, label in enumerate(_sorted(distinct))}
    return np.fromiter(map(place.__getitem__, labels), np.int64, len(labels)), len(place)


def _sorted(labels: Iterable[Any]) -> list[Any]:
    try:
        return sorted(labels)
    except (TypeError, ValueError) as error:
        raise ArgumentError(f"facets: expected labels that can be sorted, but {error}") from None
