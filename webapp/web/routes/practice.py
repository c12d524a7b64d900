"""Graded practice, and sheets of exercises for a class."""

import secrets
from collections.abc import Container

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue

from ...engine.textbooks import TEXTBOOKS
from ...narration.names import ALGORITHM_NAMES
from ...study.exercises import generator, sheets
from ...study.exercises.exercise import Exercise, from_trace, parts_of
from ...study.exercises.grading import grade
from ...study.solver.links import pack_problem, unpack_problem
from ..http import download, number, see_other
from ..memory import in_turn
from ..scenarios import address, load

blueprint = Blueprint("practice", __name__, url_prefix="/practice")

MAX_SHEET = 50
_CHOICES: dict[str, Container[str | None]] = {
    "algorithm": generator.WITH_LOG,
    "textbook": TEXTBOOKS,
    "difficulty": generator.LEVELS,
}


def _wanted() -> dict[str, str]:
    args = request.args
    return {name: args[name] for name, known in _CHOICES.items() if args.get(name) in known}


def _open(exercise: Exercise) -> ResponseReturnValue:
    token = pack_problem(exercise.log, exercise.options)
    return see_other(address("practice.show", token=token, **_wanted()))


@blueprint.get("")
def index() -> str:
    return render_template(
        "practice.html",
        algorithms={name: ALGORITHM_NAMES[name] for name in generator.WITH_LOG},
        textbooks=TEXTBOOKS,
        levels={name: level.name for name, level in generator.LEVELS.items()},
        formats={name: form.name for name, form in sheets.FORMATS.items()},
        wanted=_wanted(),
        MAX_SHEET=MAX_SHEET,
    )


@blueprint.get("/new")
def new() -> ResponseReturnValue:
    return _open(generator.generate(secrets.token_hex(8), **_wanted()))


@blueprint.get("/from/<token>")
def from_scenario(token: str) -> ResponseReturnValue:
    return _open(from_trace(load(token).trace))


@blueprint.get("/sheet")
def sheet() -> ResponseReturnValue:
    form = sheets.FORMATS.get(request.args.get("format", "")) or abort(400)
    count = min(max(number("count", 5), 1), MAX_SHEET)
    exercises = generator.generate_many(request.args.get("seed", "1"), count, **_wanted())
    return download(form.write(exercises), f"exercises.{form.extension}", form.mimetype)


@blueprint.route("/<token>", methods=["GET", "POST"])
def show(token: str) -> ResponseReturnValue:
    log, options = unpack_problem(token)
    exercise = Exercise(log, options, request.args.get("upto", type=int))
    parts = in_turn(log, lambda: parts_of(exercise.solution))
    marks = in_turn(log, lambda: grade(exercise.solution, request.form)) if request.form else []
    return render_template(
        "exercise.html",
        token=token,
        exercise=exercise,
        parts=parts,
        marks={mark.part.key: mark for mark in marks},
        wanted=_wanted(),
    )
