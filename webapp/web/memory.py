"""Each worker's memory of recent runs. Losing it costs time and nothing else."""

from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, Protocol, TypeVar

from cachetools import LRUCache

from ..engine import limits


class Sized(Protocol):
    @property
    def size(self) -> int: ...


T = TypeVar("T", bound=Sized)
R = TypeVar("R")

# Threads share one core anyway. In turn, many runs at the limits need only the memory of one.
_LARGE_TEXT = 16_000
_large_run = Lock()


class Memory:
    def __init__(self, capacity: int) -> None:
        self.recent: LRUCache[Hashable, Any] = LRUCache(capacity, lambda value: value.size)
        self._lock = Lock()

    def __call__(self, key: Hashable, build: Callable[[], T]) -> T:
        with self._lock:
            value: T | None = self.recent.get(key)
        if value is None:
            value = build()
            if value.size <= self.recent.maxsize:
                with self._lock:
                    self.recent[key] = value
        return value


# Counted in steps, of one to three kilobytes each. It holds the largest run, or a full class.
remembered = Memory(limits.WEB_STEPS + 20_000)
remembered_endings = Memory(12_000)


def in_turn(text: str, work: Callable[[], R]) -> R:
    if len(text) < _LARGE_TEXT:
        return work()
    with _large_run:
        return work()
