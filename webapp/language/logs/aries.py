"""Turns drafts into the records of an ARIES log, and works out the numbers that are not given."""

import re
from collections import Counter
from collections.abc import Callable
from itertools import pairwise

from ...engine.records import NO_LSN, Kind, Record
from ...engine.values import UNKNOWN, calculate, is_number
from ...i18n import _
from ..errors import InputError, excerpt
from .classic import KINDS, images
from .drafts import DATA, Draft, is_pointer

_DEFAULT_STRIDE = 10
_SIGNS = {"add": "", "adds": "", "subtract": "-", "subtracts": "-"}


def stride_of(records: list[Record]) -> int:
    gaps = Counter(b.lsn - a.lsn for a, b in reversed([*pairwise(records)]))
    return gaps.most_common(1)[0][0] if gaps else _DEFAULT_STRIDE


def _number(word: str) -> int:
    return int(word) if re.fullmatch(r"[0-9]{1,15}", word) else NO_LSN


def _loose(draft: Draft) -> list[int]:
    return [n for word in (*draft.numbers, *draft.rest) if (n := _number(word)) != NO_LSN]


def _lsns(drafts: list[Draft], warnings: list[str]) -> list[int]:
    """With no header, the LSN is the number that rises from each record to the next."""
    if not any(draft.numbers or "lsn" in draft.fields for draft in drafts) and not all(
        _loose(draft) for draft in drafts
    ):
        warnings.append(_("The records have no LSNs, so they are numbered 10, 20, 30 and so on."))
        return [_DEFAULT_STRIDE * at for at in range(1, len(drafts) + 1)]
    pickers: list[Callable[[list[int]], int]] = [lambda ns: ns[0], max, lambda ns: ns[-1]]
    tries = [
        [
            _number(d.fields["lsn"].rstrip(".:"))
            if "lsn" in d.fields
            else pick(_loose(d) or [NO_LSN])
            for d in drafts
        ]
        for pick in pickers
    ]
    rising = [lsns for lsns in tries if all(a < b for a, b in pairwise([NO_LSN, *lsns]))]
    if rising:
        return next((lsns for lsns in rising if _is_chained(drafts, lsns)), rising[0])
    at = next(at for at, (a, b) in enumerate(pairwise([NO_LSN, *tries[0]])) if a >= b)
    message = _(
        "`{text}` needs an LSN that is greater than the one before it.",
        text=excerpt(drafts[at].text),
    )
    raise InputError(message, drafts[at].line)


def _is_chained(drafts: list[Draft], lsns: list[int]) -> bool:
    """Whether every record names the one before it, if these are the LSNs."""
    last: dict[str, int] = {}
    for draft, lsn in zip(drafts, lsns, strict=True):
        named = [*_loose(draft), _number(draft.fields.get("prev", ""))]
        if draft.txn in last and last[draft.txn] not in named:
            return False
        if draft.txn:
            last[draft.txn] = lsn
    return True


def to_records(drafts: list[Draft], warnings: list[str]) -> list[Record]:
    builder = _Builder(warnings)
    for draft, lsn in zip(drafts, _lsns(drafts, warnings), strict=True):
        builder.add(draft, lsn)
    return list(builder.records.values())


class _Builder:
    def __init__(self, warnings: list[str]) -> None:
        self.warnings = warnings
        self.records: dict[int, Record] = {}
        self.last: dict[str, int] = {}
        self.to_undo: dict[str, list[Record]] = {}

    def add(self, draft: Draft, lsn: int) -> None:
        if "lsn" not in draft.fields:
            for words in (draft.numbers, draft.rest):
                if found := [word for word in words if _number(word) == lsn]:
                    words.remove(found[0])
                    break
        undone = self.records.get(_number(draft.fields.get("undoes", "")))
        draft.txn = draft.txn or (undone.txn if undone and draft.kind == "clr" else "")
        record = Record(KINDS[draft.kind], draft.txn, draft.item, lsn=lsn)
        if draft.txn:
            record = record._replace(prev=self._prev(draft, lsn))
            self.last[draft.txn] = lsn
        if draft.kind in DATA and record.changes_item:
            record = self._with_values(draft, record)
        if record.kind is Kind.COMPENSATION:
            record = self._clr(draft, record, undone)
        elif record.kind is Kind.UPDATE:
            self.to_undo.setdefault(draft.txn, []).append(record)
        self.records[lsn] = record

    def _prev(self, draft: Draft, lsn: int) -> int:
        """Takes the given prevLSN out of the draft, so that only values are left."""
        known, rest = self.last.get(draft.txn, NO_LSN), draft.rest
        word = draft.fields.get("prev") or next(iter(draft.numbers), None)
        if word is None and rest and is_pointer(rest[-1]) and _number(rest[-1]) < lsn:
            is_value = draft.kind in DATA and len(rest) in ((1, 2) if draft.bracketed else (2,))
            is_value |= re.search(rf"→ ?{re.escape(rest[-1])}\W*$", draft.text) is not None
            if not is_value:
                word = rest.pop()
        given = NO_LSN if word is None else _number(word)
        if known == NO_LSN:
            return given if 0 < given < next(iter(self.records), lsn) else NO_LSN
        if word is not None and given != known and (draft.kind != "clr" or "prev" in draft.fields):
            self.warnings.append(
                _(
                    "Record {n} gives prevLSN {given}, but the record of {txn} before it is "
                    "{known}. That one is used.",
                    n=lsn,
                    given=word,
                    txn=draft.txn,
                    known=known,
                )
            )
        return known

    def _with_values(self, draft: Draft, record: Record) -> Record:
        rest = draft.rest
        if len(rest) >= 2 and rest[0].lower() in _SIGNS and is_number(rest[1]):
            return record._replace(delta=calculate("0", _SIGNS[rest[0].lower()] or "+", rest[1]))
        if draft.kind == "clr" and "→" not in draft.text and not draft.bracketed:
            draft.rest = []
        elif len(rest) > 2:
            draft.rest = rest[-2:]  # a length and an offset stand before the images
        if "→" not in draft.text and all(word == "-" for word in draft.rest):
            draft.rest = []
        old, new = images(draft, False)
        return record._replace(old=UNKNOWN if draft.kind == "clr" else old, new=new)

    def _clr(self, draft: Draft, record: Record, undone: Record | None) -> Record:
        pending = self.to_undo.get(draft.txn, [])
        if undone is None and "undoes" not in draft.fields and pending:
            undone = pending[-1] if record.item in ("", pending[-1].item) else None
        if undone and (undone.txn != draft.txn or undone.kind is not Kind.UPDATE):
            undone = None
        if not draft.txn or not (record.item or undone):
            message = _(
                "`{text}` does not say which update it undoes. Write it as in "
                "`CLR: undo T1 LSN 10`.",
                text=excerpt(draft.text),
            )
            raise InputError(message, draft.line)
        if undone:
            while pending and pending[-1].lsn >= undone.lsn:
                pending.pop()
            new = undone.old if record.new == UNKNOWN and record.delta is None else record.new
            record = record._replace(
                item=record.item or undone.item, undoes=undone.lsn, undo_next=undone.prev, new=new
            )
        elif pending:
            record = record._replace(undo_next=pending[-1].lsn)
        if "undo_next" in draft.fields:
            record = record._replace(undo_next=_number(draft.fields["undo_next"]))
        return record
