"""Each worker's memory of recent runs. Losing it costs time and nothing else."""

from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, Protocol, TypeVar

from cachetools import LRUCache

from ..engine import limits

# Counted in steps, of one to three kilobytes each. It holds the largest run, or a full class.
CAPACITY = limits.WEB_STEPS + 20_000


class Sized(Protocol):
    @property
    def size(self) -> int: ...


T = TypeVar("T", bound=Sized)
R = TypeVar("R")

recent: LRUCache[Hashable, Any] = LRUCache(CAPACITY, getsizeof=lambda value: value.size)
_lock = Lock()
# Threads share one core anyway. In turn, many runs at the limits need only the memory of one.
_LARGE_TEXT = 16_000
_large_run = Lock()


def remembered(key: Hashable, build: Callable[[], T]) -> T:
    with _lock:
        value: T | None = recent.get(key)
    if value is None:
        value = build()
        if value.size <= CAPACITY:
            with _lock:
                recent[key] = value
    return value


def in_turn(text: str, work: Callable[[], R]) -> R:
    if len(text) < _LARGE_TEXT:
        return work()
    with _large_run:
        return work()
