"""The zip that Moodle takes under "Upload multiple feedback files in a zip"."""

import io
import re
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from grader.course.tables import read_bytes
from grader.errors import GraderError
from grader.export.course_systems import open_class_list
from grader.export.matching import match_students
from grader.reports.feedback import page_name
from grader.results.model import Results


def feedback_zip(results: Results, pages: Path, worksheet: Path | None) -> tuple[bytes, list[str]]:
    """Moodle finds a student by participant number, known from its download or else from its grading worksheet."""
    marked = [student for student in results.students if student.steps]
    numbers = {each.id: each.account.id for each in marked if each.account and each.account.system == "moodle"}
    if worksheet:
        listing, _ = open_class_list(worksheet)
        if listing.system != "moodle":
            raise GraderError(
                f"{worksheet} is not a Moodle grading worksheet. Download that from the assignment's page."
            )
        numbers |= {student.id: person.account for person, student in match_students(results, listing)[0].items()}
    if not numbers:
        raise GraderError(
            "No student's Moodle participant number is known. Grade Moodle's own zip, or add --worksheet FILE."
        )
    buffer, warnings, used = io.BytesIO(), [], set()
    with ZipFile(buffer, "w", ZIP_DEFLATED) as archive:
        for student in marked:
            if student.id not in numbers or numbers[student.id] in used:
                warnings.append(
                    f"{student.id} {student.name} has no Moodle participant number of their own, and was left out."
                )
                continue
            used.add(numbers[student.id])
            # Moodle splits the name at underscores, and skips one that starts with a dot or a tilde.
            name = " ".join(re.sub(r"[\W_]", " ", student.name).split()) or "Participant"
            archive.writestr(
                f"{name}_{numbers[student.id]}_assignsubmission_file/feedback.html",
                read_bytes(pages / page_name(student)),
            )
    return buffer.getvalue(), warnings
