"""What an ARIES exercise gives beside its log: the checkpoint's tables, and the pageLSNs."""

import re
from dataclasses import dataclass, field

from ...engine import limits
from ..errors import InputError, check_name, over_limit, should_look_like
from .drafts import tokens
from .vocabulary import FILLERS, NOTHING, is_txn, meanings

_TITLES = {
    "transactions": r"(?:active )?(?:transactions?|xact|txn|trans) ?table|a?tt|last_?lsns?",
    "dirty_pages": r"dirty[ _-]pages?(?: table)?|dpt|rec_?lsns?",
    "page_lsns": r"page_? ?lsns?",
}
_TITLE = re.compile(
    "|".join(rf"\b(?P<{name}>{pattern})\b" for name, pattern in _TITLES.items()), re.IGNORECASE
)
_STATUS = (
    dict.fromkeys(("running", "active", "r", "u", "in-progress"), "running")
    | dict.fromkeys(("aborting", "aborted", "abort", "a"), "aborting")
    | dict.fromkeys(("committing", "committed", "commit", "c"), "committed")
)
_PAIR = re.compile(r"[\s,;]*([\w.\[\]]+) ?[=:] ?([0-9]{1,15})(?::([a-zA-Z]+))?(?![\w.])[\s,;]*")
_EXAMPLES = {
    "transactions": "T1=20 T2=30:aborting",
    "dirty_pages": "P1=10 P2=30",
    "page_lsns": "P1=40 P2=0",
}

Entries = dict[str, tuple[int | None, str]]  # name -> LSN if it is given, and status


@dataclass
class SideTables:
    """A table that is missing from `given` was not given, which is not the same as empty."""

    given: dict[str, Entries] = field(default_factory=dict)
    current: str = ""

    def read_line(self, line: str) -> bool:
        """Take the line if it is a table's title, or a row under one."""
        parts = tokens(line)
        if _TITLE.search(line) and not _is_record(line, parts) and len(parts) < 2000:
            self.read(line)
            return True
        is_row = 2 <= len(parts) <= 3 and not parts[0].isdecimal() and not meanings(parts[0])
        rest = [part for part in parts[1:] if part.lower() not in _STATUS]
        if self.current and is_row and len(rest) == 1 and _is_lsn(rest[0]):
            self._entries(parts)
            return True
        if parts and any(char.isalnum() for char in line):
            self.current = ""
        return False

    def read(self, text: str) -> None:
        at = 0
        says_empty = re.search(r"\bempty\b|[({\[]\s*[)}\]]|∅", text[:500], re.IGNORECASE)
        for title in _TITLE.finditer(text):
            self._entries(tokens(text[at : title.start()]))
            self.current, at = title.lastgroup or "", title.end()
            if says_empty:
                self.given.setdefault(self.current, {})
        self._entries(tokens(text[at:]))

    def _entries(self, parts: list[str]) -> None:
        last: tuple[Entries, str] | None = None
        for at, part in enumerate(parts):
            numbered = any(map(_is_lsn, parts[at + 1 : at + 2]))
            if _is_lsn(part):
                if last and last[0][last[1]][0] is None:
                    last[0][last[1]] = (int(part), last[0][last[1]][1])
            elif (
                last
                and part.lower() in _STATUS
                and (len(part) > 1 or is_txn(last[1]))
                and not (len(part) == 1 and numbered and last[0][last[1]][0] is not None)
            ):
                last[0][last[1]] = (last[0][last[1]][0], _STATUS[part.lower()])
            elif _is_entry(part, numbered):
                pages = "page_lsns" if self.current == "page_lsns" else "dirty_pages"
                listed = self.current == "transactions" and not re.fullmatch(r"[Pp][0-9]+", part)
                table = "transactions" if listed or (is_txn(part) and not self.current) else pages
                last = self.given.setdefault(table, {}), check_name(part)
                last[0][part] = (None, "running")
                if len(last[0]) > limits.TRANSACTIONS:
                    raise over_limit("transactions")


def _is_lsn(word: str) -> bool:
    return re.fullmatch(r"[0-9]{1,15}", word) is not None


def _is_entry(word: str, numbered: bool) -> bool:
    if meanings(word) or word.lower() in NOTHING or (word.lower() in FILLERS and len(word) > 1):
        return False
    named = numbered and re.fullmatch(r"\w+", word) and word.lower() not in ("lsn", "at", "is")
    return bool(named or re.fullmatch(r"[A-Z]|[A-Za-z]{1,4}_?[0-9]+", word))


def _is_record(line: str, parts: list[str]) -> bool:
    """A checkpoint record names its tables too."""
    if not any(map(meanings, parts)):
        return False
    opening = {meaning for part in parts[:2] for meaning in meanings(part)}
    numbered = any(map(_is_lsn, parts[:2])) or line.lstrip()[0] in "<[("
    return numbered or bool(opening - {"checkpoint"})


def parse_table(name: str, text: str) -> Entries:
    """One table from a field or a flag."""
    entries: Entries = {}
    text = " ".join(text.split())
    at = len(text) if text.lower() in (*NOTHING, "empty") else 0
    while at < len(text):
        pair = _PAIR.match(text, at)
        if not pair or (pair[3] or "running").lower() not in _STATUS:
            raise InputError(should_look_like(text[at:], _EXAMPLES[name]))
        entries[check_name(pair[1])] = (int(pair[2]), _STATUS[(pair[3] or "running").lower()])
        at = pair.end()
    if len(entries) > limits.TRANSACTIONS:
        raise over_limit("transactions" if name == "transactions" else "items")
    return entries
