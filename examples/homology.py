"""The integral homology of three surfaces, from their triangles."""

from itertools import combinations

from lattice_forms import Module, boundary_maps

PROJECTIVE_PLANE = ["123", "134", "145", "156", "126", "235", "346", "245", "356", "246"]


def homology(triangles):
    """H0, H1 and H2."""
    d1, d2 = boundary_maps(triangles)
    return [Module(d1), Module.homology(d2, d1), Module.homology(d2.T[:0], d2)]


def glued_square(n, twisted):
    """2n² triangles: a torus or, with one pair of sides glued in reverse, a Klein bottle."""

    def vertex(i, j):
        return i % n, (-j if twisted and i == n else j) % n

    return [
        (vertex(i, j), corner, vertex(i + 1, j + 1))
        for i in range(n)
        for j in range(n)
        for corner in (vertex(i + 1, j), vertex(i, j + 1))
    ]


if __name__ == "__main__":
    for name, triangles in {
        "projective plane": PROJECTIVE_PLANE,
        "torus": glued_square(30, twisted=False),
        "Klein bottle": glued_square(30, twisted=True),
    }.items():
        print(f"{name}: {', '.join(map(str, homology(triangles)))}")

    (loop,) = homology(PROJECTIVE_PLANE)[1].generators()
    edges = sorted({edge for face in PROJECTIVE_PLANE for edge in combinations(face, 2)})
    terms = " ".join(f"{c:+}[{a}{b}]" for (a, b), c in zip(edges, loop.lift(), strict=True) if c)
    print(f"a cycle of order {loop.order()} in the projective plane: {terms}")
