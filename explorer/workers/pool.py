"""What every pool does, and the one that stays in this process."""

import time
from collections.abc import Callable, Iterable, Iterator
from typing import Any, Protocol, TypeVar

T = TypeVar("T")


class TimeLimitReached(TimeoutError):
    """The user's time limit. Any other TimeoutError, as from a network drive, is a failure."""


class Pool(Protocol):
    def map(
        self,
        function: Callable[[Any, Any], T],
        shared: Any,
        items: Iterable[Any],
        deadline: float | None = None,
    ) -> Iterator[T]:
        """`function(shared, item)` for each item, in their order.

        The function is pure, and defined at the top of one of our modules. `shared` goes to each worker
        once, and is the same object there for every task, so it may keep caches; a later change to it here
        is not sent. Items are drawn a few ahead of the results, and closing the iterator drops those that
        are still waiting. From `deadline`, in `time.monotonic()` seconds, it raises TimeLimitReached.
        """


class InProcess:
    """A task that has begun runs to its end, whatever the deadline."""

    def map(
        self,
        function: Callable[[Any, Any], T],
        shared: Any,
        items: Iterable[Any],
        deadline: float | None = None,
    ) -> Iterator[T]:
        for item in items:
            check_deadline(deadline)
            yield function(shared, item)


def check_deadline(deadline: float | None) -> None:
    if deadline is not None and time.monotonic() >= deadline:
        raise TimeLimitReached
