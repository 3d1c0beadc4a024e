"""The errors that reach a user, named for who must act on them."""

from collections.abc import Iterable


class GraderError(Exception):
    """The job cannot be done. The text names the cause and the remedy."""


class AuthorError(GraderError):
    """A spec or rubric is faulty. `faults` holds one line for each fault found."""

    def __init__(self, faults: Iterable[str]) -> None:
        self.faults = list(dict.fromkeys(faults))
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(self.faults)
