"""The reasons behind an answer, in words."""

from typing import NamedTuple

from ...engine.restart.survey import Survey
from ...i18n import N_, _
from ...narration.steps import headline
from .solution import Solution

FATES = {
    "undo": N_("{txn} ↶ undone"),
    "redo": N_("{txn} ↷ redone"),
    "left": N_("{txn} left alone"),
}
ROLES = {
    "crash": N_("the crash"),
    "header": N_("column names"),
    "table": N_("a table beside the log"),
    "legend": N_("a legend of the format"),
    "quoted": N_("quoted in a question, passed over"),
    "doubtful": N_("prose, passed over"),
    "prose": N_("prose, passed over"),
}


class Fate(NamedTuple):
    txn: str
    fate: str  # a key of FATES
    why: str
    step: int  # the first step of the replay that is about it


def fates(solution: Solution) -> list[Fate]:
    log, outcome = Survey(solution.records), solution.outcome
    steps: dict[str, int] = {}
    for step in solution.trace.steps:
        if step.event.kind in ("undo", "redo", "leave", "skip-redo"):
            steps.setdefault(step.event.args["record"].txn, step.number)
    found = []
    for txn in dict.fromkeys((*log.first, *outcome.undo)):
        fate = "undo" if txn in outcome.undo else "redo" if txn in outcome.redo else "left"
        why = _(_why(solution, log, txn, fate), n=log.end(txn))
        found.append(Fate(txn, fate, why, steps.get(txn, 1)))
    return found


def sets(solution: Solution) -> list[tuple[int, str]]:
    """The UNDO and REDO sets after each record that changes them, for a book that builds them."""
    events = (step.event for step in solution.trace.steps if step.event.kind == "sets")
    return [
        (e.args["record"].lsn if "record" in e.args else e.args["lsn"], headline(e)) for e in events
    ]


def _why(solution: Solution, log: Survey, txn: str, fate: str) -> str:
    end = log.end(txn)
    if end is None:
        if fate == "undo":
            return N_("It has no commit record.")
        if solution.problem.algorithm.sound_policy.steal:
            return N_("It is not in the transaction table after analysis.")
        return N_("It has no commit record, and deferred update kept its writes off the disk.")
    if solution.problem.algorithm.has_page_lsns:
        if fate == "undo":
            return N_("It aborted in record {n}, but has no end record: its rollback must finish.")
        if fate == "left":
            return N_("It finished in record {n}, and none of its records has to be repeated.")
    if txn in log.commits:
        if fate == "redo" and txn not in solution.repaired:
            return N_(
                "It committed in record {n}, so it counts as redone, "
                "but no write of it needs repeating."
            )
        if fate == "redo":
            return N_("It committed in record {n}, and its writes may not be on disk.")
        if fate == "undo":
            return N_("It committed in record {n}, but the log has no new values to redo it from.")
        if solution.problem.algorithm.sound_policy.force:
            return N_(
                "It committed in record {n}, and the force rule put its writes on disk first."
            )
        return N_("It committed in record {n}, before the checkpoint that put its writes on disk.")
    if fate == "undo":
        return N_("It aborted in record {n}, and its rollback may not be on disk.")
    if fate == "redo":
        return N_("It aborted in record {n}. Its writes and their rollback are both repeated.")
    return N_("It aborted in record {n}, and the disk holds nothing of it.")
