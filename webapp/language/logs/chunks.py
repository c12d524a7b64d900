"""Cuts a line into the pieces that may each be one record."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..decoding import simplify, straighten_quotes
from .vocabulary import LABELS, LETTERS, is_txn, join_phrases, label_key, meanings

PAIRS = {"<": ">", "[": "]", "(": ")", "{": "}"}
CALL = re.compile(r"([A-Za-z])([0-9]*) ?[(\[]")

_QUOTED = re.compile(r'("[^"]*")')
_WRAPPED = re.compile(r'"((?:[<\[(]|[A-Za-z]{1,2}\()[^"]*[>\])])"')
_MARKUP = re.compile(
    r"</?(?:br|[bip]|li|[ou]l|pre|code|em|strong|t[dhr]|table|div|span) ?/?>|`|\*\*"
)
_ARROW = re.compile(r"(, ?->)|-{1,3}>|=>|⇒|➔")
_COMMENT = re.compile(
    r'"[^"]*"|((?:^|(?<=[\s>\]);]))(?:#(?![0-9]|[A-Z/0]{3,6}[!?,])|//|/\*|%|-- (?=[^\W\d])|<-|←))'
)
_BRACKET = re.compile(r'"[^"]*"|[<\[({>\])}]')
_GAP = re.compile(r"[\s,;.|&→•]*(?:[-*+] )?")
_NUMBERING = re.compile(
    r"(?:[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?(?=\s)"
    r"|(?:(?i:lsn|step|paso|passo)\s?[:=]?\s?|#)?([0-9]{1,15})(?:[.):°º-]|(?=[\s<\[(|,]|$))"
    r"|[(\[]([0-9]{1,15})[)\]]|(?P<letter>\(?[a-z][.)])(?=\s)|(?i:nil|null|-)(?=\s+[<\[]))"
)
_SHORT = re.compile(r"[bca][0-9]+\b")
# Copied from a PDF, the angle brackets of TeX come out as the letters h and i.
_MANGLED = re.compile(
    r"(?<!\w)h ?((?:START|COMMIT|ABORT|END|CKPT|checkpoint|T ?[0-9,])[^\n<>]{0,80}?)i(?![\w,])"
)
_PART = re.compile(r'"[^"]*"|[^\s,;:<\[({"]+|\S')


class Chunk(NamedTuple):
    text: str
    bracket: str = ""  # the one that opens it, if it stands in brackets
    numbers: tuple[str, ...] = ()  # those in front of it
    attached: bool = False  # whether it follows another piece with no comma between
    lettered: bool = False  # whether it stands after a), b) or the like


def tidy(line: str) -> str:
    line = _WRAPPED.sub(r"\1", straighten_quotes(line))
    pieces = _QUOTED.split(line)
    for at in range(0, len(pieces), 2):
        text = join_phrases(_MARKUP.sub(" ", simplify(pieces[at])))
        text = _MANGLED.sub(r"<\1>", text)
        pieces[at] = _ARROW.sub(lambda found: found[1] or "→", text)
    return "".join(pieces)


def split_comment(line: str) -> tuple[str, str]:
    for found in _COMMENT.finditer(line):
        if found[1]:
            return line[: found.start()], line[found.start() :]
    return line, ""


def match_brackets(line: str) -> tuple[dict[int, int], bool]:
    """Where each bracket closes, and whether one stays open."""
    closes, stack = {}, []
    for found in _BRACKET.finditer(line):
        if found[0] in PAIRS:
            stack.append(found.start())
        elif stack and found[0] == PAIRS[line[stack[-1]]]:
            closes[stack.pop()] = found.end()
    return closes, bool(stack)


def split_line(line: str, aries: bool) -> Iterator[Chunk]:
    closes, _ = match_brackets(line)
    numbers: list[str] = []
    at, first, lettered = 0, True, False
    while True:
        gap = _GAP.match(line, at)
        assert gap
        at = gap.end()
        if at == len(line):
            return
        if label := _NUMBERING.match(line, at):
            numbers += filter(None, label.groups()[:2])
            lettered |= bool(label["letter"])
            at = label.end()
            continue
        bracket = line[at] if at in closes else ""
        end = closes[at] if bracket else _bare_end(line, at, closes, aries, numbers)
        attached = not (first or numbers or "," in gap[0] or ";" in gap[0])
        yield Chunk(line[at:end].strip(), bracket, tuple(numbers), attached, lettered)
        at, first, numbers, lettered = end, False, [], False


def _bare_end(line: str, start: int, closes: dict[int, int], aries: bool, lead: list[str]) -> int:
    """A piece with no brackets around it runs until the next record starts."""
    call = CALL.match(line, start)
    if call and call[1].lower() in LETTERS and call.end() - 1 in closes:
        return closes[call.end() - 1]
    if not aries and (short := _SHORT.match(line, start)):
        return short.end()
    at, keyword, word, count = start, False, "", 0
    while part := _PART.search(line, at):
        text, at = part[0], part.end()
        if part.start() in closes:
            own = (keyword and (aries or count <= 4)) or line[part.start() - 1].isalnum()
            if (text == "<" and not (aries and keyword)) or not own:
                return part.start()
            at = closes[part.start()]
            if keyword and not aries and not line[at : at + 1].isalnum():
                return at
        elif text == ";" or (text == "," and keyword and not aries and _starts_record(line, at)):
            return max(part.start(), start + 1)
        elif aries and keyword and lead and _next_lsn(line, part, lead[0], word):
            return part.start()
        elif text not in ",:":
            keyword, word, count = keyword or bool(meanings(text)), text, count + 1
    return len(line)


def _upcoming(line: str, at: int) -> list[str]:
    return re.split(r"[\s:(]+", line[at : at + 60].strip(" .:)"))[:2]


def _starts_record(line: str, at: int) -> bool:
    words = _upcoming(line, at)
    if meanings(words[0]) or CALL.match(line[at : at + 20].lstrip()):
        return True
    return is_txn(words[0]) and bool(meanings(words[-1]))


def _next_lsn(line: str, part: re.Match[str], lsn: str, before: str) -> bool:
    if not re.fullmatch(r"[0-9]{1,15}", part[0]) or label_key(before) in LABELS:
        return False
    words = _upcoming(line, part.end())
    return int(part[0]) > int(lsn) and any(meanings(word.rstrip(",;")) for word in words)
