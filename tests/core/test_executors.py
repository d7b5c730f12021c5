"""Modular images on an executor, and our objects on a local Dask cluster."""

import multiprocessing
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from operator import methodcaller

import pytest

from lattice_forms import IntegerMatrix, Lattice, Module, NoSolutionError, PolyMatrix, options
from lattice_forms._core.options import generator
from lattice_forms._core.progress import images


class Counting(Executor):
    def __init__(self, inner):
        self.inner, self.tasks = inner, 0

    def submit(self, function, /, *args):
        self.tasks += 1
        return self.inner.submit(function, *args)


def check(executor):
    for A, call in [
        (IntegerMatrix.random(40, 40, bits=200), methodcaller("det", algorithm="multimodular")),
        (IntegerMatrix.random(20, bits=8), methodcaller("charpoly", algorithm="wiedemann")),
        (
            IntegerMatrix.random(20, 24, bits=60),
            methodcaller("kernel", algorithm="buchmann-squirrel"),
        ),
        (
            PolyMatrix.random(6, 6, ring="QQ[x]", degree=4),
            methodcaller("det", algorithm="interpolation"),
        ),
    ]:
        counting = Counting(executor)
        with options(executor=counting):
            result = call(A)
        assert result == call(A)
        assert counting.tasks, call


def test_threads():
    with ThreadPoolExecutor(1) as pool:
        check(pool)


def test_processes():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        check(pool)


def test_workers_get_the_seed_but_not_the_executor():
    def draw(_):
        return images(lambda _: generator().random(), [0], "inner")[0]

    # With one worker, an image that used the executor again would wait for itself.
    with ThreadPoolExecutor(1) as pool, options(executor=pool, seed=5):
        assert images(draw, [0, 1], "outer") == [generator().random()] * 2


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    cluster = distributed.LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path_factory.mktemp("dask")),
    )
    with cluster, distributed.Client(cluster, set_as_default=False) as client:
        yield client


def test_dask_as_the_executor(client):
    check(client.get_executor())
    A = IntegerMatrix.random(40, 40, bits=200)
    with options(executor=client.get_executor()):
        assert A.det(algorithm="multimodular") == A.to_flint().det()


def test_objects_travel_through_dask(client):
    batch = [
        IntegerMatrix.random(4, 5, bits=20_000),
        IntegerMatrix.from_entries((3, 4), {(0, 1): 2}),
        PolyMatrix.random(2, 3, ring="GF(2, 3)[s]", degree=2),
    ]
    for call in (
        methodcaller("smith_decomposition"),
        methodcaller("invariant_factors"),
        Lattice,
        Module,
    ):
        assert client.gather(client.map(call, batch)) == list(map(call, batch))
    with pytest.raises(NoSolutionError) as caught:
        client.submit(IntegerMatrix([[2]]).solve, [1]).result()
    assert tuple(caught.value.certificate) == ((1,), 2)
