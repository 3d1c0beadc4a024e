"""The students' kit: what an assignment asks, as JSON, with no formula, given, answer or seed."""

import json
from pathlib import Path
from typing import Any

from grader.assignment.form import Address, Form, Part, Question
from grader.assignment.sizes import Sizes
from grader.errors import GraderError
from grader.language import LANGUAGES, Text, Unreadable
from grader.storage.encodings import decode
from grader.units.unit import Dimension, Unit

FORMAT = 1
_KIND = "mechgrader kit"
_FLAGS = ("insists_on_unit", "takes_several", "unit_printed")


def _unit_record(unit: Unit) -> dict[str, Any]:
    return {"text": unit.text, "factor": unit.factor, "dimension": unit.dimension, "angle": unit.angle}


def _unit(record: dict[str, Any]) -> Unit:
    return Unit(record["text"], float(record["factor"]), Dimension(*record["dimension"]), record["angle"])


def _address(record: list[Any] | None) -> Address | None:
    return Address(*record) if record else None


def _question_record(question: Question) -> dict[str, Any]:
    sizes = question.sizes
    return {
        "name": question.name,
        "label": question.label._asdict(),
        "kind": question.kind,
        "unit": _unit_record(question.unit),
        "points": question.points,
        **{flag: getattr(question, flag) for flag in _FLAGS},
        "sizes": sizes
        and {
            "name": sizes.name,
            "listed": [float(f"{size:.12g}") for size in sizes.listed],
            "increment": sizes.increment,
        },
        "at_least": question.at_least,
        "symbols": {name: _unit_record(unit) for name, unit in question.symbols.items()},
        "cell": question.cell,
        "unit_cell": question.unit_cell,
    }


def _question(problem: str, record: dict[str, Any]) -> Question:
    sizes = record["sizes"]
    return Question(
        problem,
        record["name"],
        Text(**record["label"]),
        record["kind"],
        _unit(record["unit"]),
        record["points"],
        sizes=sizes and Sizes(sizes["name"], tuple(sizes["listed"]), sizes["increment"]),
        at_least=tuple(record["at_least"]),
        symbols={name: _unit(unit) for name, unit in record["symbols"].items()},
        cell=_address(record["cell"]),
        unit_cell=_address(record["unit_cell"]),
        **{flag: record[flag] for flag in _FLAGS},
    )


def kit_bytes(form: Form) -> bytes:
    kit = {
        "kind": _KIND,
        "format": FORMAT,
        "name": form.name,
        "title": form.title._asdict(),
        "language": form.language,
        "decimal_comma": form.decimal_comma,
        "student_cell": form.student_cell,
        "name_cell": form.name_cell,
        "problems": [
            {
                "name": part.name,
                "title": part.title._asdict(),
                "gravitational": part.gravitational,
                "other_names": part.other_names,
                "steps": [_question_record(question) for question in part.questions],
            }
            for part in form.parts
        ],
    }
    return json.dumps(kit, ensure_ascii=False, indent=1).encode() + b"\n"


def is_kit(path: Path) -> bool:
    """A kit may have any name. No TOML file starts with a brace."""
    try:
        return decode(path.read_bytes()).text.lstrip().startswith("{")
    except (OSError, Unreadable):
        return False


def read_kit(path: Path) -> Form:
    try:
        kit = json.loads(decode(path.read_bytes()).text)
        if kit["kind"] == _KIND and kit["format"] > FORMAT:
            raise GraderError(f"{path} was made by a newer release. Upgrade mechgrader.")
        parts = tuple(
            Part(
                part["name"],
                Text(**part["title"]),
                tuple(_question(part["name"], step) for step in part["steps"]),
                tuple(part["other_names"]),
                part["gravitational"],
            )
            for part in kit["problems"]
        )
        cells = _address(kit["student_cell"]), _address(kit["name_cell"])
        language = LANGUAGES[LANGUAGES.index(kit["language"])]
        return Form(kit["name"], Text(**kit["title"]), language, parts, kit["decimal_comma"], *cells)
    except (ValueError, KeyError, TypeError, AttributeError):
        raise GraderError(
            f"{path} is not a kit, or is damaged. Download it again, or ask your instructor for it."
        ) from None
