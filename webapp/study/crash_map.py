"""Tries a crash after every step, and again after every step of each recovery that follows.

No run is replayed. A recovery starts from the stable storage that the trace kept, and equal stable
states are recovered once.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from ..engine.algorithms import boot
from ..engine.records import Records
from ..engine.state import Cell, Map, Stable
from ..engine.trace import Trace, recover
from ..engine.values import Value


class Point(NamedTuple):
    step: int
    undo: tuple[str, ...]
    redo: tuple[str, ...]
    tried: int  # this crash, and those during its recovery
    wrong: int
    # Of the first wrong ending: how many steps of recovery ran before a second crash, if any did.
    second_crash: int | None
    complete: bool = True  # whether the budget allowed every second crash


class _Recovery(NamedTuple):
    values: tuple[Value, ...]
    undo: tuple[str, ...]
    redo: tuple[str, ...]
    stables: list[tuple[Stable, int]]  # what a crash during it finds, and after how many steps


class Explorer:
    """`budget` bounds the work, in engine steps and log records read."""

    def __init__(self, trace: Trace, budget: float = float("inf")) -> None:
        self.trace, self.budget = trace, budget
        self.items = list(trace.scenario.disk)
        self._recoveries: dict[Hashable, _Recovery] = {}

    def points(self, first: int = 0, last: int | None = None) -> Iterator[Point]:
        """They end early if the budget does. With no disk and no backup there is no point."""
        point, before = None, None
        for step in self.trace.steps[first : None if last is None else last + 1]:
            stable = step.state.stable
            if stable.disk_lost and not stable.archive:
                continue
            if not (point and before and before.state.stable is stable) or (
                before.expected is not step.expected
            ):
                if point and self.budget <= 0:
                    return
                point = self._try(stable, step.expected)
            before = step
            yield point._replace(step=step.number)

    def _try(self, stable: Stable, expected: Map[str, Cell]) -> Point:
        right = tuple(expected[item].value for item in self.items)
        once = self._recover(stable)
        tried, wrong = 1, int(once.values != right)
        second_crash = None
        for left, steps in once.stables:
            if self.budget <= 0:
                return Point(0, once.undo, once.redo, tried, wrong, second_crash, complete=False)
            if self._recover(left).values != right:
                second_crash = second_crash if wrong else tried
                wrong += steps
            tried += steps
        return Point(0, once.undo, once.redo, tried, wrong, second_crash)

    def _recover(self, stable: Stable) -> _Recovery:
        log = tuple(stable.log)
        archive = stable.disk_lost and id(stable.archive)
        key = (stable.disk, log, stable.master, stable.pages, archive, stable.log_lost)
        self.budget -= 1 + (len(log) + len(self.items)) / 10
        if (known := self._recoveries.get(key)) is None:
            known = self._recoveries[key] = self._run(stable._replace(log=Records(log)))
        return known

    def _run(self, stable: Stable) -> _Recovery:
        db = boot(self.trace.scenario.settings, stable)
        m = db.m
        stables, steps = [], 0
        for _event in recover(db, self.items):
            if m.stable is not stable:
                stables += [(stable, steps)] if steps else []
                stable, steps = m.stable, 0
            steps += 1
        stables.append((stable, steps))
        self.budget -= sum(steps for _stable, steps in stables)
        state, found = m.snapshot(), m.recovery
        assert found
        return _Recovery(tuple(map(state.value, self.items)), found.undo, found.redo, stables)


def points_of_no_return(trace: Trace) -> dict[int, list[str]]:
    """The steps at which transactions commit."""
    found: dict[int, list[str]] = {}
    for txn, (step, fate) in trace.oracle.ended.items():
        if fate == "committed":
            found.setdefault(step, []).append(txn)
    return found
