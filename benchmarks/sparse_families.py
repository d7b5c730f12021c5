"""Seeded sparse matrices of about n rows, each as its shape and a dictionary of its entries."""

from collections import Counter
from math import isqrt


def square(n, entries):
    return (n, n), {place: a for place, a in entries.items() if a}


def band(n, values):
    """Cyclic, with these values from the diagonal on."""
    return square(n, {(i, (i + k) % n): a for i in range(n) for k, a in enumerate(values)})


def grid_edges(n):
    k = isqrt(n)
    across = [(i, i + 1) for i in range(k * k) if (i + 1) % k]
    return k * k, across + [(i, i + k) for i in range(k * k - k)]


def incidence(n, edges):
    entries = {(i, v): sign for i, ends in enumerate(edges) for v, sign in zip(ends, (1, -1))}  # noqa: B905
    return (len(edges), n), entries


def grounded_laplacian(n, edges):
    entries = Counter({(0, 0): 1})
    for u, v in edges:
        entries.update({(u, u): 1, (v, v): 1, (u, v): -1, (v, u): -1})
    return square(n, entries)


def tree_edges(rng, n):
    return n, [(rng.randrange(v), v) for v in range(1, n)]


def torus(n):
    """The boundaries of the triangles of a torus."""
    k, entries = isqrt(n // 2), {}
    for v in range(k * k):
        right, down = v - v % k + (v + 1) % k, (v + k) % (k * k)
        entries |= {(2 * v, 3 * v): 1, (2 * v, 3 * right + 1): 1, (2 * v, 3 * v + 2): -1}
        entries |= {(2 * v + 1, 3 * v + 1): 1, (2 * v + 1, 3 * down): 1, (2 * v + 1, 3 * v + 2): -1}
    return (2 * k * k, 3 * k * k), entries


def arrow(rng, n):
    border = {place: rng.randint(1, 9) for i in range(n) for place in ((0, i), (i, 0))}
    return square(n, border | {(i, i): 1 for i in range(1, n)})


def blocks(rng, n):
    places = ((i, i - i % 4 + k) for i in range(n) for k in range(4))
    return square(n, {place: rng.randint(1, 9) for place in places})


def shuffled_triangle(rng, n):
    rows, columns = rng.sample(range(n), n), rng.sample(range(n), n)
    places = [(i, j) for i in range(n) for j in (i, i // 2, i // 3)]
    return square(n, {(rows[i], columns[j]): rng.choice([1, -1]) for i, j in places})


def parity_checks(rng, n):
    return (n // 2, n), {(i, j): 1 for j in range(n) for i in rng.sample(range(n // 2), 3)}


# These stay sparse, so that they may be of any size.
SCALABLE = {
    "cyclic band": lambda rng, n: band(n, [-1, 2, -1]),
    "tree": lambda rng, n: grounded_laplacian(*tree_edges(rng, n)),
    "grid incidence": lambda rng, n: incidence(*grid_edges(n)),
    "torus": lambda rng, n: torus(n),
    "arrow": arrow,
    "blocks": blocks,
    "shuffled triangle": shuffled_triangle,
}
FAMILIES = SCALABLE | {
    "grid Laplacian": lambda rng, n: grounded_laplacian(*grid_edges(n)),
    "band with no unit": lambda rng, n: band(n // 2, [2, 3]),
    "parity checks": parity_checks,
}
