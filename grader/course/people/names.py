"""Compares people's names, which are a weaker sign than ids: they are shortened, and written in several scripts."""

import re
from collections.abc import Iterable
from functools import cached_property

from grader.course.systems.system import Enrolled
from grader.model.ids import name_key, name_words

_SCRIPTS = (re.compile("[\u4e00-\u9fff]"), re.compile("[\u30a1-\u30fa]"), re.compile("[a-z]"))
BETWEEN_PEOPLE = re.compile(r"[,;/&+、，・]|\band\b|と")
_DIGITS = re.compile(r"\d+")
_MOST_WORDS = 4


def _script(name: str) -> int:
    letters = "".join(name_words(name))
    return next((number for number, script in enumerate(_SCRIPTS) if script.search(letters)), -1)


def _parts(name: str) -> set[str]:
    """Without initials."""
    return {word for word in name_words(name) if len(word) > 1 or not word.isascii()}


def is_one_name(first: str, second: str) -> bool:
    """`Maya`, `Okafor, Maya` and `Maya C. Okafor` are."""
    one, other = _parts(first), _parts(second)
    return bool(one and other) and (one <= other or other <= one or name_key(first) == name_key(second))


def resembles(name: str, person: Enrolled) -> bool:
    """`Bill Smith` and `Will` resemble William Smith."""
    own = {part for each in person.names for part in _parts(each)}
    is_short_for = any(whole.startswith(part) for part in _parts(name) if len(part) > 2 for whole in own)
    return is_short_for or not own.isdisjoint(_parts(name)) or any(is_one_name(name, each) for each in person.names)


def grouped(pairs: Iterable[tuple[str, Enrolled]]) -> dict[str, list[Enrolled]]:
    """The people under each key that is not empty. One person's pairs come together."""
    index: dict[str, list[Enrolled]] = {}
    for key, person in pairs:
        if key and person not in index.setdefault(key, [])[-1:]:
            index[key].append(person)
    return index


class NameIndex:
    def __init__(self, people: Iterable[Enrolled]) -> None:
        self._names = [(name, person) for person in people for name in person.names]

    @cached_property
    def _by_key(self) -> dict[str, list[Enrolled]]:
        return grouped((name_key(name), person) for name, person in self._names)

    @cached_property
    def _by_part(self) -> dict[str, list[Enrolled]]:
        return grouped((part, person) for name, person in self._names for part in _parts(name))

    @cached_property
    def _by_spelling(self) -> dict[str, list[Enrolled]]:
        spelt = ((name_words(name), person) for name, person in self._names if _parts(name))
        return grouped(
            ("".join(words[first:] + words[:first]), person) for words, person in spelt for first in range(len(words))
        )

    def exactly(self, name: str) -> list[Enrolled]:
        return self._by_key.get(name_key(name), []) if self._names else []

    def _in_a_row(self, text: str) -> list[Enrolled]:
        """Each word belongs to one name only."""
        words, found = name_words(_DIGITS.sub(" ", text)), []
        while words:
            sizes = (size for size in range(_MOST_WORDS, 0, -1) if "".join(words[:size]) in self._by_spelling)
            size = next(sizes, 1)
            found += self._by_spelling.get("".join(words[:size]), [])
            words = words[size:]
        return found

    def within(self, text: str) -> list[Enrolled]:
        """Those whose whole name stands in a longer text, such as a file's name or a list."""
        if not self._names:
            return []
        listed = [person for piece in BETWEEN_PEOPLE.split(text) for person in self._in_a_row(piece)]
        return list(dict.fromkeys(listed or self._in_a_row(text)))

    def rather_than(self, person: Enrolled, name: str) -> list[Enrolled]:
        """Those whose name this is in part, if it is in a script of `person`'s and nothing like theirs."""
        if not name or resembles(name, person) or _script(name) not in map(_script, person.names):
            return []
        sharing = dict.fromkeys(each for part in sorted(_parts(name)) for each in self._by_part.get(part, ()))
        return [other for other in sharing if any(is_one_name(name, each) for each in other.names)]
