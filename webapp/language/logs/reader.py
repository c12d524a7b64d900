"""Reads a pasted log line by line, and keeps account of how each piece was read."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ...engine import limits
from ...i18n import _
from ..decoding import checked
from ..errors import InputError, excerpt, over_limit
from . import chunks, columns
from . import vocabulary as words
from .chunks import Chunk
from .drafts import Draft, read_draft, tokens, unreadable
from .side_tables import SideTables
from .vocabulary import LABELS, fold, is_txn, label_key, meanings

_ARIES = re.compile(
    r"\b(?:clr|(?:prev|last)_? ?lsn|undo_?next\w{0,4}|rec_?lsn|page_?lsn|dpt|aries|txn-end)\b"
    r"|\b(?:writes|updates?)\b[\s:|,]{1,9}"
    r"(?:t[0-9]{1,9}[\s|,]{1,9})?(?:page )?p[0-9]{1,9}\b(?!, ?\w)",
    re.IGNORECASE,
)
_PAIRED = re.compile(r"\s*([0-9]+), ?([0-9]+)\s+(\S.{0,200}),([^,]+)")
_NAMES_ALGORITHM = re.compile(
    r"(?<![\w/-])(?:(undo|redo)[ -](?:only |log)|log\w{0,4} (?:de |tipo )?(undo|redo)(?![\w/-]))"
    r"|\b(deferred|diferida|adiada|differita)\b",
    re.IGNORECASE,
)
_CALLED = re.compile(r"\w{1,20}[(\[]")
_ACTION = re.compile(r"(?i:read|write|input|output)\(([A-Z])(?:, ?[a-z])?\)")
_MAX_PIECES = 4 * limits.OPERATIONS


class Reading(NamedTuple):
    line: int
    text: str
    role: str  # record, crash, header, table, legend, quoted, doubtful or prose
    record: int = 0  # counted from 1


@dataclass
class PastedLog:
    aries: bool
    drafts: list[Draft] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    side: SideTables = field(default_factory=SideTables)
    crash_at: int | None = None  # how many records stand above the last crash marker
    media_failure: bool = False
    new_first: bool = False  # a legend says that the new value stands before the old
    reordered: bool = False

    def named_algorithms(self) -> set[str]:
        """Those that the prose says the log is of."""
        prose = (reading.text for reading in self.readings if reading.role == "prose")
        found = (match for text in prose for match in _NAMES_ALGORITHM.finditer(text))
        return {(match[1] or match[2] or "redo").lower() for match in found}


def looks_like_aries(text: str) -> bool:
    return _ARIES.search(text) is not None


def read_log(text: str, aries: bool) -> PastedLog:
    reader = _Reader(aries)
    for number, line in _lines(checked(text), aries):
        try:
            reader.read(line, number)
        except InputError as error:
            raise InputError(error.message, number) from None
    if not reader.log.drafts:
        raise InputError(_("There is no log record here. One looks like `<T1, A, 5, 6>`."), 1)
    _read_down_columns(reader.log)
    return reader.log


def _read_down_columns(log: PastedLog) -> None:
    """A log printed in two columns is copied across them. Its numbers give the order."""
    labels = [int(draft.numbers[0]) for draft in log.drafts if draft.numbers and not log.aries]
    shared = len({draft.line for draft in log.drafts}) < len(log.drafts)
    if shared and len({*labels}) == len(log.drafts) and labels != sorted(labels):
        order = sorted(range(len(labels)), key=labels.__getitem__)
        log.drafts, log.reordered = [log.drafts[at] for at in order], True
        records = [reading for reading in log.readings if reading.role == "record"]
        log.readings = [reading for reading in log.readings if reading.role != "record"]
        log.readings += [records[at]._replace(record=n) for n, at in enumerate(order, 1)]


def _lines(text: str, aries: bool) -> Iterator[tuple[int, str]]:
    """Tidy lines. A record that a narrow column broke in two is put together again."""
    numbered = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if len(numbered) > _MAX_PIECES:
        raise over_limit("records", numbered[_MAX_PIECES][0])
    pending = [(number, chunks.tidy(line)) for number, line in reversed(numbered)]
    while pending:
        number, line = pending.pop()
        closes_first = pending and re.match(r"[^<\[({>\])}]*[>\])}]", pending[-1][1])
        if closes_first and chunks.match_brackets(chunks.split_comment(line)[0])[1]:
            line = f"{line} {pending.pop()[1]}"
        if (
            aries
            and (paired := _PAIRED.fullmatch(line))
            and int(paired[1][:15]) < int(paired[2][:15])
        ):
            line = f"{paired[1]} {paired[3]}; {paired[2]} {paired[4]}"
        yield number, line


class _Reader:
    def __init__(self, aries: bool) -> None:
        self.log = PastedLog(aries)
        self.header: columns.Header | None = None
        self.spellings: dict[str, str] = {}
        self.number = 0
        self.lettered = False

    def _note(self, text: str, role: str) -> None:
        log = self.log
        log.readings.append(Reading(self.number, text.strip(), role, len(log.drafts)))
        if len(log.readings) > _MAX_PIECES or len(log.drafts) > limits.OPERATIONS:
            raise over_limit("records")

    def read(self, line: str, number: int) -> None:
        self.number = number
        if not re.search(r"\w", line):
            return  # a rule, or dots for what was left out
        header = columns.find_header(line)
        of_log = header and "type" in header.roles
        if self.log.aries and not of_log and self.log.side.read_line(line):
            return self._note(line, "table")
        if header:
            self.header = header
            return self._note(line, "header")
        line, comment = chunks.split_comment(line)
        if self._is_marker(line):
            self._crash(line)
        elif not self._read_row(line):
            self._read_pieces(columns.without_pointers(line), {})
        if self._is_marker(comment):
            self._crash(comment)
        elif comment:
            self._note(comment, "prose")

    def _read_row(self, line: str) -> bool:
        row = columns.read_row(self.header, line) if self.header else None
        if row is None:
            return False
        text, fields = row
        typed = bool(fields.keys() & {"txn", "item"})
        if not text and fields.keys() & {"txn", "item", "prev"}:
            return False  # its cells are not where the header says
        if typed and text[:1] not in chunks.PAIRS:
            draft = read_draft(Chunk(text), self.log.aries, fields)
            if draft is None:
                raise unreadable(" ".join(line.replace("|", " ").split()))
            if not self.log.aries and self.header and "prev" in self.header.roles:
                draft.style = "bernstein"
            self._add(draft, line)
        elif text:
            count = len(self.log.drafts)
            self._read_pieces(text, fields)
            if typed and len(self.log.drafts) == count:
                raise unreadable(text)
        else:
            self._note(line, "prose")
        return True

    def _read_pieces(self, line: str, fields: dict[str, str]) -> None:
        bracket = None  # of the last record on this line
        in_sentence = False
        for chunk in chunks.split_line(line, self.log.aries):
            if self._is_marker(chunk.text):
                self._crash(chunk.text)
                continue
            if self._is_legend(chunk):
                self._note(chunk.text, "legend")
                continue
            draft = read_draft(chunk, self.log.aries, fields) or self._of_known_txn(chunk)
            aside = bracket is not None and chunk.attached and _is_aside(chunk, draft, bracket)
            aside = aside or (self._is_action(chunk) and bool(self.log.drafts))
            is_choice = chunk.lettered and bool(self.log.drafts) and not self.lettered
            if draft and draft.bracketed and (in_sentence or is_choice):
                self._note(chunk.text, "quoted")
            elif draft and not (aside or in_sentence or chunk.text.endswith("?")):
                self.lettered |= chunk.lettered
                self._add(draft, " ".join((*chunk.numbers, chunk.text)))
                bracket, fields = chunk.bracket, {}
            elif not (aside or in_sentence) and _looks_like_record(
                chunk, bool(chunk.numbers or fields)
            ):
                raise unreadable(chunk.text, chunk.bracket)
            else:
                in_sentence |= self._opens_sentence(chunk, line, bracket is not None)
                news = draft and bracket is not None and not self._repeats_last(draft)
                self._note(chunk.text, "doubtful" if news else "prose")

    def _repeats_last(self, draft: Draft) -> bool:
        last = self.log.drafts[-1]
        return (draft.kind, draft.txn.lower()) == (last.kind, last.txn.lower())

    def _of_known_txn(self, chunk: Chunk) -> Draft | None:
        """`COMMIT Alice` could be prose, unless the log has a transaction of that name."""
        parts = chunk.text.lower().split()
        if chunk.bracket or len(parts) != 2 or not self.spellings.keys() & parts:
            return None
        return read_draft(chunk._replace(text=f"<{chunk.text}>", bracket="<"), self.log.aries, {})

    def _is_legend(self, chunk: Chunk) -> bool:
        """As in `<Ti, X, new value, old value>`."""
        parts = tokens(chunk.text[:100]) if chunk.bracket else []
        sides = [side for part in parts if (side := LABELS.get(label_key(part))) in ("old", "new")]
        if not sides or re.search(r"[0-9:=]", chunk.text):
            return False
        self.log.new_first |= sides == ["new", "old"]
        return True

    def _is_action(self, chunk: Chunk) -> bool:
        """Books print `READ(A,t)` beside the log. Its first argument is no transaction."""
        action = _ACTION.match(chunk.text)
        return bool(action and not is_txn(action[1]) and action[1].lower() not in self.spellings)

    def _opens_sentence(self, chunk: Chunk, line: str, after_record: bool) -> bool:
        """Once the log has begun, a sentence that holds a record only quotes it."""
        length = 0 if chunk.bracket or self._is_action(chunk) else len(chunk.text.split())
        if not self.log.drafts:
            return length > 1 and not chunk.text.endswith(":") and line.rstrip().endswith("?")
        words = [word for word in chunk.text.split() if word.isalpha()]
        return min(length, len(words)) > (4 if after_record else 1)

    def _add(self, draft: Draft, source: str) -> None:
        draft.line = self.number
        draft.txn = self._spelling(draft.txn)
        if "checkpoint" in draft.kind and not self.log.aries:
            draft.rest = [self._spelling(txn) for txn in draft.rest]
        if self.log.new_first and draft.kind == "write":
            draft.rest.reverse()
        self.log.drafts.append(draft)
        self._note(source, "record")

    def _spelling(self, txn: str) -> str:
        if len(self.spellings) > limits.TRANSACTIONS + 1:
            raise over_limit("transactions")
        return self.spellings.setdefault(txn.lower(), txn)

    def _is_marker(self, text: str) -> bool:
        parts = _marker_words(text)
        said = [meanings(part) for part in parts]
        return ("crash",) in said and all(
            meaning in (("crash",), ("end",)) or part in words.MARKER_WORDS or part in words.FILLERS
            for part, meaning in zip(parts, said, strict=True)
        )

    def _crash(self, text: str) -> None:
        if not self.log.drafts:
            return self._note(text, "prose")
        parts = set(_marker_words(text))
        self.log.crash_at = None if parts & words.RESTART_WORDS else len(self.log.drafts)
        self.log.media_failure = bool(parts & words.MEDIA_WORDS)
        self._note(excerpt(text), "crash")


def _marker_words(text: str) -> list[str]:
    found = re.findall(r"[^\W_]+", fold(text)) if len(text) < 120 else []
    return [word for word in found if word.strip("x") and not word.isdecimal()]


def _is_aside(chunk: Chunk, draft: Draft | None, bracket: str) -> bool:
    """Whether a piece that follows a record on its line only comments on it."""
    if chunk.bracket:
        return chunk.bracket not in (bracket, "<") and not (draft and "," in chunk.text)
    if draft:
        called = draft.bracketed or _CALLED.match(chunk.text)
        return not (called or "checkpoint" in draft.kind or "dump" in draft.kind)
    return not _CALLED.match(chunk.text) and not chunk.text.startswith("<")


def _looks_like_record(chunk: Chunk, numbered: bool) -> bool:
    text = chunk.text
    parts = tokens(text[:300])
    if not any(re.search(r"\w", part) for part in parts) or text.endswith("?"):
        return False
    if text[0] == "<" or (text.endswith(">") and "," in text):
        return True
    if len(parts) > 8:
        return False
    named = any(map(is_txn, parts))
    if chunk.bracket or text[0] in "[(" or _CALLED.match(text):
        return named or any(meanings(part) for part in parts[:1]) or text.count(",") >= 2
    opening = [bool(meanings(part) or words.misspelt(part)) for part in parts[:2]]
    if not named:
        return all(opening) and (numbered or len(opening) == 2) and len(parts) <= 3
    values = any(part.isdecimal() for part in parts)
    return numbered or opening[0] or (is_txn(parts[0]) and (opening[-1] or values))
