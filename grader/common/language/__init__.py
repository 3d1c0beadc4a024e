"""Everything the product says, in English and Japanese. The wording is in the TOML files beside this one."""

import tomllib
from functools import cache
from pathlib import Path
from typing import NamedTuple

LANGUAGES = ("en", "ja")


class Text(NamedTuple):
    """An author's text in both languages."""

    en: str = ""
    ja: str = ""

    def of(self, language: str) -> str:
        return (self.ja or self.en) if language == "ja" else (self.en or self.ja)


@cache
def catalogue(area: str) -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_name(f"{area}.toml").read_text(encoding="utf-8"))


def say(language: str, key: str, /, **values: object) -> str:
    """The message `area.name`, with its blanks filled in."""
    area, _, name = key.partition(".")
    template = catalogue(area)[name][language]
    if not values:
        return template
    return template.format_map({k: v.of(language) if isinstance(v, Phrase | Text) else v for k, v in values.items()})


def in_every_language(key: str) -> list[str]:
    return [say(language, key) for language in LANGUAGES]


class Phrase:
    """A message made where the reader's language is not yet known."""

    __slots__ = ("key", "values")

    def __init__(self, key: str, /, **values: object) -> None:
        self.key = key
        self.values = values

    def of(self, language: str) -> str:
        return say(language, self.key, **self.values)


class Unreadable(Exception):
    """An answer or a file cannot be read with certainty."""

    def __init__(self, key: str, /, **values: object) -> None:
        super().__init__(key)
        self.phrase = Phrase(key, **values)

    def __str__(self) -> str:
        return self.phrase.of("en")
