"""For each row of the comparison, and the group `long`, the longest that Ctrl-C would have to wait.

A timer raises a signal every 10 ms. Python handles signals only between calls to compiled code, so
the longest gap between two handlers is the longest such call. The first large call
also loads the kernels, and that counts.
"""

import signal
from itertools import pairwise
from time import perf_counter

import harness
from compare import GROUPS, P60, poly, selected
from ours import ours

LONG = [
    ("product", "16×16, degree 16,000", poly(P60, 16, 16, 16_000)),
    ("product", "2×2, degree 500,000", poly(P60, 2, 2, 500_000)),
    ("kernel", "8×16, degree 8000", poly(P60, 8, 16, 8000)),
    ("det", "16×16, degree 4000", poly(P60, 16, 16, 4000)),
    ("det", "16×16, degree 4000", poly(2, 16, 16, 4000)),
    ("det", "64×64, degree 16", poly(0, 64, 64, 16)),
]


def longest_wait(call, A):
    moments = [perf_counter()]
    signal.signal(signal.SIGALRM, lambda *_: moments.append(perf_counter()))
    signal.setitimer(signal.ITIMER_REAL, 0.01, 0.01)
    call(A)
    signal.setitimer(signal.ITIMER_REAL, 0)
    return max(b - a for a, b in pairwise([*moments, perf_counter()]))


def main():
    arguments = harness.parser(__doc__).parse_args()
    for operation, ring, name, rows in selected(GROUPS | {"long": LONG}, arguments):
        build, operations = ours(ring, rows)
        label = f"{operation} {ring} {name}"
        print(f"{label:64} {longest_wait(operations[operation][0], build()):.2f} s", flush=True)


if __name__ == "__main__":
    main()
