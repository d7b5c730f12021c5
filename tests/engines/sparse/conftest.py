import sys

import pytest

from lattice_forms._core.options import overridden
from lattice_forms._dispatch import equations, integer_choice, residue_choice
from lattice_forms._engines.sparse import elimination, hermite, low_rank, network, rounds, systems


def choose_sparse(patch):
    patch.setattr(integer_choice.Traits, "fits", lambda *_: False)
    patch.setattr(
        integer_choice.Traits, "is_sparse", property(lambda self: hasattr(self.A, "entries"))
    )
    patch.setattr(residue_choice, "_SPARSE_COST", dict.fromkeys(residue_choice.ENGINES, 0))
    patch.setattr(equations, "_DENSE_SIZE", 0)


def treat_as_large(patch):
    for name, module in list(sys.modules.items()):
        if name.startswith("lattice_forms") and "MANY_ENTRIES" in vars(module):
            patch.setattr(module, "MANY_ENTRIES", 4)
    patch.setattr(elimination, "COMPILED_ENTRIES", 4)
    patch.setattr(systems, "DENSE_SIZE", 4)
    patch.setattr(systems, "_GROUP", 3)
    patch.setattr(network, "_ROOM", 40)


def take_shortcuts(patch):
    """The routes for a low rank, a small quotient and short entries."""
    patch.setattr(low_rank, "is_worth_probing", lambda S: min(S.shape) >= 2)
    patch.setattr(low_rank, "_SPARE", 1)
    patch.setattr(hermite, "_SMALL_QUOTIENT", 1)
    patch.setattr(rounds, "_SMALL_ORDER", -(10**6))


@pytest.fixture(params=["markowitz", "rounds", "shortcuts", "tiny primes"])
def route(request, monkeypatch):
    """Small matrices in sparse storage take each of the ways that large ones do."""
    choose_sparse(monkeypatch)
    if request.param != "markowitz":
        treat_as_large(monkeypatch)
    if request.param in ("shortcuts", "tiny primes"):
        take_shortcuts(monkeypatch)
    with overridden(tiny_primes=request.param == "tiny primes"):
        yield request.param
