"""Refusals, progress and interrupts."""

import random

import pytest

from lattice_forms import IntegerMatrix, LimitError, options
from lattice_forms._core import memory
from lattice_forms._engines.sparse import forecast, hermite, kernel
from tests.engines.sparse.families import parity_checks, rooks
from tests.test_environment import interrupt

CALLS = [
    (IntegerMatrix.hermite_form, "invariant_factors"),
    (lambda A: A.kernel().basis, "modulus=2"),
]


@pytest.fixture
def only_samples(monkeypatch):
    """The dense engines may see the rank profile and a few more columns."""

    def guarded(engine, core, *arguments, by_blocks=hermite.by_blocks):
        assert core.shape[0] < 50 or core.shape[1] < core.shape[0] + 100
        return by_blocks(engine, core, *arguments)

    for module in (hermite, kernel):
        monkeypatch.setattr(module, "by_blocks", guarded)


@pytest.mark.parametrize(("call", "advice"), CALLS)
def test_a_lack_of_memory_is_foreseen(call, advice, only_samples, monkeypatch):
    monkeypatch.setattr(memory, "_allowances", lambda: [2**29])
    with pytest.raises(LimitError, match=f"GiB are free. Cheaper: .*{advice}") as caught:
        call(parity_checks(3000, 6000))
    assert isinstance(caught.value, MemoryError)


@pytest.mark.parametrize(("call", "advice"), CALLS)
def test_too_many_entries_are_foreseen(call, advice, only_samples):
    with options(max_entries=10**6), pytest.raises(LimitError, match=f"max_entries.*{advice}"):
        call(parity_checks(1500, 3500))


@pytest.mark.parametrize("seed", range(6))
def test_a_share_of_long_lines_refuses_nothing(seed):
    """A third of the kernel's vectors run through a chain of n equations."""
    rng, n = random.Random(seed), 1000
    entries = {(0, j): rng.choice([2, 4, 6]) for j in range(n)} | {(0, n - 1): 3, (0, n - 2): 2}
    entries |= {(1, j): 1 for j in range(n - 2) if rng.random() < 0.35}
    entries |= {(i + 1, n + i): 1 for i in range(n)} | {(i + 1, n + i - 1): -1 for i in range(1, n)}
    with options(max_entries=800_000):
        assert IntegerMatrix.from_entries((n + 1, 2 * n), entries).kernel().rank == n - 1


def test_a_forecast_that_passes_changes_nothing(monkeypatch):
    def results():
        A = parity_checks(100, 900)
        return A.hermite_form(algorithm="sparse"), A.kernel(algorithm="sparse").basis

    expected = results()
    monkeypatch.setattr(forecast, "_MANY_BITS", 0)
    assert results() == expected


def test_a_core_that_is_too_large_names_a_cheaper_call():
    A = rooks(5, 5, 4)
    A = 2 * A[:, :] + 3 * A[::-1, :]
    with options(max_entries=1000), pytest.raises(LimitError, match=r"Cheaper: .*modulus=2"):
        A.invariant_factors()


def test_a_long_run_shows_a_bar(capsys):
    with options(progress=True):
        rooks(6, 6, 5).invariant_factors()
    assert "invariant" in capsys.readouterr().err


def test_a_matrix_is_usable_after_an_interrupt():
    A, after = rooks(6, 5, 4), 1
    expected = rooks(6, 5, 4).kernel()
    while interrupt(lambda: A[:, :].kernel().basis, after):
        assert A[:, :].kernel() == expected
        after *= 3
    assert after > 100
