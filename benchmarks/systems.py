"""Serves the timings of one system: lattice_forms, FLINT, PARI or Sage.

An adapter maps (ring, rows), as `spellings` has them, to a function that builds a fresh matrix, and
to the operations that the system has. An operation with several methods there is listed once for
each.

`product` squares the matrix or, if it is not square, multiplies it by its transpose.
`approximant_basis` has the order one above the degree. `solve` and `solve_rational` take the last
column as the right side. `xgcrd` and `solve_bezout` take the upper and lower halves of the rows as
P and Q.
"""

import os
import pickle
import resource
import signal
import sys
from contextlib import suppress
from functools import partial
from time import perf_counter, process_time

import peers
from ours import load_kernels, ours
from spellings import corner, is_sparse, written_out

ADAPTERS = {"ours": ours, "flint": peers.flint, "pari": peers.pari, "sage": peers.sage}
# Dense integer matrices below order 384 need no kernel for these, and are measured without any.
WITHOUT_KERNELS = """hermite_form hermite_decomposition det is_unimodular invariant_factors kernel
saturation""".split()  # noqa: SIM905


def timed(build, call, limit, runs=3, cpu=False):
    """The least time of up to so many runs on fresh matrices. The alarm ends a slow first run."""
    clock, timer = (process_time, signal.ITIMER_PROF) if cpu else (perf_counter, signal.ITIMER_REAL)
    times = []
    while len(times) < runs and sum(times) < 2:
        A = build()
        signal.setitimer(timer, 0 if times else limit)
        start = clock()
        call(A)
        times.append(clock() - start)
        signal.setitimer(timer, 0)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return min(times), peak / (2**20 if sys.platform == "darwin" else 2**10)


def in_child(work):
    """The result of `work` in a process of its own, or None if that ended early."""
    reader, writer = os.pipe()
    if not (child := os.fork()):
        try:
            signal.signal(signal.SIGALRM, signal.SIG_DFL)
            os.write(writer, pickle.dumps(work()))
        except Exception as error:
            os.write(writer, pickle.dumps(f"{type(error).__name__}: {error}"[:200]))
        finally:
            os._exit(0)
    os.close(writer)
    os.waitpid(child, 0)
    with os.fdopen(reader, "rb") as pipe:
        data = pipe.read()
    return pickle.loads(data) if data else None


def answer(adapter, operation, ring, rows, choice, timing):
    """A list with (seconds, peak MB), None or an error's text for each method of the operation."""
    is_plain = ring == "ZZ" and operation in WITHOUT_KERNELS and not is_sparse(rows)
    if adapter is ours and not (is_plain and len(rows) < 384):
        load_kernels()
    # Lazy imports happen on a corner of the matrix, untimed and once.
    build, operations = adapter(ring, corner(rows))
    if operation not in operations:
        return []
    for call in operations[operation]:
        with suppress(Exception):
            call(build())
    build, operations = adapter(ring, rows if adapter is ours else written_out(rows))
    calls = [partial(call, **choice) for call in operations[operation]]
    return [in_child(partial(timed, build, call, **timing)) for call in calls]


def serve(name):
    adapter = ADAPTERS[name]
    replies = os.fdopen(os.dup(1), "wb", buffering=0)
    os.dup2(2, 1)
    try:
        adapter("ZZ", [[1]])
    except ImportError:
        return
    pickle.dump("ready", replies)
    while sys.stdin.buffer.peek(1):
        pickle.dump(answer(adapter, *pickle.load(sys.stdin.buffer)), replies)


if __name__ == "__main__":
    serve(sys.argv[1])
