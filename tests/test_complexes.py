"""`boundary_maps`, against the definition."""

import random
from itertools import combinations

import numpy as np
import pytest

from lattice_forms import ArgumentError, LimitError, Module, boundary_maps
from tests.engines.sparse.families import boundary, is_sparse


def by_definition(facets):
    size = max(map(len, facets), default=0)
    faces = [
        sorted({f for facet in facets for f in combinations(sorted(facet), k)})
        for k in range(1, size + 1)
    ]
    return tuple(map(boundary, faces[1:], faces))


@pytest.mark.parametrize("label", [int, str, lambda v: (v % 3, -v), lambda v: 7**30 * -v])
def test_any_labels_and_sizes(label):
    rng = random.Random(0)
    for _ in range(30):
        facets = [
            list(map(label, rng.sample(range(12), rng.randint(0, 5))))
            for _ in range(rng.randint(0, 8))
        ]
        maps = boundary_maps(map(iter, facets))
        assert maps == by_definition(facets)
        assert all(map(is_sparse, maps))


def test_faces_that_do_not_fit_a_word():
    rng = random.Random(1)
    facets = [rng.sample(range(5000), 8) for _ in range(20)] + [[v] for v in range(5000)]
    assert boundary_maps(facets) == by_definition(facets)


def test_labels_without_a_hash_and_arrays():
    expected = boundary_maps([{0, 1, 2}, {2, 3}, {1, 2}])
    assert boundary_maps([[[2], [0], [1]], [[3], [2]]]) == expected
    assert boundary_maps(np.array([[5, 1, 3]])) == boundary_maps(["abc"])


def test_a_sphere():
    d1, d2, d3 = boundary_maps(combinations(range(5), 4))
    assert [str(Module.homology(*pair)) for pair in [(d2, d1), (d3, d2)]] == ["0", "0"]
    assert d3.kernel(side="left").rank == 1


@pytest.mark.parametrize(
    ("facets", "error", "message"),
    [
        ([[1, 2, 1]], ArgumentError, r"distinct vertices, got the facet \[1, 2, 1\]"),
        ([[1, "a"]], ArgumentError, "sorted"),
        ([[1, 2], 3], ArgumentError, "facet 1"),
        ("abc", ArgumentError, "facets"),
        ([range(60)], LimitError, "max_entries"),
    ],
)
def test_bad_input(facets, error, message):
    with pytest.raises(error, match=message):
        boundary_maps(facets)
