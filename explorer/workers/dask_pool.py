"""A pool on a Dask client, whoever started it.

Tasks depend on nothing that a worker holds, so Dask may place them anywhere and a lost worker loses nothing.
All talk with Dask happens on the client's own thread, where Ctrl-C cannot cut it in half.
"""

import asyncio
import concurrent.futures
import itertools
import logging
import time
import uuid
from collections import deque
from collections.abc import Callable, Coroutine, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

import cloudpickle
from distributed import KilledWorker

from explorer.errors import InputError
from explorer.text import Text
from explorer.version import __version__
from explorer.workers import calls as tasks
from explorer.workers.pool import check_deadline

T = TypeVar("T")

POLL_S = 0.1
AHEAD_PER_WORKER = 4
# Results wait here for their turn, so fewer large ones are asked for, however many workers there are.
AHEAD_BYTES = 150e6
AHEAD_AT_FIRST = 16
GO_ON = Text(
    "give the same command again: it goes on from what was saved.",
    "同じコマンドをもう一度実行してください。保存済みの箇所から再開します。",
)
LOGGERS = ("distributed", "distributed.client", "distributed.gc", "tornado.application", "asyncio")


@contextmanager
def quiet() -> Iterator[None]:
    """Dask logs every lost worker and closed connection. What matters to the user is raised instead."""
    levels = {logger: logger.level for logger in map(logging.getLogger, LOGGERS)}
    for logger in levels:
        logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for logger, level in levels.items():
            logger.setLevel(level)


def lost_scheduler() -> InputError:
    return InputError.of(
        Text("The connection to the Dask scheduler was lost", "Dask スケジューラーとの接続が切れました"),
        Text(f"Start it, and {GO_ON}", f"スケジューラーを起動し、{GO_ON.ja}"),
    )


async def _running_loop() -> asyncio.AbstractEventLoop:
    return asyncio.get_running_loop()


@dataclass
class _Shared:
    value: Any
    token: str
    pickled: bytes
    sent: int = 0


class DaskPool:
    def __init__(self, client: Any, workers: int) -> None:
        self.client, self.workers = client, workers
        self.name = uuid.uuid4().hex[:12]
        self._loop = client.sync(_running_loop)
        self._numbers = itertools.count()
        self._shared: deque[_Shared] = deque(maxlen=tasks.KEPT)
        self._open: set[concurrent.futures.Future] = set()

    def ready(self) -> bool:
        """Whether tasks may be sent yet."""
        return True

    def watch(self) -> None:
        """Called while waiting, to mend the cluster or to give up on it."""

    def in_background(self, work: Coroutine[Any, Any, T]) -> "concurrent.futures.Future[T]":
        if self.client.status != "running":
            work.close()
            raise lost_scheduler()
        future = asyncio.run_coroutine_threadsafe(work, self._loop)
        self._open.add(future)
        future.add_done_callback(self._open.discard)
        return future

    def drop_all(self) -> None:
        for future in self._open.copy():
            future.cancel()

    def _packed(self, value: Any) -> _Shared:
        for shared in self._shared:
            if shared.value is value:
                return shared
        self._shared.append(_Shared(value, f"{self.name}-{next(self._numbers)}", cloudpickle.dumps(value)))
        return self._shared[-1]

    async def _attempt(self, shared: _Shared, call: bytes, with_shared: bool) -> list[Any] | None:
        future = self.client.submit(
            tasks.run_task,
            *(__version__, shared.token, shared.pickled if with_shared else None, call),
            key=f"menshin-{uuid.uuid4().hex}",
            fifo_timeout=0,
        )
        try:
            # One request fetches the results of many tasks, so dropping this one must not cancel it.
            return await asyncio.shield(self.client.gather(future, asynchronous=True))
        except KilledWorker:
            cause = Text(
                "Workers died again and again on one task, perhaps for lack of memory",
                "同じタスクでワーカーが繰り返し異常終了しました。メモリ不足の可能性があります",
            )
            raise InputError.of(
                cause,
                Text(
                    f"Use fewer workers on each machine, and {GO_ON}",
                    f"1 台あたりのワーカー数を減らし、{GO_ON.ja}",
                ),
            ) from None
        except (concurrent.futures.CancelledError, OSError):
            if future.status == "error":  # The task's own.
                raise
            raise lost_scheduler() from None
        finally:
            future.release()

    async def _work(self, shared: _Shared, call: bytes) -> list[Any]:
        shared.sent += 1
        result = await self._attempt(shared, call, shared.sent <= 2 * self.workers)
        while result is None:
            result = await self._attempt(shared, call, True)
        return result

    def _result(self, future: "concurrent.futures.Future[list[Any]]", deadline: float | None) -> list[Any]:
        while True:
            check_deadline(deadline)
            self.watch()
            patience = POLL_S if deadline is None else min(POLL_S, deadline - time.monotonic())
            if concurrent.futures.wait([future], patience).done:
                return future.result()
            if self.client.status != "running":
                raise lost_scheduler()

    def map(
        self,
        function: Callable[[Any, Any], T],
        shared: Any,
        items: Iterable[Any],
        deadline: float | None = None,
    ) -> Iterator[T]:
        packed, items = self._packed(shared), iter(items)
        waiting: deque[concurrent.futures.Future[list[Any]]] = deque()
        room = AHEAD_AT_FIRST
        try:
            while not self.ready():
                check_deadline(deadline)
                self.watch()
                time.sleep(POLL_S / 10)
            while True:
                ahead = min(AHEAD_PER_WORKER * self.workers, room)
                for item in itertools.islice(items, max(0, ahead - len(waiting))):
                    check_deadline(deadline)
                    waiting.append(
                        self.in_background(self._work(packed, cloudpickle.dumps((function, item))))
                    )
                if not waiting:
                    return
                result = self._result(waiting[0], deadline)
                waiting.popleft()
                room = max(2, int(AHEAD_BYTES / sum(map(len, result))))
                yield tasks.unpack(result)
        finally:
            for future in waiting:
                future.cancel()
