"""Grades engineering homework from spreadsheets. The names in `__all__` are the public API; all else is private."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from grader.common.errors import AuthorError, GraderError
    from grader.interfaces.api import check, grade, load_results, load_rubric
    from grader.model.assignment.rubric import Rubric
    from grader.model.results.model import Results

__all__ = ["AuthorError", "GraderError", "Results", "Rubric", "check", "grade", "load_results", "load_rubric"]


def __getattr__(name: str) -> Any:
    # On first use, so that `grader --help` and the workers load only what they need.
    if name not in __all__:
        raise AttributeError(f"module 'grader' has no attribute '{name}'")
    return getattr(import_module("grader.common.errors" if name.endswith("Error") else "grader.interfaces.api"), name)
