"""The homology of a triangulated torus and Klein bottle: time, memory and growth.

Each size runs in a fresh process, so that the peak memory is its own. The time is that of all
three groups, from the sparse boundary matrices.
"""

import argparse
import math
import multiprocessing
import random
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from lattice_forms import Module, boundary_maps

sys.path.insert(0, str(Path(__file__).parents[1]))
from examples.homology import glued_square

EXPECTED = {"torus": "Z, Z^2, Z", "Klein bottle": "Z, Z + Z/2, 0"}


def measure(surface, count, shuffled):
    triangles = glued_square(math.ceil(math.sqrt(count / 2)), twisted=surface != "torus")
    maps = list(boundary_maps(triangles))
    if shuffled:
        sizes = [maps[0].shape[1], *(d.shape[0] for d in maps)]
        orders = [random.Random(0).sample(range(size), size) for size in sizes]
        maps = [d[orders[k + 1], orders[k]] for k, d in enumerate(maps)]
    maps = [maps[0].T[:, :0], *maps, maps[-1].T[:0]]
    start = time.perf_counter()
    groups = ", ".join(str(Module.homology(maps[k + 1], maps[k])) for k in range(3))
    seconds = time.perf_counter() - start
    if groups != EXPECTED[surface]:
        raise SystemExit(f"{surface}: expected {EXPECTED[surface]}, got {groups}")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return len(triangles), seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("triangles", type=int, nargs="*", default=[10_000, 100_000])
    parser.add_argument("--shuffled", action="store_true", help="number the faces at random")
    arguments = parser.parse_args()
    print("| Surface | Triangles | Seconds | Growth | Peak MB |\n|---|---|---|---|---|")
    for surface in EXPECTED:
        previous = None
        for count in arguments.triangles:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                size, seconds, peak = pool.submit(
                    measure, surface, count, arguments.shuffled
                ).result()
            growth = f"{seconds / previous:.1f}×" if previous else ""
            print(f"| {surface} | {size} | {seconds:.2f} | {growth} | {peak:.0f} |", flush=True)
            previous = seconds


if __name__ == "__main__":
    main()
