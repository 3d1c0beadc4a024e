"""Tries each layout on a workbook, the most definite first."""

from grader.answers.numbers import DecimalMark, marks_used
from grader.assignment.form import Form
from grader.assignment.ids import id_key
from grader.cells.grid import Sheet, Workbook
from grader.language import Phrase, Unreadable
from grader.language.figures import shortened
from grader.layouts.addressed import read_addressed
from grader.layouts.free import FreeReader
from grader.layouts.names import Names, names_of
from grader.layouts.owners import owners
from grader.layouts.responses import read_responses
from grader.layouts.stamp import stamp_of
from grader.layouts.submission import Submission
from grader.layouts.table import TableReader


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
    ids = {id_key(each.student): each for each in submissions if each.student}
    joined: dict[tuple[str, str, int], Submission] = {}
    for number, each in enumerate(submissions):
        owner = next(iter(ids.values())) if len(ids) == 1 and not (each.student or each.row or each.name) else each
        key = id_key(owner.student), "".join(owner.name.split()).casefold(), number + 1 if each.row else 0
        if key in joined:
            joined[key].absorb(each)
        else:
            each.student, each.name = owner.student, owner.name
            joined[key] = each
    return list(joined.values())


def _fill_blanks(submission: Submission, readers: list[TableReader], names: Names, read: set[str]) -> None:
    """Looks outside the table for steps that it leaves blank."""
    blank = names.form.questions.keys() - submission.answers.keys()
    for reader in readers if blank else ():
        if reader.sheet.name not in read:
            for each in FreeReader(reader.sheet, names, reader.used_rows).values():
                if each.key in blank:
                    doubt = Phrase("review.found_elsewhere", where=reader.sheet.address(each.row, each.column))
                    submission.add(each.key, each.answer._replace(doubt=doubt))


def settle_decimal_marks(submissions: list[Submission], form: Form) -> None:
    """Each student's own answers tell how they write decimals; failing that, the file as a whole."""
    typed = [
        {
            key: answer
            for key, answer in each.answers.items()
            if not answer.mark and not answer.fault and form.questions[key].kind in ("number", "size")
        }
        for each in submissions
    ]
    if not form.decimal_comma and not any("," in answer.text for answers in typed for answer in answers.values()):
        return
    own = [marks_used(answer.text for answer in answers.values()) for answers in typed]
    of_file = (
        DecimalMark.COMMA
        if DecimalMark.COMMA in own and {DecimalMark.POINT, DecimalMark.BOTH}.isdisjoint(own)
        else DecimalMark.UNKNOWN
    )
    for submission, answers, seen in zip(submissions, typed, own, strict=True):
        mark = DecimalMark((seen or of_file) | (DecimalMark.COMMA if form.decimal_comma else 0))
        submission.answers |= {key: answer._replace(mark=mark) for key, answer in answers.items()}


def _nothing_found(book: Workbook, form: Form, unknown_names: list[str]) -> Unreadable:
    if unknown := list(dict.fromkeys(filter(None, unknown_names))):
        return Unreadable("file.no_known_steps", names=shortened(", ".join(unknown[:3]), 100))
    if len(book.visible) < len(book.sheets):
        return Unreadable("file.no_visible_answers")
    return Unreadable("file.no_answers", steps=", ".join(name for _, name in list(form.questions)[:3]))


def find_submissions(book: Workbook, form: Form) -> list[Submission]:
    """Raises `Unreadable` if the workbook holds no answers to this assignment."""
    names, (sheets, notes) = names_of(form), _own_sheets(book, form)
    readers = [TableReader(sheet, names, book.delimiter == ",", handed_out) for sheet, handed_out in sheets]
    found: list[Submission] = []
    read_across: set[str] = set()
    for reader in readers:
        in_table = reader.read()
        if not any(each.recognised for each in in_table) and (responses := read_responses(reader.sheet, names)):
            read_across.add(reader.sheet.name)
            in_table = responses
        found += in_table
    visible = [sheet for sheet, _ in sheets]
    is_class = len(found) > 1 and len({each.student for each in found}) > 1
    is_table = any(each.student and each.answers for each in found) or any(handed_out for _, handed_out in sheets)
    if not is_class and not (is_table and not _same_cells(visible, form, found)):
        found = read_addressed(visible, form) or found
    if not any(each.recognised for each in found):
        unknown = [name for reader in readers for name in reader.unknown_names]
        found = [] if unknown else [each for sheet in visible for each in FreeReader(sheet, names).submissions()]
        if not found:
            raise _nothing_found(book, form, unknown)
    found = _joined(found)
    if len(found) == 1:
        _fill_blanks(found[0], readers, names, read_across)
        for owner in (
            ()
            if found[0].student
            else (owner for sheet in visible for owner in owners(sheet, _table_rows(readers, sheet)))
        ):
            found[0].student, found[0].name = found[0].student or owner.student, found[0].name or owner.name
    if not any(each.answers or each.unplaced or each.student for each in found):
        raise _nothing_found(book, form, [])
    settle_decimal_marks(found, form)
    if book.guessed_encoding:
        notes.append(Phrase("review.encoding", encoding=book.guessed_encoding))
    for each in found:
        each.close_notes()
        each.notes += notes if each.answers or each.unplaced else [*notes, Phrase("review.all_blank")]
    return found


def _table_rows(readers: list[TableReader], sheet: Sheet) -> set[int]:
    return next(reader.used_rows for reader in readers if reader.sheet is sheet)


def _same_cells(sheets: list[Sheet], form: Form, found: list[Submission]) -> bool:
    """Whether a table that was found is the instructor's own sheet, which the rubric's addresses describe in full."""
    addressed = read_addressed(sheets, form)
    known = {key: answer.text for each in found for key, answer in each.answers.items()}
    return bool(addressed and known) and all(
        key in addressed[0].answers and addressed[0].answers[key].text == text for key, text in known.items()
    )
