"""Strict two-phase locking. A request is granted whenever no holder conflicts with it."""

from __future__ import annotations

from .state import EMPTY, Lock, Map, Wait


class Locks:
    def __init__(self) -> None:
        self.table: Map[str, Lock] = EMPTY
        self._held: dict[str, set[str]] = {}

    def blockers(self, txn: str, item: str, exclusive: bool) -> tuple[str, ...]:
        lock = self.table.get(item)
        if lock is None or not (exclusive or lock.exclusive):
            return ()
        return tuple(holder for holder in lock.holders if holder != txn)

    def grant(self, txn: str, item: str, exclusive: bool) -> None:
        lock = self.table.get(item) or Lock(False, ())
        holders = lock.holders if txn in lock.holders else (*lock.holders, txn)
        self.table = self.table.insert(item, Lock(exclusive or lock.exclusive, holders))
        self._held.setdefault(txn, set()).add(item)

    def release(self, txn: str) -> None:
        for item in self._held.pop(txn, ()):
            others = tuple(holder for holder in self.table[item].holders if holder != txn)
            if others:
                self.table = self.table.insert(item, Lock(False, others))
            else:
                self.table = self.table.remove(item)

    def cycle(self, txn: str, request: Wait, waiting: Map[str, Wait]) -> tuple[str, ...]:
        """The transactions that would wait for each other if this request waited too."""
        paths: list[tuple[tuple[str, ...], Wait]] = [((txn,), request)]
        visited = set()
        while paths:
            path, wait = paths.pop()
            for holder in self.blockers(path[-1], wait.item, wait.exclusive):
                if holder == txn:
                    return path
                if holder not in visited and holder in waiting:
                    visited.add(holder)
                    paths.append(((*path, holder), waiting[holder]))
        return ()
