"""Logs printed as a table with a header."""

import csv
import re
from typing import NamedTuple

from .chunks import PAIRS
from .vocabulary import COLUMNS, NOTHING, is_txn, label_key

_DELIMITERS = ("|", "\t", "&", ";", ",", "  ", " ")
_TWO_WORDS = re.compile(
    r"\b(begin|start|end|prev|previous|page|txn|trans|transaction|log|old|new|before|after|undo) "
    r"(ckpt|chkpt|checkpoint|lsn|id|record|value|image|next)\b",
    re.IGNORECASE,
)
# A row of the UFPE table whose empty cells were lost: it ends in two pointers.
_POINTERS = re.compile(r"(\w{1,40})\s+[0-9]{1,2}:[0-9]{2}\s+(\S.{0,300}?)\s+[0-9]+\s+[0-9]+")


class Header(NamedTuple):
    delimiter: str
    roles: tuple[str, ...]


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter in ",;":
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    elif delimiter == "|":
        cells = line.strip().removeprefix("|").removesuffix("|").split("|")
    elif delimiter == " ":
        cells = _TWO_WORDS.sub(r"\1_\2", line).split()
    elif delimiter == "  ":
        cells = re.split(r"\s{2,}", line.strip())
    else:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def find_header(line: str) -> Header | None:
    if len(line) > 300 or re.search(r"[0-9<\[:=]", line):
        return None
    for delimiter in _DELIMITERS:
        if delimiter not in line.strip():
            continue
        cells = _cells(line, delimiter)
        roles = [COLUMNS.get(label_key(cell.partition("(")[0]), "") for cell in cells]
        known = {role for role in roles if role}
        strict = not all(roles) and (delimiter == " " or (delimiter == "," and len(known) < 3))
        if (
            len(known) < 2
            or roles.count("") > len(roles) * 0.7
            or strict
            or any(map(is_txn, cells))
        ):
            continue
        if not known & {"record", "type"}:
            roles = [role or "record" for role in roles]
        return Header(delimiter, tuple(roles))
    return None


def read_row(header: Header, line: str) -> tuple[str, dict[str, str]] | None:
    """The text that says what kind of record the row is, and its other cells by role."""
    if len(line) > 2000:
        return None
    width = len(header.roles)
    cells = _cells(line, header.delimiter)
    if header.delimiter.strip(" "):
        if header.roles[-1] == "record" and header.delimiter in ",;":
            cells[width - 1 :] = [", ".join(cells[width - 1 :])]
        if len(cells) < 2 or any(cells[width:]):
            return None
        cells = [*cells, *[""] * width][:width]
    elif len(cells) != width or (header.delimiter == " " and "record" in header.roles):
        return None
    fields: dict[str, str] = {}
    for role, cell in zip(header.roles, cells, strict=True):
        if role and cell and (cell.lower() not in NOTHING or role in ("prev", "undo_next")):
            fields[role] = f"{fields[role]} {cell}" if role == "record" and role in fields else cell
    for role in fields.keys() & {"lsn", "prev", "undo_next"}:
        fields[role] = fields[role].removesuffix(".0")  # as a spreadsheet may export it
    kind, record = fields.pop("type", ""), fields.pop("record", "")
    time = fields.pop("time", "")
    if time.isdecimal():
        fields.setdefault("lsn", time)
    fields.pop("ignored", None)
    whole = "record" in header.roles and (record[:1] in PAIRS or "(" in kind)
    return record if whole else f"{kind} {record}".strip(), fields


def without_pointers(line: str) -> str:
    found = _POINTERS.fullmatch(line.strip()) if len(line) < 400 else None
    return f"{found[1]} {found[2]}" if found else line
