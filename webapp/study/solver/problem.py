"""A pasted log and its options, made into the records and settings that a restart takes."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ...engine import limits
from ...engine.algorithms import ALGORITHMS, Algorithm
from ...engine.algorithms.logged import Logged
from ...engine.records import Record
from ...engine.scenario import Settings
from ...engine.textbooks import TEXTBOOKS
from ...engine.values import Value
from ...i18n import _
from ...language.errors import InputError, over_limit
from ...language.logs import aries, classic
from ...language.logs.reader import PastedLog, looks_like_aries, read_log
from ...language.logs.side_tables import Entries, parse_table
from ...language.settings import choose, parse_disk
from ...narration.names import ALGORITHM_NAMES

TABLES = ("transactions", "dirty_pages", "page_lsns")


class Options(NamedTuple):
    """As the user gives them. None, or nothing, leaves the choice to the solver."""

    algorithm: str | None = None
    textbook: str | None = None
    disk: str | None = None
    aborted: str | None = None
    transactions: str | None = None
    dirty_pages: str | None = None
    page_lsns: str | None = None
    cold: bool = False
    analysis_aborts: bool = False
    no_commit_ends: bool = False


class UndoOrRedo(InputError):
    """The log reads as either, so the user has to say."""

    choices = ("undo", "redo")


@dataclass
class Problem:
    pasted: PastedLog
    records: list[Record]
    settings: Settings
    disk: dict[str, Value]
    tables: dict[str, Entries]
    cold: bool
    guesses: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def algorithm(self) -> type[Algorithm]:
        return ALGORITHMS[self.settings.algorithm]

    @property
    def crash_at(self) -> int:
        return self.pasted.crash_at or len(self.records)


def read_problem(text: str, options: Options) -> Problem:
    name = choose("algorithm", options.algorithm) if options.algorithm else None
    if name and not ALGORITHMS[name].has_log:
        raise InputError(_("Shadow paging keeps no log, so there is none to solve."))
    pasted = read_log(text, ALGORITHMS[name].has_page_lsns if name else looks_like_aries(text))
    guesses: list[str] = []
    warnings: list[str] = []
    algorithm = ALGORITHMS[name] if name else _guess_algorithm(pasted, guesses)
    assert issubclass(algorithm, Logged)
    textbook = choose("textbook", options.textbook) if options.textbook else None
    if pasted.aries:
        records = aries.to_records(pasted.drafts, warnings)
    else:
        textbook = textbook or _guess_textbook(pasted, guesses)
        records = classic.to_records(pasted.drafts, single_is_old=not algorithm.redoes)
    if options.aborted not in (None, "", "undo", "ignore"):
        raise InputError(
            _("`{setting}` takes one of these: {names}.", setting="aborted", names="undo, ignore")
        )
    settings = Settings(
        algorithm.name,
        textbook or Settings.textbook,
        aborted=options.aborted or None,
        analysis_aborts=options.analysis_aborts,
        commit_ends=not options.no_commit_ends,
        stride=aries.stride_of(records) if pasted.aries else 1,
    )
    given = {table: getattr(options, table) for table in TABLES}
    tables = {
        table: parse_table(table, typed) for table, typed in given.items() if typed is not None
    }
    disk = parse_disk(options.disk or "", symbols=True)
    _check_limits(pasted, records, disk)
    cold = options.cold or (pasted.media_failure and any(d.kind == "dump" for d in pasted.drafts))
    tables = pasted.side.given | tables
    return Problem(pasted, records, settings, disk, tables, cold, guesses, warnings)


def _check_limits(pasted: PastedLog, records: list[Record], disk: dict[str, Value]) -> None:
    items, txns = {"", *disk}, {""}
    for draft, record in zip(pasted.drafts, records, strict=True):
        items.add(record.item)
        txns.update((record.txn, *record.active))
        if len(items) > limits.ITEMS + 1:
            raise over_limit("items", draft.line)
        if len(txns) > limits.TRANSACTIONS + 1:
            raise over_limit("transactions", draft.line)


def _guess_algorithm(pasted: PastedLog, guesses: list[str]) -> type[Logged]:
    counts, sides = classic.value_counts(pasted.drafts), classic.labelled_sides(pasted.drafts)
    holds = (True, True)
    if pasted.aries:
        message = _("The log has the marks of {algorithm}, so it is solved that way.")
    elif 2 in counts:
        message = _("The writes hold two values, so the algorithm is taken to be {algorithm}.")
    elif 1 not in counts:
        message = _("The log does not show its algorithm, so it is taken to be {algorithm}.")
    elif len(named := pasted.named_algorithms()) == 1 and not sides:
        holds = ("undo" in named, "redo" in named)
        message = _("The text around the log says so, so the algorithm is taken to be {algorithm}.")
    elif len(sides) == 1:
        holds = ("old" in sides, "new" in sides)
        message = _("The log says which value it holds, so it is taken to be {algorithm}.")
    else:
        line = next(draft.line for draft in pasted.drafts if draft.kind == "write")
        raise UndoOrRedo(
            _(
                "Each write holds one value. That is the old value in an undo log and the new one "
                "in a redo log, and the answers differ. Choose the algorithm: undo or redo."
            ),
            line,
        )
    found = next(
        cls
        for cls in ALGORITHMS.values()
        if issubclass(cls, Logged)
        and (cls.undoes, cls.redoes, cls.has_page_lsns) == (*holds, pasted.aries)
    )
    guesses.append(message.format(algorithm=_(ALGORITHM_NAMES[found.name])))
    return found


def _guess_textbook(pasted: PastedLog, guesses: list[str]) -> str:
    name = classic.notation_of(pasted.drafts)
    if name:
        message = _("The notation looks like that of {authors}, so their rules are used.")
    else:
        message = _("The notation does not show a textbook, so the rules of {authors} are used.")
    book = TEXTBOOKS[name or Settings.textbook]
    guesses.append(message.format(authors=book.authors))
    return book.name
