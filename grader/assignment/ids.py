"""Student ids, which are text."""

import unicodedata


def id_key(student: str) -> str:
    """What makes two ids the same: width and letter case do not count, leading zeros do."""
    return unicodedata.normalize("NFKC", student).strip().upper()
