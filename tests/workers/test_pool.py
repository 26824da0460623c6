"""The pool in this process and on local workers."""

import asyncio
import itertools
import os
import signal
import socket
import ssl
import subprocess
import sys
import tempfile
import time

import numpy as np
import psutil
import pytest
from distributed import Security, rpc

from explorer import InputError
from explorer.workers import credentials, opening
from explorer.workers import processes as worker_processes
from explorer.workers.opening import open_pool
from explorer.workers.pool import InProcess, TimeLimitReached
from tests.workers import pool_tasks
from tests.workers.cluster import ROOT, wait_until


@pytest.fixture(scope="module")
def local():
    with open_pool(workers=2) as pool:
        yield pool


@pytest.fixture(params=["in process", "local"])
def pool(request):
    return InProcess() if request.param == "in process" else request.getfixturevalue("local")


def test_results_come_in_order(pool):
    assert list(pool.map(pool_tasks.times, {"factor": 3}, range(30))) == list(range(0, 90, 3))
    assert list(pool.map(pool_tasks.times, {"factor": 3}, [])) == []


def test_large_arrays_arrive_whole_and_writable(pool):
    grid = np.arange(300_000.0).reshape(600, 500)
    for factor in (grid, grid.T, grid[::2]):
        (found,) = pool.map(pool_tasks.times, {"factor": factor}, [2])
        assert np.array_equal(found, 2 * factor)
        assert found.flags.writeable


def test_items_are_drawn_only_a_few_ahead(pool):
    items = itertools.count()
    results = pool.map(pool_tasks.times, {"factor": 2}, items)
    assert list(itertools.islice(results, 3)) == [0, 2, 4]
    results.close()
    assert next(items) < 20


def test_an_error_in_a_task_reaches_the_caller(pool):
    with pytest.raises(InputError, match="row 7: No good"):
        list(pool.map(pool_tasks.refuse, None, [7]))


def test_the_deadline_ends_the_wait_and_leaves_the_pool_usable(pool):
    with pytest.raises(TimeLimitReached):
        list(pool.map(pool_tasks.sleep, None, itertools.repeat(0.05), time.monotonic() + 0.2))
    assert list(pool.map(pool_tasks.times, {"factor": 2}, [4])) == [8]


def test_each_worker_keeps_one_copy_of_shared_from_map_to_map(local):
    shared = []
    calls = [call for _ in range(2) for call in local.map(pool_tasks.count_calls, shared, range(12))]
    assert len({pid for pid, _ in calls} - {os.getpid()}) == 2
    assert len(set(calls)) == 24


def test_workers_use_one_thread_and_everything_listens_on_loopback(local):
    assert list(local.map(pool_tasks.setting, None, ["OPENBLAS_NUM_THREADS"])) == ["1"]
    with socket.create_server(("127.0.0.1", 0)):
        if not any(each.status == "LISTEN" for each in psutil.Process().net_connections()):
            pytest.skip("this system does not list a process's listening sockets")
    started = [psutil.Process(process.pid) for process in local.processes.processes]
    processes = [psutil.Process(), *started, *(child for each in started for child in each.children())]
    listening = [c.laddr.ip for each in processes for c in each.net_connections() if c.status == "LISTEN"]
    assert set(listening) == {"127.0.0.1"}


def test_the_scheduler_and_workers_answer_only_to_the_runs_own_certificate(local):
    async def identity(address, context, timeout=0.3):
        async with rpc(address, timeout=timeout, connection_args={"ssl_context": context}) as peer:
            return await peer.identity()

    def stranger(security):
        """It takes any server on trust, so that it is the server that refuses."""
        context = security.get_connection_args("client")["ssl_context"] or ssl.create_default_context()
        context.check_hostname, context.verify_mode = False, ssl.CERT_NONE
        return context

    list(local.map(pool_tasks.times, {"factor": 1}, [1]))
    client = local.connected.client
    strangers = [stranger(Security()), stranger(credentials.temporary().security())]
    for address in (client.scheduler.address, next(iter(client.nthreads()))):
        own = client.connection_args["ssl_context"]
        assert asyncio.run(identity(address, own, 120))["type"] in ("Scheduler", "Worker")
        for attempt in [(address.replace("tls:", "tcp:"), None), *((address, each) for each in strangers)]:
            with pytest.raises(OSError):
                asyncio.run(identity(*attempt))
    worker = psutil.Process(local.processes.processes[0].pid)
    assert "PRIVATE KEY" not in str([worker.cmdline(), worker.environ()])


