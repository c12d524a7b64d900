"""Lessons: a text file with a scenario, a prediction and a challenge."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..engine.trace import Trace
from ..i18n import _
from ..language.decoding import checked
from ..language.editing import keyword_of, one_per_line
from ..language.errors import InputError, excerpt, with_suggestion
from ..language.scenarios import parse_scenario, play
from .examples import CONTENT
from .goals import Goal, parse_goal, steps_named

_REQUIRED = ("title", "text", "scenario", "predict", "challenge", "goal", "solution")
_MAX_STEPS = 5000
_SECTIONS = (*_REQUIRED, "start")


class Question(NamedTuple):
    text: str
    options: list[str]
    right: int


@dataclass(frozen=True)
class Lesson:
    title: str
    paragraphs: list[str]
    scenario: str
    key_step: int
    question: Question
    challenge: str
    start: str
    algorithm: str
    goals: list[Goal]
    solution: str

    def messages(self) -> list[str]:
        """Its prose, for the translation catalogs."""
        asked = [self.question.text, *self.question.options]
        return [
            self.title,
            *self.paragraphs,
            *asked,
            self.challenge,
            *(g.label for g in self.goals),
        ]

    def solved_by(self, trace: Trace) -> bool:
        same = trace.algorithm.name == self.algorithm
        return same and all(goal.met(trace) for goal in self.goals)


class _Section(NamedTuple):
    line: int
    argument: str
    lines: list[str]

    @property
    def text(self) -> str:
        return "\n".join(self.lines)

    @property
    def prose(self) -> str:
        return " ".join(self.text.split())


@contextmanager
def _below(line: int) -> Iterator[None]:
    """Count an error's line in the lesson rather than in its section."""
    try:
        yield
    except InputError as error:
        raise InputError(error.message, line + error.line) from None


def _sections(text: str) -> dict[str, _Section]:
    sections: dict[str, _Section] = {}
    current = None
    for number, line in enumerate(checked(text).split("\n"), 1):
        if heading := re.fullmatch(r"\[(\w+) ?([^\]]*)\]", line.strip()):
            name = heading[1].lower()
            if name not in _SECTIONS or name in sections:
                message = _("`[{name}]` is not a section, or stands twice.", name=excerpt(name))
                raise InputError(with_suggestion(message, name, {*_SECTIONS} - {name}), number)
            current = sections[name] = _Section(number, heading[2], [])
        elif current:
            current.lines.append(line)
        elif line.strip():
            raise InputError(_("A lesson starts with `[title]`."), number)
    for name in _REQUIRED:
        if name not in sections or not sections[name].prose:
            raise InputError(_("The lesson needs a `[{name}]` section.", name=name))
    return sections


def _played(section: _Section) -> tuple[str, Trace]:
    with _below(section.line):
        trace = play(parse_scenario(section.text), _MAX_STEPS)
    return one_per_line(section.text.strip()), trace


def _prediction(section: _Section, trace: Trace) -> tuple[int, Question]:
    name = section.argument.removeprefix("before").strip()
    steps = [number for number in steps_named(trace, name) if number]
    if not steps:
        message = _("The scenario has no step called `{name}`.", name=excerpt(name))
        raise InputError(
            with_suggestion(message, name, {s.event.kind for s in trace.steps}), section.line
        )
    options = [line for line in section.lines if line[:2] in ("* ", "- ")]
    marks = [option[0] for option in options]
    if marks.count("*") != 1 or len(marks) < 2:
        message = _("Mark the one right option with `*`, and the others with `-`.")
        raise InputError(message, section.line)
    text = " ".join(line for line in section.lines if line[:2] not in ("* ", "- ")).strip()
    return steps[0], Question(text, [option[2:].strip() for option in options], marks.index("*"))


def parse_lesson(text: str) -> Lesson:
    sections = _sections(text)
    scenario, trace = _played(sections["scenario"])
    if "start" in sections:
        start = _played(sections["start"])[0]
    else:
        kept = (
            line for line in scenario.split("\n") if keyword_of(line) not in ("crash", "recover")
        )
        start = "\n".join(kept)
    goals = []
    for number, line in enumerate(sections["goal"].lines, sections["goal"].line + 1):
        with _below(number):
            goals += [parse_goal(line)] if line.strip() else []
    solution, solved = _played(sections["solution"])
    lesson = Lesson(
        sections["title"].prose,
        [" ".join(part.split()) for part in re.split(r"\n\s*\n", sections["text"].text.strip())],
        scenario,
        *_prediction(sections["predict"], trace),
        sections["challenge"].prose,
        start,
        parse_scenario(start).settings.algorithm,
        goals,
        solution,
    )
    if not lesson.solved_by(solved):
        raise InputError(_("The solution does not meet the goals."), sections["solution"].line)
    return lesson


def _files() -> list[Path]:
    return sorted((CONTENT / "lessons").glob("*.lesson"))


@cache
def lessons() -> dict[str, Lesson]:
    return {path.stem.partition("-")[2]: parse_lesson(path.read_text("utf-8")) for path in _files()}


def sample() -> str:
    """For a lecturer to start from."""
    return _files()[0].read_text("utf-8")
