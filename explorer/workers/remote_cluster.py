"""A Dask cluster that the user started."""

import asyncio
import pkgutil
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any

import dask
from dask.utils import parse_timedelta
from distributed import Client, Security, rpc
from distributed.comm import get_address_host_port
from distributed.versions import VersionMismatchWarning

from explorer.errors import InputError
from explorer.text import Text
from explorer.version import __version__
from explorer.workers import calls as tasks
from explorer.workers.dask_pool import GO_ON, DaskPool, lost_scheduler, quiet

CONNECT_S = 4.0
DASK_CONNECT = "distributed.comm.timeouts.connect"
FIRST_WORKER_S = 3.0
ANSWER_S = 20.0
# A batch queue may need a while to replace the last worker.
NO_WORKERS_S = 120.0
# A scheduler that is frozen, or cut off with no word, leaves its connections open.
SILENT_S = 60.0
VERSION = "explorer.version:__version__"


async def _threads(client: Client) -> int:
    return sum((await client.nthreads(asynchronous=True)).values())


class RemotePool(DaskPool):
    def __init__(self, client: Client, workers: int) -> None:
        super().__init__(client, workers)
        self._seconds_without = self._seconds_silent = 0
        self.in_background(self._count_workers())
        self.in_background(self._count_silence())

    async def _count_silence(self) -> None:
        """In ticks, so that the time for which this process was itself stopped does not count."""
        while True:
            await asyncio.sleep(1)
            self._seconds_silent += 1

    async def _count_workers(self) -> None:
        while True:
            await asyncio.sleep(1)
            with suppress(OSError):
                threads = await _threads(self.client)
                self.workers, self._seconds_silent = threads or self.workers, 0
                self._seconds_without = 0 if threads else self._seconds_without + 1

    def watch(self) -> None:
        if self._seconds_silent > SILENT_S:
            cause = Text(
                "The Dask scheduler has stopped answering", "Dask スケジューラーの応答が途絶えました"
            )
            remedy = Text(f"Start it again, and {GO_ON}", f"スケジューラーを再起動し、{GO_ON.ja}")
            raise InputError.of(cause, remedy)
        if self._seconds_without > NO_WORKERS_S:
            raise InputError.of(
                Text(
                    "The Dask cluster has lost all its workers",
                    "Dask クラスターのワーカーがすべて失われました",
                ),
                Text(f"Start some, and {GO_ON}", f"ワーカーを起動し、{GO_ON.ja}"),
            )

    def close(self) -> None:
        self.drop_all()
        if self.client.status == "running":
            with suppress(OSError):
                self.client.sync(
                    self.client.run, tasks.forget, self.name, on_error="ignore", callback_timeout=2
                )


async def _versions(client: Client) -> dict[Text, Any]:
    """Asked through the standard library, so that a machine without this package can answer."""
    found = await client.run(pkgutil.resolve_name, VERSION, on_error="return")
    # A worker that cannot be reached is on its way out. Each task checks the version again.
    versions = {
        Text(f"The worker {at}", f"ワーカー（{at}）"): its
        for at, its in found.items()
        if not isinstance(its, OSError)
    }
    scheduler = Text("The scheduler", "スケジューラー")
    try:
        versions[scheduler] = await client.run_on_scheduler(pkgutil.resolve_name, VERSION)
    except (ImportError, AttributeError):
        versions[scheduler] = None
    return versions


