"""Predict mode: the next step of a recovery, among others that a student might expect."""

import random
from collections.abc import Iterator

from ..engine.records import Kind
from ..engine.state import Event, step
from ..engine.trace import Trace
from ..engine.values import UNKNOWN
from ..i18n import _
from ..narration.steps import headline
from .lessons import Question

# Moving an item into or out of the cache decides nothing.
_UNASKED = ("fetch", "evict", "breach", "start")
_OPTIONS = 4


def question_before(trace: Trace, number: int) -> Question | None:
    if not 0 < number < len(trace.steps):
        return None
    coming = trace.steps[number]
    if coming.state.recovery is None or coming.event.kind in _UNASKED:
        return None
    right = headline(coming.event)
    others = dict.fromkeys(headline(event) for event in _alternatives(trace, number))
    options = [right, *[text for text in others if text != right][: _OPTIONS - 1]]
    random.Random(number).shuffle(options)
    return Question(_("What happens next?"), options, options.index(right))


def _alternatives(trace: Trace, number: int) -> Iterator[Event]:
    kind, why, args = trace.steps[number].event
    record = args.get("record")
    if "undo" in args:
        undo, redo = args["undo"], args.get("redo", ())
        everyone = tuple(
            dict.fromkeys(r.txn for r in trace.steps[number].state.stable.log if r.txn)
        )
        for sets in ((redo, undo), (everyone, ()), ((), everyone), ((), ())):
            yield Event(kind, why, args | {"undo": sets[0], "redo": sets[1]})
    elif record and record.kind is Kind.UPDATE and kind in ("undo", "redo", "leave", "skip-redo"):
        known = [value for value in (record.old, record.new) if value != UNKNOWN] or [UNKNOWN]
        yield step("undo", item=record.item, value=known[0])
        yield step("redo", item=record.item, value=known[-1])
        yield step("skip-redo" if trace.algorithm.has_page_lsns else "leave", record=record)
    elif kind in ("bound", "redo-from"):
        log = trace.steps[number].state.stable.log
        for other in (*log.between(0, 1), *log.between(len(log) - 1, len(log))):
            yield Event(kind, why, args | {"lsn": other.lsn})
    # Steps that do come, but not yet; then one that is already done.
    for later in (*trace.steps[number + 1 : number + 9], *trace.steps[number - 1 : number]):
        if later.state.recovery and later.event.kind not in _UNASKED:
            yield later.event
    yield step("recovered")
    yield step("leave", record=record) if record else step("classify", undo=(), redo=())
