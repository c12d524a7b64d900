"""The frames, their directory and the order in which they were used."""

from __future__ import annotations

from heapq import heappop, heappush

from .records import NO_LSN
from .state import EMPTY, Cell, Frame, Map


class Cache:
    def __init__(self, size: int | None) -> None:
        self.size = size
        self.frames: Map[str, Frame] = EMPTY
        self._used: dict[str, None] = {}  # least recently used first
        self._free_slots: list[int] = []

    def __contains__(self, item: str) -> bool:
        return item in self._used

    def touch(self, item: str) -> None:
        self._used[item] = self._used.pop(item)

    def victim(self) -> str | None:
        """The item that must leave before another can come in."""
        return next(iter(self._used)) if len(self._used) == self.size else None

    def load(self, item: str, cell: Cell, page: int | None = None) -> None:
        slot = heappop(self._free_slots) if self._free_slots else len(self._used) + 1
        self.frames = self.frames.insert(item, Frame(cell, slot, page=page))
        self._used[item] = None

    def change(self, item: str, cell: Cell, lsn: int = NO_LSN, page: int | None = None) -> None:
        frame = self.frames[item]
        rec_lsn = frame.rec_lsn if frame.dirty else lsn
        changed = Frame(cell, frame.slot, True, max(lsn, frame.last_lsn), rec_lsn, page)
        self.frames = self.frames.insert(item, changed)

    def clean(self, item: str) -> None:
        frame = self.frames[item]
        self.frames = self.frames.insert(item, Frame(frame.cell, frame.slot, page=frame.page))

    def drop(self, item: str) -> None:
        heappush(self._free_slots, self.frames[item].slot)
        self.frames = self.frames.remove(item)
        del self._used[item]

    def is_dirty(self, item: str) -> bool:
        return item in self._used and self.frames[item].dirty

    def dirty(self) -> list[str]:
        found = sorted((frame.slot, item) for item, frame in self.frames.items() if frame.dirty)
        return [item for _, item in found]
