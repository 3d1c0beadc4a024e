"""The output folder: what an earlier run left in it, and how a new run replaces that without losing anything."""

import errno
import json
import os
import shutil
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from grader.common.errors import GraderError
from grader.common.language import say
from grader.common.language.figures import shortened
from grader.common.storage.locking import holding
from grader.common.storage.output_names import FEEDBACK, GRADEBOOK, RESULTS_FILE, WAITING_GRADEBOOK
from grader.common.storage.writing import durable, write_whole
from grader.course.batch.runner import Runner
from grader.course.changes import changes_since
from grader.course.decisions.override_tables import NoOverrideTable, OverrideRow, read_override_file, read_review_sheet
from grader.course.decisions.overrides import Overrides
from grader.course.decisions.review_sheet import is_as_written
from grader.course.people.attempts import Counted
from grader.model.assignment.rubric import Rubric
from grader.model.ids import StudentId
from grader.model.results.model import Results
from grader.model.results.stored import NewerFormat, json_lines, read_results
from grader.reading.files.source import disk_name
from grader.reports.backups import keep_files, keep_gradebook
from grader.reports.earlier_run import dropped_students, is_same_assignment, title_of
from grader.reports.feedback import GENERATOR, Destination, write_feedback
from grader.reports.gradebook.writer import write_gradebook

_STAGING = ".unfinished"
_EDITS_TAKEN = ".edits-taken"
"""Lists the edits in the open gradebook that the waiting one already holds."""


def _fingerprint(path: Path) -> tuple[int, int] | None:
    return (path.stat().st_mtime_ns, path.stat().st_size) if path.is_file() else None


def _is_our_page(path: Path) -> bool:
    if path.suffix != ".html" or not path.is_file():
        return False
    try:
        with path.open("rb") as page:
            return GENERATOR.encode() in page.read(300)
    except PermissionError:  # it is held open, so it cannot be replaced either, and that is reported
        return True


