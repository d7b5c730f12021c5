"""Seeded matrices over QQ and F(x). Each family takes a generator."""

from fractions import Fraction

from families import low_rank, table, uniform


def numbers(n, top, bottom):
    return lambda rng: table(
        n, n, lambda i, j: Fraction(rng.randint(-top, top), rng.randint(1, bottom))
    )


def hilbert(n):
    return lambda rng: table(n, n, lambda i, j: Fraction(1, i + j + 1))


def functions(n, degree, poles):
    """Pairs of coefficient lists. The poles are an entry's own, of a pool, a row's, or of all."""

    def build(rng):
        def monic():
            return [*(rng.randint(-9, 9) for _ in range(degree)), 1]

        def from_pool():
            f = [1]
            for a in rng.choices(range(1, 7), k=degree):
                f = [a * p + q for p, q in zip([*f, 0], [0, *f], strict=True)]
            return f

        lines = [monic() for _ in range(n)]
        choices = {"own": monic, "pool": from_pool, "common": lambda: lines[0]}
        return [
            [
                ([rng.randint(-9, 9) for _ in range(degree + 1)], choices.get(poles, line.copy)())
                for _ in range(n)
            ]
            for line in lines
        ]

    return build


def scaled(rows, divisor):
    return table(len(rows), len(rows[0]), lambda i, j: Fraction(rows[i][j], divisor(i, j)))


def random_where(n, pattern):
    def entry(rng, i, j):
        return Fraction(rng.randint(1, 99) * pattern(i, j), rng.randint(1, 99))

    return lambda rng: table(n, n, lambda i, j: entry(rng, i, j))


def stochastic(rng, n):
    return [[Fraction(a, sum(row)) for a in row] for row in uniform(rng, n, n)]


def masked(family, pattern):
    def build(rng):
        G = family(rng)
        return table(len(G), len(G), lambda i, j: G[i][j] if pattern(i, j) else ([], [1]))

    return build


def poles(n, denominator):
    return lambda rng: table(n, n, lambda i, j: ([rng.randint(1, 9)], denominator(i, j)))


N = 60
NUMBERS = {
    "denominators to 9": numbers(N, 99, 9),
    "denominators to 99": numbers(N, 99, 99),
    "long denominators": numbers(12, 2**64, 2**64),
    "Hilbert": hilbert(N),
    "stochastic": lambda rng: stochastic(rng, N),
    "a denominator to each column": lambda rng: scaled(uniform(rng, N, N), lambda i, j: 2**40 + j),
    "one long denominator": lambda rng: scaled(
        uniform(rng, N, N), lambda i, j: 3**1000 if i == j == 7 else 1
    ),
    "binary floats": lambda rng: table(N, N, lambda i, j: Fraction(rng.gauss(0, 1))),
    "half rank": lambda rng: scaled(low_rank(rng, N, N, N // 2), lambda i, j: (i + 1) * (j + 1)),
    "triangular": random_where(N, lambda i, j: i <= j),
    "tridiagonal": random_where(N, lambda i, j: abs(i - j) < 2),
    "diagonal": random_where(200, lambda i, j: i == j),
}
FUNCTIONS = {
    "own poles": functions(5, 2, "own"),
    "a pool of poles": functions(8, 2, "pool"),
    "poles by rows": functions(10, 2, "row"),
    "common poles": functions(10, 2, "common"),
    "high degree": functions(2, 20, "own"),
    "diagonal": masked(functions(24, 2, "own"), lambda i, j: i == j),
    "triangular": masked(functions(8, 1, "own"), lambda i, j: i <= j),
    "tridiagonal": masked(functions(12, 1, "own"), lambda i, j: abs(i - j) < 2),
    "Hankel poles": poles(8, lambda i, j: [i + j, 1]),
    "chains of integrators": poles(8, lambda i, j: [0] * (1 + (i + j) % 5) + [1]),
}
