"""Lessons, predict mode, exercises and their sheets."""

import json
import re
import textwrap
from pathlib import Path
from xml.etree import ElementTree

import pytest
from schedules import LOGGED, VARIANTS, run, schedule, text_of

from webapp.language.errors import InputError
from webapp.narration.steps import headline
from webapp.study.exercises import sheets
from webapp.study.exercises.exercise import Exercise, parts_of
from webapp.study.exercises.generator import LEVELS, generate, generate_many
from webapp.study.exercises.grading import grade
from webapp.study.lessons import lessons, parse_lesson, sample
from webapp.study.predict import question_before
from webapp.study.solver.problem import Options


@pytest.mark.parametrize("name", lessons())
def test_a_challenge_is_open_at_its_start_and_met_by_its_solution(name):
    lesson = lessons()[name]
    assert not lesson.solved_by(run(lesson.start))
    assert lesson.solved_by(run(lesson.solution))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[challenge]", "[chalenge]", "Did you mean `challenge`?"),
        ("output A\ncrash", "outptu A\ncrash", "Did you mean `output`?"),
        ("[predict before undo]", "[predict before undoo]", "no step called"),
        ("redone T1 |", "redon T1 |", "Did you mean `redone`?"),
    ],
)
def test_a_fault_in_a_lesson_gets_its_line(old, new, message):
    text = sample().replace(old, new)
    with pytest.raises(InputError, match=re.escape(message)) as error:
        parse_lesson(text)
    assert error.value.line == text[: text.index(new)].count("\n") + 1


def test_the_lesson_in_the_manual_works():
    manual = (Path(__file__).parent.parent / "docs" / "teaching.md").read_text("utf-8")
    text = textwrap.dedent(manual[manual.index("    [title]") : manual.index("`[predict before")])
    assert parse_lesson(text).title == "The point of no return"


@pytest.mark.parametrize("variant", VARIANTS)
def test_predict_mode_offers_the_true_next_step_among_others(variant):
    trace = run(text_of(variant, [*schedule(3, 20), "crash", "recover"]))
    questions = {step: question_before(trace, step) for step in range(len(trace.steps))}
    assert sum(map(bool, questions.values())) >= 2
    for step, question in questions.items():
        if question:
            assert question.options[question.right] == headline(trace.steps[step].event)
            assert len(set(question.options)) == len(question.options) >= 2


@pytest.mark.parametrize("difficulty", LEVELS)
@pytest.mark.parametrize(("algorithm", "textbook"), [*LOGGED, ("aries", "ullman")])
def test_an_exercise_is_not_trivial_and_its_key_gets_full_marks(algorithm, textbook, difficulty):
    solution = generate("1", algorithm, textbook, difficulty).solution
    assert len(solution.outcome.repairs) >= 2
    assert solution.warnings() == []
    key = {part.key: f" {part.shown.lower().replace(',', ' ;')} " for part in parts_of(solution)}
    assert all(mark.right for mark in grade(solution, key))
    assert not any(mark.right for mark in grade(solution, dict.fromkeys(key, "T9=1")))


CHECKPOINTED = (
    "<START T1> <T1,A,1,2> <COMMIT T1> <START CKPT ()> {} <START T2> <T2,B,1,2> <T2,B,2,3>"
)


@pytest.mark.parametrize(
    ("log", "answers", "mistake", "shown_by"),
    [
        (CHECKPOINTED.format("<END CKPT>"), {"redo": "T1"}, "checkpoint covered", "bound"),
        (
            CHECKPOINTED.format(""),
            {"redo": "none"},
            "unfinished checkpoint",
            "unfinished-checkpoint",
        ),
        (CHECKPOINTED.format(""), {"redo": "T1 T2"}, "no commit record", "redo"),
        (CHECKPOINTED.format(""), {"final": "B 2 A 2"}, "wrong order", "undo"),
        (CHECKPOINTED.format("") + "<ABORT T2>", {"undo": "T2"}, "another textbook", "leave"),
        (
            "10 T1 writes P1\n20 T1 writes P2\npageLSN P1=10",
            {"redone": "20 10"},
            "pageLSN",
            "skip-redo",
        ),
        ("10 T1 writes P1\n20 T1 writes P2", {"undone": "10 20"}, "wrong order", "undo"),
    ],
)
def test_the_usual_mistakes_are_named(log, answers, mistake, shown_by):
    solution = Exercise(log, Options()).solution
    (mark,) = [mark for mark in grade(solution, answers) if mark.part.key in answers]
    assert mistake in mark.mistake
    assert solution.trace.steps[mark.step].event.kind == shown_by


def test_answers_are_taken_in_the_forms_that_students_write():
    def right(log, **answers):
        marks = grade(Exercise(log, Options()).solution, answers)
        return {mark.part.key for mark in marks if mark.right} == answers.keys()

    assert right(CHECKPOINTED.format(""), final="2, 1", aborts="<ABORT T2>", earliest="record 1")
    assert right("10 T1 writes P1", transactions="T1 (10)", dirty_pages="(P1, 10)", undone="LSN 10")


@pytest.mark.parametrize("form", sheets.FORMATS.values(), ids=sheets.FORMATS)
def test_the_same_seed_gives_the_same_sheet(form):
    first, again, other = (form.write(generate_many(seed, 4)) for seed in "aab")
    assert first == again != other


def test_a_json_sheet_links_to_its_exercises(client):
    entries = json.loads(sheets.as_json(generate_many("1", 4)))
    assert len(entries) == 4
    for entry in entries:
        answers = {q["key"]: ", ".join(q["answer"]) or "none" for q in entry["questions"]}
        assert (
            f"Right: {len(answers)} of {len(answers)}."
            in client.post(entry["path"], data=answers).text
        )


def test_moodle_gets_cloze_questions_with_one_right_answer_in_each_gap():
    quiz = ElementTree.fromstring(sheets.as_moodle(generate_many("1", 12, textbook="silberschatz")))
    assert [question.get("type") for question in quiz] == ["cloze"] * 12
    for question in quiz:
        assert question.findtext("name/text")
        text = question.findtext("questiontext/text")
        gaps = re.findall(r"\{1:(?:MULTICHOICE:(?:=yes~no|yes~=no)|NUMERICAL:=\d+:0)\}", text)
        assert len(gaps) == text.count("{") == text.count("}") > 8
