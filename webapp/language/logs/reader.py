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
from .vocabulary import fold, is_txn, meanings

_ARIES = re.compile(
    r"\b(?:clr|prev_? ?lsn|undo_?next\w{0,4}|rec_?lsn|page_?lsn|dpt|aries|txn-end)\b"
    r"|\b(?:writes|updates?)\b[\s:|,]{1,9}"
    r"(?:t[0-9]{1,9}[\s|,]{1,9})?(?:page )?p[0-9]{1,9}\b(?!, ?\w)",
    re.IGNORECASE,
)
_PAIRED = re.compile(r"\s*([0-9]+), ?([0-9]+)\s+(begin\w+), ?(end\w+.*)", re.IGNORECASE)
_ACTION = re.compile(r"(?i:read|write|input|output)\(([A-Z])(?:, ?[a-z])?\)")
_MAX_PIECES = 4 * limits.OPERATIONS


class Reading(NamedTuple):
    line: int
    text: str
    role: str  # record, crash, header, table or prose
    record: int = 0  # counted from 1


@dataclass
class PastedLog:
    aries: bool
    drafts: list[Draft] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)
    side: SideTables = field(default_factory=SideTables)
    crash_at: int | None = None  # how many records stand above the last crash marker
    media_failure: bool = False


def looks_like_aries(text: str) -> bool:
    return _ARIES.search(text) is not None


def read_log(text: str, aries: bool) -> PastedLog:
    reader = _Reader(aries)
    for number, line in _lines(checked(text)):
        try:
            reader.read(line, number)
        except InputError as error:
            raise InputError(error.message, number) from None
    if not reader.log.drafts:
        raise InputError(_("There is no log record here. One looks like `<T1, A, 5, 6>`."), 1)
    return reader.log


def _lines(text: str) -> Iterator[tuple[int, str]]:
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
        if paired := _PAIRED.fullmatch(line):
            line = f"{paired[1]} {paired[3]}; {paired[2]} {paired[4]}"
        yield number, line


class _Reader:
    def __init__(self, aries: bool) -> None:
        self.log = PastedLog(aries)
        self.header: columns.Header | None = None
        self.spellings: dict[str, str] = {}
        self.number = 0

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
        if typed and text[:1] not in chunks.PAIRS:
            draft = read_draft(Chunk(text), self.log.aries, fields)
            if draft is None:
                raise unreadable(" ".join(line.replace("|", " ").split()))
            if not self.log.aries and self.header and "prev" in self.header.roles:
                draft.style = "bernstein"
            self._add(draft, line)
        elif text:
            self._read_pieces(text, fields)
        else:
            self._note(line, "prose")
        return True

    def _read_pieces(self, line: str, fields: dict[str, str]) -> None:
        bracket = None  # of the last record on this line
        for chunk in chunks.split_line(line, self.log.aries):
            if self._is_marker(chunk.text):
                self._crash(chunk.text)
                continue
            draft = read_draft(chunk, self.log.aries, fields)
            aside = bracket is not None and chunk.attached and _is_aside(chunk, draft, bracket)
            aside = aside or (self._is_action(chunk) and bool(self.log.drafts))
            if draft and not aside and (draft.bracketed or not chunk.text.endswith("?")):
                self._add(draft, " ".join((*chunk.numbers, chunk.text)))
                bracket, fields = chunk.bracket, {}
            elif not aside and _looks_like_record(chunk, bool(chunk.numbers or fields)):
                raise unreadable(chunk.text, chunk.bracket)
            elif bracket is None and self._is_sentence(chunk, line):
                return self._note(line, "prose")
            else:
                self._note(chunk.text, "prose")

    def _is_action(self, chunk: Chunk) -> bool:
        """Books print `READ(A,t)` beside the log. Its first argument is no transaction."""
        action = _ACTION.match(chunk.text)
        return bool(action and not is_txn(action[1]) and action[1].lower() not in self.spellings)

    def _is_sentence(self, chunk: Chunk, line: str) -> bool:
        """A sentence may quote a record without that being part of the log."""
        if chunk.bracket or chunk.text.endswith(":") or chunk.text.count(" ") < 2:
            return False
        return bool(self.log.drafts) or line.rstrip().endswith("?")

    def _add(self, draft: Draft, source: str) -> None:
        draft.line = self.number
        draft.txn = self._spelling(draft.txn)
        if "checkpoint" in draft.kind and not self.log.aries:
            draft.rest = [self._spelling(txn) for txn in draft.rest]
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
        return not (draft.bracketed or "checkpoint" in draft.kind or "dump" in draft.kind)
    return not chunks.CALL.match(chunk.text) and not chunk.text.startswith("<")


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
    if chunk.bracket or text[0] in "[(" or re.match(r"\w{1,12}\(", text):
        return named or any(meanings(part) for part in parts[:1]) or text.count(",") >= 2
    opening = [bool(meanings(part) or words.misspelt(part)) for part in parts[:2]]
    if not named:
        return all(opening) and (numbered or len(opening) == 2) and len(parts) <= 3
    values = any(part.isdecimal() for part in parts)
    return numbered or opening[0] or (is_txn(parts[0]) and (opening[-1] or values))
