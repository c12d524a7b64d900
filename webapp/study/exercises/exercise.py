"""An exercise is a log with its options. Its questions and answers come from the solver."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ...engine.records import NO_LSN, Kind
from ...engine.textbooks import TEXTBOOKS
from ...engine.trace import Trace
from ...engine.values import UNKNOWN, plain
from ...i18n import N_, _
from ...language.errors import InputError
from ...language.notation import book_of, show_line
from ...narration.names import ALGORITHM_NAMES
from ..solver.problem import Options, read_problem
from ..solver.solution import Solution, solve

MAX_RECORDS = 300


class Part(NamedTuple):
    """`answer` is a tuple of words. In a `pairs` part, each is `NAME=VALUE`."""

    key: str
    shape: str  # set, sequence or pairs
    prompt: str
    example: str
    answer: tuple[str, ...]
    candidates: tuple[str, ...] = ()  # what the answer is chosen from

    @property
    def shown(self) -> str:
        return ", ".join(self.answer) or _("none")


@dataclass(frozen=True)
class Exercise:
    log: str
    options: Options
    upto: int | None = None

    @cached_property
    def solution(self) -> Solution:
        problem = read_problem(self.log, self.options)
        if len(problem.records) > MAX_RECORDS:
            raise InputError(_("An exercise has at most {limit} records.", limit=MAX_RECORDS))
        return solve(problem, self.upto)

    @property
    def setting(self) -> str:
        settings = self.solution.problem.settings
        name = _(ALGORITHM_NAMES[settings.algorithm])
        if book_of(settings) is None:
            return _(
                "The system uses {algorithm}, and crashes after the last record.", algorithm=name
            )
        return _(
            "The system uses {algorithm} logging, by the rules of {authors}, and crashes after "
            "the last record.",
            algorithm=name,
            authors=TEXTBOOKS[settings.textbook].authors,
        )

    @property
    def conventions(self) -> list[str]:
        """What a student needs to read the log as it is meant."""
        solution = self.solution
        if solution.problem.algorithm.has_page_lsns:
            said = [_("TT and DPT are the checkpoint's tables. The pageLSNs are those on disk.")]
            return [*said, *solution.assumed]
        writes = [record for record in solution.records if record.kind is Kind.UPDATE]
        if all(record.new == UNKNOWN for record in writes):
            return [_("A write record holds the old value.")]
        if all(record.old == UNKNOWN for record in writes):
            return [_("A write record holds the new value.")]
        return [_("A write record holds the old value, then the new one.")]

    @property
    def lines(self) -> list[str]:
        """The log as the solver reads it, numbered, and whatever is given beside it."""
        solution = self.solution
        book, tables = book_of(solution.problem.settings), solution.problem.tables
        numbered = "{n:>2}  {text}" if book else "{text}"
        lines = [numbered.format(n=r.lsn, text=show_line(r, book)) for r in solution.records]
        if lsns := tables.get("page_lsns"):
            lines.append("pageLSN: " + ", ".join(f"{page}={e[0]}" for page, e in lsns.items()))
        return lines


def from_trace(trace: Trace) -> Exercise:
    """The log on disk at the last failure, or else at the end."""
    failures = [step for step in trace.steps if step.is_failure]
    stable, settings = (failures or trace.steps)[-1].state.stable, trace.scenario.settings
    if not stable.log:
        raise InputError(_("There is no log on disk at the crash to make an exercise from."))
    records = stable.log.between(0, MAX_RECORDS + 1)
    lines = [show_line(record, book_of(settings)) for record in records]
    if trace.algorithm.has_page_lsns:
        pages = (f"{page}={max(stable.disk[page].lsn, 0)}" for page in trace.scenario.disk)
        lines.append(f"pageLSN: {', '.join(pages)}")
    return Exercise("\n".join(lines), Options(settings.algorithm, settings.textbook))


def parts_of(solution: Solution) -> list[Part]:
    outcome = solution.outcome
    txns = tuple(dict.fromkeys(r.txn for r in solution.records if r.txn))
    final = {item: "-" if v is None else plain(v) for item, v in sorted(solution.final.items())}
    values = Part(
        "final",
        "pairs",
        _("What are the values of {items} after recovery?", items=", ".join(final)),
        "A=5, B=7",
        _pairs(final),
        tuple(final),
    )
    if solution.problem.algorithm.has_page_lsns:
        return [*_aries_parts(solution, txns), *([values] if final else [])]
    lsns = tuple(str(record.lsn) for record in solution.records)
    return [
        Part("undo", "set", _("Which transactions are undone?"), "T1, T2", outcome.undo, txns),
        Part("redo", "set", _("Which transactions are redone?"), "T1, T2", outcome.redo, txns),
        *([values] if final else []),
        Part(
            "earliest",
            "sequence",
            _("What is the number of the first record that recovery needs?"),
            "4",
            (str(solution.earliest),),
            lsns,
        ),
        Part(
            "aborts",
            "set",
            _("For which transactions does recovery append an abort record?"),
            "T1, T2",
            tuple(outcome.aborts),
            txns,
        ),
    ]


_ARIES_PROMPTS = {
    "transactions": N_("After analysis, which are the losers, and what is the lastLSN of each?"),
    "dirty_pages": N_("After analysis, which pages are in the dirty page table, with what recLSN?"),
    "redo_from": N_("At which LSN does redo start?"),
    "redone": N_("Which records are redone? Give their LSNs."),
    "undone": N_("Which updates are undone? Give their LSNs in the order of undoing."),
    "ends": N_(
        "Besides one CLR for each of those, for which transactions is an end record appended?"
    ),
}


def _aries_parts(solution: Solution, txns: tuple[str, ...]) -> list[Part]:
    outcome = solution.outcome
    changes = [record for record in solution.records if record.changes_item]
    pages = tuple(sorted({record.item for record in changes} | outcome.dirty_pages.keys()))
    lsns = tuple(str(record.lsn) for record in changes)
    start = () if outcome.redo_from in (None, NO_LSN) else (outcome.redo_from,)
    ends = (record.txn for record in outcome.appended if record.kind is Kind.END)
    rows = (
        ("transactions", "pairs", "T1=30, T2=50", _pairs(outcome.losers), txns),
        ("dirty_pages", "pairs", "P1=10, P2=40", _pairs(outcome.dirty_pages), pages),
        ("redo_from", "sequence", "10", start, tuple(str(r.lsn) for r in solution.records)),
        ("redone", "set", "10, 40", outcome.lsns("redo"), lsns),
        ("undone", "sequence", "40, 10", outcome.lsns("undo"), lsns),
        ("ends", "set", "T1, T2", ends, txns),
    )
    return [
        Part(key, shape, _(_ARIES_PROMPTS[key]), example, tuple(map(str, answer)), candidates)
        for key, shape, example, answer, candidates in rows
    ]


def _pairs(table: Mapping[str, object]) -> tuple[str, ...]:
    return tuple(f"{name}={value}" for name, value in table.items())
