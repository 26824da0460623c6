"""Which pool a job gets: this process, local workers, or the user's cluster."""

import numbers
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from explorer.errors import InputError
from explorer.text import Text
from explorer.workers.interrupts import ctrl_c
from explorer.workers.pool import InProcess, Pool, T
from explorer.workers.processes import worker_processes

MOST_BY_DEFAULT = 8
# More local workers than this, or than two for each core, is taken for a slip of the hand.
ALWAYS_ALLOWED = 32


def _cores() -> int:
    """Those that this process may use, by its affinity and its container's quota."""
    from dask.system import cpu_count

    return cpu_count()


def check_choice(workers: Any, scheduler: Any, client: Any) -> None:
    """Refuse what `open_pool` would, as far as that can be done without starting anything."""
    named = {"workers": workers, "scheduler": scheduler, "client": client}
    if len(given := [name for name, value in named.items() if value is not None]) > 1:
        raise InputError.of(
            Text(
                f"Both {given[0]} and {given[1]} are given",
                f"{given[0]} と {given[1]} の両方が指定されています",
            ),
            Text("Give only one of them.", "どちらか一方だけを指定してください。"),
        )
    if workers is None:
        return
    if isinstance(workers, bool) or not isinstance(workers, numbers.Integral) or int(workers) < 1:
        raise InputError.of(
            Text(f"workers is {workers!r}", f"workers が {workers!r} です"),
            Text("Give a whole number, 1 or more.", "1 以上の整数を指定してください。"),
        )
    if int(workers) > ALWAYS_ALLOWED and int(workers) > 2 * _cores():
        remedy = Text(
            f"Give {_cores()} or fewer: more workers than cores only use more memory.",
            f"{_cores()} 以下にしてください。コア数を超えるワーカーはメモリを消費するだけです。",
        )
        raise InputError.of(
            Text(
                f"{workers} workers are too many for this machine",
                f"ワーカー数 {workers} はこのマシンには多すぎます",
            ),
            remedy,
        )


class _LocalWorkers:
    """Worker processes that start in the background. This process imports Dask only for the first task."""

    def __init__(self, stack: ExitStack, workers: int, idle: bool) -> None:
        self.stack, self.workers = stack, workers
        self.processes = None if idle else stack.enter_context(worker_processes(workers))
        self.connected: Pool | None = None

    def map(
        self,
        function: Callable[[Any, Any], T],
        shared: Any,
        items: Iterable[Any],
        deadline: float | None = None,
    ) -> Iterator[T]:
        if self.connected is None:
            processes = self.processes or self.stack.enter_context(worker_processes(self.workers))
            from explorer.workers.local_cluster import local_pool

            # Dask cannot close a cluster that is half started.
            with ctrl_c(waits=True):
                self.connected = self.stack.enter_context(local_pool(processes))
        return self.connected.map(function, shared, items, deadline)


@contextmanager
def open_pool(
    workers: int | None = None,
    scheduler: str | None = None,
    client: Any = None,
    small: bool = False,
    idle: bool = False,
) -> Iterator[Pool]:
    """`small` says that the work is not worth starting workers for, unless the user asked for them.

    `idle` says that there may be no task at all, so local workers start only for the first.
    """
    check_choice(workers, scheduler, client)
    with ExitStack() as stack:
        if scheduler is not None or client is not None:
            from explorer.workers.remote_cluster import pool_on_client, pool_on_scheduler

            yield stack.enter_context(
                pool_on_client(client) if scheduler is None else pool_on_scheduler(scheduler)
            )
        elif workers is None and (small or _cores() == 1):
            yield InProcess()
        else:
            yield _LocalWorkers(stack, int(workers or min(_cores(), MOST_BY_DEFAULT)), idle)
