"""Seeded bases of rank n, for dual lattices, LLL and short vectors."""

from families import diagonal, low_rank, mixed, ntru, parity_check, table, uniform


def knapsack(rng, n, bits):
    return [[rng.getrandbits(bits), *row] for row in diagonal([1] * n)]


def roots(n):
    """The lattice Aₙ, which has n·(n + 1) shortest vectors."""
    return table(n, n + 1, lambda i, j: (i == j) - (i + 1 == j))


def checkerboard(n):
    return [*roots(n - 1), [0] * (n - 2) + [1, 1]]


FAMILIES = {
    "random": lambda rng, n: uniform(rng, n, n),
    "long entries": lambda rng, n: uniform(rng, n // 2, n // 2, 1000),
    "dependent rows": lambda rng, n: low_rank(rng, 2 * n, n + 10, n),
    "few long rows": lambda rng, n: uniform(rng, n // 2, 10 * n),
    "q-ary": lambda rng, n: parity_check(rng, n, 3329),
    "NTRU": lambda rng, n: ntru(rng, n, 257),
    "knapsack": lambda rng, n: knapsack(rng, n, 10 * n),
    "cubic": lambda rng, n: mixed(rng, diagonal([1] * n)),
    "graded axes": lambda rng, n: mixed(rng, diagonal([4**i for i in range(n)])),
    "one long axis": lambda rng, n: mixed(rng, diagonal([3] * (n - 1) + [2**200])),
    "root lattice A": lambda rng, n: mixed(rng, roots(n)),
    "root lattice D": lambda rng, n: mixed(rng, checkerboard(n)),
}