def _checked_threads(client: Any) -> int:
    address, give_up = client.scheduler.address, time.monotonic() + FIRST_WORKER_S
    try:
        while not (threads := client.sync(_threads, client, callback_timeout=ANSWER_S)):
            if time.monotonic() > give_up:
                remedy = Text(
                    f"Start one with `dask worker {address}`, or wait until the queue has started some.",
                    f"`dask worker {address}` で起動するか、キューからの起動を待ってください。",
                )
                raise InputError.of(
                    Text(
                        f"The Dask scheduler at {address} has no workers",
                        f"{address} の Dask スケジューラーにワーカーがありません",
                    ),
                    remedy,
                )
            time.sleep(0.1)
        versions = client.sync(_versions, client, callback_timeout=ANSWER_S)
    except TimeoutError:
        remedy = Text(
            "Check that the scheduler can reach each worker's port, and that none of them is stuck.",
            "スケジューラーから各ワーカーのポートに接続できること、"
            "停止したままのワーカーがないことを確認してください。",
        )
        raise InputError.of(
            Text(
                f"The Dask cluster at {address} does not answer",
                f"{address} の Dask クラスターが応答しません",
            ),
            remedy,
        ) from None
    except OSError:
        raise lost_scheduler() from None
    for who, version in versions.items():
        if version != __version__:
            raise tasks.other_version(who, version if isinstance(version, str) else None, __version__)
    return threads


@contextmanager
def pool_on_client(client: Any) -> Iterator[RemotePool]:
    if not isinstance(client, Client) or client.asynchronous or client.status != "running":
        remedy = Text(
            "Give a dask.distributed.Client that is open, and not asynchronous.",
            "開いていて、非同期ではない dask.distributed.Client を指定してください。",
        )
        raise InputError.of(Text("The client cannot be used", "このクライアントは使用できません"), remedy)
    pool = RemotePool(client, _checked_threads(client))
    try:
        yield pool
    finally:
        pool.close()


async def _knock(address: str, timeout: float) -> None:
    """A Client would wait for ever on a port that accepts the connection and then says nothing."""
    arguments = Security().get_connection_args("client")
    async with rpc(address, timeout=timeout, connection_args=arguments) as peer:
        identity = await asyncio.wait_for(peer.identity(), 1.25 * timeout)
    if "workers" not in identity:
        raise OSError("what answers is not a scheduler")


def _connect(address: Any) -> Client:
    try:
        host, port = get_address_host_port(address, strict=False)
        if not host or not 0 < port < 65536:
            raise ValueError(address)
    except (ValueError, TypeError, NotImplementedError):
        remedy = Text(
            "Give it as the scheduler prints it, such as tcp://host:8786.",
            "tcp://host:8786 のように、スケジューラーが表示するとおりに指定してください。",
        )
        raise InputError.of(
            Text(
                f"{address!r} is not a scheduler's address",
                f"{address!r} はスケジューラーのアドレスではありません",
            ),
            remedy,
        ) from None
    timeout = dask.config.get(DASK_CONNECT)
    if timeout == dask.config.get(DASK_CONNECT, config=dask.config.merge(*dask.config.defaults)):
        timeout = CONNECT_S
    try:
        # On a thread, because a notebook's own already runs an event loop.
        if not dask.config.get("distributed.client.security-loader"):
            with ThreadPoolExecutor(1) as thread:
                thread.submit(asyncio.run, _knock(address, parse_timedelta(timeout))).result()
        with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):
            return Client(address, timeout=timeout, set_as_default=False)
    except Exception as error:  # A wrong port, certificate or Dask version each fails in its own way.
        reason = str(error.__cause__ or error).rpartition(">: ")[2].strip().rstrip(".")
        remedy = Text(
            "Check the address, that `dask scheduler` is running there, and any TLS settings.",
            "アドレス、そこで `dask scheduler` が動作していること、TLS の設定を確認してください。",
        )
        cause = Text(
            f"The Dask scheduler at {address} cannot be reached ({reason[:200] or 'no answer'})",
            f"{address} の Dask スケジューラーに接続できません（{reason[:200] or '応答なし'}）",
        )
        raise InputError.of(cause, remedy) from None


@contextmanager
def pool_on_scheduler(address: str) -> Iterator[RemotePool]:
    with quiet():
        client = _connect(address)
        try:
            with pool_on_client(client) as pool:
                yield pool
        finally:
            with suppress(OSError):
                client.close(timeout=2)
