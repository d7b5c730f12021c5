"""Rerun the papers' experiments on their own families, and print the tables of docs/papers.md.

Each table has the printed times, the named engines and "auto". Its last row has the exponent of
growth, a least-squares fit of log time to log size. Words select tables by their titles.
"""

import math
from collections.abc import Callable
from functools import cache, partial
from random import Random
from statistics import linear_regression
from typing import NamedTuple

import families
import harness
from ours import OURS
from systems import in_child, timed

from lattice_forms import IntegerMatrix, algorithms

OPERATIONS = OURS | {"residue": lambda A, algorithm: algorithms.high_order_residue(A, minimal=True)}


class Table(NamedTuple):
    title: str
    operation: str
    # From a size to the family and its arguments.
    input: Callable
    # The headings of the printed columns, and for each size their seconds.
    headings: list[str]
    printed: dict
    engines: list[str]
    # Larger sizes run only with --full.
    largest: float = math.inf
    size: str = "n"
    # The printed peak memory for each size, in MB.
    megabytes: dict | None = None


def kernels(title, rows):
    """`rows` has (m, n, seconds)."""
    widths, printed = {m: n for m, n, _ in rows}, {m: [seconds] for m, _, seconds in rows}
    return Table(
        f"Buchmann and Squirrel, section 8: {title}",
        "kernel",
        lambda m: (families.digits, m, widths[m]),
        ["LiDIA"],
        printed,
        ["buchmann-squirrel", "auto"],
        size="m×n",
    )


def residues(title, length, largest, rows):
    """`rows` has (n, seconds, MB)."""
    return Table(
        f"Pauderis, {title}: the high-order residue, {length}-digit entries",
        "residue",
        lambda n: (families.decimal, n, length),
        ["thesis"],
        {n: [seconds] for n, seconds, _ in rows},
        ["high_order_residue"],
        largest,
        megabytes={n: peak for n, _, peak in rows},
    )


def compared(title, source, largest, printed):
    """Sage 5.2 runs Pernet and Stein's algorithm."""
    engines = ["pauderis-storjohann", "pernet-stein", "auto"]
    headings = ["thesis", "Magma", "Sage"]
    return Table(f"Pauderis, {title}", "hermite_form", source, headings, printed, engines, largest)


def alone(title, source, largest, times, size="n"):
    printed, engines = {n: [t] for n, t in sorted(times.items())}, ["pauderis-storjohann", "auto"]
    title = f"Pauderis, {title}"
    return Table(title, "hermite_form", source, ["thesis"], printed, engines, largest, size)


def random(bits):
    return lambda n: (families.uniform, n, n, bits)


def of_order(n):
    return lambda bits: (families.uniform, n, n, bits)


def jaeger(n):
    return families.jaeger, n


