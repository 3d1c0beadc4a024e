"""Tries each layout on a workbook, the most definite first."""

from grader.common.language import Phrase, Unreadable
from grader.common.language.figures import shortened
from grader.model.assignment.form import Form
from grader.model.ids import id_key
from grader.reading.cells.grid import Sheet, Workbook
from grader.reading.layouts.addressed import read_addressed
from grader.reading.layouts.decimal_marks import settle_decimal_marks
from grader.reading.layouts.free import FreeReader
from grader.reading.layouts.names import Names, names_of
from grader.reading.layouts.owners import id_like_words, owners, texts_about_people
from grader.reading.layouts.responses import read_responses
from grader.reading.layouts.stamp import stamp_of
from grader.reading.layouts.submission import Submission
from grader.reading.layouts.table import TableReader


def _own_sheets(book: Workbook, form: Form) -> tuple[list[tuple[Sheet, bool]], list[Phrase]]:
    """The visible sheets that are not another assignment's, and whether each was handed out."""
    sheets, notes, foreign = [], [], None
    for sheet in book.visible:
        stamp = stamp_of(sheet)
        if stamp and not stamp.has_title_of(form):
            if stamp.name != form.name:
                foreign = stamp
                continue
            notes.append(Phrase("review.other_title", title=shortened(stamp.title)))
        sheets.append((sheet, stamp is not None))
    if foreign and not any(handed_out for _, handed_out in sheets):
        raise Unreadable(
            "file.other_assignment", title=shortened(foreign.title), name=shortened(foreign.name), wanted=form.title
        )
    return sheets, notes


def _joined(submissions: list[Submission]) -> list[Submission]:
    """One student's sheets as one submission. Rows of a form export stay apart: each is an attempt."""
    if len(submissions) == 1:
        return submissions
    ids = {id_key(each.student): each for each in sorted(submissions, key=lambda each: bool(each.name)) if each.student}
    only = next(iter(ids.values())) if len(ids) == 1 else None
    joined: dict[tuple[str, str, int], Submission] = {}
    for number, each in enumerate(submissions):
        owner = (
            only
            if only and not each.row and id_key(each.student) in ("", *ids) and each.name in ("", only.name)
            else each
        )
        key = id_key(owner.student), "".join(owner.name.split()).casefold(), number + 1 if each.row else 0
        if key in joined:
            joined[key].absorb(each)
        else:
            each.student, each.name = owner.student, owner.name
            joined[key] = each
    return list(joined.values())


def _nothing_found(book: Workbook, form: Form, unknown_names: list[str]) -> Unreadable:
    if unknown := list(dict.fromkeys(filter(None, unknown_names))):
        return Unreadable("file.no_known_steps", names=shortened(", ".join(unknown[:3]), 100))
    if len(book.visible) < len(book.sheets):
        return Unreadable("file.no_visible_answers")
    return Unreadable("file.no_answers", steps=", ".join(key.step for key in list(form.questions)[:3]))


def _complete(submission: Submission, readers: list[TableReader], names: Names) -> None:
    """Looks outside one student's table for their id, and for steps that the table leaves blank."""
    blank = names.form.questions.keys() - submission.answers.keys()
    for reader in readers:
        if not submission.student:
            owner = owners(reader.sheet, reader.used_rows)[0]
            submission.student, submission.name = owner.student, submission.name or owner.name
        for each in FreeReader(reader.sheet, names, reader.used_rows).values() if blank else ():
            if each.key in blank:
                doubt = Phrase("review.found_elsewhere", where=reader.sheet.address(each.row, each.column))
                submission.add(each.key, each.answer._replace(doubt=doubt))


def _by_address(sheets: list[Sheet], form: Form, in_tables: list[Submission]) -> list[Submission]:
    """The instructor's own sheet, unless a table in the file holds several students or gives other answers."""
    addressed = read_addressed(sheets, form)
    if not addressed or len(in_tables) > 1:
        return []
    own = addressed[0].answers
    agrees = [key in own and own[key].text == answer.text for each in in_tables for key, answer in each.answers.items()]
    return addressed if all(agrees) else []


def _in_any_layout(readers: list[TableReader], names: Names) -> list[Submission]:
    in_tables: list[Submission] = []
    in_responses: list[Submission] = []
    other_readers, without_table = [], []
    for reader in readers:
        rows = reader.read()
        if not any(each.recognised for each in rows) and (responses := read_responses(reader.sheet, names)):
            in_responses += responses
            continue
        in_tables += rows
        other_readers.append(reader)
        if not rows:
            without_table.append(reader.sheet)
    if not in_responses and not any(reader.handed_out for reader in readers):
        addressed = _by_address([reader.sheet for reader in readers], names.form, in_tables)
        if addressed:
            return addressed
    in_own_layout = [each for sheet in without_table for each in FreeReader(sheet, names).submissions()]
    found = in_tables + in_responses
    if not any(each.recognised for each in found):
        return _joined(found + in_own_layout) if in_own_layout else []
    # Beside a table, another sheet is the same student's working, unless it bears another id.
    ids = {id_key(each.student) for each in found}
    others = [each for each in in_own_layout if each.student and id_key(each.student) not in ids and "" not in ids]
    found = _joined(found + others)
    if len(found) == 1:
        _complete(found[0], other_readers, names)
    return found


def find_submissions(book: Workbook, form: Form) -> list[Submission]:
    """Raises `Unreadable` if the workbook holds no answers to this assignment."""
    names, (sheets, notes) = names_of(form), _own_sheets(book, form)
    readers = [TableReader(sheet, names, book.delimiter == ",", handed_out) for sheet, handed_out in sheets]
    found = _in_any_layout(readers, names)
    if not any(each.recognised or each.unplaced for each in found):
        raise _nothing_found(book, form, [name for reader in readers for name in reader.unknown_names])
    if len(found) == 1 and not found[0].row:
        found[0].mentions = tuple(dict.fromkeys(text for sheet, _ in sheets for text in texts_about_people(sheet)))
        found[0].other_ids = tuple(word for text in found[0].mentions for word in id_like_words(text))
    settle_decimal_marks(found, form)
    if book.guessed_encoding:
        notes.append(Phrase("review.encoding", encoding=book.guessed_encoding))
    for each in found:
        each.close_notes()
        # With no cell set aside for it, a blank cannot be told from an answer that was not recognised.
        if each.is_freely_laid_out and (missing := [key.step for key in form.questions if key not in each.answers]):
            each.notes.append(Phrase("review.not_found", steps=shortened(", ".join(missing), 200)))
        each.notes += notes if each.answers or each.unplaced else [*notes, Phrase("review.all_blank")]
    return found
