"""The program of one local worker, and the settings that it shares with its scheduler."""

import asyncio
import gc
import json
import os
import shutil
import sys
import threading
import time
from contextlib import suppress
from importlib import import_module

import psutil

from explorer.evaluation.compiled.switch import numba_loads
from explorer.workers.credentials import Credentials

LOOPBACK = "127.0.0.1"
ANY_PORT = f"{LOOPBACK}:0"
WATCH_S = 0.2

# No web pages, and none of the sampling that would take the interpreter away from the work.
SETTINGS = {
    "distributed.scheduler.http.routes": [],
    "distributed.scheduler.work-stealing-interval": "100ms",
    "distributed.scheduler.active-memory-manager.start": False,
    "distributed.scheduler.idle-timeout": None,
    "distributed.scheduler.no-workers-timeout": None,
    "distributed.scheduler.contact-address": None,
    "distributed.worker.http.routes": [],
    # Windows cannot remove a folder whose lock file is open.
    "distributed.worker.use-file-locking": False,
    "distributed.worker.profile.enabled": False,
    "distributed.admin.tick.interval": "1s",
    "distributed.admin.system-monitor.interval": "5s",
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.diagnostics.nvml": False,
}


def _end_with(client: int, scratch: str) -> None:
    """A client that was killed could not stop its workers, so each watches it."""
    with suppress(psutil.Error):
        process = psutil.Process(client)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(WATCH_S)
    shutil.rmtree(scratch, ignore_errors=True)
    os._exit(0)


async def _serve(scratch: str, address: str, key: str, certificate: str) -> None:
    import dask
    from distributed import Worker

    dask.config.set(SETTINGS)
    worker = await Worker(
        address,
        host=LOOPBACK,
        protocol="tls",
        security=Credentials(key, certificate).security(),
        dashboard=False,
        dashboard_address=ANY_PORT,
        nthreads=1,
        memory_limit=0,
        local_directory=scratch,
        death_timeout=60,
    )
    await worker.finished()


def main(client: int, scratch: str) -> None:
    watcher = threading.Thread(target=_end_with, args=(client, scratch), daemon=True)
    watcher.start()
    gc.disable()
    for module in ("distributed", "explorer.search.request"):
        import_module(module)
    numba_loads()
    gc.freeze()
    gc.enable()
    if invitation := sys.stdin.readline().strip():
        asyncio.run(_serve(scratch, **json.loads(invitation)))
    # If the scheduler went because the client did, the watcher has the scratch folder to remove.
    watcher.join(2 * WATCH_S)
    os._exit(0)
