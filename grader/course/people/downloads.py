"""Tells who handed in each file of a download, and leaves out the files that no student did."""

from contextlib import suppress

from grader.common.language import Unreadable
from grader.course.people.class_lists import class_list_in
from grader.course.people.identity import vouched_for
from grader.course.people.roster import Roster
from grader.course.systems.origins import HandedFile, Origin, without_common_ids
from grader.course.systems.registry import BY_DOWNLOAD, origin_of
from grader.course.systems.system import ClassList
from grader.reading.cells.workbooks import read_workbook
from grader.reading.files.source import Place, Source


def _origin(place: Place) -> Origin:
    parts = place.parts
    # The name of the class's zip is no student's id.
    is_in_class_zip = len(parts) > 1 and place.starts_with_named_file and not origin_of(parts[:1]).account
    return origin_of(parts[1:] if is_in_class_zip else parts, place.outer_folder)


def _own_list(file: HandedFile) -> ClassList | None:
    file_name = file.source.name.rpartition("/")[2]
    for system in () if file.origin.account else BY_DOWNLOAD:
        if system.is_its_list(file_name):
            with suppress(Unreadable):
                listing = class_list_in(read_workbook(file.source.load()))
                return listing if listing and listing.system is system else None
    return None


def _as_listed(file: HandedFile, roster: Roster) -> HandedFile:
    origin = file.origin
    if not origin.account or not (person := vouched_for(origin, roster)):
        return file
    account = origin.account._replace(name=person.name)
    return file._replace(origin=origin._replace(account=account, ids=(person.id,), time=person.record.time))


def students_files(sources: list[Source]) -> list[HandedFile]:
    origins = without_common_ids([_origin(source.place) for source in sources])
    files = list(map(HandedFile, sources, origins))
    lists = {file.source.name: listing for file in files if (listing := _own_list(file))}
    not_students = set(lists).union(*(system.own_files(files) for system in BY_DOWNLOAD))
    roster = Roster(person for listing in lists.values() for person in listing.people)
    return [_as_listed(file, roster) if lists else file for file in files if file.source.name not in not_students]
