"""The output folder: what an earlier run left in it, and how a new run replaces that without losing anything."""

import errno
import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path

from grader.common.errors import GraderError
from grader.common.language import say
from grader.common.storage.output_names import FEEDBACK, GRADEBOOK, RESULTS_FILE, WAITING_GRADEBOOK
from grader.common.storage.writing import durable, write_whole
from grader.course.batch.runner import Runner
from grader.course.decisions.override_tables import is_as_written, read_override_file, read_review_sheet
from grader.course.decisions.overrides import Overrides
from grader.model.assignment.rubric import Rubric
from grader.model.results.model import Results
from grader.model.results.stored import NewerFormat, json_lines, read_results
from grader.reading.files.source import disk_name
from grader.reports.feedback import GENERATOR, Destination, write_feedback
from grader.reports.gradebook.writer import write_gradebook

_BACKUPS = "backups"
_STAGING = ".unfinished"
_EDITS_TAKEN = ".edits-taken"
"""Lists the edits in the open gradebook that the waiting one already holds."""


def _fingerprint(path: Path) -> tuple[int, int] | None:
    return (path.stat().st_mtime_ns, path.stat().st_size) if path.is_file() else None


def _is_our_page(path: Path) -> bool:
    if path.suffix != ".html" or not path.is_file():
        return False
    with path.open("rb") as page:
        return GENERATOR.encode() in page.read(300)


