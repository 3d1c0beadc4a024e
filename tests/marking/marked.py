"""Marks answers that are given as keywords."""

import grader
from grader.marking.marks import mark_answers
from grader.model.assignment.answer import Answer
from tests.sheets import shipped, write


def mark(rubric, problem=None, language="en", **answers):
    rubric = shipped(rubric) if isinstance(rubric, str) else rubric
    problem = problem or rubric.problems[0].name
    found = mark_answers(
        rubric.solutions_for(""), {(problem, step): Answer(text) for step, text in answers.items()}, language
    )
    return {each.step: each for each in found if each.problem == problem and each.step in answers}


def verdicts(rubric, problem=None, **answers):
    return " ".join(each.verdict for each in mark(rubric, problem, **answers).values())


def own_problem(spec, steps=""):
    write("own.toml", f"format = 1\n{spec}")
    return grader.load_rubric(write("rubric.toml", f"format = 1\n[problems.own]\n{steps}"))
