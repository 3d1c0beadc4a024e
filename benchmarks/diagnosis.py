"""Measures marking and diagnosis on simulated students: python -m benchmarks.diagnosis

Exits 1 if a target is missed. docs/accuracy.md has the method.
"""

import argparse
import csv
import math
import random
import sys
import tempfile
from collections import Counter
from pathlib import Path
from types import SimpleNamespace

import grader
from benchmarks.simulated_students import LONG_PROBLEMS, PROBLEMS

VISIBLE = 0.03
"""A slip or a wrong number counts only if it moves the step by this much: less is the tolerance's business."""
KEPT = ("correct", "follow_through")


def write_assignment(folder, problem, givens):
    lines = [
        "format = 1",
        "[givens]",
        *(f'{name} = "{givens[name]} {unit}"' for name, (*_, unit) in problem.givens.items()),
    ]
    for step in problem.steps:
        lines += [f"[steps.{step.name}]", f'formula = "{step.formula}"', f'unit = "{step.unit}"', step.keys]
    (folder / f"{problem.name}.toml").write_text("\n".join(lines), encoding="utf-8")
    (folder / "rubric.toml").write_text(f"format = 1\n[problems.{problem.name}]\n", encoding="utf-8")


def work(problem, givens, digits, at=None, slip=None):
    """Each step from the rounded ones before it. None if the arithmetic fails, as it would on a calculator."""
    values = dict(givens)
    try:
        for step in problem.steps:
            values[step.name] = float(f"{(slip if step is at else step.right)(SimpleNamespace(**values)):.{digits}g}")
    except (ValueError, ArithmeticError):
        return None
    return values


def away_from_size_boundaries(problem, givens, at=None, slip=None):
    exact = work(problem, givens, 15, at, slip)
    return exact and ("d_min" not in exact or 0.006 < exact["d_min"] % 2 / exact["d_min"] < 2 / exact["d_min"] - 0.006)


def arbitrary(right, generator):
    return right * math.exp(generator.choice((-1, 1)) * generator.uniform(VISIBLE, math.log(3)))


def students(problem, givens, generator):
    """The kind of student, the step at fault, the verdict that it should get, and the answers."""
    for digits in (3, 4):
        right = work(problem, givens, digits)
        yield "right", None, None, right
        for step in problem.steps:
            for verdict, slip in step.slips:
                answers = work(problem, givens, digits, step, slip)
                if answers and abs(answers[step.name] / right[step.name] - 1) > VISIBLE:
                    yield "slip", step, verdict, answers
            for _ in range(0 if "round_up" in step.keys else 2):
                number = arbitrary(right[step.name], generator)
                if answers := work(problem, givens, digits, step, lambda _, number=number: number):
                    yield "arbitrary", step, "wrong", answers


def graded(folder, problem, givens, class_answers, shown):
    write_assignment(folder, problem, givens)
    with (folder / "answers.csv").open("w", newline="", encoding="utf-8") as stream:
        table = csv.writer(stream)
        table.writerow(["student", "step", "answer"])
        for number, answers in enumerate(class_answers):
            table.writerows([f"{number:05}", step.name, f"{answers[step.name]:.6g} {step.unit}"] for step in shown)
    return grader.grade(folder / "rubric.toml", folder / "answers.csv")


def tally_last_steps(folder, problem, givens, generator, counts):
    """A class that leaves every step but the last blank."""
    last, cases = problem.steps[-1], []
    for digits in (3, 4):
        right = work(problem, givens, digits)
        cases.append(("right", "correct", right))
        for step in problem.steps:
            slipped = ((verdict, work(problem, givens, digits, step, slip)) for verdict, slip in step.slips)
            cases += [
                ("late slip", *pair) for pair in slipped if abs(pair[1][last.name] / right[last.name] - 1) > VISIBLE
            ]
        numbers = (float(f"{arbitrary(right[last.name], generator):.{digits}g}") for _ in range(10))
        cases += [("late arbitrary", "wrong", {last.name: number}) for number in numbers]
    results = graded(folder, problem, givens, [answers for *_, answers in cases], [last])
    for (kind, verdict, _), student in zip(cases, results.students, strict=True):
        counts[kind, student.steps[-1].verdict == verdict] += 1


def tally_class(folder, problem, givens, generator, counts, misses):
    cases = list(students(problem, givens, generator))
    results = graded(folder, problem, givens, [answers for *_, answers in cases], problem.steps)
    for (kind, at, verdict, _), student in zip(cases, results.students, strict=True):
        position = problem.steps.index(at) if at else len(problem.steps)
        for index, mark in enumerate(student.steps):
            if index < position:
                measure, met = "right", mark.verdict == "correct"
            elif index == position:
                measure, met = kind, mark.verdict == verdict
            else:
                measure, met = "after", mark.verdict in KEPT
            counts[measure, met] += 1
            if measure == "slip":
                counts["flagged slip", mark.review] += 1
            if not met:
                misses[measure, problem.name, at and at.name, mark.step, verdict, mark.verdict, mark.hint] += 1


def measure(draws, seed):
    generator, counts, misses = random.Random(seed), Counter(), Counter()
    with tempfile.TemporaryDirectory() as folder:
        for problem in (*PROBLEMS, *LONG_PROBLEMS):
            for _ in range(draws):
                givens = None
                while not givens or not away_from_size_boundaries(problem, givens):
                    givens = {
                        name: float(f"{generator.uniform(low, high):.3g}")
                        for name, (low, high, _) in problem.givens.items()
                    }
                if problem in LONG_PROBLEMS:
                    tally_last_steps(Path(folder), problem, givens, generator, counts)
                else:
                    tally_class(Path(folder), problem, givens, generator, counts, misses)
    return counts, misses


def figures(counts):
    """Each measure: its words, its count, the total, and whether it meets its target."""
    for kind, words, counted, is_met in (
        ("right", "right steps marked down", False, lambda share: share == 0),
        ("after", "steps after a mistake that keep their credit", True, lambda share: share >= 0.995),
        ("slip", "slips given the right verdict", True, lambda share: share >= 0.95),
        ("arbitrary", "arbitrary wrong numbers given a cause", False, lambda share: share <= 0.03),
        (
            "late arbitrary",
            "the same, as the last of twelve steps, the others blank",
            False,
            lambda share: share <= 0.03,
        ),
        ("late slip", "slips on the way to that step given the right verdict", True, lambda _: True),
        ("flagged slip", "slips flagged for review", True, lambda _: True),
    ):
        total = counts[kind, True] + counts[kind, False]
        yield words, counts[kind, counted], total, is_met(counts[kind, counted] / total)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--draws", type=int, default=40, help="sets of givens for each problem")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--misses", type=int, default=0, help="list this many of the commonest misses")
    options = parser.parse_args()
    counts, misses = measure(options.draws, options.seed)
    for miss, count in misses.most_common(options.misses):
        print(count, *miss)
    for words, count, total, is_met in figures(counts):
        print(f"{words}: {count} of {total} ({count / total:.2%}){'' if is_met else '  TARGET MISSED'}")
    sys.exit(not all(is_met for *_, is_met in figures(counts)))


if __name__ == "__main__":
    main()
