"""The oracle's verdict in words, with the cause where something went wrong."""

from collections.abc import Iterator
from typing import NamedTuple

from ..engine.oracle import Fault, Oracle
from ..engine.trace import Step, Trace
from ..i18n import N_, _
from ..language.notation import show_value
from .names import ALGORITHM_NAMES, RULE_NAMES
from .steps import listing

_WHY_LOST = {
    "no-backup": N_("Commits lost: {txns}. There was no finished backup."),
    "no-new-values": N_(
        "Commits lost: {txns}. They came after the backup started, and this algorithm logs no "
        "new values to redo them from."
    ),
    "log-lost": N_("Commits lost: {txns}. They came after the backup, and the log is gone too."),
}


class Note(NamedTuple):
    text: str
    step: int | None = None  # the step that shows it


def summary(step: Step) -> str:
    assert step.verdict
    if step.verdict.gone:
        return _("The database is gone.")
    if step.verdict.faults:
        return _("The database is wrong.")
    if step.verdict.lost:
        return _("The database is consistent, but commits are lost.")
    return _("The database holds exactly the committed values.")


def notes(trace: Trace, step: Step) -> list[Note]:
    verdict = step.verdict
    assert verdict
    faults = () if verdict.gone else verdict.faults
    found = [Note(_fault(trace.oracle, fault, step.number)) for fault in faults]
    if verdict.lost:
        found.append(Note(_(_WHY_LOST[verdict.why_lost], txns=listing(verdict.lost))))
    if faults and (breach := _breach(trace, step.number, faults)):
        found.append(Note(_("The broken rule would have prevented this."), breach.number))
    if not faults and any(frame.dirty for frame in step.state.cache.values()):
        message = N_(
            "Some repairs are only in the cache so far. That is safe: after another crash, the "
            "log would repeat them."
        )
        found.append(Note(_(message)))
    return [*found, *_schedule(trace.oracle, step.number, faults)]


def _fault(oracle: Oracle, fault: Fault, number: int) -> str:
    writer, owner = fault.found.writer, fault.expected.writer
    values = {
        "item": fault.item,
        "found": show_value(fault.found.value),
        "expected": show_value(fault.expected.value),
    }
    if writer and not oracle.committed_by(writer, number):
        message = N_(
            "An uncommitted write survives: {item} is {found} from {txn}, and should be {expected}."
        )
        return _(message, txn=writer, **values)
    if owner and owner != writer:
        message = N_("A commit is lost: {txn} set {item} to {expected}, but it is {found}.")
        return _(message, txn=owner, **values)
    return _("{item} is {found}, but its committed value is {expected}.", **values)


def _breach(trace: Trace, number: int, faults: tuple[Fault, ...]) -> Step | None:
    """The last step at which the broken rule would have acted on what went wrong."""
    items = {fault.item for fault in faults}
    txns = {cell.writer for fault in faults for cell in (fault.found, fault.expected)}

    def nearness(step: Step) -> tuple[int, int]:
        args = step.event.args
        return (args.get("item") in items) + (args.get("txn") in txns), step.number

    breaches = (step for step in trace.steps[:number] if step.event.kind == "breach")
    return max(breaches, key=nearness, default=None)


def _schedule(oracle: Oracle, number: int, faults: tuple[Fault, ...]) -> Iterator[Note]:
    for read in oracle.unrecoverable():
        if oracle.committed_by(read.txn, number) and not oracle.committed_by(read.source, number):
            message = N_(
                "The schedule is not recoverable: {txn} committed after reading {item} from "
                "{source}, which never committed. No recovery can mend that."
            )
            yield Note(_(message, **read._asdict()), read.step)
    blamed = {fault.item for fault in faults}
    for write in reversed(oracle.dirty_writes):
        if write.item in blamed and write.step < number:
            blamed.remove(write.item)
            message = N_(
                "The schedule is the cause. It is not strict: {txn} wrote {item} while the write "
                "of {source} was still uncommitted."
            )
            yield Note(_(message, **write._asdict()), write.step)


def schedule_classes(oracle: Oracle) -> list[tuple[bool, Note]]:
    """Whether the schedule is recoverable, cascadeless and strict, and the first step against."""
    classes = (
        (oracle.unrecoverable(), _("recoverable"), _("not recoverable")),
        (oracle.dirty_reads, _("cascadeless"), _("not cascadeless")),
        (oracle.dirty_reads + oracle.dirty_writes, _("strict"), _("not strict")),
    )
    return [
        (False, Note(no, min(against).step)) if against else (True, Note(yes))
        for against, yes, no in classes
    ]


def broken_rule(trace: Trace) -> str | None:
    rule = trace.scenario.settings.broken
    if rule is None:
        return None
    if rule in trace.algorithm.breakable:
        return _("This rule is switched off. {rule}.", rule=_(RULE_NAMES[rule]))
    return _(
        "`break {rule}` changes nothing here: {algorithm} does not rely on that rule.",
        rule=rule,
        algorithm=_(ALGORITHM_NAMES[trace.algorithm.name]),
    )
