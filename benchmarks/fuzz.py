"""Fuzzes a reader with atheris, which is installed separately: python -m benchmarks.fuzz answers -max_total_time=180

The targets are `answers` and `formulas`. Anything but a value or a refusal is a finding.
"""

import math
import re
import sys
from contextlib import suppress

import atheris

with atheris.instrument_imports(include=["grader"]):
    from grader.common.formulas.dimensions import dimension_of
    from grader.common.formulas.evaluation import Formula, Scope
    from grader.common.formulas.notation import as_latex, as_text
    from grader.common.formulas.parser import parse
    from grader.common.formulas.tree import FormulaError
    from grader.common.language import Unreadable
    from grader.common.units.reading import author_unit
    from grader.marking.marks import mark_answers
    from grader.model.assignment.answer import Answer, DecimalMark
    from grader.reading.answers.numbers import marks_used

import grader

# Bytes above 127 stand for whole words, which coverage alone would not find inside regular expressions.
WORDS = re.split(
    r"\|",
    "mm|m|N|kg|kN|Pa|rad|deg|rpm|Hz|in|ft|min|s|°|%|×|·|−|±|≒|√|∜|π|²|⁻|½|φ|α|ー|約|度| or |sqrt|sin|max|atan2|hypot|"
    "pi|log|e99|e-99|10^|000|,000| per |square |\\frac{|\\mathrm{|\\sqrt[3]{|b0|(切り上げ)|※|→|≥|^-1|^(1/3)|^9",
)
SOLUTIONS = [
    each for name in ("report04", "report08", "stress_basics") for each in grader.load_rubric(name).solutions_for("")
]
STEPS = [(solution, question) for solution in SOLUTIONS for question in solution.problem.part.questions]
SCOPE = Scope({"F": author_unit("N"), "l": author_unit("m"), "i": author_unit("")})


def text_of(data):
    return "".join(chr(byte) if byte < 128 else WORDS[byte % len(WORDS)] for byte in data)


def answers(data):
    if len(data) < 2:
        return
    solution, question = STEPS[data[0] % len(STEPS)]
    text, _, unit = text_of(data[2:]).partition("\t")
    marks_used([text])
    for mark in mark_answers([solution], {question.key: Answer(text, unit, DecimalMark(data[1] % 4))}, "en"):
        assert mark.verdict != "manual", mark.review_reason
        assert mark.value is None or math.isfinite(mark.value)


def formulas(data):
    text = text_of(data)
    with suppress(FormulaError):
        tree = parse(text)
        dimension_of(tree, SCOPE)
        assert not math.isinf(Formula(tree, SCOPE)({"F": 2.0, "l": -3.0, "i": 0.0}))
        assert as_text(tree)
        assert as_latex(tree)
    with suppress(Unreadable):
        for tree in Answer(text).formulas(SCOPE.units, SCOPE.units["l"]):
            assert not math.isinf(Formula(tree)({"F": 2.0, "l": -3.0, "i": 0.0}))


if __name__ == "__main__":
    atheris.Setup(
        [sys.argv[0], "-timeout=5", "-max_len=120", *sys.argv[2:]],
        {"answers": answers, "formulas": formulas}[sys.argv[1]],
    )
    atheris.Fuzz()
