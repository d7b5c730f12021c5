"""When Numba is loaded, and what a first call survives."""

import os
import runpy
import shutil
import threading

import pytest

from lattice_forms import LatticeFormsError, PolyMatrix, options
from lattice_forms._kernels import pieces
from tests.test_environment import ROOT, python

SMALL = """
import sys
from lattice_forms import IntegerMatrix, Module, NoSolutionError, PolyMatrix, algorithms

IntegerMatrix.random(60).hermite_form()
for ring in [f"GF({q})[x]" for q in (2, 65521, 2**61 - 1, 2**255 - 19, "2^2")] + ["QQ[x]"]:
    for n, degree in [(3, 2), (5, 3)] if ring == "QQ[x]" else [(3, 40), (8, 5), (14, 1)]:
        A, B = (PolyMatrix.random(n, n, ring, degree=degree, seed=seed) for seed in (1, 2))
        A @ B, A.det(), A.rank(), A.popov_form(), A.hermite_decomposition(), A.smith_form()
        A.gcrd(B), A.xgcrd(B), A[1:, :].kernel().basis, A[1:, :].saturation(), str(Module(A))
        A.solve_bezout(B, A + B), A.solve_rational(A @ B[:, :1])
        algorithms.approximant_basis(A[:, :1], degree + 1)
        if "numba" in sys.modules:
            sys.exit(f"loaded over {ring}, at order {n}")
# A large matrix is built, read and stored without it too.
A = PolyMatrix.random(30, 30, "GF(7)[x]", degree=9)
print(PolyMatrix.parse(str(A.T), A.ring) == A.T, "numba" in sys.modules)
"""

FIRST_CALL = """
import os, sys
from concurrent.futures import ThreadPoolExecutor
sys.path.insert(0, os.environ["SITE"])
import lattice_forms

A = lattice_forms.PolyMatrix.random(40, 40, "GF(7)[x]", degree=0)
with ThreadPoolExecutor(3) as pool:
    sums = list(pool.map(lambda _: A + A, range(3)))
doubled = [[f + f for f in row] for row in A.tolist()]
print(all(S.tolist() == doubled for S in sums), "numba" in sys.modules, lattice_forms.__file__)
"""

SECOND_CALL = """
import sys
from lattice_forms import IntegerMatrix

def kernels_after_a_call():
    IntegerMatrix.random(400).hermite_form()
    return {name for name in sys.modules if name.startswith("lattice_forms._kernels.")}

first = kernels_after_a_call()
print("lattice_forms._kernels.lifting" in first, kernels_after_a_call() - first)
"""

INTERRUPTED = """
import os, signal
from lattice_forms import PolyMatrix

A, interrupts = PolyMatrix.random(40, 40, "GF(7)[x]", degree=0), 0
signal.signal(signal.SIGALRM, signal.default_int_handler)
while True:
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.02 * (1 + interrupts))
        S = A + A
        signal.setitimer(signal.ITIMER_REAL, 0)
        break
    except KeyboardInterrupt:
        interrupts += 1
    if interrupts == 4 and not os.fork():
        os._exit(int((A + A)[0, 0] != 2 * A[0, 0]))
print(S.tolist() == [[f + f for f in row] for row in A.tolist()], interrupts >= 4, os.wait()[1])
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs a Unix")
def test_interrupts_and_a_fork_while_the_kernels_compile(tmp_path):
    assert python(INTERRUPTED, NUMBA_CACHE_DIR=str(tmp_path)).split() == [b"True", b"True", b"0"]


def test_kernels_that_failed_to_load_do_not_count_as_loaded():
    script = "from lattice_forms._kernels import loading as k\nk.load('pivoting')\n"
    assert (
        python(script + "print(k.is_loaded('pivoting'))", NUMBA_DISABLE_JIT="1").strip() == b"False"
    )


def test_small_input_never_imports_numba():
    assert python(SMALL).split() == [b"True", b"False"]


def test_a_second_call_waits_for_no_further_kernels():
    assert python(SECOND_CALL).split() == [b"True", b"set()"]


def test_threads_share_a_first_call_where_no_cache_can_be_written(tmp_path):
    package, blocked = tmp_path / "lattice_forms", tmp_path / "file"
    shutil.copytree(ROOT / package.name, package, ignore=shutil.ignore_patterns("__pycache__"))
    # Permissions do not stop a superuser, but files in the places of the directories do.
    blocked.touch()
    for source in list(package.rglob("__init__.py")):
        source.with_name("__pycache__").touch()
    homes = dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocked))
    output = python(FIRST_CALL, SITE=str(tmp_path), **homes).decode()
    assert output.split(maxsplit=2) == ["True", "True", f"{package / '__init__.py'}\n"]
    assert not list(tmp_path.rglob("*.nbi"))


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_replaced(suffix, tmp_path, monkeypatch):
    from lattice_forms._kernels import compiler

    def compiled():
        return compiler.kernel(compiler.INT)(lambda a: a + 1)

    monkeypatch.setattr("numba.core.config.CACHE_DIR", str(tmp_path))
    compiled()
    (path,) = tmp_path.rglob(f"*.{suffix}")
    for size in 0, 50:
        path.write_bytes(path.read_bytes()[:size])
        assert compiled()(1) == 2
        assert compiled().stats.cache_hits


def test_an_error_says_why_numba_must_not_be_disabled(monkeypatch):
    monkeypatch.setattr("numba.config.DISABLE_JIT", 1)
    with pytest.raises(LatticeFormsError, match="unset NUMBA_DISABLE_JIT"):
        runpy.run_path(ROOT / "lattice_forms/_kernels/compiler.py")


@pytest.mark.parametrize("operation", ["product", "kernel", "determinant"])
def test_long_work_shows_a_bar(operation, capsys):
    A = PolyMatrix.random(12, 12, "GF(2^61 - 1)[x]", degree=1500)
    calls = {"product": lambda: A @ A, "kernel": lambda: A[:6, :].kernel().basis}
    with options(progress=True):
        calls.get(operation, A.det)()
    assert operation in capsys.readouterr().err


def test_the_bar_shows_though_another_thread_takes_every_piece_it_can(capsys, monkeypatch):
    start, done = threading.Thread.start, []
    monkeypatch.setattr(pieces, "cores", lambda: 2)
    monkeypatch.setattr(threading.Thread, "start", lambda thread: (start(thread), thread.join()))
    with options(progress=True):
        pieces.run(lambda *ends: done.extend(range(*ends)), 100, 1e9, "product")
    assert sorted(done) == list(range(100))
    assert "product" in capsys.readouterr().err
