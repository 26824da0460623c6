"""A small cache that, unlike lru_cache on a method, lets its owner be freed at once."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

T = TypeVar("T")
CACHED_VALUES = 2_500_000


class Recent(Generic[T]):
    def __init__(self, most: int) -> None:
        self.most = most
        self.held: dict[Hashable, T] = {}

    def get(self, key: Hashable, work: Callable[[], T]) -> T:
        self.held[key] = value = self.held.pop(key) if key in self.held else work()
        if len(self.held) > self.most:
            del self.held[next(iter(self.held))]
        return value


def room_for(values_each: int) -> int:
    """How many such things to keep."""
    return max(2, min(256, CACHED_VALUES // values_each))