class OutputFolder:
    def __init__(self, path: Path, rubric: Rubric) -> None:
        self.path = path
        self.rubric = rubric
        self.gradebooks = [path / GRADEBOOK, path / WAITING_GRADEBOOK]
        self._as_read = {book: _fingerprint(book) for book in self.gradebooks}
        self._warnings: list[str] = []
        self._edits_taken = ""
        self.previous = self._previous_results()

    def _say(self, key: str, **values: object) -> str:
        return say(self.rubric.form.language, f"run.{key}", **values)

    def _previous_results(self) -> Results | None:
        if self.path.exists() and not self.path.is_dir():
            raise GraderError(f"{self.path} is a file. Name a folder for the output.")
        try:
            return read_results(self.path) if (self.path / RESULTS_FILE).exists() else None
        except NewerFormat:
            raise
        except GraderError:
            self._warnings.append(self._say("previous_unreadable", path=self.path / RESULTS_FILE))
            return None

    def overrides(self) -> Overrides:
        """The newest gradebook is the truth; results.json stands in if it is gone."""
        overrides = Overrides(self.previous, self.rubric.form.language)
        usual, waiting = (
            read_review_sheet(book, self.rubric.form) if self._as_read[book] else None for book in self.gradebooks
        )
        newest = usual if waiting is None else waiting
        if newest is not None:
            overrides.take_review_sheet(newest)
        elif self.previous:
            overrides.take_stored(self.previous.overrides)
        edits = {json.dumps(row.typed.as_typed): row for row in usual or () if row.is_edited}
        if waiting is not None:  # the one that was open may have been typed in since
            receipt = self.path / _EDITS_TAKEN
            taken = receipt.read_text("ascii").splitlines() if receipt.exists() else []
            overrides.take_edits([row for line, row in edits.items() if line not in taken], [])
        self._edits_taken = "\n".join(edits)
        return overrides

    def holds(self, path: Path) -> bool:
        return any(book.exists() and path.exists() and book.samefile(path) for book in self.gradebooks)

    def write(self, results: Results, runner: Runner) -> None:
        """Everything is written aside first, and moved into place only when all of it is whole."""
        staging = self.path / _STAGING
        try:
            shutil.rmtree(staging, ignore_errors=True)
            (staging / FEEDBACK).mkdir(parents=True)
            self._stage(results, runner, staging)
            self._put_gradebook(staging / GRADEBOOK)
            os.replace(staging / RESULTS_FILE, self.path / RESULTS_FILE)
            self._put_feedback(staging / FEEDBACK)
        except OSError as error:
            remedy = (
                "Free some space"
                if error.errno in (errno.ENOSPC, errno.EFBIG)
                else "Close its files or choose another folder"
            )
            raise GraderError(
                f"{self.path} cannot be written ({error.strerror}). {remedy}, and run this again. What you "
                "typed in the gradebook is kept."
            ) from None
        finally:
            shutil.rmtree(staging, ignore_errors=True)
        results.warnings += self._warnings

    def _stage(self, results: Results, runner: Runner, staging: Path) -> None:
        marked = [(student, 0) for student in results.students if student.steps]
        background = ThreadPoolExecutor(1)
        pages = background.submit(
            runner.on_this_machine().map,
            "writing",
            write_feedback,
            Destination(self.rubric, staging / FEEDBACK),
            marked,
            len(marked),
        )
        try:
            with durable(staging / GRADEBOOK) as stream:
                write_gradebook(stream, results, self.rubric)
            with durable(staging / RESULTS_FILE) as stream:
                stream.writelines(line.encode() for line in json_lines(results))
            for (student, _), lost in zip(marked, pages.result(), strict=True):
                if lost:
                    self._warnings.append(self._say("page_lost", student=student.id))
        finally:
            marked.clear()  # leaves the page writer nothing more to do
            background.shutdown()

    def _is_in_use(self, book: Path) -> bool:
        """Where an open file can be replaced, the lock file of Excel or LibreOffice is the only sign."""
        locks = (book.with_name(f"~${book.name}"), book.with_name(f".~lock.{book.name}#"))
        return book.exists() and (_fingerprint(book) != self._as_read[book] or any(lock.exists() for lock in locks))

    def _back_up(self, book: Path) -> None:
        """Only the review sheet is carried over, so a gradebook that was saved by hand is kept too."""
        if not book.exists() or is_as_written(data := book.read_bytes()):
            return
        (self.path / _BACKUPS).mkdir(exist_ok=True)
        for number in count(1):
            backup = self.path / _BACKUPS / f"gradebook-{number}.xlsx"
            if not backup.exists():
                with durable(backup) as stream:
                    stream.write(data)
            if backup.stat().st_size == len(data) and backup.read_bytes() == data:
                self._warnings.append(self._say("backed_up", path=backup))
                return

    def _replace(self, staged: Path, book: Path) -> bool:
        if self._is_in_use(book):
            return False
        try:
            self._back_up(book)
            os.replace(staged, book)
        except PermissionError:
            return False
        return True

    def _put_gradebook(self, staged: Path) -> None:
        usual, waiting = self.gradebooks
        # The waiting one is brought up to date first: while it exists, it is the one that is read.
        had_waiting = waiting.exists()
        if had_waiting and not self._replace(staged, waiting):
            raise GraderError(f"{waiting} is open. Save and close it, and run this again. No file was changed.")
        if self._replace(waiting if had_waiting else staged, usual):
            (self.path / _EDITS_TAKEN).unlink(missing_ok=True)
        else:
            if not had_waiting:
                os.replace(staged, waiting)
            write_whole(self.path / _EDITS_TAKEN, self._edits_taken.encode())
            self._warnings.append(self._say("gradebook_open", path=usual, other=waiting))

    def _put_feedback(self, staged: Path) -> None:
        folder = self.path / FEEDBACK
        if not folder.exists():
            os.replace(staged, folder)
            return
        names = set(os.listdir(staged))
        for name in set(os.listdir(folder)) - names:
            if _is_our_page(folder / name):
                (folder / name).unlink()
        for name in names:
            os.replace(os.path.join(staged, name), os.path.join(folder, name))


def overrides_for(rubric: Rubric, folder: OutputFolder | None, file: Path | None) -> Overrides:
    overrides = folder.overrides() if folder else Overrides(None, rubric.form.language)
    if file and not (folder and folder.holds(file)):
        overrides.take_file(disk_name("/".join(file.resolve().parts[-2:])), read_override_file(file, rubric.form))
    return overrides