# fmt: off
STEEL = {
    100: [0.150, 0.330, 2.01], 200: [3.67, 2.12, 31.39], 400: [19.05, 14.03, 480.9],
    800: [124.77, 97.69, None], 1000: [229.93, 196.72, None],
}
TABLES = [
    kernels("one more column", [
        (50, 51, 4.82), (80, 81, 32.72), (100, 101, 86.06), (130, 131, 277.01), (150, 151, 542.06),
        (180, 181, 1264.15), (200, 201, 2116.23), (250, 251, 5882.85), (300, 301, 14088.17),
    ]),
    kernels("wide", [
        (50, 75, 8.31), (80, 120, 56.96), (100, 150, 166.76), (130, 200, 562.44),
        (150, 200, 849.29), (180, 240, 2007.81), (200, 250, 3000.64), (250, 325, 9118.89),
    ]),
    residues("tables 4.1 and 4.4", 1, 2000, [
        (1000, 57, 208), (2000, 454, 832), (4000, 3756, 3332), (8000, 41120, 13312),
    ]),
    residues("tables 4.2 and 4.3", 100, 400, [
        (200, 5, 51.52), (400, 33, 212), (1000, 472, 1360), (2000, 4336, 5600),
    ]),
    compared("table 4.5: random, 8 bits", random(8), 1000, {
        500: [7.57, 6.00, 21.19], 1000: [51.73, 48.23, 139.98], 2000: [398.40, 370.73, 1013.93],
    }),
    compared("table 4.5: random, 32 bits", random(32), 1000, {
        500: [21.71, 28.68, 33.02], 1000: [148.72, 238.39, 226.57],
        2000: [1144.75, 1739.44, 1808.69],
    }),
    compared("table 4.5: random, 64 bits", random(64), 400, {
        200: [4.03, 39.03, 5.79], 400: [23.64, 320.16, 31.98], 800: [147.64, 2823.35, 198.35],
    }),
    compared("table 4.6: Steel, n/10 operations",
             lambda n: (families.thesis_steel, n, n // 10), 400, STEEL),
    compared("table 4.6: Steel, 10·n operations",
             lambda n: (families.thesis_steel, n, 10 * n), 400, STEEL),
    compared("table 4.7: Jäger", jaeger, 401, {
        101: [0.52, 1.98, 2.29], 211: [2.98, 44.17, 38.06], 401: [20.54, 1528, 912.9],
        809: [123.6, None, None], 1009: [232.1, None, None],
    }),
    alone("table 4.8: random, 8 bits", random(8), 1000, {
        100: 0.09, 200: 0.42, 400: 3.08, 800: 22.5, 1600: 171, 3200: 1625,
        125: 0.14, 250: 0.75, 500: 5.66, 1000: 42.0, 2000: 348, 4000: 3214,
    }),
    alone("table 4.9: Jäger", jaeger, 809, {
        101: 0.52, 211: 2.91, 401: 18.6, 809: 118, 1601: 831,
        127: 0.83, 251: 5.90, 503: 32.0, 1009: 221, 2003: 1410,
    }),
    alone("table 4.10: random, n = 400", of_order(400), 128, {
        3: 2.28, 8: 3.79, 16: 6.40, 32: 11.42, 48: 16.72, 64: 23.64, 80: 31.08, 96: 37.35,
        128: 57.70,
    }, "bits"),
    alone("table 4.10: random, n = 800", of_order(800), 16, {
        3: 16.61, 8: 27.14, 16: 44.63, 32: 78.56, 48: 116.47, 64: 147.64, 80: 199.13, 96: 244.17,
        128: 369.60,
    }, "bits"),
]
# fmt: on


@cache
def measure(operation, engine, seed, family, *arguments):
    """(seconds, peak MB), from a process of its own."""

    def work():
        rows = families.build(family, seed, *arguments)
        return timed(
            lambda: IntegerMatrix(rows), partial(OPERATIONS[operation], algorithm=engine), 0
        )

    result = in_child(work)
    if not isinstance(result, tuple):
        raise RuntimeError(f"{engine} on {family.__name__}{arguments}: {result or 'killed'}")
    return result


def growth(sizes, times):
    points = [(math.log(n), math.log(t)) for n, t in zip(sizes, times, strict=True) if t]
    return f"{linear_regression(*zip(*points, strict=True)).slope:.1f}"


def print_row(cells):
    print("|", " | ".join(cells), "|", flush=True)


def print_heading(title, headings):
    print(f"\n### {title}\n")
    print_row(headings)
    print("|---" * len(headings) + "|")


def rerun(table, arguments):
    names = [f"{heading}, printed" for heading in table.headings]
    names += [f"`{engine}`" for engine in table.engines]
    memory = ["MB, printed", "MB"] if table.megabytes else []
    print_heading(table.title, [table.size, *names, *memory])
    sizes, rows = [n for n in table.printed if arguments.full or n <= table.largest], []
    for n in sizes:
        source = table.input(n)
        found = [measure(table.operation, name, arguments.seed, *source) for name in table.engines]
        row = [*table.printed[n], *(float(f"{seconds:.3g}") for seconds, _ in found)]
        row += [table.megabytes[n], round(found[0][1])] if memory else []
        rows.append(row)
        label = f"{n}×{source[2]}" if table.size == "m×n" else str(n)
        print_row([label, *("" if value is None else f"{value:.7g}" for value in row)])
    print_row(["growth", *(growth(sizes, column) for column in zip(*rows, strict=True))])


def pernet_stein(title, seed):
    """Their figure 2.1, and the observation of their section 1."""
    print_heading(title, ["Experiment", "Printed", "Here"])
    rng, gcds = Random(seed), []
    for _ in range(500):
        *B, c, d = families.signed(rng, 100, 99, 100)
        gcds.append(math.gcd(*algorithms.double_determinant(B, c, d)))
    print_row(
        ["g above 200, of 500 with n = 100 and 100 bits", "9", str(sum(g > 200 for g in gcds))]
    )
    print_row(["the largest of those", "6816", str(max(gcds))])
    H = IntegerMatrix(families.signed(rng, 250, 250, 32)).hermite_form(algorithm="pernet-stein")
    print_row(["digits of the last pivot, n = 250 and 32 bits", "2590", str(len(str(H[-1, -1])))])


def main():
    parser = harness.parser(__doc__)
    parser.add_argument("--full", action="store_true", help="every printed size; takes hours")
    arguments = parser.parse_args()
    for table in TABLES:
        if harness.wanted(table.title, arguments):
            rerun(table, arguments)
    # Last, since it runs in this process, and BLAS's threads do not survive a fork.
    if harness.wanted(title := "Pernet and Stein: sizes", arguments):
        pernet_stein(title, arguments.seed)


if __name__ == "__main__":
    main()
