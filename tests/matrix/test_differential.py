"""Short differential runs, and proof that they notice wrong answers, hangs and crashes."""

import importlib
import json
import subprocess
import sys
from pathlib import Path

import pytest

from lattice_forms import IntegerMatrix, Lattice, PolyMatrix, RationalMatrix

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"


@pytest.fixture
def run(monkeypatch):
    """The reports on the first small cases of each operation, from the peers that need no setup."""
    monkeypatch.syspath_prepend(BENCHMARKS)
    schedule, peers, flint, textbook = (
        importlib.import_module(f"_differential.{name}")
        for name in ("schedule", "peers", "peers.flint_peer", "peers.textbook")
    )

    def reports(count, only=None):
        found = {}
        for plan in (schedule.draw(0, number) for number in range(count)):
            if plan.size == "small" and not plan.lowered and only in (None, plan.operation):
                # Only PARI answers some questions.
                outcome, _, report = schedule.run(
                    plan, peers.Panel([flint.Flint(), textbook.Textbook()])
                )
                if outcome != "unanswered":
                    found.setdefault(plan.operation, set()).add(report)
        return found

    return reports


def test_a_short_run_agrees(run):
    found = run(1200)
    assert len(found) >= 50
    assert set().union(*found.values()) == {None}


@pytest.mark.parametrize(
    ("operation", "owner", "method", "spoil"),
    [
        ("det", IntegerMatrix, "det", lambda det: det + 1),
        ("howell_form", PolyMatrix, "howell_form", lambda H: H[::-1]),
        ("product", IntegerMatrix, "__matmul__", lambda C: C % 2**64),
        ("rational_inverse", RationalMatrix, "inverse", lambda X: X.T),
        ("shortest_vector", Lattice, "shortest_vector", lambda v: tuple(2 * a for a in v)),
    ],
)
def test_a_wrong_answer_is_reported(run, monkeypatch, operation, owner, method, spoil):
    right = getattr(owner, method)
    monkeypatch.setattr(owner, method, lambda *given, **options: spoil(right(*given, **options)))
    assert any("it is false that" in str(report) for report in run(2000, operation)[operation])


WORKERS = """
import json, os, sys, types
from _differential import schedule, workers
from _differential.peers.flint_peer import Flint
from _differential.summary import Tally
from lattice_forms import IntegerMatrix

def hang(*arguments, **options):
    while True:
        pass

schedule.LOWERED, workers.BLOCK = 0, 50
{fault}
total, only = Tally(), ["det"]
settings = dict(seed=0, first=0, cases=200, seconds=float("inf"), sage=None, sizes=["small"])
for tally in workers.tallies(types.SimpleNamespace(**settings, only=only, jobs={jobs})):
    total.merge(tally)
print(json.dumps({{" ".join(key): count for key, count in total.counts.items() if count}}))
"""


def counts(fault="", jobs=1):
    pytest.importorskip("cypari")
    paths = [str(BENCHMARKS), str(BENCHMARKS.parent)]
    program = f"import sys; sys.path[:0] = {paths!r}" + WORKERS.format(fault=fault, jobs=jobs)
    return json.loads(subprocess.check_output([sys.executable, "-c", program]))


needs_fork = pytest.mark.skipif(sys.platform == "win32", reason="the workers are forked")


@needs_fork
def test_the_number_of_workers_changes_nothing():
    alone = counts()
    assert alone["outcome agreed"] == alone["operation det"]
    assert counts(jobs=2) == alone


@needs_fork
def test_the_other_peers_answer_for_one_that_hangs():
    found = counts("Flint.det, workers.PEER_PATIENCE = hang, 0.2")
    assert found["stopped FLINT"] == found["outcome agreed"] == found["operation det"]


@needs_fork
def test_a_crash_in_the_library_is_a_disagreement():
    found = counts("IntegerMatrix.det = lambda *_, **options: os._exit(3)")
    assert found["stopped the library"] == found["outcome disagreed"] < found["operation det"]
