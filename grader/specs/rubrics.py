"""Finds and loads a rubric with its specs."""

import os
from pathlib import Path

from grader.assignment.form import Form
from grader.assignment.problem import Example, Problem
from grader.assignment.rubric import Rubric
from grader.assignment.variants import variant
from grader.errors import AuthorError
from grader.formulas.dimensions import nearest_name
from grader.specs.amounts import Amounts, address, text_of
from grader.specs.documents import load_document
from grader.specs.faults import Faults
from grader.specs.policies import check_policy, late_policy
from grader.specs.problems import Setting, build_examples, build_problem
from grader.specs.schema import RubricKeys, SpecKeys
from grader.specs.steps import Defaults
from grader.storage import shipped


def rubric_path(name: str | os.PathLike[str]) -> Path:
    path, names = Path(name), shipped.names_in(shipped.RUBRICS)
    for candidate in (path, Path(f"{path}.toml")):
        if candidate.is_file():
            return candidate
    if str(name) in names:
        return shipped.RUBRICS / f"{name}.toml"
    raise AuthorError(
        [f"{name}: there is no such rubric file. Give its path, or a shipped rubric: {', '.join(names)}."]
    )


def _spec_path(name: str, rubric: Path) -> Path:
    name, names = name.replace("\\", "/"), shipped.names_in(shipped.LIBRARY)
    # The instructor's own file comes first, so that a later addition to the library cannot replace it.
    for candidate in (rubric.parent / name, rubric.parent / f"{name}.toml"):
        if candidate.is_file() and candidate != rubric:
            return candidate
    if name in names:
        return shipped.LIBRARY / f"{name}.toml"
    raise ValueError(f"'{name}' is neither a library problem nor a file beside the rubric. {nearest_name(name, names)}")


def _settings(path: Path, keys: RubricKeys, faults: Faults) -> list[Setting]:
    defaults = Defaults("1%", keys.credit, keys.print_units)
    with faults.at(f"{path}: tolerance"):
        unit = Amounts().given(keys.tolerance).unit
        if not unit.text:
            raise ValueError(f'{keys.tolerance} has no unit. Write a share such as "1%"')
        Amounts().tolerance(keys.tolerance, unit)
        defaults = Defaults(keys.tolerance, keys.credit, keys.print_units)
    settings = []
    for name, problem in keys.problems.items():
        with faults.at(f"{path}: problems.{name}.spec"):
            spec_path = _spec_path(problem.spec or name, path)
            spec = load_document(spec_path, SpecKeys, faults)
            settings.append(Setting(name, spec, spec_path, problem, f"{path}: problems.{name}", defaults))
    return settings


def load_rubric(rubric: str | os.PathLike[str]) -> Rubric:
    """Loads a rubric from a path, or a shipped one by name. Raises `AuthorError` with every fault found."""
    path, faults = rubric_path(rubric), Faults()
    keys = load_document(path, RubricKeys, faults)
    problems = []
    for setting in _settings(path, keys, faults):
        with faults.at(setting.where):
            problems.append(build_problem(setting))
    for problem in problems:
        try:
            variant(problem, keys.seed or 0, "")
        except AuthorError as error:
            faults.add(str(path), str(error))
    if keys.seed is None and any(problem.vary for problem in keys.problems.values()):
        faults.add(f"{path}: seed", "is missing, and 'vary' needs it. Add a line such as seed = 7 at the top")
    cells = {}
    for name in ("student_cell", "name_cell"):
        with faults.at(f"{path}: {name}"):
            cells[name] = address(getattr(keys, name))
    parts = tuple(problem.part for problem in problems)
    form = Form(path.stem, text_of(keys.title or path.stem), keys.language, parts, keys.decimal_comma, **cells)
    late = late_policy(keys.late, form.max_score, str(path), faults) if keys.late else None
    check = check_policy(keys.check, late, str(path), faults)
    faults.raise_any()
    return Rubric(form, tuple(problems), keys.seed or 0, late, check, keys.feedback.expected, keys.feedback.solution)


def load_examples(rubric: str | os.PathLike[str]) -> list[Example]:
    """The worked examples in the specs that a rubric uses."""
    path, faults = rubric_path(rubric), Faults()
    settings = _settings(path, load_document(path, RubricKeys, faults), faults)
    return [example for setting in settings for example in build_examples(setting)]


def load_library_problem(name: str) -> Problem:
    names = shipped.names_in(shipped.LIBRARY)
    if name not in names:
        raise AuthorError([f"'{name}' is not in the library. {nearest_name(name, names)}"])
    path = shipped.LIBRARY / f"{name}.toml"
    return build_problem(Setting(name, load_document(path, SpecKeys, Faults()), path))
