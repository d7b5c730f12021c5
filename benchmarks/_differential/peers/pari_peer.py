"""PARI, through the functions in answers.gp."""

import json
from functools import partialmethod
from pathlib import Path

from _differential.peers.textbook import Textbook, howell_by_hermite
from _differential.peers.wire import decoded, encoded, has_entries
from _differential.rings import INTEGERS


class Pari:
    name = "PARI"

    def __init__(self):
        from cypari import pari

        pari.allocatemem(1 << 27, 1 << 30, silent=True)
        pari("default(debugmem, 0)")
        for definition in Path(__file__).with_name("answers.gp").read_text().split("\n\n"):
            pari("".join(line for line in definition.splitlines() if not line.startswith("\\\\")))
        self.pari = pari

    def _answer(self, question, A, *rest):
        if not has_entries(A, *rest):
            return None
        ring = A.ring
        values = json.dumps([encoded(value, ring) for value in (A, *rest)])[1:-1]
        call = f"over({ring.description or 0}); Str(ask_{question}({values.replace('null', '0')}))"
        reply = str(self.pari(call))
        return None if reply == "pass" else decoded(question, json.loads(reply), A)

    product = partialmethod(_answer, "product")
    det = partialmethod(_answer, "det")
    rank = partialmethod(_answer, "rank")
    power = partialmethod(_answer, "power")
    charpoly = partialmethod(_answer, "charpoly")
    is_lll = partialmethod(_answer, "is_lll")
    distance = partialmethod(_answer, "distance")

    def hermite(self, A):
        # Past these sizes its entries may explode.
        if A.ring is INTEGERS:
            is_small = min(A.m, A.n) <= 20
        else:
            is_small = min(A.m, A.n) * sum(map(len, A.entries())) <= (600 if A.ring.p else 150)
        return self._answer("hermite", A) if is_small else None

    def minpoly(self, A, p):
        return self._answer("minpoly", A, p) if p or A.n <= 36 else None

    def factors(self, A):
        is_quick = A.ring is INTEGERS or max(A.m, A.n) * sum(map(len, A.entries())) <= 400
        return self._answer("factors", A) if is_quick else None

    def howell(self, A, n):
        if A.ring is not INTEGERS:
            return howell_by_hermite(self, A, n)
        return self._answer("howell", A, n) if n > 1 else None

    def popov(self, A, shift):
        """It has none. Its Hermite form decides the lattice, and the textbook then reduces that."""
        H = self.hermite(A)
        return None if H is None else Textbook().popov(H, shift)


class SteadyPari:
    """A slow Hermite form whose entries do not explode, for when FLINT does not finish."""

    name = "PARI by LLL"

    def __init__(self, pari):
        self.pari = pari

    def hermite(self, A):
        return self.pari._answer("hermite_by_lll", A) if A.ring is INTEGERS else None
