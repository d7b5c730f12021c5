"""Probes that miss a row of the Schur complement change no answer."""

import pytest

from lattice_forms import IntegerMatrix, NoSolutionError
from lattice_forms._engines.sparse import low_rank, systems
from tests.engines.sparse.conftest import choose_sparse, take_shortcuts, treat_as_large
from tests.engines.sparse.families import sparse

# Pivots 1 in the corner leave twice a matrix of rank 3 as the complement.
CORE = IntegerMatrix.random(24, 3, bits=6, seed=1) @ IntegerMatrix.random(3, 24, bits=6, seed=2)
DENSE = IntegerMatrix.identity(8).hstack(IntegerMatrix.zeros(8, 24))
DENSE = DENSE.vstack(IntegerMatrix.zeros(24, 8).hstack(2 * CORE))


@pytest.fixture
def A(monkeypatch):
    """The matrix in sparse storage. The first guess for it lacks a row."""
    for arrange in choose_sparse, treat_as_large, take_shortcuts:
        arrange(monkeypatch)
    honest, lost = low_rank.independent_rows, []

    def forgetful(*arguments):
        rows = honest(*arguments)
        if lost:
            return rows
        lost.append(rows[-1])
        return rows[:-1]

    monkeypatch.setattr(low_rank, "independent_rows", forgetful)
    yield sparse(DENSE.tolist(), 32)
    assert lost


@pytest.mark.parametrize("modulus", [None, 65521])
def test_a_rank_that_is_too_low_is_rejected(A, modulus):
    assert A.rank(modulus=modulus, algorithm="sparse") == 11


def test_a_solution_of_too_few_equations_is_rejected(A):
    b = DENSE @ range(32)
    assert DENSE @ A.solve(b) == b


def test_an_equation_that_was_left_out_may_rule_out_fractions(A):
    b = [a // 2 for a in DENSE @ range(1, 33)]
    b[-1] += 1
    with pytest.raises(NoSolutionError) as caught:
        A.solve(b)
    assert not any(caught.value.certificate[0] @ DENSE)


def test_a_wrong_solution_of_the_core_is_an_error(A, monkeypatch):
    honest = systems.solve

    def wrong(M, *arguments):
        N, d = honest(M, *arguments)
        return N + 1, d

    monkeypatch.setattr(systems, "solve", wrong)
    with pytest.raises(ArithmeticError, match="fails an equation"):
        A.solve(DENSE @ range(32))
