"""Turns drafts into the records of an undo, redo or undo/redo log."""

from collections import Counter

from ...engine.records import NO_LSN, Kind, Record
from ...engine.values import UNKNOWN, Value
from ..errors import InputError
from .drafts import DATA, Draft, value_of

KINDS = {kind.value: kind for kind in Kind} | {
    "write": Kind.UPDATE,
    "insert": Kind.UPDATE,
    "delete": Kind.UPDATE,
    "clr": Kind.COMPENSATION,
    "end-dump": Kind.DUMP,
}


def _count(draft: Draft) -> int:
    return len(draft.rest) + len(draft.fields.keys() & {"old", "new"})


def value_counts(drafts: list[Draft]) -> set[int]:
    """How many values the writes hold."""
    return {_count(draft) for draft in drafts if draft.kind == "write"}


def labelled_sides(drafts: list[Draft]) -> set[str]:
    return {
        side for d in drafts if d.kind == "write" for side in ("old", "new") if side in d.fields
    }


def notation_of(drafts: list[Draft]) -> str | None:
    """The textbook whose notation most records are in."""
    if any(redo_only(drafts)):
        return "silberschatz"
    votes = Counter(draft.style for draft in drafts if draft.style)
    return votes.most_common(1)[0][0] if votes else None


def redo_only(drafts: list[Draft]) -> list[bool]:
    """A write with one value, after one with two by the same transaction, takes that one back."""
    written, found = set(), []
    for draft in drafts:
        key, writes = (draft.txn, draft.item), draft.kind == "write"
        found.append(draft.kind == "clr" or (writes and _count(draft) == 1 and key in written))
        if draft.kind in ("insert", "delete") or (writes and _count(draft) == 2):
            written.add(key)
    return found if 2 in value_counts(drafts) else [draft.kind == "clr" for draft in drafts]


def images(draft: Draft, single_is_old: bool) -> tuple[Value, Value]:
    """The old and the new value."""
    try:
        values = [value_of(word) for word in draft.rest]
        named = {
            side: value_of(draft.fields[side]) for side in draft.fields.keys() & {"old", "new"}
        }
    except InputError as error:
        raise InputError(error.message, draft.line) from None
    old: Value = UNKNOWN
    new: Value = UNKNOWN
    if len(values) >= 2:
        old, new = values[:2]
    elif values and (draft.kind == "delete" or (single_is_old and draft.kind == "write")):
        old = values[0]
    elif values:
        new = values[0]
    old, new = named.get("old", old), named.get("new", new)
    return None if draft.kind == "insert" else old, None if draft.kind == "delete" else new


def to_records(drafts: list[Draft], single_is_old: bool) -> list[Record]:
    """Records are numbered from 1. A checkpoint with no list gets the one that the log implies."""
    records = []
    last: dict[str, int] = {}
    running: dict[str, None] = {}
    for lsn, (draft, restores) in enumerate(zip(drafts, redo_only(drafts), strict=True), 1):
        kind = Kind.COMPENSATION if restores else KINDS[draft.kind]
        record = Record(kind, draft.txn, draft.item, lsn=lsn, prev=last.get(draft.txn, NO_LSN))
        if draft.kind in DATA and kind is not Kind.READ:
            old, new = images(draft, single_is_old and not restores)
            action = draft.kind if draft.kind in ("insert", "delete") else "write"
            record = record._replace(old=old, new=new, action=action)
        elif kind in (Kind.CHECKPOINT, Kind.START_CHECKPOINT):
            record = record._replace(active=tuple(dict.fromkeys(draft.rest) or running))
            running |= {txn: None for txn in draft.rest if txn not in last}
        elif draft.kind == "end-dump":
            record = record._replace(action="end")
        if kind in (Kind.COMMIT, Kind.ABORT):
            running.pop(draft.txn, None)
        elif draft.txn and draft.txn not in last:
            running[draft.txn] = None
        if draft.txn:
            last[draft.txn] = lsn
        records.append(record)
    return records
