"""Edits to a scenario's text. They keep the user's comments and spelling."""

import re

from ..engine.scenario import FAILURES, Verb
from ..engine.trace import Trace
from .settings import SETTINGS
from .statements import long_form, split_line


def one_per_line(text: str) -> str:
    """Give each statement a line of its own, so that a line can be moved or removed."""
    lines = []
    for line in text.split("\n"):
        statements, comment = split_line(line) if line else ([], "")
        if len(statements) > 1:
            lines += [*statements[:-1], f"{statements[-1]} {comment}".strip()]
        else:
            lines.append(line)
    return "\n".join(lines).rstrip() + "\n"


def keyword_of(line: str) -> str:
    statements = split_line(line)[0] if line else []
    return long_form(statements[0])[0] if statements else ""


def _lines(text: str) -> list[str]:
    return text.rstrip().split("\n") if text.strip() else []


def _text(lines: list[str]) -> str:
    return "\n".join(lines) + "\n"


def with_setting(text: str, name: str, value: str) -> str:
    """An empty value takes the setting out."""
    lines = _lines(text)
    keywords = [keyword_of(line) for line in lines]
    first = next((at for at, keyword in enumerate(keywords) if keyword), len(lines))
    at = keywords.index(name) if name in keywords else first
    while name not in keywords and keywords[at : at + 1] in (["algorithm"], ["textbook"]):
        at += 1
    kept = [line for line, keyword in zip(lines, keywords, strict=True) if keyword != name]
    return _text([*kept[:at], *([f"{name} {value}"] if value else []), *kept[at:]])


def add(text: str, typed: str, after: int | None = None) -> tuple[str, int]:
    """The text with these statements below line `after`, and the line of the last of them."""
    lines, new = _lines(text), _lines(one_per_line(typed))
    keyword = keyword_of(new[0]) if len(new) == 1 else ""
    if keyword in SETTINGS and keyword != "disk":
        return with_setting(text, keyword, long_form(split_line(new[0])[0][0])[1] or "?"), 0
    at = len(lines) if after is None else min(after, len(lines))
    return _text([*lines[:at], *new, *lines[at:]]), at + len(new)


def remove(text: str, line: int) -> str:
    """A failure takes its recovery along, and the crashes inside that, to restore the run."""
    lines = _lines(text)
    roles = "".join(map(_role, lines))
    alone = roles[line - 2 : line - 1] not in ("f", "c") or line == 1
    whole = re.match(r"[fc]r(cr?)*" if alone else r"$", roles[line - 1 :])
    return _text([*lines[: line - 1], *lines[line - 1 + (whole.end() if whole else 1) :]])


def _role(line: str) -> str:
    """r for `recover`, c for a failure that cuts the line above short, f for another failure."""
    keyword = keyword_of(line)
    if keyword != "crash" and not re.search(r"fail\s+disk", line.partition("#")[0], re.IGNORECASE):
        return "r" if keyword == "recover" else "-"
    return "c" if "after" in line.partition("#")[0].lower() else "f"


def move(text: str, line: int, by: int) -> tuple[str, int]:
    """Swap a line with the operation above or below it. Gives its new number too."""
    lines = _lines(text)
    others = range(line - 2, -1, -1) if by < 0 else range(line, len(lines))
    other = next((at for at in others if keyword_of(lines[at]) not in ("", *SETTINGS)), line - 1)
    lines[line - 1], lines[other] = lines[other], lines[line - 1]
    return _text(lines), other + 1


def fail_after(text: str, trace: Trace, number: int, failure: str) -> tuple[str, int]:
    """Put a failure right after a step. Gives the new text and the failure's line."""
    step, operations = trace.steps[number], trace.scenario.operations
    if step.anchor < 0:
        below = operations[0].line - 1 if operations else len(_lines(text))
    else:
        below = operations[step.anchor].line
    later = operations[step.anchor + 1 : step.anchor + 2]
    cuts = failure in FAILURES and step.anchor >= 0
    if cuts and (offset := _cut(trace, number)) is not None:
        failure += f" after {offset} {'step' if offset == 1 else 'steps'}"
    ends_here = not later and failure.startswith(FAILURES)
    text, line = add(text, f"{failure}\nrecover" if ends_here else failure, below)
    return text, line - ends_here


def _cut(trace: Trace, number: int) -> int | None:
    """How many steps of the operation above may run, unless that is all of them."""
    step, operations = trace.steps[number], trace.scenario.operations
    if operations[step.anchor].verb in FAILURES:
        return step.offset if not step.verdict else None  # within the implied recovery
    goes_on = any(after.anchor == step.anchor for after in trace.steps[number + 1 : number + 2])
    was_cut = any(op.after is not None for op in operations[step.anchor + 1 : step.anchor + 2])
    unfinished = operations[step.anchor].verb is Verb.RECOVER and not step.verdict
    return step.offset if goes_on or was_cut or unfinished else None
