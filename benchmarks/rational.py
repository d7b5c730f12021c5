"""Matrices of fractions and short vectors, side by side with the peers that are installed.

Each time is the best of up to three runs, in a process of its own, after the input is built. No
peer has a Smith–McMillan form: theirs is the Smith form of the common numerator, as users find it.
fpylll reduces by LLL and BKZ-20, and enumerates with no pruning, in floats.
"""

import json
import subprocess
import sys
from random import Random
from time import perf_counter

import harness
from families import parity_check, uniform
from fraction_families import functions, hilbert, numbers
from lattice_families import knapsack

ROWS = [
    *(
        ("smith_mcmillan_form", "QQ(s)", f"10×10, degree 4, {poles} poles", functions(10, 4, poles))
        for poles in ("own", "pool", "common")
    ),
    *(
        ("inverse", "QQ(s)", f"30×30, degree 2, {poles} poles", functions(30, 2, poles))
        for poles in ("pool", "row", "common")
    ),
    ("inverse", "QQ(s)", "12×12, degree 2, own poles", functions(12, 2, "own")),
    *(
        (operation, "QQ", name, build)
        for operation in ("det", "inverse")
        for name, build in [
            ("200×200, denominators to 9", numbers(200, 99, 9)),
            ("200×200, denominators to 50", numbers(200, 99, 50)),
            ("200×200, denominators to 99", numbers(200, 99, 99)),
            ("Hilbert 200", hilbert(200)),
        ]
    ),
    ("shortest_vector", "ZZ", "q-ary 40, 20 bits", lambda rng: parity_check(rng, 40, 2**20 + 7)),
    ("shortest_vector", "ZZ", "knapsack 40, 400 bits", lambda rng: knapsack(rng, 40, 400)),
    ("shortest_vector", "ZZ", "uniform 40, 20 bits", lambda rng: uniform(rng, 40, 40, 20)),
]


def ours(ring, rows):
    from lattice_forms import QQ, Lattice, RationalFunction, RationalMatrix

    if ring == "ZZ":
        return lambda: Lattice(rows), {"shortest_vector": Lattice.shortest_vector}
    if ring == "QQ(s)":
        R = QQ["s"]
        rows = [[RationalFunction(R(f), R) / R(g) for f, g in row] for row in rows]
    names = ["det", "inverse", "smith_mcmillan_form"]
    return lambda: RationalMatrix(rows), {name: getattr(RationalMatrix, name) for name in names}


def flint(ring, rows):
    from flint import fmpq, fmpq_mat

    def build():
        return fmpq_mat([[fmpq(*a.as_integer_ratio()) for a in row] for row in rows])

    return build, {"det": fmpq_mat.det, "inverse": fmpq_mat.inv} if ring == "QQ" else {}


def sympy(ring, rows):
    from sympy import QQ, Symbol
    from sympy.polys.matrices import DomainMatrix
    from sympy.polys.matrices.normalforms import invariant_factors

    K = QQ.frac_field(Symbol("s"))
    R = K.field.ring

    def build():
        entries = [[K(R.from_list(f[::-1])) / K(R.from_list(g[::-1])) for f, g in r] for r in rows]
        return DomainMatrix(entries, (len(rows),) * 2, K)

    def mcmillan(G):
        d, N = G.clear_denoms(convert=True)
        N = DomainMatrix(N.to_list(), N.shape, QQ[K.symbols])
        return [f.cancel(d.element) for f in invariant_factors(N)]

    def inverse(G):
        scales, N = G.clear_denoms_rowwise(convert=True)
        return N.inv_den(), scales

    return build, {"smith_mcmillan_form": mcmillan, "inverse": inverse} if ring == "QQ(s)" else {}


def sage(ring, rows):
    from sage.all__sagemath_modules import QQ, lcm, matrix

    R = QQ["s"]

    def build():
        if ring == "QQ":
            return matrix(QQ, [[QQ(a.as_integer_ratio()) for a in row] for row in rows])
        return matrix(R.fraction_field(), [[R(f) / R(g) for f, g in row] for row in rows])

    def mcmillan(G):
        d = lcm([f.denominator() for f in G.list()])
        return [f / d for f in matrix(R, d * G).elementary_divisors()]

    calls = {"smith_mcmillan_form": mcmillan, "inverse": lambda G: ~G, "det": lambda G: G.det()}
    return build, {} if ring == "ZZ" else calls


def fpylll(ring, rows):
    from fpylll import BKZ, GSO, LLL, Enumeration, IntegerMatrix

    def shortest(B):
        LLL.reduction(B)
        BKZ.reduction(B, BKZ.Param(20))
        (M := GSO.Mat(B)).update_gso()
        return Enumeration(M).enumerate(0, B.nrows, M.get_r(0, 0) * 1.0001, 0)

    return lambda: IntegerMatrix.from_matrix(rows), {"shortest_vector": shortest}


PEERS = {"FLINT": flint, "SymPy": sympy, "Sage": sage, "fpylll": fpylll}


def run(system, row, seed):
    """In a child: print the time of each run."""
    operation, ring, _, rows = ROWS[row]
    try:
        build, calls = PEERS.get(system, ours)(ring, rows(Random(seed)))
    except ImportError:
        return
    for k in range(3 * (operation in calls)):
        A, start = build(), perf_counter()
        calls[operation](A)
        print(seconds := perf_counter() - start, flush=True)
        # Our first run may load the kernels.
        if seconds > 3 and (k or system in PEERS or seconds > 10):
            break


def timing(system, row, arguments, limit):
    python = arguments.sage if system == "Sage" else sys.executable
    command = [python, __file__, "--child", json.dumps([system, row, arguments.seed])]
    try:
        output = subprocess.run(
            command, stdout=subprocess.PIPE, check=True, timeout=limit + 5
        ).stdout
    except subprocess.TimeoutExpired as stopped:
        if not (output := stopped.stdout):
            return harness.Timing(system, limit, False)
    return harness.Timing(system, min(map(float, output.split())), True) if output else None


def main():
    parser = harness.parser(__doc__)
    parser.add_argument("--limit", type=float, default=20, help="seconds for a peer; 0 for none")
    parser.add_argument("--child", help="for the script's own use")
    arguments = parser.parse_args()
    if arguments.child:
        return run(*json.loads(arguments.child))
    print("| Operation | Field | Input | Time | Fastest peer | Ratio |\n" + "|---" * 6 + "|")
    for row, (operation, ring, name, _) in enumerate(ROWS):
        if harness.wanted(f"{operation} {ring} {name}", arguments):
            own = timing("ours", row, arguments, 600)
            peers = (
                timing(each, row, arguments, arguments.limit) for each in PEERS if arguments.limit
            )
            best = min(filter(None, peers), key=lambda found: found.seconds, default=None)
            verdict = " | "
            if best:
                label = best.system if best.finished else "all stopped"
                verdict = (
                    f"{label} | {'' if best.finished else '> '}{best.seconds / own.seconds:.1f}×"
                )
            print(f"| `{operation}` | {ring} | {name} | {own} | {verdict} |", flush=True)
    return None


if __name__ == "__main__":
    main()
