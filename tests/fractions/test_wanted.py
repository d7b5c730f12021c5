"""Small inputs on which other systems failed their users. Sage computed the expected values."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

from lattice_forms import Lattice, Module, RationalMatrix, boundary_maps

CASES = json.loads(Path(__file__).with_name("wanted.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_case(case):
    rows, expected = case.get("matrix"), case["expected"]
    match case["op"]:
        case "smith_mcmillan":
            M = RationalMatrix(rows, case["ring"]).smith_mcmillan_form()
            diagonal = [M[k, k] for k in range(M.rank())]
            assert [[str(f.numerator), str(f.denominator)] for f in diagonal] == expected
        case "dual":
            assert Lattice(rows).dual().basis == RationalMatrix(expected)
        case "lattice_basis":
            assert RationalMatrix(rows, case["ring"]).row_lattice().basis == RationalMatrix(
                expected
            )
        case "shortest_vector":
            assert sum(a * a for a in Lattice(rows).shortest_vector()) == expected
        case "closest_vector":
            pairs = zip(Lattice(rows).closest_vector(case["target"]), case["target"], strict=True)
            assert sum((a - b) ** 2 for a, b in pairs) == Fraction(expected)
        case _:
            maps = boundary_maps(case["facets"])
            H = Module.homology(maps[case["degree"]], maps[case["degree"] - 1])
            assert [H.rank, list(H.invariant_factors())] == expected
