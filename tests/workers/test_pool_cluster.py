"""The pool on a scheduler and workers that are separate processes."""

import itertools
import pickle
import socket

import psutil
import pytest

from explorer import InputError
from explorer.workers import calls, dask_pool, remote_cluster
from explorer.workers.opening import open_pool
from tests.workers import pool_tasks
from tests.workers.cluster import started_cluster, wait_until


def test_an_address_gives_the_cluster_even_for_small_work(cluster):
    with open_pool(scheduler=cluster.address, small=True) as pool:
        assert pool.workers == 2
        assert list(pool.map(pool_tasks.times, {"factor": 3}, range(20))) == list(range(0, 60, 3))


def test_a_users_client_is_left_open_and_clean(cluster):
    with cluster.client() as client:
        own = client.submit(abs, -4)
        with open_pool(client=client) as pool:
            abandoned = pool.map(pool_tasks.times, {"factor": 3}, itertools.count())
            assert list(itertools.islice(abandoned, 5)) == [0, 3, 6, 9, 12]
        wait_until(lambda: list(client.futures) == [own.key])
        assert own.result() == 4
        assert not any(pool.name in str(kept) for kept in client.run(pool_tasks.kept_tokens).values())


def test_a_task_that_starts_after_its_pool_closed_keeps_nothing():
    calls.forget("closed-pool")
    call = pickle.dumps((pool_tasks.times, 2))
    packed = calls.run_task(calls.__version__, "closed-pool-0", pickle.dumps({"factor": 3}), call)
    assert calls.unpack(packed) == 6
    assert "closed-pool-0" not in pool_tasks.kept_tokens()


def test_another_version_is_refused_at_the_start(cluster, monkeypatch):
    monkeypatch.setattr(remote_cluster, "__version__", "99.0")
    with pytest.raises(InputError, match=r"worker tcp.* has menshin-explorer \d.*this is version 99\.0"):
        open_pool(scheduler=cluster.address).__enter__()


def test_a_missing_package_is_refused_at_the_start(cluster, monkeypatch):
    monkeypatch.setattr(remote_cluster, "VERSION", "not_installed:__version__")
    with pytest.raises(InputError, match="does not have menshin-explorer"):
        open_pool(scheduler=cluster.address).__enter__()


def test_each_task_checks_the_version_for_a_worker_that_joins_later(cluster, monkeypatch):
    monkeypatch.setattr(dask_pool, "__version__", "99.0")
    with open_pool(scheduler=cluster.address) as pool, pytest.raises(InputError, match=r"version 99\.0"):
        list(pool.map(pool_tasks.times, {"factor": 1}, [1]))


@pytest.mark.parametrize("listening", [False, True])
def test_an_unreachable_scheduler_is_named(monkeypatch, listening):
    monkeypatch.setattr(remote_cluster, "CONNECT_S", 0.2)
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        if listening:
            held.listen()
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        with pytest.raises(InputError, match=f"{address} cannot be reached"):
            open_pool(scheduler=address).__enter__()


def test_a_frozen_scheduler_is_given_up(tmp_path, monkeypatch):
    with (
        started_cluster(tmp_path, workers=1) as own,
        pytest.raises(InputError, match="stopped answering"),
        open_pool(scheduler=own.address) as pool,
    ):
        psutil.Process(own.scheduler.pid).suspend()
        monkeypatch.setattr(remote_cluster, "SILENT_S", 1)
        list(pool.map(pool_tasks.times, {"factor": 1}, [1]))


def test_a_cluster_that_loses_a_worker_then_all_then_its_scheduler(tmp_path, monkeypatch):
    shared = {"factor": 5, "at": 6, "mark": str(tmp_path / "died")}
    with started_cluster(tmp_path) as own, open_pool(scheduler=own.address) as pool:
        assert list(pool.map(pool_tasks.die_once, shared, range(20))) == list(range(0, 100, 5))
        wait_until(lambda: sum(worker.poll() is None for worker in own.workers) == 1)

        for worker in own.workers:
            worker.kill()
        with monkeypatch.context() as patch:
            patch.setattr(remote_cluster, "NO_WORKERS_S", 0.3)
            patch.setattr(remote_cluster, "FIRST_WORKER_S", 0.1)
            with pytest.raises(InputError, match="lost all its workers"):
                list(pool.map(pool_tasks.sleep, None, [600]))
            wait_until(lambda: not pool.client.nthreads())
            with pytest.raises(InputError, match="has no workers"):
                open_pool(scheduler=own.address).__enter__()

        own.scheduler.kill()
        with pytest.raises(InputError, match="connection to the Dask scheduler was lost"):
            list(pool.map(pool_tasks.times, shared, [1]))
