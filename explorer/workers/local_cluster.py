"""A Dask scheduler in this process, on loopback, for local worker processes.

Any account on the machine can reach loopback, so every connection must show this run's own certificate.
"""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import dask
from distributed import Client, LocalCluster

from explorer.workers import credentials
from explorer.workers.dask_pool import DaskPool, quiet
from explorer.workers.local_worker import ANY_PORT, LOOPBACK, SETTINGS
from explorer.workers.processes import WorkerProcesses, cannot_start

# How many workers may die under one task before the task is blamed.
ALLOWED_FAILURES = 5


class LocalPool(DaskPool):
    def __init__(self, client: Any, processes: WorkerProcesses) -> None:
        super().__init__(client, processes.count)
        self.processes, self._connected = processes, client.cluster.scheduler.workers
        self._started = False

    def ready(self) -> bool:
        """The first to connect would be given all the tasks, so wait for the others."""
        self._started = self._started or len(self._connected) >= self.workers
        return self._started

    def watch(self) -> None:
        self.processes.replace_dead(self._started and bool(self._connected))


@contextmanager
def local_pool(processes: WorkerProcesses) -> Iterator[LocalPool]:
    with quiet(), ExitStack() as stack:
        try:
            own = credentials.temporary()
            with dask.config.set(SETTINGS):
                cluster = LocalCluster(
                    n_workers=0,
                    host=LOOPBACK,
                    protocol="tls",
                    security=own.security(),
                    dashboard_address=ANY_PORT,
                    silence_logs=False,
                    scheduler_kwargs={
                        "dashboard": False,
                        "allowed_failures": ALLOWED_FAILURES,
                        "local_directory": str(processes.scratch),
                    },
                )
            stack.enter_context(cluster)
            processes.connect(cluster.scheduler_address, own)
            client = Client(cluster, security=own.security(), set_as_default=False, direct_to_workers=True)
        except (OSError, RuntimeError) as error:
            raise cannot_start(error) from None
        stack.callback(client.close)
        stack.callback(processes.stop)
        pool = LocalPool(client, processes)
        stack.callback(pool.drop_all)
        yield pool