def test_a_tasks_own_timeout_is_neither_the_time_limit_nor_a_lost_scheduler(pool):
    with pytest.raises(TimeoutError, match="its own") as caught:
        list(pool.map(pool_tasks.throw, None, [TimeoutError("its own")]))
    assert not isinstance(caught.value, TimeLimitReached)


def test_losing_the_only_worker_costs_only_time(tmp_path):
    shared = {"factor": 5, "at": 6, "mark": str(tmp_path / "died")}
    with open_pool(workers=1) as pool:
        assert list(pool.map(pool_tasks.die_once, shared, range(12))) == list(range(0, 60, 5))
    assert (tmp_path / "died").exists()
    assert not pool.processes.scratch.exists()
    assert all(process.poll() is not None for process in pool.processes.processes)


def test_workers_that_cannot_start_say_why(monkeypatch):
    monkeypatch.setattr(worker_processes, "PROGRAM", "raise SystemExit('no room')")
    with pytest.raises(InputError, match=r"cannot start \(no room\)"), open_pool(workers=1) as pool:
        list(pool.map(pool_tasks.times, {"factor": 1}, [1]))


def test_small_work_and_a_single_core_stay_in_this_process(monkeypatch):
    with open_pool(small=True) as pool:
        assert isinstance(pool, InProcess)
    monkeypatch.setattr(opening, "_cores", lambda: 1)
    with open_pool() as pool:
        assert isinstance(pool, InProcess)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"workers": 0}, "1 or more"),
        ({"workers": 1.5}, "whole number"),
        ({"workers": True}, "whole number"),
        ({"workers": 100_000}, "too many"),
        ({"workers": 2, "scheduler": "tcp://127.0.0.1:1"}, "only one"),
        ({"client": "a string"}, "cannot be used"),
        *(
            ({"scheduler": bad}, "not a scheduler's address")
            for bad in ("", "tcp://", "a:b", "http://a:1", 8786)
        ),
    ],
)
def test_bad_choices_are_refused(arguments, words):
    with pytest.raises(InputError, match=words), open_pool(**arguments):
        pass


# It has no main guard, on purpose.
SCRIPT = """
import signal
from explorer.workers.opening import open_pool
from tests.workers import pool_tasks

# A test run in the background inherits an ignored SIGINT.
signal.signal(signal.SIGINT, signal.default_int_handler)
with open_pool(workers=1) as pool:
    try:
        for _ in pool.map(pool_tasks.sleep, None, [0, 600]):
            print(pool.processes.processes[0].pid, pool.processes.scratch, flush=True)
    except KeyboardInterrupt:
        print("saved", pool.processes.processes[0].poll())
"""


def _gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def _ctrl_c(script):
    os.killpg(script.pid, signal.SIGINT)


@pytest.mark.parametrize(("end", "said"), [(_ctrl_c, "saved None\n"), (subprocess.Popen.kill, "")])
def test_a_signal_to_a_script_is_quiet_and_leaves_nothing_behind(tmp_path, end, said):
    if end is _ctrl_c and sys.platform == "win32":
        pytest.skip("signals a process group")
    (tmp_path / "script.py").write_text(SCRIPT)
    with subprocess.Popen(
        [sys.executable, "script.py"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as script:
        worker, scratch = script.stdout.readline().strip().split(maxsplit=1)
        end(script)
        assert (*script.communicate(timeout=120), script.returncode == 0) == (said, "", end is _ctrl_c)
    wait_until(lambda: _gone(int(worker)))
    assert not os.path.exists(scratch)
    assert os.listdir(tmp_path) == ["script.py"]


def test_the_folder_of_a_killed_run_goes_at_the_next_start(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    kept = {f"menshin-workers-{os.getpid()}-going", "menshin-workers-notes"}
    # No system gives out so high a process id.
    for name in (*kept, "menshin-workers-999999996-killed"):
        (tmp_path / name / "worker").mkdir(parents=True)
    with worker_processes.worker_processes(0):
        pass
    assert set(os.listdir(tmp_path)) == kept