class OutputFolder:
    def __init__(self, path: Path, rubric: Rubric) -> None:
        self.path = path
        self.rubric = rubric
        self.gradebooks = [path / GRADEBOOK, path / WAITING_GRADEBOOK]
        self._as_read = {book: _fingerprint(book) for book in self.gradebooks}
        self._warnings: list[str] = []
        self._edits_taken = ""
        self._strangers: list[Path] = []
        """Files under our names that we did not write."""
        self._other_assignment = ""
        self.previous = self._previous_results()

    def _say(self, key: str, **values: object) -> str:
        return say(self.rubric.form.language, f"run.{key}", **values)

    def _previous_results(self) -> Results | None:
        try:
            return read_results(self.path) if (self.path / RESULTS_FILE).exists() else None
        except NewerFormat:
            raise
        except GraderError:
            self._strangers.append(self.path / RESULTS_FILE)
            return None

    def _review_rows(self, book: Path) -> list[OverrideRow] | None:
        try:
            return read_review_sheet(book, self.rubric.form, self.previous) if self._as_read[book] else None
        except NoOverrideTable:
            if self.previous:
                raise
            self._strangers.append(book)
            return None

    def _holds_another_assignment(self, work: Mapping[StudentId, Counted]) -> bool:
        if self.previous:
            self._other_assignment = "" if is_same_assignment(self.previous, self.rubric, work) else self.previous.title
        else:
            titles = (title_of(book) for book in self.gradebooks if self._as_read[book])
            self._other_assignment = next(
                (title for title in titles if title and title not in self.rubric.form.title), ""
            )
        return bool(self._other_assignment)

    def overrides(self, work: Mapping[StudentId, Counted]) -> Overrides:
        """The newest gradebook is the truth; results.json stands in if it is gone."""
        if self._holds_another_assignment(work):
            return Overrides(None, self.rubric.form.language)
        overrides = Overrides(self.previous, self.rubric.form.language)
        usual, waiting = map(self._review_rows, self.gradebooks)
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
        if not results.has_graded_a_file and (
            (self.previous and self.previous.has_graded_a_file) or self._other_assignment
        ):
            results.warnings.append(f"Nothing was graded, so {self.path} was left as it is.")
            return
        if self.previous and not self._other_assignment:
            results.changes = changes_since(self.previous, results)
        staging = self.path / _STAGING
        try:
            shutil.rmtree(staging, ignore_errors=True)
            (staging / FEEDBACK).mkdir(parents=True)
            self._stage(results, runner, staging)
            self._keep_what_would_be_lost(results, staging / FEEDBACK)
            self._put_gradebook(staging / GRADEBOOK)
            os.utime(staging / RESULTS_FILE)  # a page that is newer than it has been edited since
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

    def _edited_pages(self, staged: Path) -> list[Path]:
        """Pages that this run replaces or removes, and that are not as we wrote them."""
        folder, results = self.path / FEEDBACK, _fingerprint(self.path / RESULTS_FILE)
        names, found = set(os.listdir(staged)), []
        for page in folder.glob("*.html") if folder.is_dir() else ():
            is_ours, is_replaced = _is_our_page(page), page.name in names
            is_edited = is_ours and results is not None and page.stat().st_mtime_ns > results[0]
            if is_replaced and (is_edited or not is_ours):
                found += [page] if page.read_bytes() != (staged / page.name).read_bytes() else []
            elif is_edited:
                found.append(page)
        return found

    def _keep_what_would_be_lost(self, results: Results, staged_pages: Path) -> None:
        if self._other_assignment and (book := next(filter(self._is_in_use, self.gradebooks), None)):
            raise GraderError(
                f"{book} is for “{self._other_assignment}”, and is open. Close it, or choose another folder with -o."
            )
        dropped = dropped_students(self.previous, results) if self.previous else []
        if self._other_assignment or dropped:
            files = [*self.gradebooks, self.path / RESULTS_FILE, *(self.path / FEEDBACK).glob("*.html")]
            backup = keep_files(self.path, filter(Path.is_file, files))
            key = "other_assignment" if self._other_assignment else "students_dropped"
            students = shortened(", ".join(dropped[:20]), 100)
            self._warnings.append(
                self._say(key, title=self._other_assignment, count=len(dropped), students=students, path=backup)
            )
        elif strangers := self._strangers + self._edited_pages(staged_pages):
            files_named = shortened(", ".join(file.name for file in strangers[:20]), 100)
            self._warnings.append(self._say("own_files_kept", files=files_named, path=keep_files(self.path, strangers)))

    def _is_in_use(self, book: Path) -> bool:
        """Where an open file can be replaced, the lock file of Excel or LibreOffice is the only sign."""
        locks = (book.with_name(f"~${book.name}"), book.with_name(f".~lock.{book.name}#"))
        return book.exists() and (_fingerprint(book) != self._as_read[book] or any(lock.exists() for lock in locks))

    def _back_up(self, book: Path) -> None:
        """Only the review sheet is carried over, so a gradebook that was saved by hand is kept too."""
        is_kept_already = self._other_assignment or book in self._strangers
        if book.exists() and not is_kept_already and not is_as_written(data := book.read_bytes()):
            self._warnings.append(self._say("backed_up", path=keep_gradebook(self.path, data)))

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
        for name in sorted(names | set(os.listdir(folder))):
            try:
                if name in names:
                    os.replace(os.path.join(staged, name), os.path.join(folder, name))
                elif _is_our_page(folder / name):
                    (folder / name).unlink()
            except PermissionError:  # Windows will not replace a file that is open
                self._warnings.append(self._say("page_open", path=folder / name))


@contextmanager
def output_folder(path: Path, rubric: Rubric) -> Iterator[OutputFolder]:
    if path.exists() and not path.is_dir():
        raise GraderError(f"{path} is a file. Name a folder for the output.")
    with holding(path):
        yield OutputFolder(path, rubric)


def overrides_for(
    rubric: Rubric, folder: OutputFolder | None, file: Path | None, work: Mapping[StudentId, Counted]
) -> Overrides:
    overrides = folder.overrides(work) if folder else Overrides(None, rubric.form.language)
    if file and not (folder and folder.holds(file)):
        overrides.take_file(disk_name("/".join(file.resolve().parts[-2:])), read_override_file(file, rubric.form))
    return overrides
