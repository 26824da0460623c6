"""Where batches run: in this process, on local workers, or on a Dask cluster."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar

T = TypeVar("T")


class Pool(Protocol):
    @property
    def workers(self) -> int:
        """How many tasks run at once. No result may depend on it."""

    def map(self, function: Callable[[Any, Any], T], shared: Any, items: Iterable[Any]) -> Iterator[T]:
        """`function(shared, item)` for each item, in their order.

        The function is pure, and defined at the top of one of our modules. `shared` goes to each worker
        once, and is the same object there for every task, so it may keep caches. Items are drawn a few
        ahead of the results, and closing the iterator drops those that are still waiting.
        """


class InProcess:
    workers = 1

    def map(self, function: Callable[[Any, Any], T], shared: Any, items: Iterable[Any]) -> Iterator[T]:
        return (function(shared, item) for item in items)


@contextmanager
def open_pool(
    workers: int | None = None, scheduler: str | None = None, client: Any = None, small: bool = False
) -> Iterator[Pool]:
    """`small` says that the work is not worth starting workers for, unless the user asked for them."""
    yield InProcess()
