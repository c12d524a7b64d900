"""The log card: a window of the log at one step."""

from functools import lru_cache
from typing import NamedTuple

from markupsafe import Markup, escape

from ...engine.records import NO_LSN, Record
from ...engine.state import State
from ...engine.trace import Step
from ...i18n import N_, _
from ...language.notation import show_lsn, show_record
from .replay import Replay
from .storage import spot

ROW = 22
_SHOWN = 10
_LISTED = 12
_IN_USE = "\x01{}\x02"
_TAGS = {
    "undo": N_("undo"),
    "redo": N_("redo"),
    "restore": N_("undo"),
    "leave": N_("skip"),
    "skip-redo": N_("skip"),
    "follow": N_("follow"),
}
_RULES = {"gc-aborted": 1, "gc-overwritten": 2, "gc-on-disk": 3}
_PASSES = {"analysis": N_("analysis"), "redo": N_("redo"), "undo": N_("undo")}


class Row(NamedTuple):
    lsn: int
    html: Markup
    look: str
    tag: str = ""
    spot: str = ""


class Arrow(NamedTuple):
    path: str
    look: str


class LogCard(NamedTuple):
    on_disk: tuple[Row, ...]
    buffered: tuple[Row, ...]
    earlier: int
    later: int
    divider: str
    arrows: tuple[Arrow, ...] | None
    passes: tuple[tuple[str, str], ...]  # each pass of ARIES, and its range in words


def _window(state: State, focus: int | None) -> tuple[list[Record], int, int]:
    """The records to show, and how many lie before and after them."""
    log, buffer = state.stable.log, state.buffer
    total = len(log) + len(buffer)
    first = max(total - _SHOWN, 0)
    if focus is not None:
        # It scrolls five rows at a time, so that the cursor is seen to move.
        first = min(first, max(log.position(focus) + buffer.position(focus) - 2, 0) // 5 * 5)
    last = min(first + _SHOWN, total)
    records = log.between(first, last) + buffer.between(first - len(log), last - len(log))
    if (dropped := state.stable.dropped) and records and len(records) < _SHOWN:
        gaps = range(max(records[-1].lsn - 2 * _SHOWN, 0), records[-1].lsn)
        struck = [dropped[lsn][0] for lsn in gaps if lsn in dropped][len(records) - _SHOWN :]
        records = sorted(records + struck, key=lambda record: record.lsn)
    return records, first, total - last


def _brief(record: Record) -> Record:
    """A card is narrow, and what is drawn for it is cached, so no record may be long."""
    if len(record.active) > _LISTED:
        return record._replace(active=(*record.active[:_LISTED], "…"))
    if record.tables and max(map(len, record.tables)) > _LISTED:
        return record._replace(tables=None)
    return record if record.undoes == NO_LSN else record._replace(undoes=NO_LSN)


@lru_cache(4096)
def _html(record: Record, book: str | None, in_use: str) -> Markup:
    marks = (_IN_USE if in_use == "old" else "{}", _IN_USE if in_use == "new" else "{}")
    text = str(escape(show_record(record, book, marks)))
    return Markup(text.replace("\x01", "<u>").replace("\x02", "</u>"))


def struck_by(state: State, lsn: int) -> str | None:
    dropped = state.stable.dropped.get(lsn)
    return dropped[1] if dropped else state.garbage.get(lsn)


def log_card(replay: Replay, step: Step) -> LogCard:
    kind, _why, args = step.event
    lost: State | None = args.get("before")
    state = step.state._replace(buffer=lost.buffer) if lost else step.state
    recovery = state.recovery
    cursor = args["record"].lsn if "record" in args else recovery.cursor if recovery else NO_LSN
    written = args["logged"].lsn if "logged" in args else NO_LSN
    focus = None if cursor == NO_LSN or written != NO_LSN else cursor
    records, earlier, later = _window(state, focus)
    flushed = state.stable.log.last_lsn
    low, high = args.get("flushed", (written, written))
    rows = []
    for record in records:
        lsn, look, tag, in_use = record.lsn, replay.colour(record.txn), "", ""
        if lsn == cursor:
            look += " cursor"
            in_use = {"undo": "old", "restore": "old", "redo": "new"}.get(kind, "")
            backward = recovery.backward if recovery else kind == "restore"
            tag = f"{'↑' if backward else '↓'} {_(_TAGS[kind]) if kind in _TAGS else ''}"
        elif recovery and lsn == recovery.stop:
            tag = _("last in this pass")
        look += " long" * (record.tables is not None)
        if low <= lsn <= high:
            look += " changed"
        if why := struck_by(state, lsn):
            look += " struck"
            tag = _("rule {n}", n=_RULES[why]) if why in _RULES else _("checkpoint")
        elif lost and lsn > flushed:
            look, tag = "lost", _("lost")
        where = spot(step, "log") if lsn in (cursor, written) else ""
        rows.append(Row(lsn, _html(_brief(record), replay.book, in_use), look, tag, where))
    split = sum(r.lsn <= flushed or r.lsn in state.stable.dropped for r in records)
    divider = _("Log buffer, in memory") if state.buffer else _("Log buffer, in memory: empty")
    arrows, ranges = None, recovery.ranges if recovery else ()
    if replay.trace.algorithm.has_page_lsns:
        divider = f"flushedLSN {show_lsn(flushed)} · {divider}"
        arrows = _arrows(replay, records, split, ranges)
    passes = tuple((name, f"{_(_PASSES[name])} {first}–{last}") for name, first, last in ranges)
    return LogCard(
        tuple(rows[:split]), tuple(rows[split:]), earlier, later, divider, arrows, passes
    )


def _arrows(
    replay: Replay, records: list[Record], split: int, ranges: tuple[tuple[str, int, int], ...]
) -> tuple[Arrow, ...]:
    """prevLSN and undoNextLSN curve up the left. The bars are the ranges of the passes."""
    heights = {r.lsn: (at + (at >= split)) * ROW + ROW // 2 for at, r in enumerate(records)}
    arrows = []
    for record in records:
        for target, look in ((record.prev, ""), (record.undo_next, " undo-next")):
            if target != NO_LSN:
                start, end = heights[record.lsn], heights.get(target, -4)
                bend = max(34 - (start - end) // 6, 8) - 8 * bool(look)
                path = f"M46 {start - 3}C{bend} {start - 3} {bend} {end + 3} 45 {end + 3}"
                arrows.append(Arrow(f"{path}m-5 -3l5 3l-5 3", replay.colour(record.txn) + look))
    for at, (name, first, last) in enumerate(ranges):
        if inside := [y for lsn, y in heights.items() if first <= lsn <= last]:
            arrows.append(Arrow(f"M{2 + 5 * at} {inside[0] - 9}V{inside[-1] + 9}", f"pass {name}"))
    return tuple(arrows)
