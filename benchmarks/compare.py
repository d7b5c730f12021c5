"""Time lattice_forms beside the fastest of FLINT, PARI and Sage that is installed.

The name of a group is a pattern too: integer, polynomial, fields, equations or modular.
"""

import families as zz
import harness
from polynomial_families import pencil, source_for

P60, P255 = "2^60-93", "2^255-19"


def poly(q, m, n, degree, factor_degree=None):
    """Over the field of q elements, a number or its spelling; over QQ for q = 0."""
    ring = f"GF({q})[x]" if q else "QQ[x]"

    def rows(seed):
        source = source_for(ring, seed)
        A = source.dense(m, n, degree)
        return A if factor_degree is None else source.product(A, source.dense(n, n, factor_degree))

    return ring, rows


def characteristic_matrix(n):
    def rows(seed):
        return pencil([[[-a] for a in row] for row in zz.build(zz.uniform, seed, n, n)])

    return "QQ[x]", rows


def integer(family, *arguments):
    return "ZZ", lambda seed: zz.build(family, seed, *arguments)


def residues(modulus, m, n, bits):
    return f"ZZ/{modulus}", integer(zz.uniform, m, n, bits)[1]


INTEGER = [
    ("hermite_form", "random 500×500, 8 bits", integer(zz.uniform, 500, 500)),
    ("hermite_form", "random 1000×1000, 8 bits", integer(zz.uniform, 1000, 1000)),
    ("hermite_form", "random 400×400, 64 bits", integer(zz.uniform, 400, 400, 64)),
    ("hermite_form", "random 60×60, 2000 bits", integer(zz.uniform, 60, 60, 2000)),
    ("hermite_form", "Jäger 401", integer(zz.jaeger, 401)),
    ("hermite_form", "Steel 400", integer(zz.steel, 400)),
    ("hermite_form", "q-ary 400, q = 3329", integer(zz.q_ary, 400, 3329)),
    ("hermite_form", "Laplacian of the 8-cube", integer(zz.hypercube, 8)),
    ("hermite_form", "random 200×300, 8 bits", integer(zz.uniform, 200, 300)),
    ("hermite_form", "random 300×600, 16 bits", integer(zz.uniform, 300, 600, 16)),
    ("hermite_form", "random 800×400, 8 bits", integer(zz.uniform, 800, 400)),
    ("hermite_form", "300×300 of rank 200", integer(zz.low_rank, 300, 300, 200)),
    ("hermite_decomposition", "random 200×200, 8 bits", integer(zz.uniform, 200, 200)),
    ("det", "random 1000×1000, 8 bits", integer(zz.uniform, 1000, 1000)),
    ("det", "Jäger 401", integer(zz.jaeger, 401)),
    ("det", "random 20×20, 50,000 bits", integer(zz.uniform, 20, 20, 50_000)),
    ("product", "random 64×64, 20,000 bits", integer(zz.uniform, 64, 64, 20_000)),
    ("is_unimodular", "unimodular 800×800", integer(zz.unimodular, 800)),
    ("kernel", "200×250, entries 0 to 10", integer(zz.digits, 200, 250)),
    ("kernel", "300×301, entries 0 to 10", integer(zz.digits, 300, 301)),
    ("kernel", "600×601, entries 0 to 10", integer(zz.digits, 600, 601)),
    ("saturation", "150×200, a product", integer(zz.low_rank, 150, 200, 150)),
    ("invariant_factors", "random 500×500, 8 bits", integer(zz.uniform, 500, 500)),
    ("invariant_factors", "Jäger 211", integer(zz.jaeger, 211)),
    ("invariant_factors", "Laplacian of the 8-cube", integer(zz.hypercube, 8)),
    ("invariant_factors", "4 rooks on a 5×6 board", integer(zz.chessboard, 5, 6, 4)),
]
POLYNOMIAL = [
    ("hermite_form", "64×64, degree 12", poly(65521, 64, 64, 12)),
    ("hermite_form", "10×10, degree 3", poly(0, 10, 10, 3)),
    ("gcrd", "64×8, degree 2 + 2", poly(0, 64, 8, 2, 2)),
    ("gcrd", "256×32, degree 8 + 8", poly(65521, 256, 32, 8, 8)),
    ("gcrd", "128×32, degree 8 + 8", poly(2, 128, 32, 8, 8)),
    ("det", "64×64, degree 16", poly(65521, 64, 64, 16)),
    ("det", "32×32, degree 8", poly(0, 32, 32, 8)),
    ("popov_form", "96×64, degree 12 + 12", poly(65521, 96, 64, 12, 12)),
    ("kernel", "32×64, degree 32", poly(65521, 32, 64, 32)),
]
FIELDS = [
    ("product", "16×16, degree 1000", poly(P60, 16, 16, 1000)),
    ("product", "64×64, degree 128", poly(P60, 64, 64, 128)),
    ("product", "16×16, degree 1000", poly(65521, 16, 16, 1000)),
    ("approximant_basis", "16×8, order 256", poly(P60, 16, 8, 255)),
    ("approximant_basis", "16×8, order 4096", poly(P60, 16, 8, 4095)),
    ("kernel", "32×64, degree 32", poly(P60, 32, 64, 32)),
    ("kernel", "8×16, degree 1000", poly(P60, 8, 16, 1000)),
    ("kernel", "8×16, degree 1000", poly(65521, 8, 16, 1000)),
    ("det", "64×64, degree 16", poly(P60, 64, 64, 16)),
    ("det", "16×16, degree 1000", poly(P60, 16, 16, 1000)),
    ("det", "16×16, degree 1000", poly(65521, 16, 16, 1000)),
    ("solve_rational", "8×8 and a column, degree 1000", poly(P60, 8, 9, 1000)),
]
EQUATIONS = [
    ("xgcrd", "two 32×8, degree 2 + 2", poly(0, 64, 8, 2, 2)),
    ("xgcrd", "two 16×16, degree 100 + 100", poly(P60, 32, 16, 100, 100)),
    ("solve_bezout", "two 12×12, degree 4", poly(0, 24, 12, 4)),
    ("kernel", "16×32, degree 4", poly(0, 16, 32, 4)),
    ("det", "x·I − A, 200×200, 8 bits", characteristic_matrix(200)),
    ("hermite_form", "64×64, degree 12", poly(P60, 64, 64, 12)),
    ("hermite_form", "32×32, degree 8", poly(P255, 32, 32, 8)),
    ("hermite_form", "32×32, degree 8", poly("2^8", 32, 32, 8)),
]
MODULAR = [
    ("howell_form", "random 400×400", residues("26", 400, 400, 8)),
    ("howell_form", "random 400×400", residues("2^32", 400, 400, 32)),
    ("howell_form", "random 400×400", residues("2^64", 400, 400, 64)),
    ("howell_form", "random 200×200", residues("2^200", 200, 200, 200)),
    ("rank", "random 4000×4000", residues("2", 4000, 4000, 1)),
    ("rank", "random 1000×1000", residues("2^61-1", 1000, 1000, 60)),
    ("inverse", "random 1000×1000", residues("65521", 1000, 1000, 15)),
    ("inverse", "random 1000×1000", residues("2^31-1", 1000, 1000, 30)),
    ("charpoly", "random 500×500", residues("65521", 500, 500, 15)),
    ("charpoly", "random 300×300, 8 bits", integer(zz.uniform, 300, 300)),
    ("charpoly", "200×200 of rank 100", integer(zz.low_rank, 200, 200, 100)),
    ("charpoly", "random 100×100, 64 bits", integer(zz.uniform, 100, 100, 64)),
]
GROUPS = {
    "integer": INTEGER,
    "polynomial": POLYNOMIAL,
    "fields": FIELDS,
    "equations": EQUATIONS,
    "modular": MODULAR,
}


def selected(groups, arguments):
    """(operation, ring, name, rows) for each row that is wanted."""
    for group, table in groups.items():
        for operation, name, (ring, build) in table:
            if harness.wanted(f"{group} {operation} {ring} {name}", arguments):
                yield operation, ring, name, build(arguments.seed)


def main():
    parser = harness.parser(__doc__)
    parser.add_argument("--limit", type=float, default=20, help="seconds before a peer is stopped")
    arguments = parser.parse_args()
    ours, peers = harness.System("ours"), harness.peers(arguments)
    print("| Operation | Ring | Input | Time | Peak | Fastest peer | Ratio |\n" + "|---" * 7 + "|")
    for operation, ring, name, rows in selected(GROUPS, arguments):
        timing = ours.time(operation, ring, rows, 600)
        cells = [f"`{operation}`", ring, name, timing, f"{timing.megabytes:.0f} MB", "", ""]
        if peer := harness.fastest(peers, operation, ring, rows, arguments.limit):
            ratio = f"{'' if peer.finished else '> '}{peer.seconds / timing.seconds:.1f}×"
            cells[-2:] = f"{peer.system}, {peer}" if peer.finished else peer, ratio
        print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
