"""The wall time of a fresh process that makes one large call, and so loads the kernels.

Each call runs with an empty Numba cache, and then with the cache that this left. The unit is a
process that only imports SymPy. The exit status is 1 if the first takes over 40 units or the second
over 5, or if the cache stays empty, since then no compiling was measured.
"""

import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import harness

COLD_BOUND, WARM_BOUND = 40, 5
ROWS = [
    ("A @ A", "GF(2^60-93)[x]", 16, 16, 500),
    ("A.det()", "GF(65521)[x]", 16, 16, 200),
    ("A.kernel().basis", "GF(2^60-93)[x]", 8, 16, 250),
    ("A.hermite_form()", "GF(2^60-93)[x]", 32, 32, 12),
    ("A[:8, :].xgcrd(A[8:, :])", "GF(2^60-93)[x]", 16, 8, 200),
    ("A.det()", "QQ[x]", 32, 32, 8),
    ("A.hermite_form()", "ZZ", 1000, 1000, None),
    ("A.kernel().basis", "ZZ", 600, 601, None),
]


def seconds(script, runs, **environment):
    times = []
    for _ in range(runs):
        start = perf_counter()
        subprocess.run([sys.executable, "-c", script], env=os.environ | environment, check=True)
        times.append(perf_counter() - start)
    return min(times)


def main():
    arguments = harness.parser(__doc__).parse_args()
    unit, missed = seconds("import sympy", 5), False
    print(f"A process that imports SymPy takes {unit:.2f} s.\n")
    print("| Call | Ring | Input | Empty cache | Warm cache |\n" + "|---" * 5 + "|")
    for call, ring, m, n, degree in ROWS:
        if harness.wanted(f"{call} {ring}", arguments):
            kind = "IntegerMatrix" if ring == "ZZ" else "PolyMatrix"
            entries = "bits=8" if ring == "ZZ" else f"{ring!r}, degree={degree}"
            matrix = f"{kind}.random({m}, {n}, {entries}, seed={arguments.seed})"
            script = f"from lattice_forms import {kind}; A = {matrix}; {call}"
            with TemporaryDirectory() as cache:
                cold, warm = (seconds(script, runs, NUMBA_CACHE_DIR=cache) for runs in (1, 3))
                compiled = any(path.is_file() for path in Path(cache).rglob("*"))
            missed |= cold > COLD_BOUND * unit or warm > WARM_BOUND * unit or not compiled
            cells = [f"`{call}`", ring, f"{m}×{n}" + (f", degree {degree}" if degree else "")]
            cells += [f"{time:.2f} s, {time / unit:.1f}×" for time in (cold, warm)]
            cells[-1] += "" if compiled else ", nothing cached"
            print("|", " | ".join(cells), "|", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
