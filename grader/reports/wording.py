"""How a step is put to the student."""

from grader.assignment.form import Question
from grader.language import catalogue, say


def instruction(question: Question, language: str) -> str:
    """What the student must know beyond the step's label. It names a unit only where the step insists on one."""
    if question.kind == "table":
        return " × ".join(question.symbols)
    if question.kind == "derivation":
        return say(language, "sheet.formula_in", symbols=", ".join(question.symbols))
    if question.kind == "written":
        return say(language, "sheet.in_words")
    if sizes := question.sizes:
        if sizes.increment:
            return say(language, "sheet.rounded_up_to", increment=sizes.name)
        if f"series_{sizes.name}" in catalogue("sheet"):
            return say(language, f"sheet.series_{sizes.name}")
        return say(
            language,
            "sheet.one_of",
            sizes=sizes.name or ", ".join(question.unit.show(size, 6) for size in sizes.listed),
        )
    return say(language, "sheet.in_unit", unit=question.unit.pretty) if question.insists_on_unit else ""
