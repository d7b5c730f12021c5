"""Look for cliffs: every operation on many structured families, beside random input and the peers.

A row is marked SLOW if it takes over 25 times as long as on a random matrix, plus 50 ms; PEER if
over twice as long as in the fastest peer, plus 50 ms; and, with --engines, CHOICE if over twice as
long as in another of our engines, plus 50 ms. The exit status is 1 if any row is marked.

A row's label starts with its group: integer, polynomial, fields, residues, quotients,
characteristic, sparse, fractions or lattices. The pattern "sparse:" selects that group alone.
"""

import sys
from functools import cache
from math import prod

import harness
import ours
from spellings import corner, shape
from sweep_rows import GROUPS, operand

from lattice_forms import ArgumentError

LIMIT = 20
# The peers and the dense engines would write out all the zeros of a larger sparse matrix.
MOST_ENTRIES = 4 * 10**6


def engines(operation, ring, rows):
    """The names that `algorithm` takes, read from the error that an unknown one gets."""
    build, calls = ours.ours(ring, corner(rows))
    try:
        calls[operation][0](build(), algorithm="")
    except ArgumentError as error:
        return [name for name in str(error).split("'")[1::2] if name not in ("", "auto")]
    except TypeError:
        return []


class Sweep:
    def __init__(self, arguments):
        self.arguments = arguments
        self.ours = harness.System("ours", cpu=arguments.cpu)
        self.peers = harness.peers(arguments, arguments.cpu)

    def row(self, operation, case, rows):
        """Our time, and the marks. Only a row that one run would mark is timed again."""
        timing = self.ours.time(operation, case.ring, rows, LIMIT, runs=1)
        if not timing.finished:
            return timing, ["SLOW"]
        bounds = list(self._bounds(operation, case, rows, timing.seconds))
        if any(timing.seconds > bound for bound, _ in bounds):
            timing = self.ours.time(operation, case.ring, rows, LIMIT)
        return timing, [note for bound, note in bounds if timing.seconds > bound]

    def _bounds(self, operation, case, rows, seconds):
        """The most that the row may take, and its mark otherwise, for each comparison."""
        ring, spare = case.ring, self.arguments.spare
        if (excess := seconds - spare) <= 0 or prod(shape(rows)) > MOST_ENTRIES:
            return
        if case.plain:
            # A random square matrix has no kernel and is saturated by its rank alone, so the
            # Hermite form stands for the cost of random input.
            trivial = ring == "ZZ" and operation in ("kernel", "saturation")
            like = "hermite_form" if trivial else operation
            plain = self.ours.time(like, ring, case.plain(rows), excess / 25)
            if plain.finished:
                yield 25 * plain.seconds + spare, f"SLOW random {plain}"
        peer = harness.fastest(self.peers, operation, ring, rows, excess / 2)
        if peer and peer.finished:
            yield 2 * peer.seconds + spare, f"PEER {peer.system} {peer}"
        for engine in engines(operation, ring, rows) if self.arguments.engines else []:
            other = self.ours.time(operation, ring, rows, excess / 2, algorithm=engine)
            if other and other.finished:
                yield 2 * other.seconds + spare, f"CHOICE {engine} {other}"


def selected(arguments):
    """(label, operation, case, rows) for each row that is wanted."""
    for group in GROUPS:
        for case in group(arguments.seed):
            build = cache(case.build)
            for operation in case.operations:
                label = f"{group.__name__}: {operation} {case.name}, in {case.ring}"
                if harness.wanted(label, arguments) and (rows := operand(operation, build())):
                    yield label, operation, case, rows


def main():
    parser = harness.parser(__doc__)
    parser.add_argument("--engines", action="store_true", help="also time each of our engines")
    parser.add_argument("--cpu", action="store_true", help="count CPU time, on a busy machine")
    parser.add_argument("--spare", type=float, default=0.05, help="seconds in place of the 50 ms")
    arguments = parser.parse_args()
    sweep, marked, count = Sweep(arguments), 0, 0
    for label, operation, case, rows in selected(arguments):
        try:
            timing, notes = sweep.row(operation, case, rows)
        except RuntimeError as error:
            timing, notes = "", [f"FAILED {error}"]
        count, marked = count + 1, marked + bool(notes)
        print(f"{label:80} {timing!s:>12}  {'; '.join(notes)}", flush=True)
    print(f"{count - marked} of {count} rows are within bounds")
    return int(marked > 0)


if __name__ == "__main__":
    sys.exit(main())
