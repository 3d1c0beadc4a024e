"""What identifies a step, and what identifies a student."""

import re
import unicodedata
from typing import NamedTuple

_NUMBERED_CLAIMANT = re.compile(r"(?P<claimed>.*) #(?P<claimant>[1-9][0-9]{0,8})", re.DOTALL)


class StepKey(NamedTuple):
    problem: str
    step: str

    def __str__(self) -> str:
        return f"{self.problem}.{self.step}"


class StudentId(NamedTuple):
    """One row of a class. Two people may claim one id, and a number then tells them apart."""

    claimed: str
    claimant: int = 0

    def __str__(self) -> str:
        return f"{self.claimed} #{self.claimant}" if self.claimant else self.claimed

    @classmethod
    def read(cls, shown: str) -> "StudentId":
        """For ids that come back from a file."""
        numbered = _NUMBERED_CLAIMANT.fullmatch(shown)
        return cls(numbered["claimed"], int(numbered["claimant"])) if numbered else cls(shown)

    @property
    def key(self) -> "StudentId":
        """Equal for every way of typing this id."""
        return StudentId(id_key(self.claimed), self.claimant)


def id_key(student: str) -> str:
    """What makes two ids the same: width and letter case do not count, leading zeros do."""
    return unicodedata.normalize("NFKC", student).strip().upper()


def without_zeros(student: str) -> str:
    key = id_key(student)
    return key.lstrip("0") if key.isdigit() else key
