"""The running procedure and what it works with, or the verdict once recovery is over."""

from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from ...engine.state import Recovery, State
from ...engine.trace import Step
from ...i18n import N_, _
from ...language.notation import show_lsn, show_value
from ...narration import verdict
from ...narration.names import PHASES, PROCEDURES
from ...narration.steps import listing, or_none
from .replay import Replay
from .storage import SHOWN

_STATUSES = {"running": N_("running"), "committed": N_("committed"), "aborting": N_("aborting")}
_TABLE_ROWS = 8
_CHIPS = 5  # with more transactions than this, each fate gets one chip


class Table(NamedTuple):
    title: str
    heads: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


class Procedure(NamedTuple):
    title: str
    lines: tuple[tuple[str, bool], ...]
    chips: tuple[tuple[str, str], ...]  # a transaction with its fate, and its colour
    facts: tuple[tuple[str, str], ...]
    tables: tuple[Table, ...]


def _chips(replay: Replay, recovery: Recovery, finished: bool) -> tuple[tuple[str, str], ...]:
    # ARIES repeats a loser's history too, but what counts is that it is undone.
    redo = tuple(txn for txn in recovery.redo[: 2 * SHOWN] if txn not in recovery.undo)
    groups = (
        (recovery.undo, N_("{txn} ↶ undone") if finished else N_("{txn} ↶ undo")),
        (redo, N_("{txn} ↷ redone") if finished else N_("{txn} ↷ redo")),
        (recovery.left_alone, N_("{txn} left alone")),
    )
    if sum(len(txns) for txns, _text in groups) > _CHIPS:
        return tuple((_(text, txn=listing(txns)), "") for txns, text in groups if txns)
    return tuple((_(text, txn=txn), replay.colour(txn)) for txns, text in groups for txn in txns)


def procedure_card(replay: Replay, step: Step) -> Procedure:
    state, recovery = step.state, step.state.recovery
    phases = replay.trace.phases.get(step.procedure, ())
    if replay.trace.scenario.settings.locking != "strict":
        phases = tuple(phase for phase in phases if not phase.startswith("lock-"))
    has_tables = replay.trace.algorithm.has_page_lsns
    return Procedure(
        _(PROCEDURES[step.procedure]) if phases else _("No procedure is running"),
        tuple((_(PHASES[phase]), phase == step.phase) for phase in phases),
        _chips(replay, recovery, step.verdict is not None) if recovery and not has_tables else (),
        tuple(_facts(replay, step)),
        _tables(state) if has_tables else (),
    )


def _facts(replay: Replay, step: Step) -> Iterable[tuple[str, str]]:
    state, recovery, algorithm = step.state, step.state.recovery, replay.trace.algorithm
    if recovery and recovery.to_undo is not None:
        yield _("Still to undo"), or_none(recovery.to_undo)
    if recovery and recovery.undone is not None:
        yield _("Undone set"), or_none(recovery.undone)
        yield _("Redone set"), or_none(recovery.redone or ())
    if not algorithm.has_log:
        yield _("Active"), or_none(sorted(state.txns))
    elif not algorithm.has_page_lsns:
        yield _("By the log on disk"), ""
        names = (_("Active"), _("Committed"), _("Aborted"))
        yield from zip(names, map(or_none, replay.lists[step.number]), strict=True)
    if state.locks:
        held: dict[str, list[str]] = {}
        for item, lock in sorted(state.locks.items()):
            holders = listing(lock.holders)
            holders = holders if lock.exclusive else _("{txns} (shared)", txns=holders)
            held.setdefault(holders, []).append(item)
        groups = [f"{listing(items)} → {holders}" for holders, items in held.items()]
        yield _("Locks"), " · ".join([*groups[:3], "…"] if len(groups) > 4 else groups)
    if state.waiting:
        waits = sorted(wait.operation.text for wait in islice(state.waiting.values(), SHOWN + 1))
        yield _("Waiting"), listing(waits)


def _clipped(rows: list[tuple[str, ...]]) -> tuple[tuple[str, ...], ...]:
    return tuple(rows) if len(rows) <= _TABLE_ROWS else (*rows[: _TABLE_ROWS - 1], ("…",))


def _tables(state: State) -> tuple[Table, ...]:
    txns = state.txns_by_age()
    if state.recovery and state.recovery.dirty_pages is not None:
        pages = [(lsn, page) for page, lsn in state.recovery.dirty_pages.items()]
    else:
        pages = [(frame.rec_lsn, item) for item, frame in state.cache.items() if frame.dirty]
    return (
        Table(
            _("Transaction table"),
            (_("Txn"), "lastLSN", _("Status")),
            _clipped([(t.name, show_lsn(t.last_lsn), _(_STATUSES[t.status])) for t in txns]),
        ),
        Table(
            _("Dirty page table"),
            (_("Page"), "recLSN"),
            _clipped([(page, show_lsn(lsn)) for lsn, page in sorted(pages)]),
        ),
    )


class Judgement(NamedTuple):
    right: bool
    chips: tuple[tuple[str, str], ...]
    notes: list[verdict.Note]
    items: list[tuple[str, str, str]]  # item, value, committed value


def verdict_card(replay: Replay, step: Step) -> Judgement | None:
    if not step.verdict or replay.pasted:
        return None
    recovery = step.state.recovery or Recovery()
    if not recovery.left_alone:
        touched = {*recovery.undo, *recovery.redo}
        began = (txn for txn, number in replay.trace.oracle.began.items() if number < step.number)
        recovery = recovery._replace(left_alone=tuple(t for t in began if t not in touched))
    items = [
        (item, show_value(step.state.value(item)), show_value(step.expected[item].value))
        for item in replay.items
        if not step.verdict.gone
    ]
    return Judgement(
        step.verdict.correct and not step.verdict.lost,
        () if step.verdict.gone else _chips(replay, recovery, finished=True),
        verdict.notes(replay.trace, step)[:SHOWN],
        items,
    )
