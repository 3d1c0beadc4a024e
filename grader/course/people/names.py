"""Compares people's names, which are a weaker sign than ids: they are shortened, and written in several scripts."""

import re
from collections.abc import Iterable
from functools import cached_property

from grader.course.systems.system import Enrolled
from grader.model.ids import name_key, name_words

_SCRIPTS = (re.compile("[\u4e00-\u9fff]"), re.compile("[\u30a1-\u30fa]"), re.compile("[a-z]"))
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
    """`Bill Smith` resembles William Smith."""
    return any(is_one_name(name, each) or _parts(name) & _parts(each) for each in person.names)


class NameIndex:
    def __init__(self, people: Iterable[Enrolled]) -> None:
        self._names = [(name, person) for person in people for name in person.names]

    def _index(self, pairs: Iterable[tuple[str, Enrolled]]) -> dict[str, list[Enrolled]]:
        index: dict[str, list[Enrolled]] = {}
        for key, person in pairs:
            if key and person not in index.setdefault(key, [])[-1:]:
                index[key].append(person)
        return index

    @cached_property
    def _by_key(self) -> dict[str, list[Enrolled]]:
        return self._index((name_key(name), person) for name, person in self._names)

    @cached_property
    def _by_part(self) -> dict[str, list[Enrolled]]:
        return self._index((part, person) for name, person in self._names for part in _parts(name))

    @cached_property
    def _by_spelling(self) -> dict[str, list[Enrolled]]:
        spelt = ((name_words(name), person) for name, person in self._names if _parts(name))
        return self._index(
            ("".join(words[first:] + words[:first]), person) for words, person in spelt for first in range(len(words))
        )

    def exactly(self, name: str) -> list[Enrolled]:
        return self._by_key.get(name_key(name), []) if self._names else []

    def within(self, text: str) -> list[Enrolled]:
        """Those whose whole name stands in a longer text, such as a file's name."""
        words = name_words(_DIGITS.sub(" ", text)) if self._names else []
        runs = (words[first : first + size] for first in range(len(words)) for size in range(1, _MOST_WORDS + 1))
        return list(dict.fromkeys(person for run in runs for person in self._by_spelling.get("".join(run), ())))

    def rather_than(self, person: Enrolled, name: str) -> list[Enrolled]:
        """Those whose name this is in part, if it is in a script of `person`'s and nothing like theirs."""
        if not name or resembles(name, person) or _script(name) not in map(_script, person.names):
            return []
        sharing = dict.fromkeys(each for part in sorted(_parts(name)) for each in self._by_part.get(part, ()))
        return [other for other in sharing if any(is_one_name(name, each) for each in other.names)]
