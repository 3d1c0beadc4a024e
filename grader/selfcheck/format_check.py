"""Finds the faults that need no key, and shows how each answer was read."""

from collections.abc import Mapping

from grader.answers.answer import Answer
from grader.answers.quantities import Quantity
from grader.assignment.form import Form, Part, Question, StepKey
from grader.assignment.sizes import FLOAT_NOISE
from grader.formulas.notation import as_text
from grader.language import Unreadable, say
from grader.language.figures import figure, without_noise
from grader.marking.sizes import chosen_size
from grader.marking.unit_slips import verdict_for
from grader.selfcheck.report import CheckedStep
from grader.units.unit import NUMBER


def _unit_fault(part: Part, question: Question, quantity: Quantity) -> tuple[str, str] | None:
    """The verdict, and the key of its hint."""
    written, wanted = quantity.unit, question.unit
    if written is None:
        needs_none = wanted.dimension == NUMBER and wanted.factor == 1
        return None if needs_none else ("unit_missing", "unit_missing")
    if written.dimension != wanted.dimension:
        return "unit_dimension", "unit_dimension"
    if written.mass_as_force and not part.gravitational:
        return "unit_system", "kg_as_force"
    if question.insists_on_unit and not written.same_size(wanted):
        return verdict_for(written.factor / wanted.factor), "insists_on_unit"
    return None


def _reading(question: Question, quantity: Quantity) -> str:
    unit = quantity.unit
    if unit is None:
        return figure(quantity.number, 8)
    typed = unit.show(quantity.number * unit.factor, 8)
    converts = unit.dimension == question.unit.dimension and not unit.same_size(question.unit)
    return f"{typed} = {question.unit.show(quantity.number * unit.factor, 6)}" if converts else typed


def _quantity(part: Part, question: Question, answer: Answer, step: CheckedStep, language: str) -> CheckedStep:
    quantities = answer.quantities(question.unit, question.takes_several)
    first = quantities[0]
    step = step._replace(read_as=", ".join(_reading(question, each) for each in quantities))
    unit = first.unit or question.unit
    if unit.dimension == question.unit.dimension:
        value = (
            chosen_size(question.sizes, question.unit, first, unit) if question.sizes else first.number * unit.factor
        )
        step = step._replace(value=without_noise(value / question.unit.factor), unit=question.unit.text)
    if fault := _unit_fault(part, question, first):
        return step._replace(verdict=fault[0], message=say(language, f"hint.{fault[1]}"))
    return step


def _checked(part: Part, question: Question, answer: Answer | None, language: str) -> CheckedStep:
    step = CheckedStep(question.problem, question.name, answer.shown if answer else "", max_points=question.points)
    if answer is None:
        return step._replace(verdict="blank", message=say(language, "hint.blank"))
    try:
        if question.kind == "table":
            fields = answer.fields(question.symbols)
            return step._replace(
                read_as=", ".join(f"{name} = {question.symbols[name].show(size)}" for name, size in fields.items())
            )
        if question.kind == "derivation":
            return step._replace(read_as=as_text(answer.formulas(question.symbols, question.unit)[0]))
        return step if question.kind == "written" else _quantity(part, question, answer, step, language)
    except Unreadable as refusal:
        return step._replace(verdict="unreadable", message=refusal.phrase.of(language))


def _with_size_checked(
    question: Question, step: CheckedStep, form: Form, steps: dict[StepKey, CheckedStep], language: str
) -> CheckedStep:
    if not question.sizes or step.value is None or step.verdict:
        return step
    size = step.value * question.unit.factor
    for name in question.at_least:
        own, unit = steps[question.problem, name], form.questions[question.problem, name].unit
        if own.value and not own.verdict and size < own.value * unit.factor * (1 - FLOAT_NOISE):
            return step._replace(verdict="undersized", message=say(language, "check.below_own", other=name))
    if size not in question.sizes:
        return step._replace(verdict="not_standard_size", message=say(language, "hint.not_standard_size"))
    return step


def check_format(form: Form, answers: Mapping[StepKey, Answer], language: str) -> list[CheckedStep]:
    steps = {
        each.key: _checked(part, each, answers.get(each.key), language)
        for part in form.parts
        for each in part.questions
    }
    return [_with_size_checked(form.questions[key], step, form, steps, language) for key, step in steps.items()]
