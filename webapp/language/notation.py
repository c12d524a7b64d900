"""Log records as each book prints them."""

from typing import NamedTuple

from ..engine.algorithms import ALGORITHMS
from ..engine.records import NO_LSN, Kind, Record, Tables
from ..engine.scenario import Settings
from ..engine.values import UNKNOWN, Value

# Marks around the old and the new value, so that a page can show which one is in use.
Marks = tuple[str, str]
_NO_MARKS = ("{}", "{}")


class Notation(NamedTuple):
    begin: str
    read: str
    update: str
    commit: str
    abort: str
    checkpoint: str
    start_checkpoint: str
    end_checkpoint: str
    insert: str = ""
    delete: str = ""


NOTATIONS = {
    "ullman": Notation(
        "<START {txn}>", "<READ {txn}, {item}>", "<{txn}, {item}, {values}>",
        "<COMMIT {txn}>", "<ABORT {txn}>",
        "<CKPT{listed}>", "<START CKPT ({active})>", "<END CKPT>",
    ),
    "bernstein": Notation(
        "[{txn}, begin]", "[{txn}, read, {item}]", "[{txn}, {item}, {values}]",
        "[{txn}, commit]", "[{txn}, abort]",
        "[checkpoint{listed}]", "[start checkpoint{listed}]", "[end checkpoint]",
    ),
    "silberschatz": Notation(
        "<{txn} start>", "<{txn} read {item}>", "<{txn}, {item}, {values}>",
        "<{txn} commit>", "<{txn} abort>",
        "<checkpoint {{{active}}}>", "<start checkpoint {{{active}}}>", "<end checkpoint>",
    ),
    "elmasri": Notation(
        "[start_transaction, {txn}]", "[read_item, {txn}, {item}]",
        "[write_item, {txn}, {item}, {values}]", "[commit, {txn}]", "[abort, {txn}]",
        "[checkpoint{listed}]", "[begin_checkpoint{listed}]", "[end_checkpoint]",
    ),
    "atzeni": Notation(
        "B({txn})", "R({txn}, {item})", "U({txn}, {item}, {values})", "C({txn})", "A({txn})",
        "CK({active})", "START CK({active})", "END CK",
        insert="I({txn}, {item}, {new})", delete="D({txn}, {item}, {old})",
    ),
}  # fmt: skip


def show_value(value: Value) -> str:
    return "-" if value is None else value


def show_lsn(lsn: int) -> str:
    return "-" if lsn == NO_LSN else str(lsn)


def show_record(record: Record, textbook: str | None, marks: Marks = _NO_MARKS) -> str:
    """With no textbook, in the notation of ARIES."""
    old, new = marks[0].format(show_value(record.old)), marks[1].format(show_value(record.new))
    known = [text for text, value in ((old, record.old), (new, record.new)) if value != UNKNOWN]
    if record.kind is Kind.DUMP:
        return "DUMP"
    if textbook is None:
        return _aries(record, known)
    if record.kind is Kind.END:
        return f"END {record.txn}"
    notation = NOTATIONS[textbook]
    name = "update" if record.changes_item else record.kind.replace("-", "_")
    pattern: str = getattr(notation, name)
    if (
        record.kind is Kind.UPDATE
        and len(known) == 2
        and (record.old is None) != (record.new is None)
    ):
        pattern = (notation.insert if record.old is None else notation.delete) or pattern
    active = ", ".join(record.active)
    return pattern.format(
        txn=record.txn,
        item=record.item,
        values=", ".join(known) or UNKNOWN,
        old=old,
        new=new,
        active=active,
        listed=f" ({active})" if active else "",
    )


def _aries(record: Record, values: list[str]) -> str:
    if record.kind is Kind.START_CHECKPOINT:
        return "begin_checkpoint"
    if record.kind in (Kind.END_CHECKPOINT, Kind.CHECKPOINT):
        name = record.kind.replace("-", "_")
        return name if record.tables is None else f"{name} {_tables(record.tables)}"
    if not record.changes_item:
        return f"{record.txn} {record.kind} {record.item}".strip()
    change = " → ".join(values)
    if record.delta is not None:
        amount = record.delta.removeprefix("-")
        change = f"{'add' if amount == record.delta else 'subtract'} {amount}"
    if record.kind is Kind.UPDATE:
        return f"{record.txn} update {record.item} {change}".strip()
    if values:
        change = f"→ {change}"
    undoes = "" if record.undoes == NO_LSN else f"undoes {record.undoes}, "
    head = f"{record.txn} CLR {record.item} {change}".strip()
    return f"{head} ({undoes}undoNext {show_lsn(record.undo_next)})"


def _tables(tables: Tables) -> str:
    transactions = (
        f"{name}={lsn}" + ("" if status == "running" else f":{status}")
        for name, lsn, status in tables.transactions
    )
    pages = (f"{page}={lsn}" for page, lsn in tables.dirty_pages)
    return f"TT({', '.join(transactions)}) DPT({', '.join(pages)})"


def show_line(record: Record, textbook: str | None) -> str:
    """A record as a line of a printed log. An ARIES record needs its numbers."""
    text = show_record(record, textbook)
    if textbook is not None:
        return text
    return f"{record.lsn} {text}" + (f" prevLSN {show_lsn(record.prev)}" if record.txn else "")


def book_of(settings: Settings) -> str | None:
    """The textbook whose notation the log is in. ARIES has its own."""
    return None if ALGORITHMS[settings.algorithm].has_page_lsns else settings.textbook
