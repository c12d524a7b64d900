"""The list of operations, and what the buttons below it offer."""

from bisect import bisect_left
from collections import Counter
from itertools import count
from string import ascii_uppercase
from typing import NamedTuple

from ...engine.scenario import FAILURES, Verb
from ...language.editing import keyword_of
from .replay import Replay

_OFFERED = 12
_LISTED = 600


class Line(NamedTuple):
    number: int
    before: str
    txn: str
    after: str
    look: str
    step: int | None


class Offer(NamedTuple):
    running: list[str]
    fresh: str
    items: list[str]
    new_item: str
    checkpoint_open: bool
    backup_open: bool
    down: bool
    twins: list[str]  # names that differ only in case, which is usually a slip

    @staticmethod
    def each(verb: str, names: list[str]) -> list[str]:
        return [f"{verb} {name}" for name in names]


def lines(replay: Replay, current: int) -> list[Line]:
    """Those around the current one. Settings have their own controls, all but the disk's values."""
    operations = {op.line: op for op in replay.trace.scenario.operations}
    found = []
    numbered = [entry for entry in enumerate(replay.text.split("\n"), 1) if entry[1].strip()]
    first = max(
        min(bisect_left(numbered, (current, "")) - _LISTED // 2, len(numbered) - _LISTED), 0
    )
    for number, text in numbered[first : first + _LISTED]:
        if op := operations.get(number):
            verb, space, rest = op.text.partition(" ")
            parts = (verb + space, op.txn, rest[len(op.txn) :]) if op.txn else (op.text, "", "")
            look = "failure" if op.verb in FAILURES else replay.colour(op.txn)
            look += " cuts" * (op.after is not None)
            found.append(Line(number, *parts, look, replay.first_steps.get(number)))
        elif keyword_of(text) == "disk":
            found.append(Line(number, text, "", "", "setting", 0))
    return found


def offer(replay: Replay) -> Offer:
    """What makes sense after the last line."""
    state, operations = replay.steps[-1].state, replay.trace.scenario.operations
    closed = {op.txn for op in operations if op.verb in (Verb.COMMIT, Verb.ABORT)}
    running = [txn for txn in replay.txns if txn in state.txns and txn not in closed]
    fresh = next(f"T{n}" for n in count(1) if f"T{n}" not in replay.colours)
    new_item = next((name for name in ascii_uppercase if name not in replay.items), "")
    marks = [s.event.kind for s in replay.steps if "checkpoint" in s.event.kind or s.is_failure]
    is_open = marks[-1:] == ["log-start-checkpoint"]
    spellings = Counter(name.lower() for name in (*replay.txns, *replay.items))
    return Offer(
        running[-_OFFERED:],
        fresh,
        replay.items[:_OFFERED],
        new_item,
        is_open,
        state.backup is not None,
        replay.steps[-1].is_failure,
        [name for name in (*replay.txns, *replay.items) if spellings[name.lower()] > 1][:_OFFERED],
    )
