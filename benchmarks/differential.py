"""Seeded cases over all operations, rings and engines, against FLINT, PARI and Sage.

Needs `pip install cypari`, and a system that can fork. A case depends only on the seed and its
number. The exit status is 1 if a case disagreed, or if no peer answered it.
"""

import os

# BLAS reads these when NumPy is imported. Each worker has one core.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", MKL_NUM_THREADS="1")

import argparse
import shlex
import sys
from contextlib import suppress

from _differential import kernels, thresholds, workers
from _differential.checks import CHECKS
from _differential.sizes import SIZES
from _differential.summary import Tally

_PROGRESS = 50_000


def parsed_arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--cases", type=int, default=100_000)
    add("--seed", type=int, default=0)
    add("--first", type=int, default=0, help="the number of the first case")
    add("--jobs", type=int, default=1, help="worker processes; they change no outcome")
    add("--seconds", type=float, default=float("inf"), help="stop after this long")
    add("--only", nargs="+", choices=CHECKS, default=list(CHECKS), help="skip other operations")
    add("--sizes", nargs="+", choices=SIZES, default=list(SIZES), help="skip other sizes")
    add("--sage", metavar="PYTHON", help="a Python that has Sage")
    settings = parser.parse_args()
    if settings.jobs < 1 or settings.cases < 1 or settings.first < 0:
        parser.error("--jobs and --cases must be positive, and --first not negative")
    return settings


def main():
    settings = parsed_arguments()
    sys.set_int_max_str_digits(0)
    names, total = kernels.wrap_all(), Tally()
    thresholds.check_names()
    command = ["python", sys.argv[0], "--seed", str(settings.seed), "--cases", "1"]
    command += ["--sage", settings.sage] if settings.sage else []
    is_complete = False
    with suppress(KeyboardInterrupt):
        for tally in workers.tallies(settings):
            before = total.total()
            total.merge(tally)
            for note in tally.notes:
                print(note, flush=True)
            for number, report in tally.failures:
                print(f"\n{report}\nto repeat: {shlex.join(command)} --first {number}", flush=True)
            if total.total() // _PROGRESS > before // _PROGRESS:
                print(f"{total.total()} cases", flush=True)
        is_complete = True
    total.print(names)
    each = 1000 * sum(os.times()[2:4]) / max(total.total(), 1)
    print(
        f"seed {settings.seed}: {total.total()} cases from number {settings.first}, "
        + (f"{each:.2f} ms of CPU time each, with all peers" if is_complete else "interrupted")
    )
    return 0 if is_complete and total.counts["outcome", "agreed"] == total.total() else 1


if __name__ == "__main__":
    sys.exit(main())
