"""Keeps what a run would otherwise replace unseen."""

import shutil
from collections.abc import Iterable
from itertools import count
from pathlib import Path

from grader.common.storage.writing import write_whole

_BACKUPS = "backups"


def keep_gradebook(folder: Path, data: bytes) -> Path:
    """The same bytes are kept only once."""
    (folder / _BACKUPS).mkdir(exist_ok=True)
    numbered = (folder / _BACKUPS / f"gradebook-{number}.xlsx" for number in count(1))
    backup = next(each for each in numbered if not each.exists() or each.read_bytes() == data)
    write_whole(backup, data)
    return backup


def keep_files(folder: Path, files: Iterable[Path]) -> Path:
    """Copies files of `folder` into a new folder, in the same places."""
    numbered = (folder / _BACKUPS / f"earlier-{number}" for number in count(1))
    backup = next(each for each in numbered if not each.exists())
    for file in files:
        copy = backup / file.relative_to(folder)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy2(file, copy)
    return backup


def keep_beside(file: Path) -> Path:
    """For a file outside any output folder."""
    numbered = (file.with_stem(f"{file.stem}-earlier-{number}") for number in count(1))
    backup = next(each for each in numbered if not each.exists())
    write_whole(backup, file.read_bytes())
    return backup
