"""The Hermite form modulo an integer (Domich, Kannan and Trotter; Pernet and Stein, section 4)."""

from typing import Any

import gmpy2

from lattice_forms._core.storage import Array
from lattice_forms._engines.euclidean.howell import Howell, howell
from lattice_forms._engines.euclidean.triangular import Triangular
from lattice_forms._engines.integer.domain import INTEGERS
from lattice_forms._engines.integer.residue_rings import FLOAT_LIMIT, residue_ring
from lattice_forms._engines.modular.elimination import echelon
from lattice_forms._engines.modular.limbs import WORD, narrow


def hermite_modulo(A: Array, modulus: Any, skip: int = 0) -> Triangular:
    """The Hermite form of A stacked on modulus·I, less its first `skip` rows and columns."""
    # Nothing else that calls this needs Numba, so it is not loaded for it.
    ring = residue_ring(modulus, work=0)
    if A.size and not skip and modulus <= FLOAT_LIMIT and gmpy2.is_prime(modulus):
        H = Howell.of_echelon(echelon(ring.of(A), ring.modulus))
    else:
        H = howell(ring.of(A), ring, skip)
    block = INTEGERS.zeros(H.width, len(H.others))
    block = block.astype(object) if modulus >= WORD else block
    block[H.others, range(len(H.others))] = int(modulus)
    block[H.columns] = ring.lifted(H.block)
    return Triangular(INTEGERS, H.others, narrow(block))
